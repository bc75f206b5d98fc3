//! An order of the ε-moves in which a single pass closes any set.

use powerset_core::raw::{Rows, number_components};

use super::model::Graph;

impl Graph<'_> {
    /// Steps `(from, to)` such that adding `to` wherever `from` is present, in this order, gives
    /// the ε-closure.
    ///
    /// The ε-cycles come in topological order. Within each, everything flows to one root and back
    /// out, before any move leaves it.
    pub(crate) fn epsilon_order(&self) -> Vec<(u32, u32)> {
        let Some(moves) = &self.epsilon else { return Vec::new() };
        let nth_target =
            |state, nth| moves.row(state).get(nth).map(|&target: &u32| target as usize);
        let (cycle_of, count) = number_components(self.state_count(), nth_target);
        let cycles = Rows::group(count, cycle_of.iter().map(|&cycle| cycle as usize).zip(0_u32..));
        let mut steps = Vec::new();
        for cycle in (0..count).rev() {
            let members = cycles.row(cycle);
            steps.extend(members[1..].iter().map(|&state| (state, members[0])));
            steps.extend(members[1..].iter().map(|&state| (members[0], state)));
            for &from in members {
                let leaving = moves
                    .row(from as usize)
                    .iter()
                    .filter(|&&to| cycle_of[to as usize] as usize != cycle);
                steps.extend(leaving.map(|&to| (from, to)));
            }
        }
        steps
    }
}
