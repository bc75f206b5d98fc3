//! Turns a word of each of 256 subsets into a vector for each of 64 NFA states, and back.
//!
//! That is four 64 × 64 transpositions at once, one in each lane of a vector.
//! The code is plain loops over words, shaped so that the compiler vectorizes them for any target.

use bytemuck::{Pod, Zeroable};

/// The words in a vector.
pub(super) const WORDS: usize = 4;

/// Four squares, interleaved: word `row * WORDS + square` is a row of one of them.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct BitMatrix(pub(super) [u64; 64 * WORDS]);

#[expect(unsafe_code, reason = "deriving this would pull in a procedural macro")]
// SAFETY: a matrix is only words, and its size is a multiple of its alignment, so it has no padding.
unsafe impl Pod for BitMatrix {}
#[expect(unsafe_code, reason = "as above")]
// SAFETY: a word may be zero.
unsafe impl Zeroable for BitMatrix {}

/// An eighth of a matrix.
const BAND: usize = 8 * WORDS;

impl BitMatrix {
    pub(super) const ZERO: Self = Self([0; 64 * WORDS]);

    /// The rows of some matrices, end to end.
    #[inline(always)]
    pub(super) fn vectors(matrices: &[Self]) -> &[[u64; WORDS]] {
        bytemuck::cast_slice(matrices)
    }

    #[inline(always)]
    pub(super) fn vectors_mut(matrices: &mut [Self]) -> &mut [[u64; WORDS]] {
        bytemuck::cast_slice_mut(matrices)
    }

    /// Six rounds swap ever smaller quadrants, three at a time in registers.
    ///
    /// Each half pairs rows of different bands. Regrouping moves the rows that the second half
    /// pairs into different bands, and moves them back afterwards.
    #[inline(always)]
    pub(super) fn transpose(&mut self, spare: &mut Self) {
        self.three_rounds::<8>();
        spare.regroup(self);
        spare.three_rounds::<1>();
        self.regroup(spare);
    }

    #[inline(always)]
    fn three_rounds<const WIDTH: usize>(&mut self) {
        for word in 0..BAND {
            let mut rows: [u64; 8] = std::array::from_fn(|band| self.0[band * BAND + word]);
            swap_quadrants(&mut rows, [0, 1, 2, 3], 4, 4 * WIDTH);
            swap_quadrants(&mut rows, [0, 1, 4, 5], 2, 2 * WIDTH);
            swap_quadrants(&mut rows, [0, 2, 4, 6], 1, WIDTH);
            for (band, row) in rows.into_iter().enumerate() {
                self.0[band * BAND + word] = row;
            }
        }
    }

    #[inline(always)]
    fn regroup(&mut self, from: &Self) {
        let (to, from) = (self.0.as_chunks_mut::<WORDS>().0, from.0.as_chunks::<WORDS>().0);
        for band in 0..8 {
            for row in 0..8 {
                to[band * 8 + row] = from[row * 8 + band];
            }
        }
    }
}

#[inline(always)]
fn swap_quadrants(rows: &mut [u64; 8], upper_rows: [usize; 4], distance: usize, width: usize) {
    // `width` ones, then `width` zeroes, and so on.
    let low_halves = u64::MAX / ((1 << width) + 1);
    for upper in upper_rows {
        let change = (rows[upper] >> width ^ rows[upper + distance]) & low_halves;
        rows[upper] ^= change << width;
        rows[upper + distance] ^= change;
    }
}
