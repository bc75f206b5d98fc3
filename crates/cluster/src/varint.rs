//! Numbers in as few bytes as they need, of which every file and message here is made.
//!
//! The trailing zeros of the first byte give the length, so that neither direction has a loop.
//! Frames and messages have passed a checksum before they are parsed, so reading does not fail.

/// Appends numbers and byte strings for a [`Cursor`] to read.
pub(crate) trait Put {
    /// The low `width` bytes of `value`.
    fn put_fixed(&mut self, value: u64, width: usize);
    fn put(&mut self, value: u64);
    fn put_bytes(&mut self, bytes: &[u8]);
}

impl Put for Vec<u8> {
    #[inline(always)]
    fn put_fixed(&mut self, value: u64, width: usize) {
        let end = self.len() + width;
        self.extend_from_slice(&value.to_le_bytes());
        self.truncate(end);
    }

    #[inline(always)]
    fn put(&mut self, value: u64) {
        let width = (value | 1).ilog2() as usize / 7 + 1;
        if width <= 8 {
            self.put_fixed((value << 1 | 1) << (width - 1), width);
        } else {
            self.push(0);
            self.put_fixed(value, 8);
        }
    }

    #[inline]
    fn put_bytes(&mut self, bytes: &[u8]) {
        self.put(bytes.len() as u64);
        self.extend_from_slice(bytes);
    }
}

/// The bytes that have not been read yet.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a>(pub(crate) &'a [u8]);

impl<'a> Cursor<'a> {
    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline(always)]
    pub(crate) fn fixed(&mut self, width: usize) -> u64 {
        let word = self.peek();
        self.0 = &self.0[width..];
        word & u64::MAX >> (64 - 8 * width)
    }

    #[inline(always)]
    pub(crate) fn number(&mut self) -> u64 {
        let word = self.peek();
        let width = word.trailing_zeros() as usize + 1;
        if width > 8 {
            self.take(1);
            return self.fixed(8);
        }
        self.0 = &self.0[width..];
        word << (64 - 8 * width) >> (64 - 7 * width)
    }

    /// A number that counts or indexes things in memory.
    #[inline(always)]
    pub(crate) fn index(&mut self) -> usize {
        self.number() as usize
    }

    #[inline(always)]
    pub(crate) fn flag(&mut self) -> bool {
        self.take(1)[0] != 0
    }

    #[inline(always)]
    pub(crate) fn bytes(&mut self) -> &'a [u8] {
        let len = self.index();
        self.take(len)
    }

    #[inline(always)]
    pub(crate) fn take(&mut self, len: usize) -> &'a [u8] {
        let (taken, rest) = self.0.split_at(len);
        self.0 = rest;
        taken
    }

    #[inline(always)]
    fn peek(&self) -> u64 {
        self.0.first_chunk().map_or_else(|| short_word(self.0), |&word| u64::from_le_bytes(word))
    }
}

/// Up to eight bytes as a little-endian number.
#[inline]
pub(crate) fn short_word(bytes: &[u8]) -> u64 {
    match (bytes.first_chunk(), bytes.last_chunk()) {
        (Some(&low), Some(&high)) => {
            let [low, high] = [low, high].map(|half| u64::from(u32::from_le_bytes(half)));
            low | high << (8 * (bytes.len() - 4))
        }
        _ => bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_every_length_come_back() {
        let powers = (0..64).map(|bit| 1_u64 << bit);
        let numbers: Vec<_> = powers.flat_map(|it| [it - 1, it, it | (it - 1)]).rev().collect();
        let mut bytes = Vec::new();
        numbers.iter().for_each(|&number| bytes.put(number));
        let mut cursor = Cursor(&bytes);
        assert!(numbers.iter().all(|&number| cursor.number() == number));
        assert!(cursor.is_empty());
    }
}
