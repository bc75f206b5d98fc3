//! Phases 2 and 4, which an owner does alone, one bucket at a time.
//!
//! Phase 2 tells of each candidate whether it is an old state, the first of a new subset, or a
//! repeat of that first. Once phase 3 has numbered the firsts, phase 4 gives every candidate its id.

use super::expand::{Bucket, Candidates};
use super::{Replay, Rounds};
use crate::error::Result;
use crate::storage::{Reader, Spool};
use crate::subset::{Codec, Subset, part_of, same_rest};
use crate::varint::{Cursor, Put};

/// What sorting and looking up a candidate takes, beside its own bytes.
pub(super) const BYTES_TO_SORT: u64 = 44;

/// A *verdict* is twice the id of an old state, or else one more than twice the place of a new
/// subset among those of its bucket. This one is neither yet.
const UNDECIDED: u64 = u64::MAX;

/// What phase 2 leaves for phase 4.
pub(super) struct Resolved {
    /// For each bucket, the number of candidates and of new subsets.
    counts: Vec<(usize, usize)>,
    /// Bucket by bucket, the verdict on each candidate in the order of arrival.
    verdicts: Spool,
    /// Bucket by bucket, each new subset and its verdict in the order of hashes.
    new_subsets: Spool,
    pub(super) frame_bytes: usize,
}

#[derive(Clone, Copy, Default)]
struct Entry {
    hash: u64,
    /// Where the candidate is in [`Sorter::bytes`].
    offset: u32,
    arrival: u32,
}

/// Finds the distinct subsets of a bucket.
#[derive(Default)]
struct Sorter {
    bytes: Vec<u8>,
    /// One candidate of each distinct subset, in the order of hashes.
    entries: Vec<Entry>,
    /// For each candidate, its subset's place in `entries`.
    entry_of: Vec<u32>,
    /// For each of as many ranges of hashes as there are candidates, where its entries go.
    starts: Vec<u32>,
}

impl Rounds<'_> {
    /// Phase 2. Also returns, for each bucket, a flag for each candidate: whether it is a first.
    /// A first's subset follows its flag.
    pub(super) fn resolve(
        &mut self,
        candidates: Candidates,
    ) -> Result<(Replay, Vec<Reader>, Resolved)> {
        let Candidates { buckets, frame_bytes, replay, .. } = candidates;
        let (codec, sizes) = (self.construction.codec, self.construction.sizes);
        let [verdicts, new_subsets] = [(); 2].map(|()| Spool::new(&self.scratch, sizes.frame()));
        let mut resolved = Resolved { counts: Vec::new(), verdicts, new_subsets, frame_bytes };
        let parts = (self.exchange.workers() * buckets.len()) as u64;
        let (mut sorter, mut verdicts, mut all_flags) = (Sorter::default(), Vec::new(), Vec::new());
        for bucket in buckets {
            self.construction.poll()?;
            sorter.sort(bucket, codec, parts)?;
            verdicts.clear();
            verdicts.resize(sorter.entries.len(), UNDECIDED);
            let wanted = sorter.entries.iter().map(|entry| entry.hash).zip(0..);
            self.share.seen.look_up(wanted, |entry, rest, id| {
                let is_same = same_rest(sorter.subset(codec, entry as usize).rest, rest);
                if is_same {
                    verdicts[entry as usize] = 2 * id;
                }
                is_same
            })?;

            let (mut flags, mut new_count) = (Spool::new(&self.scratch, frame_bytes), 0);
            let mut arrived = Cursor(&sorter.bytes);
            for &entry in &sorter.entry_of {
                let (subset, verdict) = (codec.read(&mut arrived), &mut verdicts[entry as usize]);
                flags.push(|out| {
                    out.push(u8::from(*verdict == UNDECIDED));
                    if *verdict == UNDECIDED {
                        (*verdict, new_count) = (2 * new_count as u64 + 1, new_count + 1);
                        codec.put(subset, out);
                    }
                })?;
                resolved.verdicts.push(|out| out.put(*verdict))?;
            }
            for (entry, &verdict) in verdicts.iter().enumerate().filter(|it| it.1 % 2 == 1) {
                resolved.new_subsets.push(|out| {
                    codec.put(sorter.subset(codec, entry), out);
                    out.put(verdict);
                })?;
            }
            resolved.counts.push((sorter.entry_of.len(), new_count));
            all_flags.push(flags.seal()?.drain());
        }
        Ok((replay, all_flags, resolved))
    }

    /// Phase 4. Takes each bucket's new ids, counted from `first_id`, and returns the id of each of
    /// its candidates.
    pub(super) fn answer(
        &mut self,
        resolved: Resolved,
        new_ids: Vec<Spool>,
        first_id: u64,
    ) -> Result<Vec<Reader>> {
        let (codec, sizes) = (self.construction.codec, self.construction.sizes);
        let (mut verdicts, mut subsets) = (resolved.verdicts.drain(), resolved.new_subsets.drain());
        let new_bytes = self.scratch.bytes() / 4;
        let mut run =
            self.share.seen.add(first_id, sizes.run_frame(self.share.store.bytes() + new_bytes));
        let (mut ids, mut all_answers) = (Vec::new(), Vec::new());
        for (spool, (count, new_count)) in new_ids.into_iter().zip(resolved.counts) {
            self.construction.poll()?;
            let mut reader = spool.drain();
            ids.clear();
            for _ in 0..new_count {
                ids.push(first_id + reader.next(Cursor::number)?);
            }
            for _ in 0..new_count {
                let (subset, verdict) = subsets.next(|it| (codec.read(it), it.index()))?;
                run.push(subset, ids[verdict / 2])?;
            }
            let mut answers = Spool::new(&self.scratch, resolved.frame_bytes);
            for _ in 0..count {
                let verdict = verdicts.next(Cursor::number)?;
                let id = if verdict % 2 == 1 { ids[verdict as usize / 2] } else { verdict / 2 };
                answers.push(|out| out.put(id))?;
            }
            all_answers.push(answers.seal()?.drain());
        }
        run.finish()?;
        Ok(all_answers)
    }
}

impl Sorter {
    /// Loads a bucket, whose hashes are one of `parts` equal ranges, and fills all fields.
    fn sort(&mut self, bucket: Bucket, codec: Codec, parts: u64) -> Result<()> {
        let Self { bytes, entries, starts, .. } = self;
        let (len, mut reader) = (bucket.len, bucket.spool.drain());
        clear_for(bytes, bucket.bytes);
        while !reader.is_empty() {
            bytes.extend_from_slice(reader.next_frame()?);
        }

        // Hashes are evenly spread, so counting sorts them but for a few neighbours.
        let range_of = |hash: u64| part_of(hash.wrapping_mul(parts), len);
        clear_for(starts, len + 1);
        starts.resize(len + 1, 0);
        let mut cursor = Cursor(bytes);
        (0..len).for_each(|_| starts[range_of(codec.read(&mut cursor).hash) + 1] += 1);
        let (mut sum, mut has_crowd) = (0, false);
        for start in starts.iter_mut() {
            has_crowd |= *start > 16;
            sum += *start;
            *start = sum;
        }
        clear_for(entries, len);
        entries.resize(len, Entry::default());
        let mut cursor = Cursor(bytes);
        for arrival in 0..len as u32 {
            let offset = (bytes.len() - cursor.0.len()) as u32;
            let hash = codec.read(&mut cursor).hash;
            let next = &mut starts[range_of(hash)];
            entries[*next as usize] = Entry { hash, offset, arrival };
            *next += 1;
        }
        if has_crowd {
            let ranges = entries.chunk_by_mut(|a, b| range_of(a.hash) == range_of(b.hash));
            ranges.for_each(|range| range.sort_unstable_by_key(|entry| entry.hash));
        } else {
            insertion_sort(entries);
        }
        self.drop_repeats(codec);
        Ok(())
    }

    fn drop_repeats(&mut self, codec: Codec) {
        clear_for(&mut self.entry_of, self.entries.len());
        self.entry_of.resize(self.entries.len(), 0);
        let mut kept = 0;
        for next in 0..self.entries.len() {
            let entry = self.entries[next];
            let mut equal_hashes =
                (0..kept).rev().take_while(|&it| self.entries[it].hash == entry.hash);
            let is_same =
                |&it: &usize| same_rest(self.subset(codec, it).rest, self.subset(codec, next).rest);
            let place = equal_hashes.find(is_same).unwrap_or(kept);
            self.entries[kept] = entry;
            self.entry_of[entry.arrival as usize] = place as u32;
            kept += usize::from(place == kept);
        }
        self.entries.truncate(kept);
    }

    #[inline(always)]
    fn subset(&self, codec: Codec, entry: usize) -> Subset<'_> {
        let Entry { hash, offset, .. } = self.entries[entry];
        Subset { hash, rest: codec.rest_at(&self.bytes, offset as usize) }
    }
}

/// Empties a list and makes room for `len` items, without the copy and the excess of growing it.
fn clear_for<T>(items: &mut Vec<T>, len: usize) {
    items.clear();
    if items.capacity() < len {
        *items = Vec::new();
        items.reserve_exact(len + len / 16);
    }
}

fn insertion_sort(entries: &mut [Entry]) {
    for next in 1..entries.len() {
        let (entry, mut at) = (entries[next], next);
        while at > 0 && entries[at - 1].hash > entry.hash {
            entries[at] = entries[at - 1];
            at -= 1;
        }
        entries[at] = entry;
    }
}
