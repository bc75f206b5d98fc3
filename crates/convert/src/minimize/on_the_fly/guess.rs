//! The DFA that the tests suggest: one state for each signature.

use powerset_core::raw::{DistinctRows, NO_MOVE, Table, bits};

use super::signatures::add_tests;

/// States are numbered in order of arrival. A move is [`NO_MOVE`] until some core has shown it.
pub(super) struct Guess {
    signatures: DistinctRows<u64>,
    width: usize,
    moves: Vec<u32>,
    class_count: usize,
}

impl Guess {
    /// For signatures of `width` words.
    pub(super) fn new(width: usize, class_count: usize) -> Self {
        Self { signatures: DistinctRows::default(), width, moves: Vec::new(), class_count }
    }

    pub(super) fn state_count(&self) -> usize {
        self.signatures.row_count()
    }

    /// The state with this signature, which is added if it is new.
    pub(super) fn state(&mut self, signature: &[u64]) -> u32 {
        let (state, _) = self.signatures.intern(signature);
        self.moves.resize(self.state_count() * self.class_count, NO_MOVE);
        state
    }

    /// The guess for further tests, without moves. It has a state for each of `parts`: an old state,
    /// and a bit for each test from `first_test` on.
    pub(super) fn split(&self, parts: &[(u32, u64)], first_test: usize, width: usize) -> Self {
        let (mut guess, mut signature) = (Self::new(width, self.class_count), Vec::new());
        guess.signatures = DistinctRows::with_capacity(parts.len(), parts.len() * width);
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
        &self.signatures.items[state as usize * self.width..][..self.width]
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
        self.state_count() * (self.width * size_of::<u64>() + self.class_count * 4 + 16)
    }

    /// The moves, and which states accept.
    pub(super) fn into_parts(self) -> (Table, Vec<bool>) {
        let accepting = self.signatures.iter().map(|it| bits::contains(it, 0)).collect();
        (Table::Dense { width: self.class_count, cells: self.moves }, accepting)
    }
}
