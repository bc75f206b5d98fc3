//! The hash table from subsets to states. One thread changes it while others search it.
//!
//! A searcher may overlook an entry that is on the move. That is harmless, because whatever it
//! does not find is looked up again by the thread that records.
//!
//! A bucket is one cache line: seven entries of a hash and a state, and a control word with a byte
//! of each hash, so most searches take no branch. The table grows by linear hashing, a *segment* of
//! buckets at a time, so it never stands still and never exists twice.

use powerset_core::Budget;

use crate::Error;
use crate::engine::buffer::{Appender, Buffer, BufferReader, FreshPages};
use crate::engine::cpu;
use crate::engine::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// What [`IndexView::guess`] returns if no state has the hash.
const NO_STATE: u32 = u32::MAX;

/// An entry whose bucket is full goes to the next one of its segment.
const SEGMENT: usize = 1 << 9;
const FIRST_SIZE: usize = 8;
/// Up to here the table stays in the cache, where a full bucket costs more than a larger table.
const ROOMY_SIZE: usize = 1 << 12;

const ENTRIES: usize = 7;
const WORDS: usize = ENTRIES + 1;
/// The control word has a tag for each entry, then their count, then four bits that say which kinds
/// of hash have overflowed.
const COUNT_SHIFT: u32 = 56;
const OVERFLOW_SHIFT: u32 = 60;
const EACH_TAG: u64 = 0x0001_0101_0101_0101;

type Bucket = [AtomicU64; WORDS];

pub(super) struct Index {
    words: Buffer<AtomicU64>,
    /// The words before the first that begins a cache line.
    skew: usize,
}

pub(super) struct IndexReader<'a> {
    words: BufferReader<'a, AtomicU64>,
    skew: usize,
}

pub(super) struct IndexWriter<'a> {
    words: Appender<'a, AtomicU64>,
    skew: usize,
}

/// The table at one size.
#[derive(Clone, Copy)]
pub(super) struct IndexView<'a> {
    all: &'a [Bucket],
    mask: usize,
}

impl Index {
    pub(super) fn new(budget: &Budget) -> Result<Self, Error> {
        let mut index = Self { words: Buffer::new(budget)?, skew: 0 };
        index.words.append((FIRST_SIZE + 1) * WORDS - 1, budget)?;
        index.align();
        Ok(index)
    }

    pub(super) fn make_room(&mut self, states: usize, budget: &Budget) -> Result<(), Error> {
        let missing = missing_words(&self.words, states);
        self.words.make_room(missing, budget)?;
        self.align();
        Ok(())
    }

    pub(super) fn expect_growth(&mut self, budget: &Budget) {
        self.words.expect_growth(budget);
        self.align();
    }

    /// Shifts the buckets onto cache lines. An aligned type would need no shift, but the allocator
    /// grows those by copying.
    fn align(&mut self) {
        let skew = self.words.as_ptr().addr().wrapping_neg() % size_of::<Bucket>() / 8;
        if skew > self.skew {
            self.words.rotate_right(skew - self.skew);
        } else {
            self.words.rotate_left(self.skew - skew);
        }
        self.skew = skew;
    }

    /// Forgets every entry, and keeps the size.
    pub(super) fn clear(&mut self) -> IndexView<'_> {
        self.words.fill_with(AtomicU64::default);
        IndexView::new(&self.words, self.skew)
    }

    #[inline]
    pub(super) fn share(&mut self) -> (IndexReader<'_>, IndexWriter<'_>) {
        let (skew, (reader, appender)) = (self.skew, self.words.share());
        (IndexReader { words: reader, skew }, IndexWriter { words: appender, skew })
    }
}

/// The words that a table lacks to hold this many states.
#[inline]
fn missing_words(words: &[AtomicU64], states: usize) -> usize {
    let size = if states <= ROOMY_SIZE * 9 / 2 {
        (states / 3).next_power_of_two().min(ROOMY_SIZE)
    } else {
        // The size doubles while the buckets that are not split yet go from 4.5 entries to 6.
        let unsplit = 1 << (states * 2 / 9).ilog2();
        unsplit + ((states * 2 - unsplit * 9) / 3).min(unsplit).next_multiple_of(SEGMENT)
    };
    size.saturating_sub(words.len() / WORDS) * WORDS
}

impl<'a> IndexReader<'a> {
    #[inline]
    pub(super) fn buckets(&self) -> IndexView<'a> {
        IndexView::new(self.words.get(), self.skew)
    }
}

impl IndexWriter<'_> {
    #[inline]
    pub(super) fn fits(&self, states: usize) -> bool {
        self.words.fits(missing_words(&self.words, states))
    }

    /// Grows to the size for this many states, which fit.
    pub(super) fn grow(
        &mut self,
        states: usize,
        budget: &Budget,
        fresh: &mut FreshPages,
    ) -> Result<(), Error> {
        let missing = missing_words(&self.words, states);
        self.words.charge(missing, budget, fresh)?;
        let (len, mut entries) = (self.words.len() + missing, Vec::new());
        while self.words.len() < len {
            self.split_segment(&mut entries);
        }
        Ok(())
    }

    fn split_segment(&mut self, entries: &mut Vec<u64>) {
        let all = self.buckets().all;
        let segment = &all[all.len() - (1 << all.len().ilog2())..][..all.len().min(SEGMENT)];
        entries.resize(segment.len() * ENTRIES, 0);
        let mut count = 0;
        for bucket in segment {
            for (entry, word) in entries[count..][..ENTRIES].iter_mut().zip(bucket) {
                *entry = word.load(Relaxed);
            }
            count += entry_count(bucket[ENTRIES].load(Relaxed));
            bucket[ENTRIES].store(0, Relaxed);
        }
        self.words.extend_with_default(segment.len() * WORDS);
        let buckets = self.buckets();
        entries[..count]
            .iter()
            .for_each(|&entry| buckets.insert((entry >> 32) as u32, entry as u32));
        self.words.publish();
    }

    #[inline]
    pub(super) fn buckets(&self) -> IndexView<'_> {
        IndexView::new(&self.words, self.skew)
    }
}

impl<'a> IndexView<'a> {
    #[inline]
    fn new(words: &'a [AtomicU64], skew: usize) -> Self {
        let all = words[skew..].as_chunks().0;
        Self { all, mask: all.len().next_power_of_two() - 1 }
    }

    #[inline(always)]
    fn home(self, hash: u32) -> usize {
        let (split, unsplit) = (hash as usize & self.mask, hash as usize & self.mask >> 1);
        std::hint::select_unpredictable(split < self.all.len(), split, unsplit)
    }

    #[inline(always)]
    fn after(self, bucket: usize) -> usize {
        (bucket & !(SEGMENT - 1) | (bucket + 1) & (SEGMENT - 1)) & self.mask
    }

    #[inline(always)]
    pub(super) fn prefetch(self, hash: u32) {
        cpu::prefetch(self.all, self.home(hash));
    }

    /// Some state with this hash, or a number above every state.
    #[inline(always)]
    pub(super) fn guess(self, hash: u32) -> u32 {
        let bucket = &self.all[self.home(hash)];
        let control = bucket[ENTRIES].load(Relaxed);
        let tagged = tagged_like(control, hash);
        let entry = bucket[(tagged | 1 << 55).trailing_zeros() as usize / 8].load(Relaxed);
        let is_found = (entry >> 32) as u32 == hash;
        let doubt = std::hint::select_unpredictable(is_found, 0, tagged | control & overflow(hash));
        if doubt != 0 {
            return Self::guess_slowly(self.all, hash);
        }
        std::hint::select_unpredictable(is_found, entry as u32, NO_STATE)
    }

    #[cold]
    #[inline(never)]
    fn guess_slowly(all: &[Bucket], hash: u32) -> u32 {
        IndexView { all, mask: all.len().next_power_of_two() - 1 }
            .find(hash, |_| true)
            .unwrap_or(NO_STATE)
    }

    /// The state with this hash that `is_it` accepts.
    #[inline(always)]
    fn find(self, hash: u32, mut is_it: impl FnMut(u32) -> bool) -> Option<u32> {
        let mut at = self.home(hash);
        for _ in 0..SEGMENT {
            let bucket = &self.all[at];
            let control = bucket[ENTRIES].load(Relaxed);
            let mut tagged = tagged_like(control, hash);
            while tagged != 0 {
                let slot = tagged.trailing_zeros() as usize / 8;
                let entry = bucket[slot].load(Relaxed);
                if (entry >> 32) as u32 == hash
                    && slot < entry_count(control)
                    && is_it(entry as u32)
                {
                    return Some(entry as u32);
                }
                tagged &= tagged - 1;
            }
            if control & overflow(hash) == 0 {
                break;
            }
            at = self.after(at);
        }
        None
    }

    /// The state that [`find`](Self::find) gives, or else `new`, which is inserted.
    #[inline(always)]
    pub(super) fn find_or_insert(self, hash: u32, new: u32, is_it: impl FnMut(u32) -> bool) -> u32 {
        let bucket = &self.all[self.home(hash)];
        let control = bucket[ENTRIES].load(Relaxed);
        if entry_count(control) < ENTRIES && tagged_like(control, hash) == 0 {
            append(bucket, control, hash, new);
            return new;
        }
        self.find(hash, is_it).unwrap_or_else(|| {
            self.insert(hash, new);
            new
        })
    }

    /// Only for the one thread that changes the table.
    #[inline(always)]
    pub(super) fn insert(self, hash: u32, state: u32) {
        let mut at = self.home(hash);
        for _ in 0..SEGMENT {
            let bucket = &self.all[at];
            let control = bucket[ENTRIES].load(Relaxed);
            if entry_count(control) < ENTRIES {
                return append(bucket, control, hash, state);
            }
            bucket[ENTRIES].store(control | overflow(hash), Relaxed);
            at = self.after(at);
        }
        unreachable!("a segment has room for nine standard deviations above its mean load");
    }
}

#[inline(always)]
fn append(bucket: &Bucket, control: u64, hash: u32, state: u32) {
    let slot = entry_count(control);
    bucket[slot].store(u64::from(hash) << 32 | u64::from(state), Relaxed);
    bucket[ENTRIES].store(control + (tag(hash) << (8 * slot)) + (1 << COUNT_SHIFT), Relaxed);
}

#[inline(always)]
fn tag(hash: u32) -> u64 {
    u64::from(hash >> 24)
}

#[inline(always)]
fn overflow(hash: u32) -> u64 {
    1 << (OVERFLOW_SHIFT + (hash >> 30))
}

#[inline(always)]
fn entry_count(control: u64) -> usize {
    (control >> COUNT_SHIFT) as usize & 7
}

/// The top bit of each byte that holds the tag of `hash`, and perhaps of some above the first.
#[inline(always)]
fn tagged_like(control: u64, hash: u32) -> u64 {
    let differences = control ^ (tag(hash) * EACH_TAG);
    differences.wrapping_sub(EACH_TAG) & !differences & EACH_TAG << 7
}
