//! One round of the search: some states are expanded, and their new successors become states.
//!
//! Each subset has an *owner*, the worker that its hash names. A *candidate* is a successor subset
//! on its way to a state id. Duplicates are found late and in bulk, in five phases:
//!
//! 1. [`expand`]: in each *step*, the workers expand consecutive *blocks* of states and send the
//!    candidates to their owners, who file them in *buckets* that fit in the cache;
//! 2. [`resolve`]: each bucket is made a hash table, and the subsets seen before stream past it;
//! 3. [`number`]: the steps are replayed, and the first candidate of each new subset gets an id;
//! 4. [`resolve`] again: the new states become a sorted run;
//! 5. [`rows`]: the steps are replayed, and the ids of the candidates fill the rows of the table.
//!
//! Blocks are in the order of steps and then workers, and no phase reorders the candidates of a
//! bucket. So they always lie in the order in which one thread would meet them, which makes the
//! numbering canonical, and replaying needs only the owner and the bucket of each.
//!
//! A round costs several exchanges, too much for a level of three states. If the frontier is one
//! small block, the round is *narrow*, and its worker goes on through many levels: see [`block`].

mod block;
mod candidates;
mod expand;
mod number;
mod resolve;
mod rows;

use std::sync::Arc;

use block::{Block, NARROW_FRONTIER};
use candidates::{BYTES_TO_RESOLVE, Candidates};

use crate::construction::Construction;
use crate::error::Result;
use crate::net::Exchange;
use crate::search::Search;
use crate::share::Share;
use crate::storage::{Reader, Store};

/// A round may always gather this many bytes in scratch space, if there is room.
const LEAST_ROUND_BYTES: u64 = 192 << 20;

/// One worker's part in the rounds.
pub(crate) struct Rounds<'a> {
    construction: &'a Construction<'a>,
    pub(crate) exchange: Exchange,
    pub(crate) share: Share,
    scratch: Arc<Store>,
    block: Block<'a>,
    /// The id up to which this round has expanded states, for reports of progress.
    reached: u64,
    /// How many states fit in a block. All workers agree on it.
    block_len: u64,
    /// For each state of the last round, the memory that resolving its candidates took here.
    load_per_state: f64,
    /// The same for all of the last narrow round.
    narrow_load: u64,
    /// The mean size of the last candidates.
    candidate_bytes: usize,
}

impl<'a> Rounds<'a> {
    pub(crate) fn new(
        construction: &'a Construction<'a>,
        exchange: Exchange,
        share: Share,
        scratch: Arc<Store>,
    ) -> Self {
        let (block, candidate_bytes) = (Block::new(construction), 16);
        let (block_len, load_per_state) = (256, 256.0);
        Self {
            construction,
            exchange,
            share,
            scratch,
            block,
            reached: 0,
            block_len,
            load_per_state,
            narrow_load: 0,
            candidate_bytes,
        }
    }

    /// Makes states of the subsets that the search has found already. Worker 0 has them, in order.
    pub(crate) fn adopt(&mut self, subsets: Option<Reader>, bytes: u64) -> Result<()> {
        let first_id = self.construction.first_id;
        self.reached = self.share.search.expanded;
        let count = self.share.search.found - first_id;
        let load = (bytes + count * BYTES_TO_RESOLVE) / self.exchange.workers() as u64;
        let mut candidates = self.candidates(load, (bytes / count) as usize);
        self.send_known(subsets, &mut candidates)?;
        self.settle(candidates, first_id, None).map(drop)
    }

    /// Runs one round.
    pub(crate) fn advance(&mut self) -> Result<()> {
        let mut search = self.share.search;
        let is_narrow = search.frontier() <= self.block_len.min(NARROW_FRONTIER as u64);
        let end = if is_narrow { search.found } else { search.level_end };
        let wide_load = ((end - search.expanded) as f64 * self.load_per_state) as u64;
        let load = if is_narrow { wide_load.max(2 * self.narrow_load) } else { wide_load };
        let mut candidates = self.candidates(load, self.candidate_bytes);

        let rows = self.expand(end, is_narrow, &mut candidates)? - search.expanded;
        if is_narrow {
            self.narrow_load = candidates.bytes_to_resolve();
        } else {
            self.load_per_state = candidates.bytes_to_resolve() as f64 / rows as f64;
        }
        self.candidate_bytes = candidates.mean_bytes();
        if is_narrow {
            // Only worker 0 has rows, and so only it knows how far the round went.
            self.settle(candidates, search.found, Some(&mut search))?;
            search = Search::from_array(self.exchange.tally(search.to_array())?[0]);
        } else {
            let found = self.settle(candidates, search.found, None)?;
            search.advance(rows, found);
        }
        self.share.search = search;
        self.construction.report(search)
    }

    /// Phases 2 to 5. New states get ids from `first_id`; returns the one after the last.
    fn settle(
        &mut self,
        candidates: Candidates,
        first_id: u64,
        narrow: Option<&mut Search>,
    ) -> Result<u64> {
        let construction = self.construction;
        let (sizes, poll) = (construction.sizes, &|| construction.poll());
        let (count, owners) = (candidates.count(), self.exchange.workers());
        self.share.seen.prepare(count, sizes.filter(), owners, poll)?;
        let stored_bytes = self.share.store.bytes();
        self.share.table.set_frame_bytes(sizes.lasting_frame(stored_bytes));

        let Candidates { buckets, frame_bytes, replay, .. } = candidates;
        let format = resolve::VerdictFormat::new(construction.codec, first_id.max(count));
        let layout = (format, frame_bytes);
        let mut buckets = self.resolve(buckets, layout)?;
        let (found, gaps, own_ids) = self.number(&replay, &mut buckets, first_id, layout)?;
        let repeats = self.record(&mut buckets, gaps, first_id..found, layout)?;
        let buckets = buckets.into_iter().zip(repeats).collect();
        self.write_rows(replay, buckets, &own_ids, first_id..found, format, narrow)?;

        self.share.seen.compact(sizes.run_frame(stored_bytes), poll)?;
        if self.scratch.file_len() > construction.room() / 2 {
            self.scratch.trim()?;
        }
        Ok(found)
    }

    /// Empty buckets for candidates that will take about `load` bytes to resolve.
    fn candidates(&self, load: u64, subset_bytes: usize) -> Candidates {
        // Every round reads the runs once, so it should not be small beside them. Its later phases
        // need about twice the space of its first.
        let worthwhile = LEAST_ROUND_BYTES.max(self.share.store.bytes() / 6);
        let room = self.construction.room() + self.scratch.file_len();
        let max_bytes = worthwhile.min(room / 4);
        let load = load.min(4 * max_bytes);
        let sizes = self.construction.sizes;
        Candidates::new(&self.scratch, sizes, sizes.buckets(load, subset_bytes), max_bytes)
    }

    fn report(&self, found: u64) -> Result<()> {
        self.construction.report(Search { found, expanded: self.reached, ..self.share.search })
    }
}
