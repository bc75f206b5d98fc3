//! Shows that the guess accepts nothing that the NFA rejects.
//!
//! The cores form a DFA whose moves only ever lose NFA states, so it accepts no more than the NFA.
//! If cores with one signature always move to cores with one signature, the guess is that DFA with
//! equivalent states merged.

use powerset_core::raw::NO_MOVE;

use super::cores::{EMPTY, START};
use super::round::{Round, WORK_PER_STEP};
use crate::collections::{Buckets, WorkingSet};
use crate::engine::Graph;

/// A breadth-first walk over the cores, which finds the moves they lack and gives them to the guess.
pub(super) struct Walk {
    order: Vec<u32>,
    visited: usize,
    is_queued: Vec<bool>,
    /// The moves that all walks so far had to find.
    pub(super) moves_found: usize,
    targets: Buckets,
    successor: WorkingSet,
    signature: Vec<u64>,
}

impl Walk {
    pub(super) fn new(graph: &Graph<'_>) -> Self {
        Self {
            order: vec![START],
            visited: 0,
            is_queued: vec![true],
            moves_found: 0,
            targets: Buckets::new(graph.class_count),
            successor: WorkingSet::new(graph.state_count()),
            signature: Vec::new(),
        }
    }

    pub(super) fn restart(&mut self) {
        self.order.truncate(1);
        self.is_queued.truncate(1);
        self.visited = 0;
    }

    pub(super) fn visited(&self) -> usize {
        self.visited
    }

    pub(super) fn is_done(&self) -> bool {
        self.visited == self.order.len()
    }

    pub(super) fn advance(&mut self, graph: &Graph<'_>, round: &mut Round) {
        let mut work = 0;
        while work < WORK_PER_STEP && !self.is_done() && !round.conflicts.is_full() {
            let core = self.order[self.visited];
            work += 1 + graph.class_count;
            if round.cores.moves(core).contains(&NO_MOVE) {
                work += self.find_moves(core, graph, round);
            } else {
                self.follow_moves(core, graph, round);
                self.visited += 1;
            }
        }
    }

    /// Finds as many as fit in a step, since each may add a whole row. Returns the work done.
    fn find_moves(&mut self, core: u32, graph: &Graph<'_>, round: &mut Round) -> usize {
        let Round { signatures, cores, guess, .. } = round;
        let edges = cores.members(core).iter().flat_map(|&member| graph.edges(member));
        self.targets.fill(edges.map(|(class, to)| (class.as_u32(), to.as_u32())));
        let mut work = 0;
        for class in 0..graph.class_count {
            if cores.moves(core)[class] != NO_MOVE {
                continue;
            }
            let (targets, successor) = (self.targets.get(class as u32), &mut self.successor);
            if targets.is_empty() {
                cores.moves(core)[class] = EMPTY;
                continue;
            }
            successor.close(targets, graph.epsilon.as_ref());
            signatures.union(successor.members(), &mut self.signature);
            let state = guess.state(&self.signature);
            let known = cores.find(successor, state);
            cores.moves(core)[class] =
                known.unwrap_or_else(|| cores.add(&signatures.core(successor.members()), state));
            self.moves_found += 1;
            work += (successor.members().len() + 2) * (signatures.width() / 4 + 4);
            work += if known.is_none() { graph.class_count } else { 0 };
            if work >= WORK_PER_STEP {
                break;
            }
        }
        work
    }

    fn follow_moves(&mut self, core: u32, graph: &Graph<'_>, round: &mut Round) {
        let Round { cores, guess, conflicts, .. } = round;
        self.is_queued.resize(cores.count(), false);
        for class in 0..graph.class_count {
            let target = cores.moves(core)[class];
            let actual = cores.state(target);
            let expected = guess.settle(cores.state(core), class, actual);
            if actual != expected {
                let (actual, expected) = (guess.signature(actual), guess.signature(expected));
                if conflicts.check(class as u32, actual, expected) {
                    conflicts.check(class as u32, expected, actual);
                }
            }
            if !std::mem::replace(&mut self.is_queued[target as usize], true) {
                self.order.push(target);
            }
        }
    }
}
