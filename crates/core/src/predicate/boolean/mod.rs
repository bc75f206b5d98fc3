//! The guards and the minterms of Boolean formulas, and a formula for each.

mod diagram;
mod regions;
mod space;
mod spell;

use std::cell::RefCell;

use self::diagram::MintermDiagrams;
use self::regions::{Marks, Regions};
use self::space::{Order, independent_guards};
pub(crate) use self::space::{Space, join_in_pairs};
pub(crate) use self::spell::Speller;
use super::allowance::Allowance;
use super::formula::{parse_all, total_length};
use super::refusal::{MAX_MINTERMS, MAX_VARIABLES, Refusal};
use super::step::Step;
use crate::error::Kind;
use crate::rows::Rows;
use crate::wide::DiagramStore;
use crate::{AlphabetKind, Budget, Decision, Diagram, Error, Meter, Stop};

/// The guard of each formula, with the variables in the order that minterms would have them.
pub(crate) fn guards_of<'a>(
    predicates: &[&'a str],
    budget: &'a Budget,
) -> Result<(Space<'a>, Vec<Diagram>), Error> {
    let explain = |why: Refusal| why.explain(predicates);
    let parsed = Meter::new(budget);
    let formulas = parse_all(predicates, AlphabetKind::Bits, &parsed).map_err(explain)?;
    let space = |order: Order| {
        let most = crate::wide::MAX_VARIABLES;
        let too_many = || format!("the labels pass the limit of {most} variables");
        let names = order.of(&formulas, most).ok_or_else(|| Error(Kind::Predicate(too_many())))?;
        Ok::<_, Error>(Space::new(names, Allowance::new(total_length(predicates), budget)))
    };
    let mut by_name = space(Order::ByName)?;
    match by_name.evaluate(&formulas) {
        Err(Refusal::Intricate) => drop(by_name),
        guards => return Ok((by_name, guards.map_err(explain)?)),
    }
    let mut by_use = Space { is_bounded: false, ..space(Order::ByUse)? };
    let guards = by_use.evaluate(&formulas).map_err(explain)?;
    Ok((by_use, guards))
}

/// Minterms, in the order of their least assignments.
pub(super) struct BooleanMinterms<'a> {
    space: Space<'a>,
    /// One for each predicate.
    guards: Vec<Diagram>,
    diagram: MintermDiagrams,
    marks: RefCell<Marks>,
}

impl<'a> BooleanMinterms<'a> {
    pub(super) fn new(
        predicates: &[&str],
        formulas: &[Vec<Step<'a>>],
        budget: &'a Budget,
    ) -> Result<Self, Refusal> {
        let in_order = |order: Order| {
            let names = order.of(formulas, MAX_VARIABLES).ok_or(Refusal::Variables)?;
            let mut space = Space::new(names, Allowance::new(total_length(predicates), budget));
            let guards = space.evaluate(formulas)?;
            if independent_guards(formulas, &guards) > MAX_MINTERMS.ilog2() {
                return Err(Refusal::Minterms);
            }
            let diagram = MintermDiagrams::new(&guards, space.store.decisions(), &space.allowance)?;
            Ok(Self { space, guards, diagram, marks: RefCell::default() })
        };
        match in_order(Order::ByName) {
            Err(Refusal::Intricate) => in_order(Order::ByUse),
            result => result,
        }
    }

    /// For each minterm, the predicates that hold it.
    pub(super) fn holders(&self) -> &Rows<u32> {
        &self.diagram.holders
    }

    pub(super) fn variables(&self) -> &[&'a str] {
        &self.space.names
    }

    /// Hands over a formula for each minterm.
    pub(super) fn name_each(
        &self,
        predicates: &[&str],
        mut take: impl FnMut(&str),
    ) -> Result<(), Refusal> {
        let (length, count) = (total_length(predicates), self.holders().row_count());
        let (allowance, budget) = (&self.space.allowance, self.space.allowance.meter.budget());
        allowance.renew(length + 4 * count);
        let mut marks = self.marks.borrow_mut();
        let mut regions = Regions::new(&self.diagram, &mut marks, budget);
        let (mut speller, mut copy) = (Speller::new(self.variables(), budget), None);
        for minterm in 0..count {
            let (region, decisions) = regions.union([minterm].into_iter(), allowance)?;
            let conjoined;
            let name = match speller.formula(region, decisions, longest_name(length))? {
                Some(name) => name,
                None => {
                    // Pays for the attempt to spell it.
                    allowance.spend(length)?;
                    let space = match &mut copy {
                        Some(space) => space,
                        None => copy.insert(self.copy_of_space()?),
                    };
                    let region = import(region, decisions, &mut space.store)?;
                    conjoined = self.conjoin(predicates, minterm, region, space)?;
                    &conjoined
                }
            };
            // It is copied into an alphabet.
            allowance.meter.hold(96 + 4 * name.len())?;
            allowance.spend(name.len() / 2)?;
            take(name);
        }
        Ok(())
    }

    /// One formula for `minterms`, which together make up the formulas `pieces`.
    pub(super) fn spell_union(
        &self,
        minterms: impl Iterator<Item = usize>,
        pieces: &[&str],
    ) -> String {
        let (allowance, budget) = (&self.space.allowance, self.space.allowance.meter.budget());
        allowance.renew(0);
        let mut marks = self.marks.borrow_mut();
        let mut regions = Regions::new(&self.diagram, &mut marks, budget);
        let mut speller = Speller::new(self.variables(), budget);
        let limit = longest_name(total_length(pieces));
        let union = regions.union(minterms, allowance).ok();
        match union.and_then(|(union, decisions)| speller.formula(union, decisions, limit).ok()?) {
            Some(formula) => formula.to_owned(),
            None => pieces.iter().map(|piece| parenthesized(piece)).collect::<Vec<_>>().join(" | "),
        }
    }

    /// The same guards in a space that can be added to, with as much work allowed as is left.
    fn copy_of_space(&self) -> Result<Space<'a>, Stop> {
        let mut copy = Space::new(Vec::new(), self.space.allowance.fork());
        import(Diagram::NOWHERE, self.space.store.decisions(), &mut copy.store)?;
        Ok(copy)
    }

    /// Names a minterm by predicates that hold it and the negations of others, as far as needed.
    fn conjoin(
        &self,
        predicates: &[&str],
        minterm: usize,
        region: Diagram,
        space: &mut Space<'a>,
    ) -> Result<String, Refusal> {
        let holders = self.holders().row(minterm);
        let others = (0..predicates.len() as u32).filter(|it| holders.binary_search(it).is_err());
        let signed = holders.iter().map(|&index| (index, "")).chain(others.map(|it| (it, "!")));
        let (mut so_far, mut factors) = (Diagram::TRUE, Vec::new());
        for (index, sign) in signed {
            let operator =
                if sign.is_empty() { DiagramStore::within } else { DiagramStore::outside };
            let narrowed = space.apply(operator, self.guards[index as usize], so_far)?;
            if narrowed != so_far {
                factors.push(sign.to_owned() + &parenthesized(predicates[index as usize]));
                so_far = narrowed;
                if so_far == region {
                    break;
                }
            }
        }
        Ok(factors.join(" & "))
    }
}

/// A formula is given up if it is much longer than one pieced together from the predicates.
fn longest_name(pieced_length: usize) -> usize {
    4096 + 2 * pieced_length
}

/// Copies all of another store's `decisions` in order, and tells what became of `guard`.
fn import(
    guard: Diagram,
    decisions: &[Decision],
    store: &mut DiagramStore<'_>,
) -> Result<Diagram, Stop> {
    let copy_of = |it: Diagram, copies: &[Diagram]| it.decision().map_or(it, |index| copies[index]);
    let mut copies = Vec::with_capacity(decisions.len());
    for decision in decisions {
        let branches = decision.branches.map(|it| copy_of(it, &copies));
        copies.push(store.decide(decision.variable, branches)?);
    }
    Ok(copy_of(guard, &copies))
}

/// A formula in parentheses, and on one line.
fn parenthesized(formula: &str) -> String {
    let lines: Vec<&str> =
        formula.lines().map(|line| line.trim_end().trim_end_matches('\\')).collect();
    format!("({})", lines.join(" "))
}
