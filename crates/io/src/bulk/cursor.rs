//! Takes a line apart eight bytes at a time, so that a short field costs no branch on its length.
//!
//! Every step fails near the end of a block, which only leaves the last line to the reader.

use std::ops::Range;

const ONES: u64 = u64::from_le_bytes([1; 8]);

pub(crate) struct Cursor<'a> {
    pub(super) block: &'a [u8],
    pub(super) at: usize,
}

impl<'a> Cursor<'a> {
    /// Takes a decimal of up to nine digits without a leading zero, so that it has one spelling.
    #[inline(always)]
    pub(crate) fn number(&mut self) -> Option<u32> {
        let values = self.peek()? ^ (ONES * u64::from(b'0'));
        let no_digits = (values | values.wrapping_add(ONES * 0x76)) & (ONES * 0x80);
        let length = no_digits.trailing_zeros() / 8;
        if length == 0 || (values as u8 == 0 && length > 1) {
            return None;
        }
        // Each step joins neighbouring lanes, from eight of one digit to one of eight.
        let ones = values << (64 - 8 * length);
        let twos = (ones.wrapping_mul(10) + (ones >> 8)) & 0x00ff_00ff_00ff_00ff;
        let fours = (twos.wrapping_mul(100) + (twos >> 16)) & 0x0000_ffff_0000_ffff;
        let mut number = (fours.wrapping_mul(10_000) + (fours >> 32)) as u32;
        self.at += length as usize;
        if length == 8
            && let Some(ninth @ b'0'..=b'9') = self.block.get(self.at)
        {
            number = 10 * number + u32::from(ninth - b'0');
            self.at += 1;
        }
        Some(number)
    }

    /// Takes `prefix` and a number.
    #[inline(always)]
    pub(crate) fn state(&mut self, prefix: &str) -> Option<u32> {
        self.expect(prefix.as_bytes())?;
        self.number()
    }

    #[inline(always)]
    pub(crate) fn expect(&mut self, wanted: &[u8]) -> Option<()> {
        // A few bytes or none, for which a loop beats a call to `memcmp`.
        let is_next = self.block.get(self.at..self.at + wanted.len())?.iter().eq(wanted);
        is_next.then(|| self.at += wanted.len())
    }

    /// Takes the bytes before the next `stop` or line feed.
    #[inline(always)]
    pub(crate) fn until(&mut self, stop: u8) -> Option<Range<usize>> {
        let start = self.at;
        loop {
            let word = self.peek()?;
            let matches = |byte: u8| {
                let differences = word ^ (ONES * u64::from(byte));
                differences.wrapping_sub(ONES) & !differences & (ONES * 0x80)
            };
            let found = matches(stop) | matches(b'\n');
            self.at += found.trailing_zeros() as usize / 8;
            if found != 0 {
                return Some(start..self.at);
            }
        }
    }

    /// Takes the bytes before the last `stop` of the line.
    #[inline(always)]
    pub(crate) fn until_last(&mut self, stop: u8) -> Option<Range<usize>> {
        let line = self.until(b'\n')?;
        self.at = line.start + self.block[line.clone()].iter().rposition(|&byte| byte == stop)?;
        Some(line.start..self.at)
    }

    #[inline(always)]
    pub(super) fn end_line(&mut self) -> Option<()> {
        self.expect(b"\n").or_else(|| self.expect(b"\r\n"))
    }

    #[inline(always)]
    fn peek(&self) -> Option<u64> {
        Some(u64::from_le_bytes(*self.block.get(self.at..)?.first_chunk()?))
    }
}
