//! Writes a subset as bytes that depend on nothing but its members, so that they can be compared
//! across threads, processes and runs.
//!
//! A key has one of two forms, which its length tells apart: a bitset with a bit for each state or,
//! if they are few and shorter, the runs of members as variable-length numbers. The empty subset has
//! the empty key.

use std::ops::Range;

use powerset_core::raw::bits::{self, ones};

/// Changes whenever the key of some subset does. Whoever stores keys should store this too.
pub const KEY_VERSION: u32 = 1;

/// A run takes so much longer to write and read than a byte of a bitset that it counts as this many.
const BYTES_OF_A_RUN: usize = 3;

/// The keys of one graph.
#[derive(Clone, Copy)]
pub(super) struct KeyFormat {
    pub(super) bitset_len: usize,
}

impl KeyFormat {
    pub(super) fn new(state_count: usize) -> Self {
        Self { bitset_len: state_count.div_ceil(8).max(1) }
    }

    /// Whether a subset with so many `runs` is worth writing as those. Beside a bitset of one word
    /// they would save a few bytes at best.
    #[inline]
    fn suits_runs(self, runs: impl FnOnce() -> usize) -> bool {
        self.bitset_len > 8 && BYTES_OF_A_RUN * runs() < self.bitset_len
    }

    /// Replaces `key` by that of some members, which are in order.
    pub(super) fn write(self, members: &[u32], key: &mut Vec<u8>) {
        key.clear();
        let gaps = || members.windows(2).filter(|pair| pair[0] + 1 != pair[1]).count();
        if self.suits_runs(|| gaps() + 1) {
            let mut next = 0;
            for run in members.chunk_by(|&left, &right| left + 1 == right) {
                let (first, len) = (u64::from(run[0]), run.len() as u64);
                push_number(key, (first - next) << 1 | u64::from(len > 1));
                if len > 1 {
                    push_number(key, len - 2);
                }
                next = first + len;
            }
        }
        if !members.is_empty() && !(1..self.bitset_len).contains(&key.len()) {
            key.clear();
            key.resize(self.bitset_len, 0);
            for member in members.iter().map(|&member| member as usize) {
                key[member / 8] |= 1 << (member % 8);
            }
        }
    }

    /// [`write`](Self::write) for a bitset that is not empty. `members` is working memory.
    #[inline]
    pub(super) fn write_bits(self, words: &[u64], members: &mut Vec<u32>, key: &mut Vec<u8>) {
        let runs = || {
            let before = std::iter::once(&0).chain(words);
            let starts =
                words.iter().zip(before).map(|(bits, low)| bits & !(bits << 1 | low >> 63));
            starts.map(|bits| bits.count_ones() as usize).sum()
        };
        if !self.suits_runs(runs) {
            key.clear();
            words.iter().for_each(|word| key.extend_from_slice(&word.to_le_bytes()));
            key.truncate(self.bitset_len);
            return;
        }
        members.clear();
        for (word, &bits) in words.iter().enumerate() {
            members.extend(ones(bits).map(|bit| (word * 64 + bit) as u32));
        }
        self.write(members, key);
    }

    /// Calls `visit` with each member, in order.
    #[inline]
    pub(super) fn read(self, key: &[u8], mut visit: impl FnMut(u32)) {
        if key.len() == self.bitset_len {
            for (word, bytes) in key.chunks(8).enumerate() {
                ones(to_word(bytes)).for_each(|bit| visit((word * 64 + bit) as u32));
            }
            return;
        }
        runs(key).for_each(|run| run.for_each(&mut visit));
    }

    /// Sets the members' bits in `words`, which are all zero.
    #[inline]
    pub(super) fn read_bits(self, key: &[u8], words: &mut [u64]) {
        if key.len() == self.bitset_len {
            words.iter_mut().zip(key.chunks(8)).for_each(|(word, bytes)| *word = to_word(bytes));
        } else {
            self.read(key, |member| bits::insert(words, member as usize));
        }
    }
}

/// The runs of members in a key that is not a bitset.
#[inline]
pub(super) fn runs(mut key: &[u8]) -> impl Iterator<Item = Range<u32>> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let head = (!key.is_empty()).then(|| take_number(&mut key))?;
        let first = next + (head >> 1) as u32;
        next = first + if head & 1 == 1 { take_number(&mut key) as u32 + 2 } else { 1 };
        Some(first..next)
    })
}

#[inline]
fn to_word(bytes: &[u8]) -> u64 {
    match bytes.try_into() {
        Ok(whole) => u64::from_le_bytes(whole),
        Err(_) => bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

/// Seven bits to a byte, lowest first. The top bit says that more follow.
#[inline]
fn push_number(key: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        key.push(number as u8 | 0x80);
        number >>= 7;
    }
    key.push(number as u8);
}

#[inline]
fn take_number(key: &mut &[u8]) -> u64 {
    let (mut number, mut shift) = (0, 0);
    while let Some(&byte) = key.split_off_first() {
        number |= u64::from(byte & 0x7f).unbounded_shl(shift);
        if byte < 0x80 {
            break;
        }
        shift += 7;
    }
    number
}
