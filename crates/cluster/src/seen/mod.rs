//! The subsets that one worker owns and that have become states: a few sorted runs.
//!
//! Each round adds a run, and runs of like size are merged, so there are only logarithmically many.
//! A look-up takes many subsets in sorted order and reads only the frames that may hold one: every
//! frame once in a wide round, and a few in a narrow one.

mod filter;
mod run;

use std::sync::Arc;

use filter::Filter;
use run::{Run, RunReader, RunWriter};

use crate::error::Result;
use crate::storage::{Frame, Store};
use crate::subset::{Codec, Subset};
use crate::varint::{Cursor, Put};

/// This many runs of like size are merged into one.
const MERGE_WIDTH: usize = 8;
/// A frame of a run has a few hundred entries, so a round with fewer candidates than this share of
/// the entries can leave frames unread.
const NARROW_SHARE: u64 = 64;
/// How many hashes a look-up passes in one comparison.
const STRIDE: usize = 4;
/// Replaces the tag of a subset that has been found.
const FOUND: u32 = u32::MAX;

/// Called now and then in long work, which its error stops.
pub(crate) type Poll<'a> = &'a dyn Fn() -> Result<()>;

pub(crate) struct Seen {
    store: Arc<Store>,
    codec: Codec,
    /// The longest first.
    runs: Vec<Run>,
    /// Made once a round is narrow enough to gain from it.
    filter: Option<Filter>,
    frame: Vec<u8>,
    /// What a look-up still looks for. [`STRIDE`] more hashes, which are below nothing, follow.
    hashes: Vec<u64>,
    tags: Vec<u32>,
}

/// Adds the new states of one round to a [`Seen`].
pub(crate) struct Addition<'a> {
    seen: &'a mut Seen,
    writer: RunWriter,
}

impl Seen {
    pub(crate) fn new(store: &Arc<Store>, codec: Codec) -> Self {
        let (runs, filter, frame, hashes, tags) = Default::default();
        Self { store: Arc::clone(store), codec, runs, filter, frame, hashes, tags }
    }

    pub(crate) fn len(&self) -> u64 {
        self.runs.iter().map(|run| run.len).sum()
    }

    pub(crate) fn frames(&self) -> impl Iterator<Item = Frame> {
        self.runs.iter().flat_map(|run| run.frames.iter().map(|&(_, frame)| frame))
    }

    /// Makes or renews the filter, if a round of so many `candidates` gains from it.
    pub(crate) fn prepare(
        &mut self,
        candidates: u64,
        max_bytes: usize,
        owners: usize,
        poll: Poll<'_>,
    ) -> Result<()> {
        let len = self.len();
        // With under two bits for a subset, a filter lets nearly everything through.
        if len / 4 > max_bytes as u64 {
            self.filter = None;
            return Ok(());
        }
        let is_ample = |filter: &Filter| filter.bytes() as u64 >= (2 * len).min(max_bytes as u64);
        if candidates * NARROW_SHARE >= len || self.filter.as_ref().is_some_and(is_ample) {
            return Ok(());
        }
        self.filter = None;
        let mut filter = Filter::new((8 * len).min(max_bytes as u64) as usize, owners);
        for run in &self.runs {
            for &(_, frame) in &run.frames {
                poll()?;
                self.store.get(frame, &mut self.frame)?;
                let (mut cursor, mut hash) = (Cursor(&self.frame), 0);
                while !cursor.is_empty() {
                    hash = run.entry(self.codec, &mut cursor, hash).0.hash;
                    filter.insert(hash);
                }
            }
        }
        self.filter = Some(filter);
        Ok(())
    }

    /// Looks for subsets by their hashes, which come in sorted order, each with a tag.
    ///
    /// `is_same` is given a tag, and the rest and id of a stored subset with that tag's hash. Once
    /// it returns true, that hash is no longer looked for.
    pub(crate) fn look_up(
        &mut self,
        wanted: impl Iterator<Item = (u64, u32)>,
        mut is_same: impl FnMut(u32, &[u8], u64) -> bool,
    ) -> Result<()> {
        let Self { store, codec, runs, filter, frame: bytes, hashes, tags } = self;
        hashes.clear();
        tags.clear();
        for (hash, tag) in wanted {
            if filter.as_ref().is_none_or(|filter| filter.may_hold(hash)) {
                hashes.push(hash);
                tags.push(tag);
            }
        }
        hashes.extend([u64::MAX; STRIDE]);
        // The short runs are the recent ones, where most searches find most of what they meet again.
        for run in runs.iter().rev() {
            let (mut frames, mut next, mut hits) = (&run.frames[..], 0, 0);
            while next < tags.len() {
                frames = &frames[frames.partition_point(|&(last, _)| last < hashes[next])..];
                let Some((&(last_hash, frame), later)) = frames.split_first() else { break };
                store.get(frame, bytes)?;
                let (mut cursor, mut hash) = (Cursor(bytes), 0);
                while !cursor.is_empty() && hashes[next] <= last_hash {
                    let (subset, id) = run.entry(*codec, &mut cursor, hash);
                    hash = subset.hash;
                    next = first_not_below(hashes, next, hash);
                    let mut at = next;
                    while hashes[at] == hash && at < tags.len() {
                        if tags[at] != FOUND && is_same(tags[at], subset.rest, id) {
                            (tags[at], hits) = (FOUND, hits + 1);
                        }
                        at += 1;
                    }
                }
                frames = later;
            }
            if 32 * hits > tags.len() {
                drop_found(hashes, tags);
            }
        }
        Ok(())
    }

    /// Begins a run of states whose ids are at least `first_id`.
    pub(crate) fn add(&mut self, first_id: u64, frame_bytes: usize) -> Addition<'_> {
        let writer = RunWriter::new(&self.store, self.codec, first_id, frame_bytes);
        Addition { seen: self, writer }
    }

    /// Merges runs until fewer than [`MERGE_WIDTH`] are of like size.
    pub(crate) fn compact(&mut self, frame_bytes: usize, poll: Poll<'_>) -> Result<()> {
        let tier = |run: &Run| run.len.ilog(MERGE_WIDTH as u64);
        loop {
            self.runs.sort_by_key(|run| std::cmp::Reverse(run.len));
            let is_even = |runs: &[Run]| tier(&runs[0]) == tier(&runs[MERGE_WIDTH - 1]);
            let Some(start) = self.runs.windows(MERGE_WIDTH).rposition(is_even) else {
                return Ok(());
            };
            let runs: Vec<Run> = self.runs.drain(start..start + MERGE_WIDTH).collect();
            self.runs.push(self.merge(&runs, frame_bytes, poll)?);
            runs.iter().flat_map(|run| &run.frames).for_each(|&(_, it)| self.store.retire(it));
        }
    }

    fn merge(&self, runs: &[Run], frame_bytes: usize, poll: Poll<'_>) -> Result<Run> {
        let first_id = runs.iter().map(|run| run.first_id).min().unwrap_or(0);
        let mut writer = RunWriter::new(&self.store, self.codec, first_id, frame_bytes);
        let mut readers: Vec<_> = runs.iter().map(RunReader::new).collect();
        for reader in &mut readers {
            reader.advance(&self.store, self.codec)?;
        }
        let mut written = 0_u64;
        while let Some(least) = (0..readers.len()).min_by_key(|&reader| readers[reader].hash) {
            let (subset, id) = readers[least].current(self.codec);
            writer.push(subset, id)?;
            if !readers[least].advance(&self.store, self.codec)? {
                readers.swap_remove(least);
            }
            written += 1;
            if written.is_multiple_of(1 << 14) {
                poll()?;
            }
        }
        writer.finish()
    }

    /// Gives up the subsets, once nothing more will be looked up.
    pub(crate) fn clear(&mut self) {
        self.frames().for_each(|frame| self.store.retire(frame));
        (self.runs, self.filter) = (Vec::new(), None);
    }

    pub(crate) fn save(&self, out: &mut Vec<u8>) {
        out.put(self.runs.len() as u64);
        self.runs.iter().for_each(|run| run.save(out));
    }

    pub(crate) fn load(store: &Arc<Store>, codec: Codec, cursor: &mut Cursor<'_>) -> Self {
        let runs = (0..cursor.number()).map(|_| Run::load(cursor)).collect();
        Self { runs, ..Self::new(store, codec) }
    }
}

impl Addition<'_> {
    /// Hashes must not fall.
    #[inline(always)]
    pub(crate) fn push(&mut self, subset: Subset<'_>, id: u64) -> Result<()> {
        if let Some(filter) = &mut self.seen.filter {
            filter.insert(subset.hash);
        }
        self.writer.push(subset, id)
    }

    pub(crate) fn finish(self) -> Result<()> {
        self.seen.runs.extend(Some(self.writer.finish()?).filter(|run| run.len > 0));
        Ok(())
    }
}

fn drop_found(hashes: &mut Vec<u64>, tags: &mut Vec<u32>) {
    let mut kept = 0;
    for at in 0..tags.len() {
        (hashes[kept], tags[kept]) = (hashes[at], tags[at]);
        kept += usize::from(tags[at] != FOUND);
    }
    tags.truncate(kept);
    hashes.truncate(kept);
    hashes.extend([u64::MAX; STRIDE]);
}

/// The first position from `start` whose hash is at least `hash`. Counting instead of branching
/// spares a wrong guess for most entries of a run.
#[inline(always)]
fn first_not_below(hashes: &[u64], mut start: usize, hash: u64) -> usize {
    loop {
        let below = hashes[start..start + STRIDE].iter().filter(|&&it| it < hash).count();
        start += below;
        if below < STRIDE {
            return start;
        }
        if hashes.get(start + 32 * STRIDE).is_some_and(|&far| far < hash) {
            return start + hashes[start..].partition_point(|&it| it < hash);
        }
    }
}
