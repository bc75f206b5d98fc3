//! The subsets that one worker owns and that have become states: a few sorted runs.
//!
//! Each round adds a run, and runs of like size are merged, so there are only logarithmically many.
//! A look-up takes many subsets at once and reads only the frames that may hold one: every
//! frame once in a wide round, and a few in a narrow one.

mod filter;
mod run;

use std::ops::Range;
use std::sync::Arc;

use filter::Filter;
use run::{Run, RunReader, RunWriter};

use crate::error::Result;
use crate::storage::{Frame, Store};
use crate::subset::{Codec, Subset};
use crate::subset_table::SubsetTable;
use crate::varint::{Cursor, Put};

/// This many runs of like size are merged into one.
const MERGE_WIDTH: usize = 8;
/// The same after a wide round, which reads all frames however many runs they are in.
const WIDE_MERGE_WIDTH: usize = 32;
/// A frame of a run has a few hundred entries, so a round with fewer candidates than this share of
/// the entries can leave frames unread.
const NARROW_SHARE: u64 = 64;
/// The same for a round of mostly new subsets, if a filter has a byte or more for each entry.
const FILTERED_SHARE: u64 = 8;
/// With this many subsets to look for in each frame, hardly any frame can be left unread.
const CROWD: usize = 4;

/// Called now and then in long work, which its error stops.
pub(crate) type Poll<'a> = &'a dyn Fn() -> Result<()>;

pub(crate) struct Seen {
    store: Arc<Store>,
    codec: Codec,
    /// The longest first.
    runs: Vec<Run>,
    /// Made once a round is narrow enough to gain from it.
    filter: Option<Filter>,
    /// Whether a look-up has left frames of the longest run unread since the last merge.
    has_skipped: bool,
    frame: Vec<u8>,
}

/// Adds the new states of one round to a [`Seen`].
pub(crate) struct Addition<'a> {
    seen: &'a mut Seen,
    writer: RunWriter,
}

impl Seen {
    pub(crate) fn new(store: &Arc<Store>, codec: Codec) -> Self {
        Self {
            store: Arc::clone(store),
            codec,
            runs: Vec::new(),
            filter: None,
            has_skipped: false,
            frame: Vec::new(),
        }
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
        let share = if len <= max_bytes as u64 { FILTERED_SHARE } else { NARROW_SHARE };
        if candidates * share >= len || self.filter.as_ref().is_some_and(is_ample) {
            return Ok(());
        }
        self.filter = None;
        let mut filter = Filter::new((8 * len).min(max_bytes as u64) as usize, owners as u64);
        for run in &self.runs {
            for &(_, frame) in &run.frames {
                poll()?;
                self.store.get(frame, &mut self.frame)?;
                run.scan(self.codec, &self.frame, u64::MAX, |it, _| filter.insert(it.hash));
            }
        }
        self.filter = Some(filter);
        Ok(())
    }

    /// Calls `found` with the number and the id of each of the `table`'s subsets that is here.
    #[inline(never)]
    pub(crate) fn look_up(
        &mut self,
        table: &SubsetTable,
        mut found: impl FnMut(u32, u64),
    ) -> Result<()> {
        let Self { store, codec, runs, filter, has_skipped, frame: bytes } = self;
        let hash_of = |number: u32| table.hashes()[number as usize];
        let may_be_here = |&it: &u32| filter.as_ref().is_none_or(|all| all.may_hold(hash_of(it)));
        let mut sought = Vec::with_capacity(table.len());
        sought.extend((0..table.len() as u32).filter(may_be_here));
        let mut sieve = Filter::new(2 * sought.len(), table.parts());
        let (mut least, mut greatest) = (u64::MAX, 0);
        for hash in sought.iter().map(|&number| hash_of(number)) {
            sieve.insert(hash);
            (least, greatest) = (least.min(hash), greatest.max(hash));
        }

        let (mut is_found, mut missing) = (vec![false; table.len()], sought.len());
        // The short runs are the recent ones, where most searches find most of what they meet again.
        for run in runs.iter().rev() {
            let mut frames = run.frames_between(least, greatest);
            let skips_frames = missing < CROWD * frames.len();
            if skips_frames {
                sought.retain(|&number| !is_found[number as usize]);
                sought.sort_unstable_by_key(|&number| hash_of(number));
            }
            *has_skipped |= skips_frames && run.len == runs[0].len;
            let mut ahead = &sought[..];
            while missing > 0 {
                if skips_frames {
                    let Some(&next) = ahead.first() else { break };
                    frames = &frames[frames.partition_point(|&(last, _)| last < hash_of(next))..];
                }
                let Some(&(last, frame)) = frames.split_off_first() else { break };
                let mut end = greatest;
                if skips_frames {
                    end = hash_of(ahead[ahead.partition_point(|&it| hash_of(it) <= last) - 1]);
                    // Equal hashes may go on in the next frame.
                    ahead = &ahead[ahead.partition_point(|&it| hash_of(it) < last)..];
                }
                store.get(frame, bytes)?;
                run.scan(*codec, bytes, end, |subset, id| {
                    if sieve.may_hold(subset.hash)
                        && let Some(number) = table.find(subset)
                    {
                        (is_found[number as usize], missing) = (true, missing - 1);
                        found(number, id);
                    }
                });
            }
        }
        Ok(())
    }

    /// Begins a run of states that are among `ids`.
    pub(crate) fn add(&mut self, ids: Range<u64>, frame_bytes: usize) -> Addition<'_> {
        let writer = RunWriter::new(&self.store, self.codec, ids, frame_bytes);
        Addition { seen: self, writer }
    }

    /// Merges runs of like size, as far as look-ups like the latest gain from it.
    pub(crate) fn compact(&mut self, frame_bytes: usize, poll: Poll<'_>) -> Result<()> {
        let width =
            if std::mem::take(&mut self.has_skipped) { MERGE_WIDTH } else { WIDE_MERGE_WIDTH };
        let tier = |run: &Run| run.len.ilog(MERGE_WIDTH as u64);
        loop {
            self.runs.sort_by_key(|run| std::cmp::Reverse(run.len));
            let is_even = |runs: &[Run]| tier(&runs[0]) == tier(&runs[width - 1]);
            let Some(start) = self.runs.windows(width).rposition(is_even) else { return Ok(()) };
            let runs: Vec<Run> = self.runs.drain(start..start + MERGE_WIDTH).collect();
            self.runs.push(self.merge(&runs, frame_bytes, poll)?);
            runs.iter().flat_map(|run| &run.frames).for_each(|&(_, it)| self.store.retire(it));
        }
    }

    fn merge(&self, runs: &[Run], frame_bytes: usize, poll: Poll<'_>) -> Result<Run> {
        let ids = runs.iter().map(|run| run.ids.clone());
        let ids = ids.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default();
        let mut writer = RunWriter::new(&self.store, self.codec, ids, frame_bytes);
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
