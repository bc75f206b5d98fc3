//! Turns formulas into guards, which are binary decision diagrams, within an allowance of work.

use std::cmp::Reverse;

use foldhash::{HashMap, HashSet};

use crate::predicate::allowance::Allowance;
use crate::predicate::refusal::Refusal;
use crate::predicate::step::Step;
use crate::wide::DiagramStore;
use crate::{Diagram, Limit, Stop};

/// How many more decisions the result of an operation may have than its operands together.
const MAX_GROWTH: usize = (1 << 16) + 2;

type Operator<'a> = fn(&mut DiagramStore<'a>, Diagram, Diagram) -> Result<Diagram, Stop>;

/// The order of variables, on which the size of a diagram depends.
#[derive(Clone, Copy)]
pub(super) enum Order {
    /// Highest number first, as in a character's code. The same for any spelling of the predicates.
    ByName,
    /// Variables that the longest predicates name one after another stay together.
    ByUse,
}

/// Guards over one list of variables, and the work that may still be spent on them.
pub(crate) struct Space<'a> {
    /// In order, and as formulas write them.
    pub(crate) names: Vec<&'a str>,
    pub(crate) store: DiagramStore<'a>,
    pub(super) allowance: Allowance<'a>,
    /// If not, only the budget stops a diagram from exploding.
    pub(super) is_bounded: bool,
}

/// Literals stay apart, because a conjunction of them is built in one go.
#[derive(Clone, Copy)]
enum Operand {
    Literal(u32, bool),
    Guard(Diagram),
}

impl<'a> Space<'a> {
    pub(super) fn new(names: Vec<&'a str>, allowance: Allowance<'a>) -> Self {
        let store = DiagramStore::new(allowance.meter.budget());
        Self { names, store, allowance, is_bounded: true }
    }

    /// The guard of each formula.
    pub(super) fn evaluate(&mut self, formulas: &[Vec<Step<'_>>]) -> Result<Vec<Diagram>, Refusal> {
        let variable_of: HashMap<&str, u32> = self.names.iter().copied().zip(0..).collect();
        let (mut guards, mut stack) = (Vec::with_capacity(formulas.len()), Vec::new());
        for steps in formulas {
            self.allowance.meter.spend(steps.len())?;
            for &step in steps {
                let result = match step {
                    Step::Variable(name) => Operand::Literal(variable_of[name], true),
                    Step::Constant(true) => Operand::Guard(Diagram::TRUE),
                    Step::Constant(false) => Operand::Guard(Diagram::NOWHERE),
                    Step::Range(..) => unreachable!("formulas over bits have no ranges"),
                    Step::Not => match stack.pop().expect("the parser put an operand first") {
                        Operand::Literal(variable, value) => Operand::Literal(variable, !value),
                        Operand::Guard(guard) => Operand::Guard(self.apply(
                            DiagramStore::outside,
                            guard,
                            Diagram::TRUE,
                        )?),
                    },
                    Step::And(count) => {
                        Operand::Guard(self.conjunction(stack.drain(stack.len() - count..))?)
                    }
                    Step::Or(count) => {
                        let terms = stack.drain(stack.len() - count..).map(|it| self.guard(it));
                        let terms = terms.collect::<Result<_, _>>()?;
                        Operand::Guard(join_in_pairs(terms, |a, b| {
                            self.apply(DiagramStore::union, a, b)
                        })?)
                    }
                };
                stack.push(result);
            }
            guards.push(self.guard(stack.pop().expect("a formula has a value"))?);
        }
        Ok(guards)
    }

    pub(super) fn apply(
        &mut self,
        operator: Operator<'a>,
        left: Diagram,
        right: Diagram,
    ) -> Result<Diagram, Refusal> {
        if !self.is_bounded {
            return Ok(operator(&mut self.store, left, right)?);
        }
        // Neither operand is larger than the store, which bounds the result without counting.
        let (most_new, most_steps) =
            (2 * self.store.decisions().len() + MAX_GROWTH, self.allowance.left() / 2);
        let (result, steps) =
            self.store.bounded(most_new, most_steps, |store| operator(store, left, right));
        self.allowance.spend(2 * steps)?;
        let result = result.map_err(|stop| match stop.limit() {
            Some(Limit::Size) => Refusal::Intricate,
            _ => stop.into(),
        })?;
        if self.store.decisions().len() > MAX_GROWTH {
            let size = self.store.size(result)?;
            self.allowance.meter.spend(size)?;
            if size > MAX_GROWTH {
                let (left, right) = (self.store.size(left)?, self.store.size(right)?);
                self.allowance.spend(left.max(right))?;
                if size > left + right + MAX_GROWTH {
                    return Err(Refusal::Intricate);
                }
            }
        }
        Ok(result)
    }

    fn guard(&mut self, operand: Operand) -> Result<Diagram, Stop> {
        match operand {
            Operand::Literal(variable, value) => self.before(variable, value, Diagram::TRUE),
            Operand::Guard(guard) => Ok(guard),
        }
    }

    /// The conjunction of a literal and a guard over later variables.
    fn before(&mut self, variable: u32, value: bool, rest: Diagram) -> Result<Diagram, Stop> {
        let branches = if value { [Diagram::NOWHERE, rest] } else { [rest, Diagram::NOWHERE] };
        self.store.decide(variable, branches)
    }

    fn conjunction(&mut self, operands: impl Iterator<Item = Operand>) -> Result<Diagram, Refusal> {
        let (mut literals, mut factors) = (Vec::with_capacity(operands.size_hint().0), Vec::new());
        for operand in operands {
            match operand {
                Operand::Literal(variable, value) => literals.push((variable, value)),
                Operand::Guard(guard) => factors.push(guard),
            }
        }
        literals.sort_unstable();
        literals.dedup();
        if literals.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return Ok(Diagram::NOWHERE);
        }
        let mut last_first = literals.into_iter().rev();
        factors.push(last_first.try_fold(Diagram::TRUE, |rest, it| self.before(it.0, it.1, rest))?);
        join_in_pairs(factors, |a, b| self.apply(DiagramStore::within, a, b))
    }
}

/// Joins one guard or more, in pairs, since one by one would copy the growing result each time.
pub(crate) fn join_in_pairs<E>(
    mut guards: Vec<Diagram>,
    mut join: impl FnMut(Diagram, Diagram) -> Result<Diagram, E>,
) -> Result<Diagram, E> {
    while guards.len() > 1 {
        for index in (0..guards.len()).step_by(2) {
            guards[index / 2] = match guards.get(index + 1) {
                Some(&right) => join(guards[index], right)?,
                None => guards[index],
            };
        }
        guards.truncate(guards.len().div_ceil(2));
    }
    Ok(guards[0])
}

impl Order {
    /// The variables of `formulas`, unless there are more than `most`.
    pub(super) fn of<'a>(self, formulas: &[Vec<Step<'a>>], most: usize) -> Option<Vec<&'a str>> {
        let names: HashSet<&str> = formulas.iter().flat_map(|steps| mentions(steps)).collect();
        (names.len() <= most).then(|| match self {
            Self::ByName => order_by_name(names),
            Self::ByUse => order_by_use(formulas),
        })
    }
}

/// Guards that are not constant and share no variable take their values independently, so each
/// doubles the minterms. Counts some that do.
pub(super) fn independent_guards(formulas: &[Vec<Step<'_>>], guards: &[Diagram]) -> u32 {
    let varying = formulas.iter().zip(guards).filter(|it| it.1.decision().is_some());
    let mut shortest_first = Vec::from_iter(varying.map(|it| it.0));
    shortest_first.sort_by_key(|steps| steps.len());
    let (mut taken, mut count) = (HashSet::default(), 0);
    for steps in shortest_first {
        if !mentions(steps).any(|name| taken.contains(name)) {
            taken.extend(mentions(steps));
            count += 1;
        }
    }
    count
}

fn mentions<'a>(steps: &[Step<'a>]) -> impl Iterator<Item = &'a str> {
    steps.iter().filter_map(|step| if let Step::Variable(name) = step { Some(*name) } else { None })
}

fn order_by_name(names: HashSet<&str>) -> Vec<&str> {
    let mut names = Vec::from_iter(names);
    names.sort_unstable_by_key(|&name| {
        let number = &name[name.trim_end_matches(|c: char| c.is_ascii_digit()).len()..];
        (Reverse((number.len(), number)), name)
    });
    names
}

/// Puts each new variable right after the one that its predicate named last.
fn order_by_use<'a>(formulas: &[Vec<Step<'a>>]) -> Vec<&'a str> {
    let mut longest_first: Vec<_> = formulas.iter().collect();
    longest_first.sort_by_key(|steps| Reverse(steps.len()));
    let (mut order, mut placed) = (Vec::new(), HashSet::default());
    for steps in longest_first {
        let mut previous = None;
        for name in mentions(steps) {
            if placed.insert(name) {
                let after = order.iter().position(|&other| Some(other) == previous);
                order.insert(after.map_or(order.len(), |index| index + 1), name);
            }
            previous = Some(name);
        }
    }
    order
}
