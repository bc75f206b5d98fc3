//! The tests that one round shows to be missing.

use powerset_core::raw::bits::contains as has_test;

use super::signatures::{Signatures, first_outside};
use crate::engine::Graph;

/// Each new test is a class followed by an old test. One round adds a machine word of them at most.
#[derive(Default)]
pub(super) struct Conflicts(Vec<(u32, usize)>);

/// Which states accept the new tests: a word for each state, with a bit for each test.
pub(super) struct NewTests {
    pub(super) count: usize,
    pub(super) own: Vec<u64>,
    /// What each state and its ε-closure accept.
    pub(super) closed: Vec<u64>,
}

impl Conflicts {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn is_full(&self) -> bool {
        self.0.len() == u64::BITS as usize
    }

    /// Whether `signature` accepts only tests that `bound` accepts. If not, `class` followed by one
    /// of the others becomes a new test.
    pub(super) fn check(&mut self, class: u32, signature: &[u64], bound: &[u64]) -> bool {
        let Some(test) = first_outside(signature, bound) else { return true };
        let tells_apart = |&(first, rest): &(u32, usize)| {
            first == class && has_test(signature, rest) && !has_test(bound, rest)
        };
        if !self.is_full() && !self.0.iter().any(tells_apart) {
            self.0.push((class, test));
        }
        false
    }

    /// Runs the new tests from every state. `epsilon_order` is [`Graph::epsilon_order`].
    pub(super) fn into_tests(
        self,
        graph: &Graph<'_>,
        epsilon_order: &[(u32, u32)],
        signatures: &Signatures,
    ) -> NewTests {
        let close = |mut words: Vec<u64>| {
            for &(from, to) in epsilon_order.iter().rev() {
                words[from as usize] |= words[to as usize];
            }
            words
        };
        let mut starting_with = vec![0_u64; graph.class_count];
        for (bit, &(class, _)) in self.0.iter().enumerate() {
            starting_with[class as usize] |= 1 << bit;
        }
        let states = 0..graph.state_count() as u32;
        let accepted_rests = |state| {
            let bits = self.0.iter().map(|&(_, rest)| has_test(signatures.of(state), rest));
            bits.rev().fold(0, |word, bit| word << 1 | u64::from(bit))
        };
        let rests = close(states.clone().map(accepted_rests).collect());
        let accepted = |state| {
            let edges = graph.edges(state).iter();
            edges.fold(0, |word, (class, to)| {
                word | starting_with[class.index()] & rests[to.index()]
            })
        };
        let own: Vec<u64> = states.map(accepted).collect();
        NewTests { count: self.0.len(), closed: close(own.clone()), own }
    }
}
