//! Sets of bytes, as 256 bits.

use std::ops::{BitAnd, BitOr, Not, RangeInclusive};

use powerset_core::raw::bits;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ByteSet([u64; 4]);

impl ByteSet {
    pub(crate) const EMPTY: Self = Self([0; 4]);
    pub(crate) const ALL: Self = Self([u64::MAX; 4]);

    pub(crate) fn of(byte: u8) -> Self {
        let mut words = [0; 4];
        bits::insert(&mut words, byte.into());
        Self(words)
    }

    pub(crate) fn range(bytes: RangeInclusive<u8>) -> Self {
        let below = |end: u32| {
            let word = |first: u32| !u64::MAX.unbounded_shl(end.saturating_sub(first));
            Self([0, 64, 128, 192].map(word))
        };
        below(u32::from(*bytes.end()) + 1) & !below(u32::from(*bytes.start()))
    }

    pub(crate) fn is_empty(self) -> bool {
        self == Self::EMPTY
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = u8> {
        bits::members(self.0).map(|byte| byte as u8)
    }

    pub(crate) fn ranges(self) -> Vec<RangeInclusive<u32>> {
        let bytes: Vec<u32> = self.iter().map(u32::from).collect();
        bytes.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..=run[run.len() - 1]).collect()
    }
}

impl BitOr for ByteSet {
    type Output = Self;

    fn bitor(self, that: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | that.0[word]))
    }
}

impl BitAnd for ByteSet {
    type Output = Self;

    fn bitand(self, that: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & that.0[word]))
    }
}

impl Not for ByteSet {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0.map(|word| !word))
    }
}

/// The union.
impl FromIterator<Self> for ByteSet {
    fn from_iter<I: IntoIterator<Item = Self>>(sets: I) -> Self {
        sets.into_iter().fold(Self::EMPTY, BitOr::bitor)
    }
}
