//! The DFA that the tests suggest: one state for each signature.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use hashbrown::HashTable;
use powerset_core::raw::{NO_MOVE, Table};

use super::signatures::{add_tests, has_test};

/// States are numbered in order of arrival. A move is [`NO_MOVE`] until some core has shown it.
pub(super) struct Guess {
    signatures: Vec<u64>,
    width: usize,
    states: HashTable<u32>,
    moves: Vec<u32>,
    class_count: usize,
}

impl Guess {
    /// For signatures of `width` words.
    pub(super) fn new(width: usize, class_count: usize) -> Self {
        let (signatures, states, moves) = Default::default();
        Self { signatures, width, states, moves, class_count }
    }

    pub(super) fn state_count(&self) -> usize {
        self.states.len()
    }

    /// The state with this signature, which is added if it is new.
    pub(super) fn state(&mut self, signature: &[u64]) -> u32 {
        let stored = |state: u32| &self.signatures[state as usize * self.width..][..self.width];
        let hash = |signature: &[u64]| FixedState::default().hash_one(signature);
        if let Some(&state) = self.states.find(hash(signature), |&it| stored(it) == signature) {
            return state;
        }
        let state = self.states.len() as u32;
        self.states.insert_unique(hash(signature), state, |&it| hash(stored(it)));
        self.signatures.extend_from_slice(signature);
        self.moves.resize(self.moves.len() + self.class_count, NO_MOVE);
        state
    }

    /// The guess for further tests, without moves. It has a state for each of `parts`: an old state,
    /// and a bit for each test from `first_test` on.
    pub(super) fn split(&self, parts: &[(u32, u64)], first_test: usize, width: usize) -> Self {
        let (mut guess, mut signature) = (Self::new(width, self.class_count), Vec::new());
        guess.signatures.reserve(parts.len() * width);
        guess.states = HashTable::with_capacity(parts.len());
        for &(old, bits) in parts {
            self.signature(old).clone_into(&mut signature);
            signature.resize(width, 0);
            add_tests(&mut signature, first_test, bits);
            guess.state(&signature);
        }
        guess
    }

    #[inline]
    pub(super) fn signature(&self, state: u32) -> &[u64] {
        &self.signatures[state as usize * self.width..][..self.width]
    }

    #[inline]
    pub(super) fn target(&self, state: u32, class: usize) -> Option<u32> {
        Some(self.moves[state as usize * self.class_count + class]).filter(|&to| to != NO_MOVE)
    }

    /// The target of a move, which becomes `proposed` if there is none yet.
    #[inline]
    pub(super) fn settle(&mut self, state: u32, class: usize, proposed: u32) -> u32 {
        let target = &mut self.moves[state as usize * self.class_count + class];
        if *target == NO_MOVE {
            *target = proposed;
        }
        *target
    }

    pub(super) fn bytes(&self) -> usize {
        self.state_count() * (self.width * size_of::<u64>() + self.class_count * 4 + 8)
    }

    /// The moves, and which states accept.
    pub(super) fn into_parts(self) -> (Table, Vec<bool>) {
        let accepting =
            self.signatures.chunks_exact(self.width).map(|it| has_test(it, 0)).collect();
        (Table::Dense { width: self.class_count, cells: self.moves }, accepting)
    }
}
