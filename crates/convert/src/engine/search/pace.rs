//! How far a search has got, and how much of the frontier to take at a time.

use super::chunk::Chunk;
use super::letters::LetterCount;
use crate::engine::sync::IS_MODEL;

/// The cycles of work in a chunk: far more than passing it on costs, and little enough that it
/// stays in the cache.
const CHUNK_WORK: u64 = 1 << 17;
/// A narrow frontier is split between threads down to chunks of this much work.
const LEAST_WORK: u64 = if IS_MODEL { 1 } else { 1 << 13 };
/// Waking a thread pays only in a search that has done this much.
pub(crate) const SOLO_WORK: u64 = 1 << 18;
/// Threads stop expanding ahead of the recorder once their chunks take this much memory each.
const BYTES_PER_THREAD: usize = 1 << 20;
/// Cells are counted in 32 bits, and candidates need ids above those of the states.
const MOST_CELLS: usize = 1 << 28;

#[derive(Clone, Copy)]
pub(in crate::engine) struct Pace {
    pub(in crate::engine) found: usize,
    pub(in crate::engine) expanded: usize,
    /// Roughly the processor cycles spent so far.
    pub(in crate::engine) work: u64,
    /// What a state has cost lately.
    work_per_state: u64,
    chunk_bytes: usize,
    /// How many states the representation expands at once. Chunks are multiples of this.
    lanes: usize,
    most_states: usize,
    pub(super) letters: LetterCount,
}

impl Pace {
    /// For a search that has found its start state.
    pub(super) fn new(class_count: usize) -> Self {
        let most_states = (MOST_CELLS / class_count.max(1)).max(1);
        let (found, expanded, work, chunk_bytes, lanes) = (1, 0, 0, 1, 1);
        Self {
            found,
            expanded,
            work,
            work_per_state: CHUNK_WORK,
            chunk_bytes,
            lanes,
            most_states,
            letters: LetterCount::AT_START,
        }
    }

    pub(super) fn set_lanes(&mut self, lanes: usize) {
        self.lanes = lanes;
    }

    pub(in crate::engine) fn frontier(&self) -> usize {
        self.found - self.expanded
    }

    /// Counts a chunk that has been recorded, after which there are `found` states.
    pub(super) fn count(&mut self, chunk: &Chunk, found: usize) {
        (self.found, self.expanded) = (found, chunk.states.end);
        self.work += chunk.work;
        self.work_per_state = (chunk.work / chunk.states.len() as u64).max(1);
        self.chunk_bytes = chunk.bytes().max(1);
    }

    /// Roughly the cycles that this many states will take.
    pub(super) fn work_of(&self, states: usize) -> u64 {
        self.work_per_state.saturating_mul(states as u64)
    }

    /// Whether this many states are worth a chunk while others are under way.
    pub(super) fn fills_a_chunk(&self, states: usize) -> bool {
        self.work_of(states) >= LEAST_WORK
    }

    /// Whether more threads than one would have work.
    pub(super) fn is_wide(&self) -> bool {
        self.work >= SOLO_WORK && self.fills_a_chunk(self.frontier() / 2)
    }

    /// The most states for the next chunk, if this many threads share the frontier.
    pub(super) fn chunk_len(&self, threads: usize) -> usize {
        // Early chunks are small, so that a review comes before much is spent on a poor plan.
        let work = CHUNK_WORK.min(LEAST_WORK + self.work / 2);
        let full = ((work / self.work_per_state).max(1) as usize).next_multiple_of(self.lanes);
        let share = self
            .frontier()
            .div_ceil(threads)
            .max(LEAST_WORK.div_ceil(self.work_per_state) as usize);
        let share = if share > self.lanes { share / self.lanes * self.lanes } else { share };
        full.min(share).min(self.most_states)
    }

    /// How many chunks may be under way or waiting to be recorded.
    pub(super) fn window(&self, threads: usize) -> usize {
        threads * (BYTES_PER_THREAD / self.chunk_bytes).clamp(2, 4)
    }
}
