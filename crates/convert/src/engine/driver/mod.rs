//! The breadth-first search, generic over how subsets are stored.
//!
//! States are numbered as they are found, so the frontier is just a range of ids. A *batch* is the
//! front of that range, cut into *chunks* that rayon's threads steal from each other. It passes
//! through three parallel phases:
//!
//! 1. [`chunk`]: expand the states, and look their successors up among the known subsets;
//! 2. [`claims`]: among the successors that are new, find the first of each subset;
//! 3. [`commit`]: make those states, and write the chunk's rows.
//!
//! Between phases one thread does a few steps for each chunk, and none for each state. A narrow
//! frontier makes a batch of one chunk, which never leaves the calling thread.

mod chunk;
mod claims;
mod commit;
mod index;
mod keys;
mod misses;
mod moves;

use std::sync::{Mutex, PoisonError};

pub(super) use chunk::LOOKUP_WORK;
use chunk::{Chunk, Worker};
use claims::Claims;
use commit::Part;
use index::{Entry, Index};
use keys::KeyStore;
pub(super) use keys::Keys;
use moves::Moves;
use smallvec::SmallVec;

use super::buffer::{Buffer, take};
use super::sets::Representation;
use super::{Built, Graph, tasks};
use crate::Error;
use crate::limits::Guard;

/// The cycles of work in a chunk: far more than stealing one costs.
const CHUNK_WORK: u64 = 1 << 17;
/// Enough to even out the threads' loads, and few enough that a batch stays in their caches.
const CHUNKS_PER_THREAD: usize = 24;
/// Fewer misses than this are claimed and committed before another thread would wake.
const PARALLEL_MISSES: usize = 512;
/// The memory for each thread's share of a batch, at which it gets no further chunks.
const BYTES_PER_THREAD: usize = 1 << 20;

/// A [`Driver`], whatever its representation.
pub(super) trait Search: Send + Sync {
    /// Expands one batch.
    fn advance(&mut self) -> Result<(), Error>;
    fn found(&self) -> usize;
    fn expanded(&self) -> usize;
    /// Roughly the processor cycles spent so far.
    fn work(&self) -> u64;
    /// The subset behind a state, in any order.
    fn members(&self, state: usize) -> Vec<u32>;
    fn is_accepting(&self, state: usize) -> bool;
    fn row(&self, state: usize) -> Vec<(u32, u32)>;
    fn abandon(&mut self);
    fn finish(self: Box<Self>) -> Built;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Layout {
    /// Whether the table has a cell for every state and class.
    pub(super) dense: bool,
    /// Whether a successor might be a subset that is known already.
    pub(super) indexed: bool,
}

pub(super) struct Driver<'a, R: Representation> {
    sets: R,
    guard: &'a Guard,
    class_count: usize,
    keys: KeyStore<R::Unit>,
    /// `None` if no subset can be met twice.
    index: Option<Index>,
    accepting: Buffer<bool>,
    moves: Moves,
    expanded: usize,
    work: u64,
    /// What a state cost in the last batch.
    work_per_state: u64,
    bytes_per_state: usize,
    chunks: Vec<Chunk<R::Unit>>,
    claims: Claims,
    workers: Workers<R>,
}

/// Working memory for each thread of the pool, made on first use. No lock is ever contended.
struct Workers<R: Representation>(Vec<Mutex<Option<Box<Worker<R>>>>>);

impl<R: Representation> Workers<R> {
    fn with<T>(
        &self,
        sets: &R,
        guard: &Guard,
        task: impl FnOnce(&mut Worker<R>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let thread = rayon::current_thread_index().unwrap_or(0) % self.0.len();
        let mut worker = self.0[thread].lock().unwrap_or_else(PoisonError::into_inner);
        match &mut *worker {
            Some(worker) => task(worker),
            none => task(none.insert(Box::new(Worker::new(sets, guard)?))),
        }
    }
}

impl<'a, R: Representation + 'a> Driver<'a, R> {
    /// A search that has found the start state.
    pub(super) fn start(
        sets: R,
        graph: &Graph<'_>,
        layout: Layout,
        guard: &'a Guard,
    ) -> Result<Box<dyn Search + 'a>, Error> {
        let (hash, key) = sets.encode(graph.start_subset());
        let mut keys = KeyStore::new(sets.key_len(), guard)?;
        keys.append(1, key.len(), guard)?.push(&key);
        let index = Index::new(guard)?;
        index.slots().set(index.slots().home(hash), Entry::new(hash, 0));
        let mut accepting = Buffer::new(guard)?;
        accepting.append(1, guard)?[0] = sets.is_accepting(&key);
        Ok(Box::new(Self {
            sets,
            guard,
            class_count: graph.class_count,
            keys,
            index: layout.indexed.then_some(index),
            accepting,
            moves: Moves::new(layout.dense.then_some(graph.class_count), guard)?,
            expanded: 0,
            work: 0,
            work_per_state: CHUNK_WORK,
            bytes_per_state: 1,
            chunks: Vec::new(),
            claims: Claims::default(),
            workers: Workers((0..rayon::current_num_threads()).map(|_| Mutex::new(None)).collect()),
        }))
    }

    /// Cuts the front of the frontier into chunks, and returns how many.
    fn cut_batch(&mut self) -> Result<usize, Error> {
        let (frontier, threads) = (self.found() - self.expanded, self.workers.0.len());
        let worth_a_task = (CHUNK_WORK / self.work_per_state).max(1) as usize;
        // Cells are counted in 32 bits.
        let mut per_chunk = worth_a_task
            .next_multiple_of(R::LANES)
            .min(u32::MAX as usize / self.class_count.max(1));
        let mut count = frontier / per_chunk;
        if count > threads {
            let per_thread =
                (BYTES_PER_THREAD / (per_chunk * self.bytes_per_state)).clamp(4, CHUNKS_PER_THREAD);
            // Early batches are small, so that a review comes before much is spent on a poor plan.
            let per_thread = per_thread.min(1 + (self.work / CHUNK_WORK / 4) as usize / threads);
            count = per_thread.min(count / threads) * threads;
        } else {
            // A slice that is not full costs as much as a full one, so it takes more to split it.
            count = (frontier / per_chunk.min(4 * worth_a_task)).clamp(1, threads);
            per_chunk = per_chunk.min(frontier.div_ceil(count));
        }
        while self.chunks.len() < count {
            self.chunks.push(Chunk::new(self.moves.chunk_rows(), self.guard)?);
        }
        for (position, chunk) in self.chunks[..count].iter_mut().enumerate() {
            let bound = |position: usize| self.expanded + frontier.min(position * per_chunk);
            chunk.states = bound(position)..bound(position + 1);
        }
        Ok(count)
    }

    fn expand(&mut self, count: usize) -> Result<(), Error> {
        let Self { sets, guard, keys, index, workers, .. } = self;
        tasks::for_each(&mut self.chunks[..count], true, |chunk| {
            workers
                .with(sets, guard, |worker| chunk.expand(sets, worker, keys, index.as_ref(), guard))
        })
    }

    fn claim(&mut self, count: usize, misses: usize) -> Result<(), Error> {
        let known = self.found();
        let Self { sets, guard, index, claims, workers, .. } = self;
        let chunks = &self.chunks[..count];
        if !claims.issue(known, chunks) {
            return guard.check_states(u64::MAX);
        }
        let Some(index) = index else { return Ok(()) };
        index.reserve(known + misses, guard)?;
        let mut positions: SmallVec<[usize; 1]> = (0..count).collect();
        tasks::for_each(&mut positions, misses >= PARALLEL_MISSES, |&mut chunk| {
            workers.with(sets, guard, |worker| {
                claims.claim(chunk, chunks, sets, &mut worker.scratch, index.slots());
                Ok(())
            })
        })
    }

    fn commit(&mut self, count: usize, misses: usize) -> Result<(), Error> {
        let new_states = self.claims.number() - self.found();
        let Self { sets, guard, index, claims, .. } = self;
        let (chunks, slots) = (&self.chunks[..count], index.as_ref().map(Index::slots));
        let new_units = |chunk: &Chunk<R::Unit>| chunk.misses.kept_units();
        let rows = chunks[count - 1].states.end - self.expanded;

        let mut keys = self.keys.append(new_states, chunks.iter().map(new_units).sum(), guard)?;
        let cells = chunks.iter().map(|chunk| chunk.rows.cell_count()).sum();
        let mut moves = self.moves.append(rows, cells, guard)?;
        // Last, since its length counts the states, and must not grow if anything else fails to.
        let mut accepting = self.accepting.append(new_states, guard)?;
        let mut parts: SmallVec<[_; 1]> = (chunks.iter().enumerate())
            .map(|(position, chunk)| {
                let states = claims.new_states(position);
                Part {
                    chunk: position,
                    keys: keys.take(states, new_units(chunk)),
                    accepting: take(&mut accepting, states),
                    rows: moves.take(&chunk.rows),
                }
            })
            .collect();
        tasks::for_each(&mut parts, misses + cells / 16 >= PARALLEL_MISSES, |part| {
            part.fill(sets, chunks, claims, slots);
            Ok(())
        })?;

        let work: u64 = chunks.iter().map(|chunk| chunk.work).sum();
        self.work += work;
        self.work_per_state = (work / rows as u64).max(1);
        self.bytes_per_state = chunks.iter().map(Chunk::bytes).sum::<usize>() / rows + 1;
        self.expanded += rows;
        Ok(())
    }
}

impl<'a, R: Representation + 'a> Search for Driver<'a, R> {
    fn advance(&mut self) -> Result<(), Error> {
        if self.expanded < self.found() {
            let count = self.cut_batch()?;
            self.expand(count)?;
            let misses = self.chunks[..count].iter().map(|chunk| chunk.misses.list.len()).sum();
            self.claim(count, misses)?;
            self.commit(count, misses)?;
        }
        self.guard.advance(self.found(), self.expanded)
    }

    fn found(&self) -> usize {
        self.accepting.len()
    }

    fn expanded(&self) -> usize {
        self.expanded
    }

    fn work(&self) -> u64 {
        self.work
    }

    fn members(&self, state: usize) -> Vec<u32> {
        self.sets.decode(self.keys.keys(self.sets.key_len()).get(state))
    }

    fn is_accepting(&self, state: usize) -> bool {
        self.accepting[state]
    }

    fn row(&self, state: usize) -> Vec<(u32, u32)> {
        self.moves.row(state)
    }

    fn abandon(&mut self) {
        (self.index, self.chunks) = (None, Vec::new());
        self.workers.0.clear();
    }

    fn finish(self: Box<Self>) -> Built {
        let (table, mut memory) = self.moves.finish();
        let (accepting, flags) = self.accepting.into_parts();
        memory.push(flags);
        Built { table, accepting, labelling: None, memory }
    }
}
