//! Phase 1: states are dealt out in blocks and expanded, and candidates go to their owners.
//!
//! The workers go in step, so none can flood another. Nobody knows beforehand how large the subsets
//! of a block will be. A worker that runs out of room *cuts* the step at that state, and whatever
//! the others have done beyond the cut is done again in the next step.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use super::resolve::BYTES_TO_SORT;
use super::{Replay, Rounds};
use crate::error::Result;
use crate::sizes::Sizes;
use crate::storage::{Reader, Spool, Store};
use crate::subset::{Codec, Subset, part_of};
use crate::varint::{Cursor, Put};

/// A shorter block leaves the engine's bit slices half empty.
const LEAST_BLOCK_LEN: u64 = 256;

/// The candidates that a worker has received in one round.
pub(super) struct Candidates {
    pub(super) buckets: Vec<Bucket>,
    /// The size of the frames of any spool of which each bucket has one.
    pub(super) frame_bytes: usize,
    pub(super) replay: Replay,
    sizes: Sizes,
    /// The round ends when the scratch store has this much.
    max_bytes: u64,
}

/// The candidates in one range of hashes, in the order of their arrival.
pub(super) struct Bucket {
    pub(super) spool: Spool,
    pub(super) len: usize,
    pub(super) bytes: usize,
}

impl Bucket {
    fn bytes_to_sort(&self) -> u64 {
        self.bytes as u64 + self.len as u64 * BYTES_TO_SORT
    }
}

impl Candidates {
    pub(super) fn new(
        scratch: &Arc<Store>,
        sizes: Sizes,
        (bucket_count, frame_bytes): (usize, usize),
        max_bytes: u64,
    ) -> Self {
        let bucket = |_| Bucket { spool: Spool::new(scratch, frame_bytes), len: 0, bytes: 0 };
        let [routes, arrivals, drafts] = [(); 3].map(|()| Spool::new(scratch, sizes.frame()));
        let replay = Replay { steps: 0, routes, arrivals, drafts };
        let buckets = (0..bucket_count).map(bucket).collect();
        Self { buckets, frame_bytes, replay, sizes, max_bytes }
    }

    pub(super) fn count(&self) -> u64 {
        self.buckets.iter().map(|bucket| bucket.len as u64).sum()
    }

    pub(super) fn bytes_to_sort(&self) -> u64 {
        self.buckets.iter().map(Bucket::bytes_to_sort).sum()
    }

    pub(super) fn mean_bytes(&self) -> usize {
        let bytes: u64 = self.buckets.iter().map(|bucket| bucket.bytes as u64).sum();
        (bytes / self.count().max(1)) as usize
    }

    fn is_full(&self, scratch: &Store) -> bool {
        self.buckets.iter().any(|bucket| bucket.bytes_to_sort() >= self.sizes.bucket() as u64)
            || scratch.bytes() >= self.max_bytes
            || scratch.frames() >= self.sizes.scratch_frames()
    }

    /// Files one step's messages from all senders, and notes this worker's own `route`.
    fn receive(&mut self, codec: Codec, messages: &[Vec<u8>], route: &[u8]) -> Result<()> {
        let (owners, bucket_count) = (messages.len() as u64, self.buckets.len());
        let (mut arrivals, mut from_sender) = (Vec::new(), Vec::new());
        for message in messages {
            let mut cursor = Cursor(message);
            from_sender.clear();
            while !cursor.is_empty() {
                let before = cursor.0.len();
                let subset = codec.read(&mut cursor);
                let number = part_of(subset.hash.wrapping_mul(owners), bucket_count);
                let bucket = &mut self.buckets[number];
                bucket.spool.push(|out| codec.put(subset, out))?;
                bucket.len += 1;
                bucket.bytes += before - cursor.0.len();
                from_sender.put(number as u64);
            }
            arrivals.put_bytes(&from_sender);
        }
        self.replay.steps += 1;
        self.replay.arrivals.push(|out| out.put_bytes(&arrivals))?;
        self.replay.routes.push(|out| out.put_bytes(route))
    }

    /// Notes a step's draft, of which the first `rows` rows are of the states from `first` on.
    fn keep_draft(&mut self, first: u64, rows: usize, draft: &[u8]) -> Result<()> {
        self.replay.drafts.push(|out| {
            out.put(first);
            out.put(rows as u64);
            out.put_bytes(draft);
        })
    }
}

/// Candidates on their way: a message for each owner, and the owner of each candidate in order.
struct Outbox {
    messages: Vec<Vec<u8>>,
    route: Vec<u8>,
}

impl Outbox {
    fn new(owners: usize) -> Self {
        Self { messages: vec![Vec::new(); owners], route: Vec::new() }
    }

    #[inline(always)]
    fn push(&mut self, codec: Codec, subset: Subset<'_>) {
        let owner = part_of(subset.hash, self.messages.len());
        codec.put(subset, &mut self.messages[owner]);
        self.route.put(owner as u64);
    }
}

impl Rounds<'_> {
    /// Expands states up to `end`, or until the round is full. Returns the id that it stopped at.
    pub(super) fn expand(
        &mut self,
        end: u64,
        is_narrow: bool,
        candidates: &mut Candidates,
    ) -> Result<u64> {
        let (sizes, codec) = (self.construction.sizes, self.construction.codec);
        let (workers, index) = (self.exchange.workers(), self.exchange.index());
        let max_bytes = if is_narrow { sizes.narrow_block() } else { sizes.block() };
        let mut next = self.share.search.expanded;
        loop {
            let even_share = (end - next).div_ceil(workers as u64).max(LEAST_BLOCK_LEN);
            let len = if is_narrow { end - next } else { self.block_len.min(even_share) };
            let first_of = |worker: usize| next + len * worker as u64;
            let (dealt, dealt_end) = self.deal(next..end.min(first_of(workers)), len, max_bytes)?;
            let own = first_of(index).min(dealt_end)..first_of(index + 1).min(dealt_end);
            let rows = self.block.expand(&in_order(codec, &dealt, &own), max_bytes)?;
            drop(dealt);
            let own_end = own.start + rows as u64;
            if is_narrow && rows > 0 && own_end == end {
                self.block.look_ahead(max_bytes)?;
            }

            let mut outbox = Outbox::new(workers);
            self.block.candidates().for_each(|subset| outbox.push(codec, subset));
            let notes = [
                if own_end < own.end { own_end } else { dealt_end },
                self.block.states_in(sizes.block() / 4 * 3).unwrap_or(u64::MAX),
                candidates.is_full(&self.scratch).into(),
            ];
            let (mut messages, notes) = self.exchange.trade(outbox.messages, |_| notes)?;
            let least = |field: usize| notes.iter().map(|it| it[field]).fold(u64::MAX, u64::min);
            let cut = least(0);

            let beyond_cut = (0..workers).filter(|&worker| first_of(worker) >= cut);
            beyond_cut.for_each(|worker| messages[worker].clear());
            if first_of(index) < cut {
                candidates.receive(codec, &messages, &outbox.route)?;
                candidates.keep_draft(own.start, rows, &self.block.draft)?;
            } else {
                candidates.receive(codec, &messages, &[])?;
                candidates.keep_draft(0, 0, &[])?;
            }
            (next, self.reached, self.block_len) = (cut, cut, least(1).max(1));
            self.report(self.share.search.found)?;
            if is_narrow || next == end || notes.iter().any(|&[.., is_full]| is_full != 0) {
                return Ok(next);
            }
        }
    }

    /// Sends subsets that are states already to their owners, as if they were candidates.
    pub(super) fn send_known(
        &mut self,
        mut subsets: Option<Reader>,
        candidates: &mut Candidates,
    ) -> Result<()> {
        let (max_bytes, codec) = (self.construction.sizes.block(), self.construction.codec);
        loop {
            let (mut outbox, mut bytes) = (Outbox::new(self.exchange.workers()), 0);
            while let Some(reader) =
                subsets.as_mut().filter(|it| !it.is_empty() && bytes < max_bytes)
            {
                let subset = reader.next(|cursor| codec.read(cursor))?;
                bytes += 32 + subset.rest.len();
                outbox.push(codec, subset);
            }
            let has_more = subsets.as_ref().is_some_and(|reader| !reader.is_empty());
            let (messages, notes) = self.exchange.trade(outbox.messages, |_| [has_more.into()])?;
            candidates.receive(codec, &messages, &outbox.route)?;
            candidates.keep_draft(0, 0, &[])?;
            self.construction.poll()?;
            if notes[0] == [0] {
                return Ok(());
            }
        }
    }

    /// Sends each of the `states` that this worker owns to the worker whose block it is in.
    /// Returns what this worker was dealt, and the id below which no state is missing.
    fn deal(
        &mut self,
        states: Range<u64>,
        block_len: u64,
        max_bytes: usize,
    ) -> Result<(Vec<Vec<u8>>, u64)> {
        let (codec, workers) = (self.construction.codec, self.exchange.workers());
        let mut messages = vec![Vec::new(); workers];
        let (mut worker, mut block_start, mut cut) = (0, states.start, states.end);
        self.share.queue.visit_from(states.start, |id, subset| {
            if id >= states.end {
                return ControlFlow::Break(());
            }
            while id >= block_start + block_len {
                (worker, block_start) = (worker + 1, block_start + block_len);
            }
            let message: &mut Vec<u8> = &mut messages[worker];
            if message.len() > max_bytes / workers {
                cut = id;
                return ControlFlow::Break(());
            }
            message.put(id - block_start);
            codec.put(subset, message);
            ControlFlow::Continue(())
        })?;
        let (dealt, cuts) = self.exchange.trade(messages, |_| [cut])?;
        Ok((dealt, cuts.into_iter().flatten().fold(cut, u64::min)))
    }
}

/// The subsets of the states in `block`, from the messages that dealt them.
fn in_order<'a>(codec: Codec, dealt: &'a [Vec<u8>], block: &Range<u64>) -> Vec<Subset<'a>> {
    let mut states = vec![Subset { hash: 0, rest: &[] }; (block.end - block.start) as usize];
    for message in dealt {
        let mut cursor = Cursor(message);
        while !cursor.is_empty() {
            let (position, subset) = (cursor.index(), codec.read(&mut cursor));
            states.get_mut(position).into_iter().for_each(|state| *state = subset);
        }
    }
    states
}
