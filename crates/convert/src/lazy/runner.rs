//! Runs a word through the caches of several groups, which share one allowance of memory, and
//! splits a group that misses often.

use std::ops::Range;
use std::sync::Arc;

use powerset_core::{LabelId, SymbolId};

use super::cache::{Cache, run_while_plain};
use super::group::{PartGroup, PartGroups};
use crate::{Error, Reservation};

/// Beyond this, splitting costs every byte more than it is likely to save.
const MOST_GROUPS: usize = 64;
/// A miss takes about as long as one more group takes for this many bytes.
const BYTES_WORTH_A_MISS: u64 = 1000;
const MISSES_BETWEEN_REVIEWS: u64 = 4096;
const MISSES_BETWEEN_POLLS: u64 = 256;

/// Part of a word.
#[derive(Clone, Copy)]
pub(super) enum Piece<'a> {
    /// The alphabet has a symbol for each of these.
    Bytes(&'a [u8]),
    Symbols(&'a [SymbolId]),
}

pub(super) struct Runner<'a> {
    groups: &'a PartGroups<'a>,
    caches: Vec<Cache>,
    /// One for each cache.
    records: Vec<MissRecord>,
    allowed_bytes: usize,
    used_bytes: usize,
    /// What the caches need beside their states.
    memory: Reservation,
    symbols_read: u64,
}

/// Tells a cache that is warming up from one that will never be warm.
struct MissRecord {
    misses: u64,
    next_review: u64,
    reviewed_at_misses: u64,
    reviewed_at_symbols: u64,
}

/// Whether a word is accepted, and with which labels, as far as is known.
#[derive(Default)]
pub(super) struct Found {
    pub(super) is_accepted: bool,
    pub(super) labels: Vec<LabelId>,
    /// How many labels there were when repeats were last dropped.
    distinct: usize,
}

impl<'a> Runner<'a> {
    pub(super) fn new(groups: &'a PartGroups<'a>, allowed_bytes: usize) -> Result<Self, Error> {
        let (caches, records, memory) = (Vec::new(), Vec::new(), groups.budget.reserve(0)?);
        Ok(Self { groups, caches, records, allowed_bytes, used_bytes: 0, memory, symbols_read: 0 })
    }

    pub(super) fn cache_count(&self) -> usize {
        self.caches.len()
    }

    /// Adds a cache for `group` after the others.
    pub(super) fn add(&mut self, group: Arc<PartGroup>) -> Result<(), Error> {
        let bytes = self.memory.bytes() as usize + group.scratch_bytes();
        self.groups.budget.resize(&mut self.memory, bytes)?;
        let cache = Cache::new(group);
        self.records.push(MissRecord::new(&cache, self.symbols_read));
        self.used_bytes += cache.bytes();
        self.caches.push(cache);
        Ok(())
    }

    /// Runs a whole word through some of the caches.
    pub(super) fn run_word(
        &mut self,
        caches: Range<usize>,
        word: Piece<'_>,
        found: &mut Found,
    ) -> Result<(), Error> {
        self.begin(caches.clone(), found);
        self.run(caches.clone(), word, found)?;
        self.end(caches, found);
        Ok(())
    }

    pub(super) fn begin(&mut self, caches: Range<usize>, found: &mut Found) {
        for cache in &mut self.caches[caches] {
            if cache.restart() {
                found.note_sticky(cache);
            }
        }
    }

    pub(super) fn end(&self, caches: Range<usize>, found: &mut Found) {
        self.caches[caches]
            .iter()
            .filter_map(Cache::acceptance)
            .for_each(|it| found.accept(&it.here));
    }

    pub(super) fn run(
        &mut self,
        caches: Range<usize>,
        piece: Piece<'_>,
        found: &mut Found,
    ) -> Result<(), Error> {
        match piece {
            Piece::Symbols(symbols) => {
                self.symbols_read += symbols.len() as u64;
                for index in caches {
                    for &symbol in symbols {
                        let class = self.caches[index].group.stepper.classes().class_of(symbol);
                        self.step(index, class.as_u32(), found)?;
                    }
                }
            }
            Piece::Bytes(bytes) => {
                self.symbols_read += bytes.len() as u64;
                for first in caches.clone().step_by(4) {
                    let together = first..caches.end.min(first + 4);
                    match together.len() {
                        1 => self.run_together::<1>(together, bytes, found),
                        2 => self.run_together::<2>(together, bytes, found),
                        3 => self.run_together::<3>(together, bytes, found),
                        _ => self.run_together::<4>(together, bytes, found),
                    }?;
                }
            }
        }
        Ok(())
    }

    fn run_together<const N: usize>(
        &mut self,
        caches: Range<usize>,
        mut bytes: &[u8],
        found: &mut Found,
    ) -> Result<(), Error> {
        while !self.caches[caches.clone()].iter().all(Cache::is_dead) {
            bytes = &bytes[run_while_plain::<N>(&mut self.caches[caches.clone()], bytes)..];
            let Some(&byte) = bytes.split_off_first() else { break };
            for index in caches.clone() {
                self.step(index, self.caches[index].group.class_of_byte[usize::from(byte)], found)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn step(&mut self, index: usize, class: u32, found: &mut Found) -> Result<(), Error> {
        if !self.caches[index].knows(class) {
            self.miss(index, class)?;
        }
        if self.caches[index].step(class) {
            found.note_sticky(&self.caches[index]);
        }
        Ok(())
    }

    #[cold]
    fn miss(&mut self, index: usize, class: u32) -> Result<(), Error> {
        self.records[index].misses += 1;
        if self.records[index].misses.is_multiple_of(MISSES_BETWEEN_POLLS) {
            self.groups.budget.poll()?;
        }
        if self.used_bytes > self.allowed_bytes {
            self.caches.iter_mut().max_by_key(|cache| cache.bytes()).map(Cache::clear);
            self.used_bytes = self.caches.iter().map(Cache::bytes).sum();
        }
        let cache = &mut self.caches[index];
        self.used_bytes -= cache.bytes();
        cache.learn(class);
        self.used_bytes += cache.bytes();
        Ok(())
    }

    /// Between words, splits each group that has missed too often. Without the memory for that, it
    /// stays whole.
    pub(super) fn review(&mut self) -> Result<(), Error> {
        for index in 0..self.caches.len() {
            if self.records[index].is_too_high(self.symbols_read)
                && self.caches[index].group.can_split()
                && self.caches.len() < MOST_GROUPS
            {
                match self.split(index) {
                    Err(error) if error.is_about_size() => {
                        self.records[index].next_review = u64::MAX
                    }
                    result => result?,
                }
            }
        }
        Ok(())
    }

    fn split(&mut self, index: usize) -> Result<(), Error> {
        let [first, second] = self.groups.split(&self.caches[index].group)?;
        // The first half needs no more scratch than the whole had.
        self.add(second)?;
        self.caches[index] = Cache::new(first);
        self.records[index] = MissRecord::new(&self.caches[index], self.symbols_read);
        self.used_bytes = self.caches.iter().map(Cache::bytes).sum();
        tracing::debug!(groups = self.caches.len(), symbols = self.symbols_read, "split a group");
        Ok(())
    }
}

impl MissRecord {
    /// Even parts that do not multiply need a miss for each NFA state, so those are free.
    fn new(cache: &Cache, symbols_read: u64) -> Self {
        let next_review = 4 * MISSES_BETWEEN_REVIEWS + cache.group.nfa_state_count() as u64;
        Self { misses: 0, next_review, reviewed_at_misses: 0, reviewed_at_symbols: symbols_read }
    }

    /// Whether a review is due, and the misses since the last one cost more than a group would.
    #[inline]
    fn is_too_high(&mut self, symbols_read: u64) -> bool {
        if self.misses < self.next_review {
            return false;
        }
        self.next_review = self.misses + MISSES_BETWEEN_REVIEWS;
        let misses = self.misses - std::mem::replace(&mut self.reviewed_at_misses, self.misses);
        let symbols = symbols_read - std::mem::replace(&mut self.reviewed_at_symbols, symbols_read);
        misses * BYTES_WORTH_A_MISS > symbols
    }
}

impl Found {
    pub(super) fn clear(&mut self) {
        self.labels.clear();
        (self.is_accepted, self.distinct) = (false, 0);
    }

    fn note_sticky(&mut self, cache: &Cache) {
        if let Some(labels) = cache.acceptance().and_then(|it| it.from_here_on.as_ref()) {
            self.accept(labels);
        }
    }

    fn accept(&mut self, labels: &[LabelId]) {
        self.is_accepted = true;
        if !self.labels.ends_with(labels) {
            self.labels.extend_from_slice(labels);
        }
        if self.labels.len() > 2 * self.distinct + 64 {
            self.drop_repeats();
        }
    }

    pub(super) fn drop_repeats(&mut self) {
        self.labels.sort_unstable();
        self.labels.dedup();
        self.distinct = self.labels.len();
    }
}
