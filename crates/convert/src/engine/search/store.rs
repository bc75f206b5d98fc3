//! All that a search has found, and the one step that adds to it: recording a chunk.
//!
//! Chunks are recorded one at a time and in order, so candidates get the numbers that the textbook
//! loop would give them. Meanwhile other threads may read the keys and the index.

use powerset_core::Budget;

use super::chunk::Chunk;
use super::index::{Index, IndexReader, IndexView, IndexWriter};
use super::table::{GrowingTable, TableWriter};
use crate::Error;
use crate::engine::buffer::{Appender, Buffer, BufferReader, FreshPages};
use crate::engine::key::{self, KeyHasher, Keys};

/// How many items ahead of its use memory is requested.
pub(super) const LOOKAHEAD: usize = 16;

pub(super) struct Store {
    pub(super) keys: KeyStore,
    /// `None` if no subset can be met twice.
    pub(super) index: Option<Index>,
    pub(super) table: GrowingTable,
    /// One for each expanded state.
    pub(super) accepting: Buffer<bool>,
}

/// The owner of [`Keys`].
pub(super) struct KeyStore {
    words: Buffer<u64>,
    fixed_len: Option<usize>,
    starts: Buffer<usize>,
}

/// What expanding threads see of a [`Store`].
pub(super) struct StoreReader<'a> {
    words: BufferReader<'a, u64>,
    fixed_len: Option<usize>,
    starts: BufferReader<'a, usize>,
    index: Option<IndexReader<'a>>,
}

/// The sole right to add to a [`Store`].
pub(super) struct Recorder<'a> {
    words: Appender<'a, u64>,
    fixed_len: Option<usize>,
    starts: Appender<'a, usize>,
    index: Option<IndexWriter<'a>>,
    table: TableWriter<'a>,
    accepting: Appender<'a, bool>,
}

impl KeyStore {
    pub(super) fn new(fixed_len: Option<usize>, budget: &Budget) -> Result<Self, Error> {
        let mut starts = Buffer::new(budget)?;
        starts.append(usize::from(fixed_len.is_none()), budget)?;
        Ok(Self { words: Buffer::new(budget)?, fixed_len, starts })
    }

    pub(super) fn push(&mut self, key: &[u64], budget: &Budget) -> Result<(), Error> {
        self.words.append(key.len(), budget)?.copy_from_slice(key);
        if self.fixed_len.is_none() {
            self.starts.append(1, budget)?[0] = self.words.len();
        }
        Ok(())
    }

    #[inline]
    pub(super) fn get(&self) -> Keys<'_> {
        Keys { words: &self.words, fixed_len: self.fixed_len, starts: &self.starts }
    }
}

/// The most entries that a chunk adds to the starts of the keys.
fn new_starts(chunk: &Chunk, fixed_len: Option<usize>) -> usize {
    if fixed_len.is_some() { 0 } else { chunk.candidates.list.len() }
}

impl Store {
    /// Fills the index anew from the keys.
    pub(super) fn reindex(&mut self) {
        if let Some(index) = &mut self.index {
            let (buckets, keys, hasher) = (index.clear(), self.keys.get(), KeyHasher::get());
            (0..keys.count())
                .for_each(|state| buckets.insert(hasher.hash(keys.get(state)), state as u32));
        }
    }

    /// Makes `chunk` [fit](Recorder::fits). No thread can be reading, so arrays may move.
    pub(super) fn make_room(&mut self, chunk: &Chunk, budget: &Budget) -> Result<(), Error> {
        if let Some(index) = &mut self.index {
            index.make_room(self.keys.get().count() + chunk.candidates.list.len(), budget)?;
        }
        self.keys.words.make_room(chunk.candidates.words.len(), budget)?;
        self.keys.starts.make_room(new_starts(chunk, self.keys.fixed_len), budget)?;
        self.accepting.make_room(chunk.states.len(), budget)?;
        self.table.make_room(&chunk.rows, budget)
    }

    /// Makes more room than is needed yet, since doing so later would stop every thread.
    pub(super) fn expect_growth(&mut self, budget: &Budget) {
        self.index.iter_mut().for_each(|index| index.expect_growth(budget));
        self.keys.words.expect_growth(budget);
        self.keys.starts.expect_growth(budget);
        self.accepting.expect_growth(budget);
        self.table.expect_growth(budget);
    }

    #[inline]
    pub(super) fn share(&mut self) -> (StoreReader<'_>, Recorder<'_>) {
        let KeyStore { words, fixed_len, starts } = &mut self.keys;
        let (fixed_len, words, starts) = (*fixed_len, words.share(), starts.share());
        let index = self.index.as_mut().map(Index::share).unzip();
        let (table, accepting) = (self.table.writer(), self.accepting.share().1);
        (
            StoreReader { words: words.0, fixed_len, starts: starts.0, index: index.0 },
            Recorder {
                words: words.1,
                fixed_len,
                starts: starts.1,
                index: index.1,
                table,
                accepting,
            },
        )
    }
}

impl<'a> StoreReader<'a> {
    /// The keys so far. The index may know later states than these.
    #[inline]
    pub(super) fn keys(&self) -> Keys<'a> {
        // In the opposite order to publishing, so that every start has its words.
        let starts = self.starts.get();
        Keys { words: self.words.get(), fixed_len: self.fixed_len, starts }
    }

    #[inline]
    pub(super) fn buckets(&self) -> Option<IndexView<'a>> {
        self.index.as_ref().map(IndexReader::buckets)
    }
}

impl Recorder<'_> {
    #[inline]
    pub(super) fn keys(&self) -> Keys<'_> {
        Keys { words: &self.words, fixed_len: self.fixed_len, starts: &self.starts }
    }

    /// Whether `chunk` can be recorded without moving an array.
    pub(super) fn fits(&self, chunk: &Chunk) -> bool {
        let states = self.keys().count() + chunk.candidates.list.len();
        self.index.as_ref().is_none_or(|index| index.fits(states))
            && self.words.fits(chunk.candidates.words.len())
            && self.starts.fits(new_starts(chunk, self.fixed_len))
            && self.accepting.fits(chunk.states.len())
            && self.table.fits(&chunk.rows)
    }

    /// Makes states of the candidates that are new, and appends the chunk's rows: all or nothing.
    pub(super) fn record(
        &mut self,
        chunk: &mut Chunk,
        budget: &Budget,
        fresh: &mut FreshPages,
    ) -> Result<(), Error> {
        let most_states = self.keys().count() + chunk.candidates.list.len();
        if most_states >= u32::MAX as usize {
            budget.check_states(u64::MAX)?;
        }
        self.words.charge(chunk.candidates.words.len(), budget, fresh)?;
        self.starts.charge(new_starts(chunk, self.fixed_len), budget, fresh)?;
        self.accepting.charge(chunk.states.len(), budget, fresh)?;
        self.table.charge(&chunk.rows, budget, fresh)?;
        if let Some(index) = &mut self.index {
            index.grow(most_states, budget, fresh)?;
        }

        match self.fixed_len {
            Some(1) => self.number::<1>(chunk),
            Some(2) => self.number::<2>(chunk),
            _ => self.number::<0>(chunk),
        }
        self.words.publish();
        self.starts.publish();
        chunk.candidates.fill_repeats(&mut chunk.rows.targets);
        self.table.append(&chunk.rows);
        self.accepting.extend_from_slice(&chunk.accepting);
        Ok(())
    }

    /// Writes each candidate's state in its first cell. Unless `LEN` is 0, keys have that many words.
    #[inline(never)]
    fn number<const LEN: usize>(&mut self, chunk: &mut Chunk) {
        let mut next = self.keys().count() as u32;
        let fixed_len = if LEN == 0 { self.fixed_len } else { Some(LEN) };
        let Self { words, starts, index, .. } = self;
        let (candidates, targets) = (&chunk.candidates, &mut chunk.rows.targets[..]);
        let (list, buckets) = (&candidates.list[..], index.as_ref().map(IndexWriter::buckets));
        if let Some(buckets) = buckets {
            list.iter().take(LOOKAHEAD).for_each(|first| buckets.prefetch(first.hash));
        }
        for (position, candidate) in list.iter().enumerate() {
            let key = if LEN == 0 {
                candidates.key(candidate)
            } else {
                &candidates.key(candidate)[..LEN]
            };
            let state = buckets.map_or(next, |buckets| {
                if let Some(ahead) = list.get(position + LOOKAHEAD) {
                    buckets.prefetch(ahead.hash);
                }
                let is_it = |state: u32| {
                    key::same(key, Keys { words, fixed_len, starts }.get(state as usize))
                };
                buckets.find_or_insert(candidate.hash, next, is_it)
            });
            targets[candidate.cell as usize] = state;
            if state == next {
                next += 1;
                match *key {
                    [word] => words.push(word),
                    _ => words.extend_from_slice(key),
                }
                if fixed_len.is_none() {
                    starts.push(words.len());
                }
            }
        }
    }
}
