//! Turns the targets of some edges into a subset: ε-closed, sorted and without repeats.

use powerset_core::raw::bits::ones;

use crate::engine::graph::Graph;

/// Up to this many states, sorting removes repeats faster than marking does.
const FEW: usize = 8;

/// A bit for each NFA state. All are clear between calls.
#[derive(Default)]
pub(super) struct Marks(Vec<u64>);

impl Marks {
    #[inline(always)]
    pub(super) fn close(&mut self, graph: &Graph<'_>, states: &mut Vec<u32>) {
        if graph.epsilon.is_some() || !states.is_sorted_by(|left, right| left < right) {
            self.close_along(graph, states, |_, _| true);
        }
    }

    /// Takes only the ε-moves that `follows` accepts.
    #[inline(never)]
    pub(super) fn close_along(
        &mut self,
        graph: &Graph<'_>,
        states: &mut Vec<u32>,
        mut follows: impl FnMut(u32, u32) -> bool,
    ) {
        if graph.epsilon.is_none() && states.len() <= FEW {
            states.sort_unstable();
            return states.dedup();
        }
        self.0.resize(graph.words(), 0);
        let marks = &mut self.0[..];
        let (mut lowest, mut highest) = (u32::MAX, 0);
        let mut mark = |state: u32| {
            let (word, bit) = (&mut marks[state as usize / 64], 1 << (state % 64));
            (lowest, highest) = (lowest.min(state), highest.max(state));
            std::mem::replace(word, *word | bit) & bit == 0
        };
        let mut len = 0;
        for at in 0..states.len() {
            // Whether a state is new cannot be predicted, so nothing branches on it.
            states[len] = states[at];
            len += usize::from(mark(states[len]));
        }
        states.truncate(len);
        if let Some(epsilon) = &graph.epsilon {
            let mut next = 0;
            while let Some(&from) = states.get(next) {
                for &to in epsilon.row(from as usize) {
                    if follows(from, to) && mark(to) {
                        states.push(to);
                    }
                }
                next += 1;
            }
        }

        let words = lowest as usize / 64..highest as usize / 64 + 1;
        if words.len() > 8 * states.len() {
            states.iter().for_each(|&state| marks[state as usize / 64] = 0);
            return states.sort_unstable();
        }
        states.clear();
        for word in words {
            states
                .extend(ones(std::mem::take(&mut marks[word])).map(|bit| (word * 64 + bit) as u32));
        }
    }
}
