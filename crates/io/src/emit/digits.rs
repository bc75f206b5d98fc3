//! Decimal digits in a register, without a branch.

/// The first number that has too many digits.
pub(super) const LIMIT: u32 = 100_000_000;

/// The digits of each number below 10,000, a byte each, with the first in the lowest.
static FOUR_DIGITS: [u32; 10_000] = {
    let (mut table, mut number) = ([0; 10_000], 0);
    while number < 10_000 {
        let digits = [number / 1000, number / 100 % 10, number / 10 % 10, number % 10];
        table[number as usize] = digits[0] | digits[1] << 8 | digits[2] << 16 | digits[3] << 24;
        number += 1;
    }
    table
};

/// The text of a number below [`LIMIT`] with zero bytes after it, and its length.
#[inline]
pub(super) fn digits(number: u32) -> ([u8; 8], usize) {
    let four_of = |part: u32| u64::from(FOUR_DIGITS[part as usize]);
    let ones = four_of(number / 10_000) | four_of(number % 10_000) << 32;
    let leading_zeros = (ones | 1 << 56).trailing_zeros() as usize / 8;
    let text = (ones | u64::from_le_bytes([b'0'; 8])) >> (8 * leading_zeros);
    (text.to_le_bytes(), 8 - leading_zeros)
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_are_written_as_fmt_writes_them() {
        for number in (0..10_000).flat_map(|four| [four, four * 10_000, four * 10_001]) {
            let (text, len) = super::digits(number);
            assert_eq!(&text[..len], number.to_string().as_bytes());
        }
    }
}
