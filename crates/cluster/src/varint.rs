//! Numbers in as few bytes as they need, of which every file and message here is made.
//!
//! The trailing zeros of the first byte give the length, so that neither direction has a loop.
//! Frames and messages have passed a checksum before they are parsed, so reading does not fail.

/// Appends numbers and byte strings for a [`Cursor`] to read.
pub(crate) trait Put {
    /// The low `width` bytes of `value`.
    fn put_fixed(&mut self, value: u64, width: usize);
    fn put(&mut self, value: u64);
    /// [`put`](Self::put), but quicker if nearly all values take one byte.
    fn put_small(&mut self, value: u64);
    fn put_bytes(&mut self, bytes: &[u8]);
    /// A list, each in as many bits as the greatest needs.
    fn put_packed(&mut self, numbers: &[u32]);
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

    #[inline(always)]
    fn put_small(&mut self, value: u64) {
        if value < 0x80 { self.push((value as u8) << 1 | 1) } else { self.put(value) }
    }

    #[inline]
    fn put_bytes(&mut self, bytes: &[u8]) {
        self.put(bytes.len() as u64);
        self.extend_from_slice(bytes);
    }

    fn put_packed(&mut self, numbers: &[u32]) {
        let bits = u32::BITS - numbers.iter().fold(0, |all, number| all | number).leading_zeros();
        self.put(numbers.len() as u64);
        self.put(bits.into());
        let (mut word, mut used) = (0, 0);
        for &number in numbers {
            (word, used) = (word | u64::from(number) << used, used + bits);
            if used >= 32 {
                self.put_fixed(word, 4);
                (word, used) = (word >> 32, used - 32);
            }
        }
        self.put_fixed(word, used.div_ceil(8) as usize);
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

    /// [`number`](Self::number), but quicker if nearly all take one byte.
    #[inline(always)]
    pub(crate) fn small(&mut self) -> u64 {
        if self.0[0] & 1 == 1 { u64::from(self.take(1)[0] >> 1) } else { self.number() }
    }

    /// A number that counts or indexes things in memory.
    #[inline(always)]
    pub(crate) fn index(&mut self) -> usize {
        self.number() as usize
    }

    #[inline(always)]
    pub(crate) fn packed(&mut self) -> impl ExactSizeIterator<Item = usize> + use<'a> {
        let (len, bits) = (self.index(), self.index());
        let (bytes, mask) = (self.take((len * bits).div_ceil(8)), (1 << bits) - 1);
        (0..len).map(move |index| {
            let start = index * bits;
            (Cursor(&bytes[start / 8..]).peek() >> (start % 8) & mask) as usize
        })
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

/// How many bytes a number of up to `greatest` takes, if its width is fixed.
pub(crate) fn width_of(greatest: u64) -> usize {
    (greatest | 1).ilog2() as usize / 8 + 1
}

/// Up to eight bytes as a little-endian number.
#[inline]
pub(crate) fn short_word(bytes: &[u8]) -> u64 {
    match (bytes.first_chunk(), bytes.last_chunk()) {
        (Some(&low), Some(&high)) => {
            let [low, high] = [low, high].map(|half| u64::from(u32::from_le_bytes(half)));
            low | high << (8 * (bytes.len() - 4))
        }
        _ if bytes.is_empty() => 0,
        _ => [0, bytes.len() / 2, bytes.len() - 1]
            .into_iter()
            .fold(0, |word, at| word | u64::from(bytes[at]) << (8 * at)),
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

    #[test]
    fn packed_lists_of_every_width_come_back() {
        for (bits, len) in (0..=32).flat_map(|bits| [0, 1, 8, 37].map(|len| (bits, len))) {
            let number = |index: u32| (!index.wrapping_mul(0x0123_4567)).unbounded_shr(32 - bits);
            let (numbers, mut bytes) = (Vec::from_iter((0..len).map(number)), Vec::new());
            bytes.put_packed(&numbers);
            let mut cursor = Cursor(&bytes);
            assert!(cursor.packed().eq(numbers.iter().map(|&number| number as usize)));
            assert!(cursor.is_empty());
        }
    }
}
