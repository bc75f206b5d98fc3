//! Working memory that is not in use.
//!
//! Allocating it is much of what a tiny search costs. So such a search leaves its few kilobytes to
//! the next one on the same thread, which charges them to its own budget as if they were new.

use std::cell::Cell;

use powerset_core::Budget;

use super::chunk::Chunk;
use super::worker::Worker;
use crate::Error;

/// A search of fewer cycles than this has small buffers, and has never changed its plan.
pub(super) const TINY_WORK: u64 = 1 << 13;
/// Its NFA may be large all the same, which shows in what its worker has charged.
const MOST_KEPT_BYTES: u64 = 4 << 10;

thread_local! {
    static KEPT: Cell<Option<(Box<Worker>, Box<Chunk>)>> = const { Cell::new(None) };
}

#[derive(Default)]
pub(super) struct Spares {
    pub(super) workers: smallvec::SmallVec<[Box<Worker>; 2]>,
    /// Each with the thread that last had it.
    pub(super) chunks: smallvec::SmallVec<[(Box<Chunk>, usize); 1]>,
}

impl Spares {
    /// What the last tiny search on this thread has left.
    pub(super) fn inherited(budget: &Budget) -> Result<Self, Error> {
        let mut spares = Self::default();
        if let Ok(Some((mut worker, mut chunk))) = KEPT.try_with(Cell::take) {
            (worker.memory, chunk.memory) = (budget.reserve(0)?, budget.reserve(0)?);
            spares.workers.push(worker);
            spares.chunks.push((chunk, 0));
        }
        Ok(spares)
    }

    /// Ends a tiny search. It must have used no representation but the first, whose working memory
    /// suits any graph.
    pub(super) fn bequeath(mut self) {
        if let (Some(mut worker), Some((mut chunk, _))) = (self.workers.pop(), self.chunks.pop())
            && worker.memory.bytes() <= MOST_KEPT_BYTES
            && worker.memory.resize(0)
            && chunk.memory.resize(0)
        {
            worker.group.reset();
            // A thread that is ending keeps nothing.
            let _ = KEPT.try_with(|kept| kept.set(Some((worker, chunk))));
        }
    }
}
