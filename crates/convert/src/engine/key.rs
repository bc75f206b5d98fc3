//! A subset as the search sees it: a *key* of one or more 64-bit words.
//!
//! Every representation gives a subset exactly one key, so the search hashes and compares keys
//! without knowing what they mean.

use std::hash::{BuildHasher, RandomState};
use std::ops::Range;
use std::sync::LazyLock;

use super::cpu;

/// The keys of consecutive states, end to end.
#[derive(Clone, Copy)]
pub(super) struct Keys<'a> {
    pub(super) words: &'a [u64],
    /// The length of every key, if they all have the same.
    pub(super) fixed_len: Option<usize>,
    /// Otherwise where each key starts, and then where the last one ends.
    pub(super) starts: &'a [usize],
}

impl<'a> Keys<'a> {
    #[inline(always)]
    pub(super) fn count(self) -> usize {
        self.fixed_len.map_or_else(|| self.starts.len() - 1, |len| self.words.len() / len)
    }

    #[inline(always)]
    pub(super) fn get(self, state: usize) -> &'a [u64] {
        self.words_of(state..state + 1)
    }

    #[inline(always)]
    pub(super) fn words_of(self, states: Range<usize>) -> &'a [u64] {
        match self.fixed_len {
            Some(len) => &self.words[states.start * len..][..(states.end - states.start) * len],
            None => &self.words[self.starts[states.start]..self.starts[states.end]],
        }
    }

    /// The keys of some states, counted from the first of them.
    pub(super) fn slice(self, states: Range<usize>) -> Self {
        match self.fixed_len {
            Some(_) => Self { words: self.words_of(states), ..self },
            None => Self { starts: &self.starts[states.start..=states.end], ..self },
        }
    }

    /// The array that is read first to find a state's key, and its bytes for each state.
    #[inline(always)]
    pub(super) fn first_read(self) -> (&'a [u8], usize) {
        match self.fixed_len {
            Some(len) => (bytemuck::cast_slice(self.words), len * size_of::<u64>()),
            None => (bytemuck::cast_slice(self.starts), size_of::<usize>()),
        }
    }

    /// Starts loading what the [first read](Self::first_read) leaves out of a key of a few lines.
    #[inline(always)]
    pub(super) fn prefetch_rest(self, state: usize) {
        let (middle, end) = match self.fixed_len {
            Some(len) => (state * len + len / 2, state * len + len),
            None => (self.starts[state], self.starts[state + 1]),
        };
        if self.fixed_len.is_none_or(|len| len > 8) {
            cpu::prefetch(self.words, middle);
        }
        cpu::prefetch(self.words, end.wrapping_sub(1));
    }
}

/// `left == right` for keys, which are too short for a call to `memcmp` to pay.
#[inline(always)]
pub(super) fn same(left: &[u64], right: &[u64]) -> bool {
    let len = left.len();
    if len != right.len() {
        return false;
    }
    match len {
        // These four places cover each such length, so the exact one need not be predicted.
        1..=4 => {
            let differ = |at: usize| left[at] ^ right[at];
            differ(0) | differ((len - 1) / 2) | differ(len / 2) | differ(len - 1) == 0
        }
        5..=8 => same_ends::<4>(left, right),
        9..=16 => same_ends::<8>(left, right),
        _ => left == right,
    }
}

/// Covers keys of `N` to twice `N` words.
#[inline(always)]
fn same_ends<const N: usize>(left: &[u64], right: &[u64]) -> bool {
    let (last, mut differences) = (left.len() - N, 0);
    for at in 0..N {
        differences |= left[at] ^ right[at] | left[last + at] ^ right[last + at];
    }
    differences == 0
}

/// Appends `key` to `words`, likewise without a call for a short one.
#[inline(always)]
pub(super) fn append(words: &mut Vec<u64>, key: &[u64]) {
    let (len, end) = (key.len(), words.len() + key.len());
    if let [word] = *key {
        words.push(word);
    } else if (2..=4).contains(&len) {
        words.extend_from_slice(&[0, 1, 2, 3].map(|at: usize| key[at.min(len - 1)]));
        words.truncate(end);
    } else {
        words.extend_from_slice(key);
    }
}

/// Hashes keys as a sum with a term for each word, so that vector units can hash many side by side.
///
/// The salts are random. No result depends on a hash, and so no input is unlucky twice.
pub(super) struct KeyHasher {
    salts: [u64; 64],
}

impl KeyHasher {
    pub(super) fn get() -> &'static Self {
        static HASHER: LazyLock<KeyHasher> = LazyLock::new(|| {
            let random = RandomState::new();
            KeyHasher { salts: std::array::from_fn(|at| random.hash_one(at)) }
        });
        &HASHER
    }

    #[inline(always)]
    pub(super) fn hash(&self, key: &[u64]) -> u32 {
        let mut sum = 0_u64;
        for (&word, &salt) in key.iter().zip(&self.salts) {
            sum = sum.wrapping_add(Self::term(word, salt));
        }
        for (at, &word) in key.iter().enumerate().skip(self.salts.len()) {
            sum = sum.wrapping_add(Self::term(word, self.salt(at)));
        }
        Self::finish(sum)
    }

    /// The salt of the word at this place in a key.
    #[inline(always)]
    pub(super) fn salt(&self, at: usize) -> u64 {
        self.salts.get(at).copied().unwrap_or_else(|| mix(mix(self.salts[0] ^ at as u64)))
    }

    /// A term of the NH hash, whose 32-bit multiplications exist on every vector unit.
    #[inline(always)]
    pub(super) fn term(word: u64, salt: u64) -> u64 {
        let salted = word ^ salt;
        (salted & 0xffff_ffff) * (salted >> 32)
    }

    #[inline(always)]
    pub(super) fn finish(sum: u64) -> u32 {
        ((sum ^ sum >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93) >> 32) as u32
    }
}

/// Scatters the bits of `value`, and not linearly: sums of its results are used as hashes.
#[inline]
pub(super) fn mix(value: u64) -> u64 {
    let spread = (value ^ 0x2545_f491_4f6c_dd1d).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (spread ^ spread >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93)
}

/// How a sorted list becomes a key: each number plus one, from the low end of each word, and zeroes
/// to fill the last word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Packing {
    bits: u32,
}

impl Packing {
    pub(super) const SHORT: Self = Self { bits: 16 };
    pub(super) const LONG: Self = Self { bits: 32 };

    /// The tighter one that holds every number below `count`.
    pub(super) fn below(count: usize) -> Self {
        if count <= usize::from(u16::MAX) { Self::SHORT } else { Self::LONG }
    }

    #[inline(always)]
    pub(super) fn words_for(self, numbers: usize) -> usize {
        (numbers * self.bits as usize).div_ceil(64)
    }

    /// Calls `visit` with each word of the key and its place. An empty list has none.
    #[inline(always)]
    pub(super) fn pack(
        self,
        numbers: impl Iterator<Item = u32>,
        mut visit: impl FnMut(usize, u64),
    ) {
        let (mut at, mut word, mut shift) = (0, 0, 0);
        for number in numbers {
            word |= (u64::from(number) + 1) << shift;
            shift += self.bits;
            if shift == 64 {
                visit(at, word);
                (at, word, shift) = (at + 1, 0, 0);
            }
        }
        if shift > 0 {
            visit(at, word);
        }
    }

    /// The numbers in a word, each plus one, and the zeroes that fill it.
    #[inline(always)]
    pub(super) fn fields(self, word: u64) -> impl Iterator<Item = usize> {
        (0..64 / self.bits)
            .map(move |at| (word >> (at * self.bits) & ((1 << self.bits) - 1)) as usize)
    }

    /// Calls `visit` with each number in some keys.
    #[inline(always)]
    pub(super) fn unpack(self, words: &[u64], mut visit: impl FnMut(u32)) {
        for mut word in words.iter().copied() {
            while word != 0 {
                visit((word & ((1 << self.bits) - 1)) as u32 - 1);
                word >>= self.bits;
            }
        }
    }
}
