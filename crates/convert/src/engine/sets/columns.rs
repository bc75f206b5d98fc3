//! Sorts sixteen columns of numbers side by side, four of each at a time.
//!
//! AVX2 is spelled out, since whether the compiler vectorizes the plain loops well depends on the
//! settings of the build.

use std::array::from_fn;

pub(super) const COLUMNS: usize = 16;
/// How many numbers of each column one pass finds.
pub(super) const PER_PASS: usize = 4;
/// No number. It sorts last.
pub(super) const NONE: u16 = u16::MAX;

pub(super) type Vector = [u16; COLUMNS];

/// Finds the four least distinct numbers of each column, in order, and says whether there are more.
/// Those are left in `stack`, below its first four rows.
#[inline(always)]
pub(super) fn take_least(stack: &mut [Vector]) -> ([Vector; PER_PASS], bool) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[expect(unsafe_code, reason = "measured in docs/engine.md")]
        // SAFETY: the processor has just been found to support it.
        return unsafe { take_least_with_avx2(stack) };
    }
    take_least_anywhere(stack)
}

#[inline(never)]
fn take_least_anywhere(stack: &mut [Vector]) -> ([Vector; PER_PASS], bool) {
    let (mut least, mut left) = ([[NONE; COLUMNS]; PER_PASS], [NONE; COLUMNS]);
    for row in stack {
        let mut passing = *row;
        for kept in &mut least {
            let distinct: Vector =
                from_fn(|at| if passing[at] == kept[at] { NONE } else { passing[at] });
            passing = from_fn(|at| distinct[at].max(kept[at]));
            *kept = from_fn(|at| distinct[at].min(kept[at]));
        }
        *row = passing;
        left = from_fn(|at| left[at] & passing[at]);
    }
    (least, left != [NONE; COLUMNS])
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
#[inline]
fn take_least_with_avx2(stack: &mut [Vector]) -> ([Vector; PER_PASS], bool) {
    use std::arch::x86_64::*;

    let none = _mm256_set1_epi16(NONE.cast_signed());
    let (mut least, mut left) = ([none; PER_PASS], none);
    for row in stack {
        let mut passing: __m256i = bytemuck::cast(*row);
        for kept in &mut least {
            let distinct = _mm256_or_si256(passing, _mm256_cmpeq_epi16(passing, *kept));
            passing = _mm256_max_epu16(distinct, *kept);
            *kept = _mm256_min_epu16(distinct, *kept);
        }
        *row = bytemuck::cast(passing);
        left = _mm256_and_si256(left, passing);
    }
    (bytemuck::cast(least), _mm256_testc_si256(left, none) == 0)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::engine::key::mix;

    #[test]
    fn each_version_finds_the_least_and_leaves_the_rest() {
        for seed in 0..200_u64 {
            let number = |at: usize| match mix(seed << 16 | at as u64) >> 32 & 15 {
                0..3 => NONE,
                other => other as u16 * 4000,
            };
            let rows = Vec::from_iter(
                (0..seed as usize % 12).map(|row| from_fn(|at| number(row * COLUMNS + at))),
            );
            let column = |rows: &[Vector], at: usize| {
                BTreeSet::from_iter(rows.iter().map(|row| row[at]).filter(|&it| it != NONE))
            };
            for version in [take_least, take_least_anywhere] {
                let mut stack = rows.clone();
                let (least, has_more) = version(&mut stack);
                let rest = stack.get(PER_PASS..).unwrap_or_default();
                assert_eq!(has_more, (0..COLUMNS).any(|at| column(&rows, at).len() > PER_PASS));
                for at in 0..COLUMNS {
                    let mut all = column(&rows, at);
                    assert_eq!(
                        least.map(|row| row[at]),
                        from_fn(|_| all.pop_first().unwrap_or(NONE))
                    );
                    assert_eq!(column(rest, at), all);
                }
            }
        }
    }
}
