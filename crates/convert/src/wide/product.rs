//! The product of two wide automata, whose diagrams are walked side by side.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;

use powerset_core::raw::{Descent, Rows, Split};
use powerset_core::{Budget, Decision, Diagram, Meter, WideAutomaton};

use super::blocks::node_of;
use super::rough::{check_count, decide};
use crate::Error;
use crate::intersect::StatePairs;
use crate::parts::{Pair, Pairs};

/// The operands have the same variables.
pub(super) fn product(
    left: &WideAutomaton,
    right: &WideAutomaton,
    budget: &Budget,
) -> Result<WideAutomaton, Error> {
    let mut product = Product {
        operands: [left.decisions(), right.decisions()],
        states: StatePairs::new(left.states(), right.states(), budget)?,
        nodes: Pairs::new(budget)?,
        results: Vec::new(),
        decisions: Vec::new(),
        meter: Meter::new(budget),
    };
    let (mut diagrams, mut no_moves) = (Rows::default(), Rows::default());
    while let Some([p, q]) = product.states.next()? {
        for &of_left in left.diagrams(p) {
            for &of_right in right.diagrams(q) {
                let both = product.descend([of_left, of_right])?;
                if both != Diagram::NOWHERE {
                    product.meter.push(&mut diagrams.items, both)?;
                }
            }
        }
        product.meter.push(&mut diagrams.offsets, diagrams.items.len())?;
        product.meter.push(&mut no_moves.offsets, 0)?;
        product.states.follow_epsilon_moves([p, q])?;
    }
    diagrams.sort_and_dedup();
    let states = product.states.finish(Arc::default(), no_moves)?;
    Ok(WideAutomaton::from_raw(states, left.variables().into(), product.decisions, diagrams))
}

struct Product<'a> {
    operands: [&'a [Decision]; 2],
    states: StatePairs<'a>,
    /// The pairs of nodes that have been met, and the diagram of each.
    nodes: Pairs,
    results: Vec<Diagram>,
    decisions: Vec<Decision>,
    meter: Meter<'a>,
}

impl Descent for Product<'_> {
    type Task = [Diagram; 2];
    /// The number of the pair, and its variable.
    type Pending = (u32, u32);
    type Value = Diagram;
    type Error = Error;

    #[inline]
    fn split(&mut self, [left, right]: [Diagram; 2]) -> Result<Split<Self>, Error> {
        let ([of_left, of_right], budget) = (self.operands, self.meter.budget());
        let Some((p, q)) = node_of(left, of_left).zip(node_of(right, of_right)) else {
            return Ok(Break(Diagram::NOWHERE));
        };
        if let Some((p, q)) = left.state().zip(right.state()) {
            let state = self.states.id(p, q)?;
            check_count(state.index(), budget)?;
            return Ok(Break(Diagram::to_state(state)));
        }
        let number = self.nodes.number(Pair::new(p as u32, q as u32), budget)?;
        if let Some(&known) = self.results.get(number as usize) {
            return Ok(Break(known));
        }
        // Diagrams have no cycles, so nothing asks for this before it is filled in.
        self.meter.push(&mut self.results, Diagram::NOWHERE)?;
        let variable = left.first_variable(of_left).min(right.first_variable(of_right));
        let (lefts, rights) =
            (left.branches(variable, of_left), right.branches(variable, of_right));
        Ok(Continue(((number, variable), [[lefts[0], rights[0]], [lefts[1], rights[1]]])))
    }

    #[inline]
    fn join(
        &mut self,
        (number, variable): (u32, u32),
        halves: [Diagram; 2],
    ) -> Result<Diagram, Error> {
        self.meter.spend(4)?;
        let both = decide(variable, halves, &mut self.decisions, &self.meter)?;
        self.results[number as usize] = both;
        Ok(both)
    }
}
