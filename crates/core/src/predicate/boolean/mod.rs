//! The minterms of Boolean formulas, and a formula for each.

mod diagram;
mod space;
mod spell;

use biodivine_lib_bdd::{Bdd, op_function};

use self::diagram::Diagram;
use self::space::{Operator, Order, Space};
use super::allowance::Allowance;
use super::formula::total_length;
use super::refusal::Refusal;
use super::step::Step;
use crate::Budget;
use crate::rows::Rows;

/// Minterms, in the order of their least assignments.
pub(super) struct BooleanMinterms<'a> {
    space: Space<'a>,
    /// One for each predicate.
    functions: Vec<Bdd>,
    diagram: Diagram,
}

impl<'a> BooleanMinterms<'a> {
    pub(super) fn new(
        predicates: &[&str],
        formulas: &[Vec<Step<'a>>],
        budget: &'a Budget,
    ) -> Result<Self, Refusal> {
        let in_order = |order| {
            let space =
                Space::new(formulas, order, Allowance::new(total_length(predicates), budget))?;
            let functions: Vec<Bdd> =
                formulas.iter().map(|steps| space.evaluate(steps)).collect::<Result<_, _>>()?;
            let diagram = Diagram::new(&space, &functions)?;
            Ok(Self { space, functions, diagram })
        };
        match in_order(Order::ByName) {
            Err(Refusal::Intricate) => in_order(Order::ByUse),
            result => result,
        }
    }

    /// For each minterm, the predicates that hold it.
    pub(super) fn holders(&self) -> &Rows<u32> {
        self.diagram.holders()
    }

    pub(super) fn variables(&self) -> &[&'a str] {
        self.space.names()
    }

    /// A formula for each minterm.
    pub(super) fn names(&self, predicates: &[&str]) -> Result<Vec<String>, Refusal> {
        let (length, count) = (total_length(predicates), self.holders().row_count());
        let allowance = &self.space.allowance;
        allowance.renew(length + 4 * count);
        let name = |minterm| {
            let region = self.diagram.union(&self.space, [minterm].into_iter())?;
            let name = match self.spell(&region, length) {
                Some(name) => name,
                None => self.conjoin(predicates, minterm, &region)?,
            };
            // It is copied into an alphabet.
            allowance.meter.hold(96 + 4 * name.len())?;
            allowance.spend(name.len() / 2)?;
            Ok(name)
        };
        (0..count).map(name).collect()
    }

    /// One formula for `minterms`, which together make up the formulas `pieces`.
    pub(super) fn spell_union(
        &self,
        minterms: impl Iterator<Item = usize>,
        pieces: &[&str],
    ) -> String {
        self.space.allowance.renew(0);
        let union = self.diagram.union(&self.space, minterms).ok();
        union.and_then(|union| self.spell(&union, total_length(pieces))).unwrap_or_else(|| {
            pieces.iter().map(|piece| parenthesized(piece)).collect::<Vec<_>>().join(" | ")
        })
    }

    /// Gives up on a formula that is much longer than one pieced together from the predicates.
    fn spell(&self, function: &Bdd, pieced_length: usize) -> Option<String> {
        spell::formula(&self.space, function, 4096 + 2 * pieced_length)
    }

    /// Names a minterm by predicates that hold it and the negations of others, as far as needed.
    fn conjoin(
        &self,
        predicates: &[&str],
        minterm: usize,
        region: &Bdd,
    ) -> Result<String, Refusal> {
        let space = &self.space;
        // Pays for the attempt to spell it.
        space.allowance.spend(total_length(predicates))?;
        let implies = |left: &Bdd, right: &Bdd| {
            space.apply(left, op_function::and_not, right).map(|rest| rest.is_false())
        };
        let holders = self.holders().row(minterm);
        let others = (0..predicates.len() as u32).filter(|it| holders.binary_search(it).is_err());
        let signed = (holders.iter().map(|&index| (index, "", op_function::and as Operator)))
            .chain(others.map(|index| (index, "!", op_function::and_not as Operator)));
        let (mut so_far, mut factors) = (space.constant(true), Vec::new());
        for (index, sign, op) in signed {
            let narrowed = space.apply(&so_far, op, &self.functions[index as usize])?;
            if !implies(&so_far, &narrowed)? {
                factors.push(sign.to_owned() + &parenthesized(predicates[index as usize]));
                so_far = narrowed;
                if implies(&so_far, region)? {
                    break;
                }
            }
        }
        Ok(factors.join(" & "))
    }
}

/// A formula in parentheses, and on one line.
fn parenthesized(formula: &str) -> String {
    let lines: Vec<&str> =
        formula.lines().map(|line| line.trim_end().trim_end_matches('\\')).collect();
    format!("({})", lines.join(" "))
}
