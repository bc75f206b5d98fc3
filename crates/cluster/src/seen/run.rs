//! A sorted run: subsets in the order of their hashes, each with the id of its state.
//!
//! A hash is stored as the difference from the one before. Memory holds only the last hash of each
//! frame, which is enough to find the one frame that may hold a subset.

use std::ops::Range;
use std::sync::Arc;

use crate::error::Result;
use crate::storage::{Frame, Store};
use crate::subset::{Codec, Subset};
use crate::varint::{Cursor, Put, width_of};

pub(super) struct Run {
    /// Each frame, after the last hash in it.
    pub(super) frames: Vec<(u64, Frame)>,
    /// All ids are among these, and are stored as the difference from the first, in `id_bytes`.
    pub(super) ids: Range<u64>,
    id_bytes: usize,
    pub(super) len: u64,
}

impl Run {
    fn new(ids: Range<u64>) -> Self {
        let id_bytes = width_of(ids.end - ids.start);
        Self { frames: Vec::new(), ids, id_bytes, len: 0 }
    }

    /// The frames that may hold a hash from `least` to `greatest`.
    pub(super) fn frames_between(&self, least: u64, greatest: u64) -> &[(u64, Frame)] {
        let frames = &self.frames[self.frames.partition_point(|&(last, _)| last < least)..];
        &frames[..frames.len().min(frames.partition_point(|&(last, _)| last <= greatest) + 1)]
    }

    pub(super) fn save(&self, out: &mut Vec<u8>) {
        let head = [self.ids.start, self.ids.end, self.len, self.frames.len() as u64];
        head.into_iter().for_each(|it| out.put(it));
        for &(last_hash, frame) in &self.frames {
            out.put(last_hash);
            frame.save(out);
        }
    }

    pub(super) fn load(cursor: &mut Cursor<'_>) -> Self {
        let [first_id, end_id, len, count] = [(); 4].map(|()| cursor.number());
        let frames = (0..count).map(|_| (cursor.number(), Frame::load(cursor))).collect();
        Self { frames, len, ..Self::new(first_id..end_id) }
    }

    /// Shows `visit` the subsets and ids in a `frame`, at least up to the hash `end`.
    #[inline(always)]
    pub(super) fn scan(
        &self,
        codec: Codec,
        frame: &[u8],
        end: u64,
        mut visit: impl FnMut(Subset<'_>, u64),
    ) {
        let (mut cursor, mut hash) = (Cursor(frame), 0);
        while !cursor.is_empty() && hash <= end {
            let (subset, id) = self.entry(codec, &mut cursor, hash);
            hash = subset.hash;
            visit(subset, id);
        }
    }

    /// Reads the entry after the one with `previous_hash`, which is 0 at the start of a frame.
    #[inline(always)]
    fn entry<'a>(
        &self,
        codec: Codec,
        cursor: &mut Cursor<'a>,
        previous_hash: u64,
    ) -> (Subset<'a>, u64) {
        let hash = previous_hash + (cursor.number() << codec.unused_bits());
        let id = self.ids.start + cursor.fixed(self.id_bytes);
        (Subset { hash, rest: codec.read_rest(cursor) }, id)
    }
}

pub(crate) struct RunWriter {
    run: Run,
    store: Arc<Store>,
    codec: Codec,
    frame_bytes: usize,
    frame: Vec<u8>,
    previous_hash: u64,
}

impl RunWriter {
    pub(super) fn new(
        store: &Arc<Store>,
        codec: Codec,
        ids: Range<u64>,
        frame_bytes: usize,
    ) -> Self {
        let (run, store) = (Run::new(ids), Arc::clone(store));
        Self { run, store, codec, frame_bytes, frame: Vec::new(), previous_hash: 0 }
    }

    /// Hashes must not fall.
    #[inline(always)]
    pub(super) fn push(&mut self, subset: Subset<'_>, id: u64) -> Result<()> {
        self.frame.put((subset.hash - self.previous_hash) >> self.codec.unused_bits());
        self.frame.put_fixed(id - self.run.ids.start, self.run.id_bytes);
        self.codec.put_rest(subset.rest, &mut self.frame);
        self.previous_hash = subset.hash;
        self.run.len += 1;
        if self.frame.len() >= self.frame_bytes { self.end_frame() } else { Ok(()) }
    }

    pub(super) fn finish(mut self) -> Result<Run> {
        if !self.frame.is_empty() {
            self.end_frame()?;
        }
        self.run.frames.shrink_to_fit();
        Ok(self.run)
    }

    #[inline(never)]
    fn end_frame(&mut self) -> Result<()> {
        let frame = self.store.put(&self.frame, self.codec.has_rests())?;
        self.run.frames.push((std::mem::take(&mut self.previous_hash), frame));
        self.frame.clear();
        Ok(())
    }
}

/// Walks a whole run.
pub(super) struct RunReader<'a> {
    run: &'a Run,
    next_frame: usize,
    frame: Vec<u8>,
    /// Where the current entry begins and ends in `frame`.
    entry: (usize, usize),
    previous_hash: u64,
    /// That of the current entry.
    pub(super) hash: u64,
}

impl<'a> RunReader<'a> {
    /// It stands before the first entry.
    pub(super) fn new(run: &'a Run) -> Self {
        Self { run, next_frame: 0, frame: Vec::new(), entry: (0, 0), previous_hash: 0, hash: 0 }
    }

    /// Moves to the next entry, if there is one.
    #[inline]
    pub(super) fn advance(&mut self, store: &Store, codec: Codec) -> Result<bool> {
        if self.entry.1 == self.frame.len() {
            let Some(&(_, frame)) = self.run.frames.get(self.next_frame) else { return Ok(false) };
            store.get(frame, &mut self.frame)?;
            (self.next_frame, self.entry, self.hash) = (self.next_frame + 1, (0, 0), 0);
        }
        let mut cursor = Cursor(&self.frame[self.entry.1..]);
        self.previous_hash = self.hash;
        self.hash = self.run.entry(codec, &mut cursor, self.previous_hash).0.hash;
        self.entry = (self.entry.1, self.frame.len() - cursor.0.len());
        Ok(true)
    }

    #[inline]
    pub(super) fn current(&self, codec: Codec) -> (Subset<'_>, u64) {
        self.run.entry(codec, &mut Cursor(&self.frame[self.entry.0..]), self.previous_hash)
    }
}
