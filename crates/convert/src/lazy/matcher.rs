//! Runs one word at a time through a cache for each group, and splits a group that misses often.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use powerset_core::{LabelId, LabelMode, SymbolId, Word};

use super::cache::{Cache, run_while_plain};
use super::group::PartGroups;
use super::reading::Characters;
use crate::{Error, Reservation};

/// Beyond this, splitting costs every byte more than it is likely to save.
const MOST_GROUPS: usize = 64;
/// A miss takes about as long as one more group takes for this many bytes.
const BYTES_WORTH_A_MISS: u64 = 1000;
const MISSES_BETWEEN_REVIEWS: u64 = 4096;
const MISSES_BETWEEN_POLLS: u64 = 256;
const BYTES_BETWEEN_POLLS: usize = 1 << 16;

/// Runs words through a [`LazyDfa`](crate::LazyDfa), and keeps the states that it meets.
///
/// After an error, what it says of the word under way means nothing.
pub struct Matcher<'a> {
    groups: &'a PartGroups<'a>,
    caches: Vec<Cache>,
    /// One for each cache.
    records: Vec<MissRecord>,
    cache_bytes: usize,
    used_bytes: usize,
    memory: Reservation,
    symbols_read: u64,
    next_poll: u64,
    word: WordSoFar,
    characters: Characters,
}

/// Tells a cache that is warming up from one that will never be warm.
struct MissRecord {
    misses: u64,
    next_review: u64,
    reviewed_at_misses: u64,
    reviewed_at_symbols: u64,
}

#[derive(Default)]
struct WordSoFar {
    is_begun: bool,
    is_foreign: bool,
    is_accepted: bool,
    labels: Vec<LabelId>,
    /// How many labels there were when repeats were last dropped.
    distinct: usize,
}

impl<'a> Matcher<'a> {
    pub(super) fn new(groups: &'a PartGroups<'a>, cache_bytes: usize) -> Result<Self, Error> {
        let memory =
            groups.guard.reserve(2 * cache_bytes + groups.whole.stepper.scratch_bytes())?;
        let cache = Cache::new(Arc::clone(&groups.whole));
        let (word, characters) = Default::default();
        Ok(Self {
            groups,
            records: vec![MissRecord::new(&cache, 0)],
            used_bytes: cache.bytes(),
            caches: vec![cache],
            cache_bytes,
            memory,
            symbols_read: 0,
            next_poll: 0,
            word,
            characters,
        })
    }

    /// The labels with which `word` is accepted, in order, or `None` if it is rejected.
    ///
    /// It drops whatever was [fed](Self::feed) and not finished.
    ///
    /// # Errors
    /// If a limit is reached or the work is cancelled.
    pub fn match_labels(&mut self, word: impl Word) -> Result<Option<&[LabelId]>, Error> {
        self.begin()?;
        match self.groups.nfa.alphabet().symbols_of(word) {
            Some(symbols) => self.run_symbols(&symbols)?,
            None => self.word.is_foreign = true,
        }
        self.finish()
    }

    /// Reads the next piece of a text, which may be of any length and cut anywhere.
    ///
    /// An alphabet of bytes or numbers reads each byte, and any other reads characters in UTF-8.
    ///
    /// # Errors
    /// If a limit is reached or the work is cancelled.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<(), Error> {
        if !self.word.is_begun {
            self.begin()?;
        }
        for bytes in bytes.chunks(BYTES_BETWEEN_POLLS) {
            match &self.groups.bytes {
                _ if self.word.is_foreign => self.count_symbols(bytes.len())?,
                Some(symbols) if symbols.reads_all(bytes) => self.run_bytes(bytes)?,
                Some(_) => self.word.is_foreign = true,
                None => match self.characters.read(bytes, self.groups.nfa.alphabet()) {
                    Some(symbols) => self.run_symbols(&symbols)?,
                    None => self.word.is_foreign = true,
                },
            }
        }
        Ok(())
    }

    /// Ends the text that was [fed](Self::feed), with its labels if it is accepted.
    ///
    /// # Errors
    /// If a limit is reached or the work is cancelled.
    pub fn finish(&mut self) -> Result<Option<&[LabelId]>, Error> {
        self.feed(&[])?;
        let word = &mut self.word;
        word.is_begun = false;
        for acceptance in self.caches.iter().filter_map(Cache::acceptance) {
            word.accept(&acceptance.here);
        }
        if !self.characters.restart() || word.is_foreign || !word.is_accepted {
            return Ok(None);
        }
        word.drop_repeats();
        if self.groups.nfa.label_mode() == LabelMode::First {
            word.labels.truncate(1);
        }
        Ok(Some(&word.labels))
    }

    fn begin(&mut self) -> Result<(), Error> {
        self.count_symbols(1)?;
        self.review()?;
        self.characters.restart();
        let mut labels = std::mem::take(&mut self.word.labels);
        labels.clear();
        self.word = WordSoFar { is_begun: true, labels, ..WordSoFar::default() };
        for cache in &mut self.caches {
            if cache.restart() {
                self.word.note_sticky(cache);
            }
        }
        Ok(())
    }

    fn count_symbols(&mut self, count: usize) -> Result<(), Error> {
        self.symbols_read += count as u64;
        if self.symbols_read >= self.next_poll {
            self.groups.guard.poll()?;
            self.next_poll = self.symbols_read + BYTES_BETWEEN_POLLS as u64;
        }
        Ok(())
    }

    fn run_symbols(&mut self, symbols: &[SymbolId]) -> Result<(), Error> {
        for &symbol in symbols {
            self.count_symbols(1)?;
            for index in 0..self.caches.len() {
                let classes = self.caches[index].group.stepper.classes();
                self.step(index, classes.class_of(symbol).as_u32())?;
            }
        }
        Ok(())
    }

    fn run_bytes(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.count_symbols(bytes.len())?;
        for first in (0..self.caches.len()).step_by(4) {
            let together = first..self.caches.len().min(first + 4);
            match together.len() {
                1 => self.run_together::<1>(together, bytes),
                2 => self.run_together::<2>(together, bytes),
                3 => self.run_together::<3>(together, bytes),
                _ => self.run_together::<4>(together, bytes),
            }?;
        }
        Ok(())
    }

    fn run_together<const N: usize>(
        &mut self,
        caches: Range<usize>,
        mut bytes: &[u8],
    ) -> Result<(), Error> {
        while !self.caches[caches.clone()].iter().all(Cache::is_dead) {
            bytes = &bytes[run_while_plain::<N>(&mut self.caches[caches.clone()], bytes)..];
            let Some(&byte) = bytes.split_off_first() else { break };
            for index in caches.clone() {
                self.step(index, self.caches[index].group.class_of_byte[usize::from(byte)])?;
            }
        }
        Ok(())
    }

    #[inline]
    fn step(&mut self, index: usize, class: u32) -> Result<(), Error> {
        if !self.caches[index].knows(class) {
            self.miss(index, class)?;
        }
        if self.caches[index].step(class) {
            self.word.note_sticky(&self.caches[index]);
        }
        Ok(())
    }

    #[cold]
    fn miss(&mut self, index: usize, class: u32) -> Result<(), Error> {
        self.records[index].misses += 1;
        if self.records[index].misses.is_multiple_of(MISSES_BETWEEN_POLLS) {
            self.groups.guard.poll()?;
        }
        if self.used_bytes > self.cache_bytes {
            self.caches.iter_mut().max_by_key(|cache| cache.bytes()).map(Cache::clear);
            self.used_bytes = self.caches.iter().map(Cache::bytes).sum();
        }
        let cache = &mut self.caches[index];
        self.used_bytes -= cache.bytes();
        cache.learn(class);
        self.used_bytes += cache.bytes();
        Ok(())
    }

    /// Splits each group that has missed too often. Without the memory for that, it stays whole.
    fn review(&mut self) -> Result<(), Error> {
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
        let halves = self.groups.split(&self.caches[index].group)?;
        let more: usize = halves.iter().map(|half| half.stepper.scratch_bytes()).sum();
        let kept = self.memory.bytes() as usize - self.caches[index].group.stepper.scratch_bytes();
        self.groups.guard.resize(&mut self.memory, kept + more)?;
        let [first, second] = halves.map(Cache::new);
        self.records[index] = MissRecord::new(&first, self.symbols_read);
        self.records.push(MissRecord::new(&second, self.symbols_read));
        self.caches[index] = first;
        self.caches.push(second);
        self.used_bytes = self.caches.iter().map(Cache::bytes).sum();
        tracing::debug!(groups = self.caches.len(), symbols = self.symbols_read, "split a group");
        Ok(())
    }
}

impl MissRecord {
    /// Even parts that do not multiply need some misses for each NFA state, so those are free.
    fn new(cache: &Cache, symbols_read: u64) -> Self {
        let next_review = 4 * (MISSES_BETWEEN_REVIEWS + cache.group.nfa_state_count() as u64);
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

impl WordSoFar {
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

    fn drop_repeats(&mut self) {
        self.labels.sort_unstable();
        self.labels.dedup();
        self.distinct = self.labels.len();
    }
}

impl fmt::Debug for Matcher<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matcher").field("groups", &self.caches.len()).finish_non_exhaustive()
    }
}
