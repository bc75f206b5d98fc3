//! Phase 1: states are dealt out in blocks and expanded, and candidates go to their owners.
//!
//! The workers go in step, so none can flood another. Nobody knows beforehand how large the subsets
//! of a block will be. A worker that runs out of room *cuts* the step at that state, and whatever
//! the others have done beyond the cut is done again in the next step.

use std::ops::{ControlFlow, Range};

use super::Rounds;
use super::candidates::{Candidates, Outbox};
use crate::error::Result;
use crate::storage::Reader;
use crate::subset::{Codec, Subset};
use crate::varint::{Cursor, Put};

/// A shorter block leaves the engine's bit slices half empty.
const LEAST_BLOCK_LEN: u64 = 256;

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
        let max_bytes = sizes.block();
        let (mut next, mut route) = (self.share.search.expanded, Vec::new());
        loop {
            let even_share = (end - next).div_ceil(workers as u64).max(LEAST_BLOCK_LEN);
            let len = if is_narrow { end - next } else { self.block_len.min(even_share) };
            let first_of = |worker: usize| next + len * worker as u64;
            let (dealt, dealt_end) = self.deal(next..end.min(first_of(workers)), len, max_bytes)?;
            let own = first_of(index).min(dealt_end)..first_of(index + 1).min(dealt_end);
            let rows = self.block.expand(&in_order(codec, &dealt, &own), max_bytes)?;
            self.exchange.recycle(dealt);
            let own_end = own.start + rows as u64;
            let looks_ahead = is_narrow && rows > 0 && own_end == end;
            let carries_on = looks_ahead && self.block.look_ahead(max_bytes)?;

            route.clear();
            let mut outbox = Outbox { messages: self.exchange.blank_messages(), route };
            outbox.fill(codec, self.block.candidates());
            let notes = [
                if own_end < own.end { own_end } else { dealt_end },
                self.block.states_in(sizes.block() / 4 * 3).unwrap_or(u64::MAX),
                carries_on.into(),
                candidates.is_full(&self.scratch).into(),
            ];
            let (mut messages, notes) = self.exchange.trade(outbox.messages, |_| notes)?;
            let least = |field: usize| notes.iter().map(|it| it[field]).fold(u64::MAX, u64::min);
            let cut = least(0);

            let beyond_cut = (0..workers).filter(|&worker| first_of(worker) >= cut);
            beyond_cut.for_each(|worker| messages[worker].clear());
            if first_of(index) < cut {
                candidates.receive(codec, &messages, &outbox.route)?;
                candidates.keep_draft(own.start..own_end, 0, &self.block.draft)?;
            } else {
                candidates.receive(codec, &messages, &[])?;
                candidates.keep_draft(0..0, 0, &[])?;
            }
            self.exchange.recycle(messages);
            route = outbox.route;
            (next, self.reached, self.block_len) = (cut, cut, least(1).max(1));
            self.report(self.share.search.found)?;
            if let [_, _, 1, _] = notes[0] {
                self.carry_on(candidates)?;
            }
            if is_narrow || next == end || notes.iter().any(|&[.., is_full]| is_full != 0) {
                return Ok(next);
            }
        }
    }

    /// The further steps of a narrow round, in which all blocks but worker 0's are empty.
    fn carry_on(&mut self, candidates: &mut Candidates) -> Result<()> {
        let (max_bytes, codec) = (self.construction.sizes.block(), self.construction.codec);
        loop {
            let notes = [self.block.carry_on(max_bytes)?, candidates.is_full(&self.scratch)];
            let mut outbox = Outbox { messages: self.exchange.blank_messages(), route: Vec::new() };
            outbox.fill(codec, self.block.candidates());
            let (messages, notes) =
                self.exchange.trade(outbox.messages, |_| notes.map(u64::from))?;
            candidates.receive(codec, &messages, &outbox.route)?;
            candidates.keep_draft(0..0, self.block.carried, &self.block.draft)?;
            self.exchange.recycle(messages);
            self.report(self.share.search.found)?;
            if notes[0][0] == 0 || notes.iter().any(|&[_, is_full]| is_full != 0) {
                return Ok(());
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
            let mut outbox = Outbox { messages: self.exchange.blank_messages(), route: Vec::new() };
            let mut bytes = 0;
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
            candidates.keep_draft(0..0, 0, &[])?;
            self.exchange.recycle(messages);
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
        let mut messages = self.exchange.blank_messages();
        let (mut worker, mut block_start, mut cut) = (0, states.start, states.end);
        let (mut previous, max_bytes) = (states.start, max_bytes / workers);
        self.share.queue.visit_from(states.start, |id, subset| {
            if id >= states.end {
                return ControlFlow::Break(());
            }
            while id >= block_start + block_len {
                (worker, block_start) = (worker + 1, block_start + block_len);
                previous = block_start;
            }
            let message: &mut Vec<u8> = &mut messages[worker];
            if message.len() > max_bytes {
                cut = id;
                return ControlFlow::Break(());
            }
            message.put_small(id - std::mem::replace(&mut previous, id));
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
        let (mut cursor, mut position) = (Cursor(message), 0);
        while !cursor.is_empty() {
            position += cursor.small() as usize;
            let subset = codec.read(&mut cursor);
            states.get_mut(position).into_iter().for_each(|state| *state = subset);
        }
    }
    states
}
