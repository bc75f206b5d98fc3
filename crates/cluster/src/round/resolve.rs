//! Phases 2 and 4, which an owner does alone, one bucket at a time.
//!
//! Phase 2 tells of each candidate whether it is an old state, the first of a new subset, or a
//! repeat of that first. Once phase 3 has numbered the firsts, phase 4 adds them to the subsets
//! seen, and finds the ids of the repeats.

use std::ops::Range;

use super::Rounds;
use super::candidates::Bucket;
use crate::error::Result;
use crate::storage::{Reader, Spool};
use crate::subset::{Codec, Subset};
use crate::subset_table::SubsetTable;
use crate::varint::{Cursor, Put, width_of};

/// What a candidate has turned out to be.
pub(super) enum Verdict<'a> {
    First(Subset<'a>),
    /// Of the first at this place among those of its bucket.
    Repeat(usize),
    /// The state with this id.
    Old(u64),
}

/// A verdict begins with one of these in its lowest two bits. A first's subset follows that byte,
/// and for the others a number fills the bits above.
const FIRST: u64 = 0;
const REPEAT: u64 = 1;
const OLD: u64 = 2;

/// How the verdicts of a round are stored.
#[derive(Clone, Copy)]
pub(super) struct VerdictFormat {
    codec: Codec,
    /// That of a verdict with a number.
    width: usize,
}

impl VerdictFormat {
    /// For ids and places of up to `greatest`.
    pub(super) fn new(codec: Codec, greatest: u64) -> Self {
        Self { codec, width: width_of(greatest << 2) }
    }

    #[inline(always)]
    pub(super) fn read<'a>(self, cursor: &mut Cursor<'a>) -> Verdict<'a> {
        match u64::from(cursor.0[0] & 3) {
            FIRST => {
                cursor.take(1);
                Verdict::First(self.codec.read(cursor))
            }
            REPEAT => Verdict::Repeat((cursor.fixed(self.width) >> 2) as usize),
            _ => Verdict::Old(cursor.fixed(self.width) >> 2),
        }
    }
}

/// A bucket after phase 2.
pub(super) struct Resolved {
    /// On each candidate, in the order of arrival. Phases 3 and 4 read them if there are firsts,
    /// and phase 5 if there are others.
    pub(super) verdicts: Reader,
    pub(super) firsts: usize,
    /// Whether any candidate is not a first.
    pub(super) has_others: bool,
}

impl Rounds<'_> {
    /// Phase 2.
    pub(super) fn resolve(
        &mut self,
        buckets: Vec<Bucket>,
        (format, frame_bytes): (VerdictFormat, usize),
    ) -> Result<Vec<Resolved>> {
        let codec = self.construction.codec;
        let mut table = SubsetTable::new(codec, self.exchange.workers() * buckets.len());
        let (mut numbers, mut codes, mut resolved) = (Vec::new(), Vec::new(), Vec::new());
        for bucket in buckets {
            self.construction.poll()?;
            table.clear_for(bucket.len);
            numbers.clear();
            let mut reader = bucket.spool.drain();
            while !reader.is_empty() {
                table.intern_all(codec.read_all(reader.next_frame()?), |it| numbers.push(it));
            }

            codes.clear();
            codes.resize(table.len(), FIRST);
            self.share.seen.look_up(&table, |number, id| codes[number as usize] = id << 2 | OLD)?;

            let (mut verdicts, mut firsts) = (Spool::new(&self.scratch, frame_bytes), 0);
            for &number in &numbers {
                let code = &mut codes[number as usize];
                verdicts.push(
                    #[inline(always)]
                    |out| {
                        if *code != FIRST {
                            return out.put_fixed(*code, format.width);
                        }
                        out.push(FIRST as u8);
                        codec.put(table.get(number), out);
                        (*code, firsts) = ((firsts as u64) << 2 | REPEAT, firsts + 1);
                    },
                )?;
            }
            let (verdicts, has_others) = (verdicts.seal()?.into_reader(), firsts < bucket.len);
            resolved.push(Resolved { verdicts, firsts, has_others });
        }
        Ok(resolved)
    }

    /// Phase 4. Takes the gaps between the ids of each bucket's firsts, which are all among
    /// `new_ids`. Returns the ids of each bucket's repeats, counted from the first of `new_ids`.
    pub(super) fn record(
        &mut self,
        buckets: &mut [Resolved],
        gaps: Vec<Spool>,
        new_ids: Range<u64>,
        (format, frame_bytes): (VerdictFormat, usize),
    ) -> Result<Vec<Reader>> {
        let (codec, sizes) = (self.construction.codec, self.construction.sizes);
        let run_frame = sizes.run_frame(self.share.store.bytes() + self.scratch.bytes() / 2);
        let mut run = self.share.seen.add(new_ids.clone(), run_frame);
        let mut table = SubsetTable::new(codec, self.exchange.workers() * buckets.len());
        let (mut ids, mut sorted, mut all_repeats) = (Vec::new(), Vec::new(), Vec::new());
        for (Resolved { verdicts, firsts, has_others }, gaps) in buckets.iter_mut().zip(gaps) {
            self.construction.poll()?;
            let (mut gaps, mut id) = (gaps.drain(), 0);
            ids.clear();
            while !gaps.is_empty() {
                let mut cursor = Cursor(gaps.next_frame()?);
                while !cursor.is_empty() {
                    id += cursor.number();
                    ids.push(id);
                }
            }

            let mut repeats = Spool::new(&self.scratch, frame_bytes);
            table.clear_for(*firsts);
            verdicts.rewind(!*has_others);
            while *firsts > 0 && !verdicts.is_empty() {
                let (mut cursor, mut repeated) = (Cursor(verdicts.next_frame()?), Vec::new());
                let next_first = || {
                    while !cursor.is_empty() {
                        match format.read(&mut cursor) {
                            Verdict::First(subset) => return Some(subset),
                            Verdict::Repeat(first) => repeated.push(ids[first]),
                            Verdict::Old(_) => {}
                        }
                    }
                    None
                };
                table.intern_all(std::iter::from_fn(next_first), drop);
                repeated.into_iter().try_for_each(|id| repeats.push(|out| out.put(id)))?;
            }
            verdicts.rewind(true);
            all_repeats.push(repeats.seal()?.drain());

            table.sort(&mut sorted);
            for &(hash, number) in &sorted {
                let subset = Subset { hash, rest: table.rest(number) };
                run.push(subset, new_ids.start + ids[number as usize])?;
            }
        }
        run.finish()?;
        Ok(all_repeats)
    }
}
