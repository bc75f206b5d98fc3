//! Shows that the guess accepts everything that the NFA accepts.
//!
//! The guess is deterministic, so this is a plain product: an NFA state and a state of the guess
//! that one word reaches must agree on every test that the NFA state accepts. The pairs of one
//! state of the guess are taken together, so that its few successors stay in the cache.

use std::collections::VecDeque;

use powerset_core::raw::bits;

use super::cores::START;
use super::guess::Guess;
use super::round::{Round, WORK_PER_STEP};
use crate::engine::Graph;

/// A list gets a bitset as well once it has a member for every this many words of that.
const WORDS_PER_MEMBER: usize = 8;

#[derive(Default)]
pub(super) struct Product {
    /// For each state of the guess.
    partners: Vec<Partners>,
    /// The states of the guess that have partners to visit.
    queue: VecDeque<u32>,
    /// The bitsets, end to end, of `words` words each.
    bitsets: Vec<u64>,
    words: usize,
    list_bytes: usize,
}

/// The NFA states that some word reaches together with one state of the guess.
#[derive(Clone, Default)]
struct Partners {
    list: Vec<u32>,
    visited: usize,
    /// Where its bitset begins.
    bitset: Option<usize>,
}

impl Product {
    pub(super) fn restart(&mut self, graph: &Graph<'_>, round: &Round) {
        for partners in &mut self.partners {
            partners.list.clear();
            (partners.visited, partners.bitset) = (0, None);
        }
        self.queue.clear();
        self.bitsets.clear();
        self.words = graph.state_count().div_ceil(64);
        self.partners.resize(round.guess.state_count(), Partners::default());
        let start = round.cores.state(START);
        round.cores.members(START).iter().for_each(|&member| self.add(start, member));
    }

    pub(super) fn is_done(&self) -> bool {
        self.queue.is_empty()
    }

    /// Skips the moves that the guess lacks, which it only does if the walk was cut short.
    pub(super) fn advance(&mut self, graph: &Graph<'_>, round: &mut Round) {
        let Round { signatures, guess, conflicts, .. } = round;
        self.partners.resize(guess.state_count(), Partners::default());
        let (mut work, mut arrivals) = (0, Vec::new());
        let old_words = self.bitsets.len();
        while work + self.bitsets.len() - old_words < WORK_PER_STEP && !conflicts.is_full() {
            let Some(&state) = self.queue.front() else { return };
            let Partners { list, visited, .. } = &self.partners[state as usize];
            let member = list[*visited];
            for &(class, to) in graph.edges(member) {
                let Some(next) = guess.target(state, class.index()) else { continue };
                let mut arrival = Some(to.as_u32());
                while let Some(to) = arrival {
                    if !self.contains(next, to)
                        && conflicts.check(class.as_u32(), signatures.of(to), guess.signature(next))
                    {
                        work += 4 + signatures.width() / 4;
                        self.add(next, to);
                        arrivals.extend(graph.epsilon_targets(to));
                    }
                    arrival = arrivals.pop();
                }
            }
            work += 1 + graph.edges(member).len();
            let partners = &mut self.partners[state as usize];
            partners.visited += 1;
            if partners.visited == partners.list.len() {
                self.queue.pop_front();
            }
        }
    }

    /// Includes the lists that the next step will make for new states of `guess`.
    pub(super) fn bytes(&self, guess: &Guess) -> usize {
        self.list_bytes
            + size_of_val(&self.bitsets[..])
            + guess.state_count() * (size_of::<Partners>() + 4)
    }

    #[inline]
    fn contains(&self, state: u32, member: u32) -> bool {
        let partners = &self.partners[state as usize];
        match partners.bitset {
            Some(start) => bits::contains(&self.bitsets, 64 * start + member as usize),
            None => partners.list.contains(&member),
        }
    }

    fn add(&mut self, state: u32, member: u32) {
        let Partners { list, visited, bitset } = &mut self.partners[state as usize];
        if *visited == list.len() {
            self.queue.push_back(state);
        }
        let (old_capacity, mut unmarked) = (list.capacity(), list.len());
        list.push(member);
        self.list_bytes += (list.capacity() - old_capacity) * size_of::<u32>();
        if bitset.is_none() && list.len() * WORDS_PER_MEMBER >= self.words {
            (*bitset, unmarked) = (Some(self.bitsets.len()), 0);
            self.bitsets.resize(self.bitsets.len() + self.words, 0);
        }
        if let Some(start) = *bitset {
            for &member in &list[unmarked..] {
                bits::insert(&mut self.bitsets, 64 * start + member as usize);
            }
        }
    }
}
