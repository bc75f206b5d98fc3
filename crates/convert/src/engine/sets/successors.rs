//! How successors leave a representation: a few hundred at a time, so that the search can overlap
//! the cache misses of looking them up.

use crate::Error;
use crate::engine::key::{KeyHasher, Packing};

/// A group is passed on once it has this many successors, or keys of this many words.
const GROUP: usize = 256;
const GROUP_WORDS: usize = 1 << 12;

/// The subset that one class leads to from one source. It is never empty.
#[derive(Clone, Copy, Default)]
pub(in crate::engine) struct Successor {
    /// The position of the source times the number of classes, plus the class.
    pub(in crate::engine) cell: u32,
    pub(in crate::engine) hash: u32,
    /// Where its key is among the words of its group.
    pub(super) start: u32,
    pub(super) len: u32,
}

/// A group of successors. Its vectors only grow, so what lies past the counts is stale.
#[derive(Default)]
pub(in crate::engine) struct Successors {
    list: Vec<Successor>,
    words: Vec<u64>,
    pub(super) count: usize,
    pub(super) word_count: usize,
    /// Roughly the processor cycles that it took to make them.
    pub(in crate::engine) work: u64,
}

/// Why an expansion stopped early.
pub(in crate::engine) enum Halt {
    /// Another thread has done it.
    Unwanted,
    OutOfMemory,
    Failed(Box<Error>),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(Box::new(error))
    }
}

impl From<powerset_core::Stop> for Halt {
    fn from(stop: powerset_core::Stop) -> Self {
        Error::from(stop).into()
    }
}

/// A group that is being filled, and where it goes when it is full.
pub(in crate::engine) struct SuccessorSink<'a> {
    pub(super) group: &'a mut Successors,
    pub(super) hasher: &'static KeyHasher,
    take: &'a mut dyn FnMut(&mut Successors) -> Result<(), Halt>,
}

impl Successor {
    /// Given the length of every key if there is one, so that the compiler can know it.
    #[inline(always)]
    pub(in crate::engine) fn key<'a>(
        &self,
        words: &'a [u64],
        fixed_len: Option<usize>,
    ) -> &'a [u64] {
        &words[self.start as usize..self.start as usize + fixed_len.unwrap_or(self.len as usize)]
    }
}

impl Successors {
    #[inline(always)]
    pub(in crate::engine) fn list(&self) -> &[Successor] {
        &self.list[..self.count]
    }

    pub(in crate::engine) fn list_mut(&mut self) -> &mut [Successor] {
        &mut self.list[..self.count]
    }

    /// The keys.
    #[inline(always)]
    pub(in crate::engine) fn words(&self) -> &[u64] {
        &self.words
    }

    pub(in crate::engine) fn bytes(&self) -> usize {
        size_of_val(&self.list[..]) + size_of_val(&self.words[..])
    }

    /// Replaces the group by the empty subset, whose key is `len` zeroes, for the next few `cells`.
    pub(in crate::engine) fn fill_with_empty(
        &mut self,
        cells: impl Iterator<Item = usize>,
        len: usize,
    ) {
        self.clear();
        let (list, key) = self.room(GROUP, len);
        key.fill(0);
        let (hash, len) = (KeyHasher::get().hash(key), len as u32);
        let filled = list.iter_mut().zip(cells);
        self.count = filled
            .map(|(to, cell)| *to = Successor { cell: cell as u32, hash, start: 0, len })
            .count();
    }

    /// Space for more successors and words, past those that are counted.
    #[inline(always)]
    pub(super) fn room(
        &mut self,
        successors: usize,
        words: usize,
    ) -> (&mut [Successor], &mut [u64]) {
        #[cold]
        fn grow<T: Clone + Default>(items: &mut Vec<T>, len: usize) {
            items.resize(len + len / 4 + 16, T::default());
        }
        let (end, word_end) = (self.count + successors, self.word_count + words);
        if self.list.len() < end {
            grow(&mut self.list, end);
        }
        if self.words.len() < word_end {
            grow(&mut self.words, word_end);
        }
        (&mut self.list[self.count..end], &mut self.words[self.word_count..word_end])
    }

    /// Hashes keys that were written as little-endian bytes. Reading each back at once would stall.
    #[inline(always)]
    pub(super) fn finish_keys(&mut self, hasher: &KeyHasher) {
        self.words[..self.word_count].iter_mut().for_each(|word| *word = u64::from_le(*word));
        for successor in &mut self.list[..self.count] {
            successor.hash =
                hasher.hash(&self.words[successor.start as usize..][..successor.len as usize]);
        }
    }

    /// Makes it like a new one, but for its capacity.
    pub(in crate::engine) fn reset(&mut self) {
        self.list.clear();
        self.words.clear();
        self.clear();
    }

    fn clear(&mut self) {
        (self.count, self.word_count, self.work) = (0, 0, 0);
    }
}

impl<'a> SuccessorSink<'a> {
    pub(in crate::engine) fn new(
        group: &'a mut Successors,
        take: &'a mut dyn FnMut(&mut Successors) -> Result<(), Halt>,
    ) -> Self {
        group.clear();
        Self { group, hasher: KeyHasher::get(), take }
    }

    /// Adds a successor whose key is a list that is not empty.
    #[inline(always)]
    pub(super) fn push_list(
        &mut self,
        cell: usize,
        packing: Packing,
        numbers: impl ExactSizeIterator<Item = u32>,
    ) -> Result<(), Halt> {
        let (start, len, hasher) =
            (self.group.word_count, packing.words_for(numbers.len()), self.hasher);
        let ((list, key), mut sum) = (self.group.room(1, len), 0_u64);
        packing.pack(numbers, |at, word| {
            key[at] = word;
            sum = sum.wrapping_add(KeyHasher::term(word, hasher.salt(at)));
        });
        let hash = KeyHasher::finish(sum);
        list[0] = Successor { cell: cell as u32, hash, start: start as u32, len: len as u32 };
        self.group.count += 1;
        self.group.word_count += len;
        self.flush_if_full()
    }

    #[inline(always)]
    pub(super) fn flush_if_full(&mut self) -> Result<(), Halt> {
        let is_full = self.group.count >= GROUP || self.group.word_count >= GROUP_WORDS;
        if is_full { self.flush() } else { Ok(()) }
    }

    #[inline(never)]
    pub(super) fn flush(&mut self) -> Result<(), Halt> {
        if self.group.count > 0 || self.group.work > 0 {
            (self.take)(self.group)?;
        }
        self.group.clear();
        Ok(())
    }
}
