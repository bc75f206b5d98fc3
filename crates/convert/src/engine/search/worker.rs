//! Expands a chunk: finds the successors of its states, and looks each up among the known subsets.
//!
//! Nothing shared is changed, so any number of threads can do this at once, even for the same chunk.

use powerset_core::Budget;
use powerset_core::raw::NO_MOVE;

use super::chunk::Chunk;
use super::lookup::Lookup;
use super::store::StoreReader;
use super::table::TableLayout;
use crate::engine::plan::Options;
use crate::engine::sets::{Expander, ExpanderScratch, Halt, SuccessorSink, Successors};
use crate::{Error, Reservation};

/// Roughly the cycles that it takes to look up a successor, and to make a state of one.
const LOOKUP_WORK: u64 = 30;
const CANDIDATE_WORK: u64 = 60;
const POLL_WORK: u64 = 1 << 21;

/// What is the same for every chunk.
#[derive(Clone, Copy)]
pub(super) struct Assignment<'a> {
    pub(super) expander: &'a Expander<'a>,
    pub(super) layout: TableLayout,
    pub(super) options: Options,
    pub(super) budget: &'a Budget,
}

/// One thread's working memory.
#[repr(align(128))]
pub(super) struct Worker {
    expanding: ExpanderScratch,
    pub(super) group: Successors,
    lookup: Lookup,
    pub(super) memory: Reservation,
}

impl Worker {
    pub(super) fn new(budget: &Budget) -> Result<Box<Self>, Error> {
        let (expanding, group, lookup) = Default::default();
        Ok(Box::new(Self { expanding, group, lookup, memory: budget.reserve(0)? }))
    }

    /// Fills `chunk` for its states. Gives up and returns false once it is no longer `wanted`.
    pub(super) fn expand(
        &mut self,
        chunk: &mut Chunk,
        store: &StoreReader<'_>,
        assignment: Assignment<'_>,
        wanted: &dyn Fn() -> bool,
    ) -> Result<bool, Error> {
        let Assignment { expander, layout, options, budget } = assignment;
        let Self { expanding, group, lookup, memory } = self;
        let (count, scratch_bytes) = (chunk.states.len(), expander.scratch_bytes());
        let cells = if layout.dense { count * layout.class_count } else { count };
        charge(memory, scratch_bytes, budget)?;
        charge(&mut chunk.memory, cells * size_of::<u32>(), budget)?;
        chunk.rows.reset(count, layout);
        chunk.candidates.clear();
        chunk.work = (count * 10 + cells) as u64;
        let sources = store.keys().slice(chunk.states.clone());
        expander.acceptance(expanding, sources, &mut chunk.accepting);

        let mut polled = 0;
        let mut take = |chunk: &mut Chunk, group: &mut Successors| {
            if !layout.dense {
                chunk.rows.add_sparse_cells(group.list_mut(), layout.class_count as u32);
            }
            lookup.settle(group, store, chunk);
            chunk.work += group.work + LOOKUP_WORK * group.list().len() as u64;
            // Candidates place their keys in 32 bits.
            if u32::try_from(chunk.candidates.words.len()).is_err() {
                return Err(Halt::OutOfMemory);
            }
            let bytes = chunk.bytes();
            charge(&mut chunk.memory, bytes, budget)?;
            charge(memory, scratch_bytes + group.bytes(), budget)?;
            if chunk.work - polled > POLL_WORK {
                polled = chunk.work;
                budget.poll()?;
            }
            if wanted() { Ok(()) } else { Err(Halt::Unwanted) }
        };
        let mut outcome = expander.expand(
            expanding,
            sources,
            &mut SuccessorSink::new(group, &mut |group| take(chunk, group)),
        );
        if options.complete && outcome.is_ok() {
            outcome = add_empty_subsets(chunk, expander, group, &mut take);
        }
        match outcome {
            Ok(()) => {}
            Err(Halt::Unwanted) => return Ok(false),
            Err(Halt::OutOfMemory) => return Err(budget.out_of_memory().into()),
            Err(Halt::Failed(error)) => return Err(*error),
        }
        chunk.candidates.sort(&mut chunk.rows.targets, &mut lookup.candidates);
        chunk.work += CANDIDATE_WORK * chunk.candidates.list.len() as u64;
        Ok(true)
    }
}

/// Gives each cell of a dense table that has no successor the empty subset.
fn add_empty_subsets(
    chunk: &mut Chunk,
    expander: &Expander<'_>,
    group: &mut Successors,
    take: &mut impl FnMut(&mut Chunk, &mut Successors) -> Result<(), Halt>,
) -> Result<(), Halt> {
    chunk.candidates.cells().for_each(|cell| chunk.rows.targets[cell as usize] = 0);
    let mut cells = 0..chunk.rows.targets.len();
    while !cells.is_empty() {
        let empty = cells.by_ref().filter(|&cell| chunk.rows.targets[cell] == NO_MOVE);
        group.fill_with_empty(empty, expander.key_len().unwrap_or(1));
        take(chunk, group)?;
    }
    Ok(())
}

/// Charges the budget for the most that some reused buffers have held.
#[inline]
fn charge(memory: &mut Reservation, bytes: usize, budget: &Budget) -> Result<(), Error> {
    if bytes as u64 > memory.bytes() {
        budget.resize(memory, bytes + bytes / 8)?;
    }
    Ok(())
}
