//! A Bloom filter, which tells of most hashes that are not in a set that they are not.

use crate::subset::{part_of, spread};

/// All the bits of a hash are in one word, and sorted hashes visit the words in order.
pub(super) struct Filter {
    words: Vec<u64>,
    parts: u64,
}

impl Filter {
    /// For hashes that are all in one of `parts` equal ranges.
    pub(super) fn new(bytes: usize, parts: u64) -> Self {
        Self { words: vec![0; bytes.div_ceil(8).max(1)], parts }
    }

    pub(super) fn bytes(&self) -> usize {
        8 * self.words.len()
    }

    #[inline]
    pub(super) fn insert(&mut self, hash: u64) {
        let (word, bits) = self.place(hash);
        self.words[word] |= bits;
    }

    #[inline]
    pub(super) fn may_hold(&self, hash: u64) -> bool {
        let (word, bits) = self.place(hash);
        self.words[word] & bits == bits
    }

    #[inline]
    fn place(&self, hash: u64) -> (usize, u64) {
        let mixed = spread(hash);
        let bits =
            [58, 52, 46].into_iter().fold(0, |bits, shift| bits | 1 << (mixed >> shift & 63));
        (part_of(hash.wrapping_mul(self.parts), self.words.len()), bits)
    }
}
