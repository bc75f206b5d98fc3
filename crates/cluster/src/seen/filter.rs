//! A Bloom filter, which tells of most new subsets that they are new without a look at the disk.

use crate::subset::part_of;

/// All the bits of a hash are in one word, and sorted hashes visit the words in order.
pub(super) struct Filter {
    words: Vec<u64>,
    owners: u64,
}

impl Filter {
    /// For the hashes of one among `owners`.
    pub(super) fn new(bytes: usize, owners: usize) -> Self {
        Self { words: vec![0; bytes.div_ceil(8).max(1)], owners: owners as u64 }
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
        let mixed = hash.swap_bytes().wrapping_mul(0xd6e8_feb8_6659_fd93);
        let bits =
            [58, 52, 46].into_iter().fold(0, |bits, shift| bits | 1 << (mixed >> shift & 63));
        (part_of(hash.wrapping_mul(self.owners), self.words.len()), bits)
    }
}
