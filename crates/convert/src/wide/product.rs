//! The product of two wide automata, whose diagrams are walked side by side.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;

use powerset_core::raw::{Descent, NO_MOVE, Rows, Split};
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
    let (meter, larger) =
        (Meter::new(budget), usize::from(right.decisions().len() > left.decisions().len()));
    let larger_count = [left, right][larger].decisions().len();
    meter.hold(larger_count * size_of::<Partners>())?;
    let mut product = Product {
        larger,
        partners: vec![[(NO_MOVE, Diagram::NOWHERE); 3]; larger_count],
        operands: [left.decisions(), right.decisions()],
        states: StatePairs::new(left.states(), right.states(), budget)?,
        nodes: Pairs::new(budget)?,
        results: Vec::new(),
        decisions: Vec::new(),
        meter,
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

/// The first few nodes that a decision has been paired with, and the diagram of each pair. Usually
/// there are no more, and this is found with far fewer cache misses than in a hash table.
type Partners = [(u32, Diagram); 3];

/// Where the diagram of a pair of nodes is kept.
#[derive(Clone, Copy)]
enum Place {
    Partner(u32, u8),
    Numbered(u32),
}

struct Product<'a> {
    operands: [&'a [Decision]; 2],
    states: StatePairs<'a>,
    /// Which operand has more decisions, and the partners of each of those.
    larger: usize,
    partners: Vec<Partners>,
    /// The other pairs of nodes that have been met, and the diagram of each.
    nodes: Pairs,
    results: Vec<Diagram>,
    decisions: Vec<Decision>,
    meter: Meter<'a>,
}

impl Product<'_> {
    /// Also says whether the pair is new. Diagrams have no cycles, so if not, its diagram is there.
    #[inline]
    fn place(&mut self, nodes: [usize; 2]) -> Result<(Place, bool), Error> {
        let (node, other) = (nodes[self.larger], nodes[1 - self.larger] as u32);
        for (slot, (partner, _)) in (0..).zip(self.partners.get_mut(node).into_iter().flatten()) {
            if *partner == other || *partner == NO_MOVE {
                let is_new = std::mem::replace(partner, other) == NO_MOVE;
                return Ok((Place::Partner(node as u32, slot), is_new));
            }
        }
        let number = self.nodes.number(Pair::new(node as u32, other), self.meter.budget())?;
        let is_new = number as usize == self.results.len();
        if is_new {
            self.meter.push(&mut self.results, Diagram::NOWHERE)?;
        }
        Ok((Place::Numbered(number), is_new))
    }

    #[inline]
    fn result(&mut self, place: Place) -> &mut Diagram {
        match place {
            Place::Partner(node, slot) => &mut self.partners[node as usize][usize::from(slot)].1,
            Place::Numbered(number) => &mut self.results[number as usize],
        }
    }
}

impl Descent for Product<'_> {
    type Task = [Diagram; 2];
    /// With the variable that the pair tests.
    type Pending = (Place, u32);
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
        let (place, is_new) = self.place([p, q])?;
        if !is_new {
            return Ok(Break(*self.result(place)));
        }
        let variable = left.first_variable(of_left).min(right.first_variable(of_right));
        let (lefts, rights) =
            (left.branches(variable, of_left), right.branches(variable, of_right));
        Ok(Continue(((place, variable), [[lefts[0], rights[0]], [lefts[1], rights[1]]])))
    }

    #[inline]
    fn join(
        &mut self,
        (place, variable): (Place, u32),
        halves: [Diagram; 2],
    ) -> Result<Diagram, Error> {
        self.meter.spend(4)?;
        let both = decide(variable, halves, &mut self.decisions, &self.meter)?;
        *self.result(place) = both;
        Ok(both)
    }
}
