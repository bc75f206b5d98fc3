//! Shows that the guess accepts everything that the NFA accepts.
//!
//! The guess is deterministic, so this is a plain product: an NFA state and a state of the guess
//! that one word reaches must agree on every test that the NFA state accepts.

use foldhash::HashSet;

use super::cores::START;
use super::round::{Round, WORK_PER_STEP};
use crate::engine::Graph;

#[derive(Default)]
pub(super) struct Product {
    /// An NFA state and a state of the guess.
    pairs: Vec<(u32, u32)>,
    seen: HashSet<(u32, u32)>,
    visited: usize,
}

impl Product {
    pub(super) fn restart(&mut self, round: &Round) {
        let start = round.cores.state(START);
        self.pairs.clear();
        self.pairs.extend(round.cores.members(START).iter().map(|&member| (member, start)));
        self.seen.clear();
        self.seen.extend(&self.pairs);
        self.visited = 0;
    }

    pub(super) fn is_done(&self) -> bool {
        self.visited == self.pairs.len()
    }

    /// Skips the moves that the guess lacks, which it only does if the walk was cut short.
    pub(super) fn advance(&mut self, graph: &Graph<'_>, round: &mut Round) {
        let Round { signatures, guess, conflicts, .. } = round;
        let (mut work, mut arrivals) = (0, Vec::new());
        while work < WORK_PER_STEP && !self.is_done() && !conflicts.is_full() {
            let (member, state) = self.pairs[self.visited];
            self.visited += 1;
            for &(class, to) in graph.edges(member) {
                let Some(next) = guess.target(state, class.index()) else { continue };
                arrivals.push(to.as_u32());
                while let Some(to) = arrivals.pop() {
                    work += 2;
                    if !self.seen.insert((to, next)) {
                        continue;
                    }
                    arrivals.extend(graph.epsilon_targets(to));
                    if conflicts.check(class.as_u32(), signatures.of(to), guess.signature(next)) {
                        self.pairs.push((to, next));
                    }
                }
            }
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.pairs.capacity() * 8 + self.seen.capacity() * 12
    }
}
