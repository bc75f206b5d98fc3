//! Subsets as they are sent, sorted and stored: a hash, and whatever the hash does not tell.
//!
//! The hash chooses a subset's owner and its place in sorted order. For an NFA of up to 64 states it
//! is a permutation of the engine's key, so nothing else is stored, and sorted hashes differ by so
//! little that a subset takes a byte or two.

use xxhash_rust::xxh3::xxh3_64;

use crate::varint::{Cursor, Put, short_word};

/// Collisions only cost a comparison, and are rare below 2⁴⁸ states.
const HASH_BYTES: usize = 6;
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
/// Undoes a multiplication by [`MULTIPLIER`], modulo any power of two.
const INVERSE: u64 = 0xf1de_83e1_9937_733d;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Subset<'a> {
    /// Evenly spread over all 64-bit numbers; the low bytes may be zero.
    pub(crate) hash: u64,
    /// The engine's key, or nothing if the hash determines it.
    pub(crate) rest: &'a [u8],
}

/// Turns the engine's keys into [`Subset`]s, and those into bytes.
#[derive(Clone, Copy)]
pub(crate) struct Codec {
    hash_bytes: usize,
    is_permutation: bool,
}

impl Codec {
    /// If no key is longer than a word, all but the empty one are bitsets of the same length.
    pub(crate) fn new(max_key_len: usize) -> Self {
        match max_key_len {
            1..=8 => Self { hash_bytes: max_key_len, is_permutation: true },
            _ => Self::hashing(HASH_BYTES),
        }
    }

    pub(crate) fn hashing(hash_bytes: usize) -> Self {
        Self { hash_bytes, is_permutation: false }
    }

    /// Whether subsets are more than their hashes, and so have anything to compress.
    pub(crate) fn has_rests(self) -> bool {
        !self.is_permutation
    }

    /// How many low bits of every hash are zero.
    #[inline(always)]
    pub(crate) fn unused_bits(self) -> usize {
        64 - 8 * self.hash_bytes
    }

    #[inline(always)]
    pub(crate) fn subset(self, key: &[u8]) -> Subset<'_> {
        if self.is_permutation {
            Subset {
                hash: self.permute(short_word(key), MULTIPLIER) << self.unused_bits(),
                rest: &[],
            }
        } else {
            Subset { hash: xxh3_64(key) << self.unused_bits(), rest: key }
        }
    }

    /// Appends the engine's key.
    #[inline(always)]
    pub(crate) fn put_key(self, subset: Subset<'_>, out: &mut Vec<u8>) {
        if !self.is_permutation {
            return out.extend_from_slice(subset.rest);
        }
        let bits = self.permute(subset.hash >> self.unused_bits(), INVERSE);
        out.put_fixed(bits, if bits == 0 { 0 } else { self.hash_bytes });
    }

    #[inline(always)]
    pub(crate) fn put(self, subset: Subset<'_>, out: &mut Vec<u8>) {
        out.put_fixed(subset.hash >> self.unused_bits(), self.hash_bytes);
        self.put_rest(subset.rest, out);
    }

    #[inline(always)]
    pub(crate) fn put_rest(self, rest: &[u8], out: &mut Vec<u8>) {
        if !self.is_permutation {
            out.put_bytes(rest);
        }
    }

    #[inline(always)]
    pub(crate) fn read<'a>(self, cursor: &mut Cursor<'a>) -> Subset<'a> {
        let hash = cursor.fixed(self.hash_bytes) << self.unused_bits();
        Subset { hash, rest: self.read_rest(cursor) }
    }

    #[inline(always)]
    pub(crate) fn read_all(self, bytes: &[u8]) -> impl Iterator<Item = Subset<'_>> {
        let mut cursor = Cursor(bytes);
        std::iter::from_fn(move || (!cursor.is_empty()).then(|| self.read(&mut cursor)))
    }

    #[inline(always)]
    pub(crate) fn read_rest<'a>(self, cursor: &mut Cursor<'a>) -> &'a [u8] {
        if self.is_permutation { &[] } else { cursor.bytes() }
    }

    /// Multiplies, folds the high half onto the low one, and multiplies again. Folding undoes itself.
    #[inline(always)]
    fn permute(self, bits: u64, factor: u64) -> u64 {
        let mask = u64::MAX >> self.unused_bits();
        let product = bits.wrapping_mul(factor) & mask;
        (product ^ product >> (4 * self.hash_bytes)).wrapping_mul(factor) & mask
    }
}

/// Which of `parts` equal ranges holds `hash`. Within a part, `hash * parts` is evenly spread again.
#[inline(always)]
pub(crate) fn part_of(hash: u64, parts: usize) -> usize {
    ((u128::from(hash) * parts as u128) >> 64) as usize
}

/// Top bits that say nothing of a hash's place in sorted order.
#[inline(always)]
pub(crate) fn spread(hash: u64) -> u64 {
    hash.swap_bytes().wrapping_mul(0xd6e8_feb8_6659_fd93)
}

/// Compares two [`Subset::rest`]s, without a call to `memcmp` for the empty ones.
#[inline(always)]
pub(crate) fn same_rest(left: &[u8], right: &[u8]) -> bool {
    left.len() == right.len() && (left.is_empty() || left == right)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_key_is_recovered_from_its_hash() {
        for len in 1..=8 {
            let codec = Codec::new(len);
            let keys =
                (1..=255).map(|seed: u8| (0..len).map(|at| seed.rotate_left(at as u32)).collect());
            for key in keys.chain([Vec::new()]) {
                let mut recovered = Vec::new();
                codec.put_key(codec.subset(&key), &mut recovered);
                assert_eq!(recovered, key);
            }
        }
    }
}
