//! The small sets of NFA states that stand in for subsets, and the moves between them.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::fast::FixedState;
use powerset_core::raw::bits::include;
use powerset_core::raw::{NO_MOVE, Rows, Table};
use rayon::prelude::*;

use super::conflicts::NewTests;
use super::guess::Guess;
use super::signatures::Signatures;
use crate::collections::WorkingSet;
use crate::engine::Graph;

/// The whole start subset.
pub(super) const START: u32 = 0;
pub(super) const EMPTY: u32 = 1;
const CORES_PER_TASK: usize = 512;

/// A move leads to a core that is contained in the true successor and has its signature. It is
/// [`NO_MOVE`] until it is needed, and again once a new test tells the two apart.
pub(super) struct Cores {
    members: Rows<u32>,
    /// The state of the [`Guess`] that has each core's signature.
    states: Vec<u32>,
    moves: Vec<u32>,
    class_count: usize,
    /// Each core is filed under a hash of its state and one of its members. An entry stays for a
    /// while after its core has left that state.
    buckets: Vec<Vec<Entry>>,
    entry_count: usize,
}

#[derive(Clone, Copy)]
struct Entry {
    /// See [`summary`].
    summary: u64,
    state: u32,
    core: u32,
}

impl Cores {
    pub(super) fn new(graph: &Graph<'_>, signatures: &Signatures, guess: &mut Guess) -> Self {
        let (members, states, moves, entry_count) = Default::default();
        let buckets = vec![Vec::new()];
        let mut cores =
            Self { members, states, moves, class_count: graph.class_count, buckets, entry_count };
        let mut signature = Vec::new();
        for members in [graph.start_subset(), Vec::new()] {
            signatures.union(&members, &mut signature);
            cores.add(&members, guess.state(&signature));
        }
        cores
    }

    pub(super) fn count(&self) -> usize {
        self.states.len()
    }

    pub(super) fn members(&self, core: u32) -> &[u32] {
        self.members.row(core as usize)
    }

    #[inline]
    pub(super) fn state(&self, core: u32) -> u32 {
        self.states[core as usize]
    }

    #[inline]
    pub(super) fn moves(&mut self, core: u32) -> &mut [u32] {
        &mut self.moves[core as usize * self.class_count..][..self.class_count]
    }

    /// A core within `set` that has its signature, which is that of `state`.
    pub(super) fn find(&self, set: &WorkingSet, state: u32) -> Option<u32> {
        if state == self.state(EMPTY) {
            return Some(EMPTY);
        }
        let absent = !summary(set.members());
        let is_within = |entry: &&Entry| {
            entry.summary & absent == 0
                && entry.state == state
                && self.state(entry.core) == state
                && self.members(entry.core).iter().all(|&member| set.contains(member))
        };
        let mut buckets = set.members().iter().map(|&it| &self.buckets[self.bucket(state, it)]);
        buckets.find_map(|bucket| bucket.iter().find(is_within)).map(|entry| entry.core)
    }

    pub(super) fn add(&mut self, members: &[u32], state: u32) -> u32 {
        let core = self.count() as u32;
        self.members.push_slice(members);
        self.states.push(state);
        self.moves.resize(self.moves.len() + self.class_count, NO_MOVE);
        if self.count() > 2 * self.buckets.len() {
            self.buckets.resize(2 * self.buckets.len(), Vec::new());
            self.file_all();
        } else {
            self.file(core);
        }
        core
    }

    /// Takes in `tests`, which split the `state_count` states of the guess. Returns the parts, each
    /// as its old state and the new tests that it accepts. One part of each state keeps its number.
    pub(super) fn retest(
        &mut self,
        graph: &Graph<'_>,
        state_count: usize,
        tests: &NewTests,
    ) -> Vec<(u32, u64)> {
        let accepted =
            |core| self.members(core).iter().fold(0, |sum, &it| sum | tests.own[it as usize]);
        let accepted: Vec<u64> = (0..self.count() as u32).map(accepted).collect();
        self.forget_wrong_moves(graph, &accepted, &tests.closed);

        let mut parts = vec![(0, 0); state_count];
        for part in self.states.iter().copied().zip(accepted.iter().copied()).rev() {
            parts[part.0 as usize] = part;
        }
        let mut new_states = HashMap::default();
        for (core, &bits) in accepted.iter().enumerate() {
            let part = (self.states[core], bits);
            if parts[part.0 as usize] != part {
                self.states[core] = *new_states.entry(part).or_insert_with(|| {
                    parts.push(part);
                    parts.len() as u32 - 1
                });
                self.file(core as u32);
            }
        }
        if self.entry_count > self.count() / 2 * 3 {
            self.file_all();
        }
        parts
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.members.items[..]) + size_of_val(&self.moves[..]) + self.count() * 96
    }

    pub(super) fn into_parts(self) -> (Rows<u32>, Table) {
        (self.members, Table::Dense { width: self.class_count, cells: self.moves })
    }

    /// `by_core` and `by_state` say which new tests a core and an NFA state's ε-closure accept.
    fn forget_wrong_moves(&mut self, graph: &Graph<'_>, by_core: &[u64], by_state: &[u64]) {
        let width = self.class_count;
        let add_targets = |by_class: &mut [u64], member: u32| {
            for (class, to) in graph.edges(member) {
                by_class[class.index()] |= by_state[to.index()];
            }
        };
        // Where a state is in many cores, a row for each is quicker than its edges again and again.
        let has_rows = graph.state_count() * width <= 2 * graph.size()
            && self.members.items.len() > 2 * graph.state_count();
        let mut rows = vec![0; if has_rows { graph.state_count() * width } else { 0 }];
        (0..).zip(rows.chunks_exact_mut(width)).for_each(|(state, row)| add_targets(row, state));

        let cores = self.moves.par_chunks_mut(width).enumerate().with_min_len(CORES_PER_TASK);
        cores.for_each_init(
            || vec![0; width],
            |by_class, (core, moves)| {
                if moves.iter().all(|&target| target == NO_MOVE) {
                    return;
                }
                for &member in self.members.row(core) {
                    if has_rows {
                        include(by_class, &rows[member as usize * width..][..width]);
                    } else {
                        add_targets(by_class, member);
                    }
                }
                for (target, truth) in moves.iter_mut().zip(by_class) {
                    if by_core.get(*target as usize) != Some(&std::mem::take(truth)) {
                        *target = NO_MOVE;
                    }
                }
            },
        );
    }

    fn file_all(&mut self) {
        self.buckets.iter_mut().for_each(Vec::clear);
        self.entry_count = 0;
        (0..self.count() as u32).for_each(|core| self.file(core));
    }

    fn file(&mut self, core: u32) {
        let (members, state) = (self.members(core), self.state(core));
        // Any member will do, but always taking the first would crowd its bucket.
        if let Some(index) = (core as usize).checked_rem(members.len()) {
            let (bucket, summary) = (self.bucket(state, members[index]), summary(members));
            self.buckets[bucket].push(Entry { summary, state, core });
            self.entry_count += 1;
        }
    }

    fn bucket(&self, state: u32, member: u32) -> usize {
        FixedState::default().hash_one((state, member)) as usize & (self.buckets.len() - 1)
    }
}

/// One bit for each member, so that most sets that are not subsets show it at once.
fn summary(members: &[u32]) -> u64 {
    members.iter().fold(0, |bits, member| bits | 1 << (member % 64))
}
