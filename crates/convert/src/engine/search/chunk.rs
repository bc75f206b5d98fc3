//! The unit of work: some consecutive states of the frontier, and what expanding them has found.

use std::ops::Range;

use powerset_core::Budget;

use super::candidates::Candidates;
use super::table::ChunkRows;
use crate::{Error, Reservation};

/// Its buffers are used again for later states.
#[repr(align(128))] // Neighbours in memory are written by different threads.
pub(super) struct Chunk {
    pub(super) states: Range<usize>,
    pub(super) accepting: Vec<bool>,
    /// Has the moves to known states. Those to candidates follow when it is recorded.
    pub(super) rows: ChunkRows,
    pub(super) candidates: Candidates,
    /// Roughly the processor cycles that it took.
    pub(super) work: u64,
    pub(super) memory: Reservation,
}

impl Chunk {
    pub(super) fn new(budget: &Budget) -> Result<Box<Self>, Error> {
        let (states, accepting, rows, candidates, work) = Default::default();
        Ok(Box::new(Self { states, accepting, rows, candidates, work, memory: budget.reserve(0)? }))
    }

    pub(super) fn bytes(&self) -> usize {
        self.accepting.len() + self.rows.bytes() + self.candidates.bytes()
    }
}
