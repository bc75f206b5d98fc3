//! The ways to store a subset and to find its successors.
//!
//! To the driver a subset is a *key*: a short slice that only its representation understands. A
//! representation turns known keys into *candidates*, the keys of their successors, a few hundred
//! at a time, so that the driver can overlap the cache misses of looking them up.

mod bits;
mod block;
mod lists;
mod member;
mod roaring;
mod slices;
mod sorted;

use std::hash::{BuildHasher, RandomState};
use std::ops::Range;

use powerset_core::raw::NO_MOVE;

pub(super) use self::bits::Bits;
pub(super) use self::lists::{Lists, Scratch as ListScratch};
pub(super) use self::member::Member;
pub(super) use self::roaring::Roaring;
pub(super) use self::slices::{LANES, Slices};
pub(super) use self::sorted::Sorted;
use super::driver::Keys;

/// How many candidates to gather before they are looked up.
const GROUP: usize = 256;

pub(super) trait Representation: Send + Sync {
    /// What keys are made of.
    type Unit: Copy + Default + Send + Sync;
    /// One thread's working memory.
    type Scratch: Send;

    /// How many subsets it expands for the price of one.
    const LANES: usize = 1;

    /// The length of every key, if that is fixed.
    #[inline(always)]
    fn key_len(&self) -> Option<usize> {
        None
    }

    fn scratch(&self) -> Self::Scratch;

    /// The most that a [`scratch`](Self::scratch) grows to.
    fn scratch_bytes(&self) -> usize;

    /// The hash and key of a subset, given its distinct members.
    fn encode(&self, members: Vec<u32>) -> (u32, Vec<Self::Unit>);

    /// The members of a subset, in any order.
    fn decode(&self, key: &[Self::Unit]) -> Vec<u32>;

    fn is_accepting(&self, key: &[Self::Unit]) -> bool;

    /// Whether two keys stand for one subset.
    fn same(&self, scratch: &mut Self::Scratch, left: &[Self::Unit], right: &[Self::Unit]) -> bool;

    /// Fills `out` with the next group of successors of `states`, or returns false if none is left.
    ///
    /// `step` starts at 0 and is the representation's to advance. A sparse table needs candidates
    /// in order of state and then class; a dense one takes them in any order.
    fn successors(
        &self,
        scratch: &mut Self::Scratch,
        sources: Sources<'_, Self::Unit>,
        step: &mut usize,
        out: &mut Candidates<Self::Unit>,
    ) -> bool;
}

/// The consecutive known subsets that are being expanded.
#[derive(Clone, Copy)]
pub(super) struct Sources<'a, U> {
    pub(super) keys: Keys<'a, U>,
    pub(super) first: usize,
    pub(super) count: usize,
}

impl<'a, U> Sources<'a, U> {
    #[inline]
    fn key(&self, source: usize) -> &'a [U] {
        self.keys.get(self.first + source)
    }
}

/// The successor of one source on one class.
#[derive(Clone, Default)]
pub(super) struct Candidate {
    /// Counts from the first of the [`Sources`].
    pub(super) source: u32,
    pub(super) class: u32,
    pub(super) hash: u32,
    /// The state that it probably is, if any; the driver's to fill.
    pub(super) guess: u32,
    pub(super) key: Range<usize>,
}

impl Candidate {
    #[inline]
    fn new(source: usize, class: usize, hash: u32, key: Range<usize>) -> Self {
        Self { source: source as u32, class: class as u32, hash, guess: NO_MOVE, key }
    }
}

#[derive(Default)]
pub(super) struct Candidates<U> {
    pub(super) items: Vec<Candidate>,
    /// Holds the keys; what lies outside them is left over from earlier groups.
    pub(super) units: Vec<U>,
    /// Roughly how many processor cycles it took to make them.
    pub(super) work: u64,
}

/// The positions of the bits that are set.
#[inline(always)]
pub(super) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(lowest)
    })
}

/// Scatters the bits of `value`, and not linearly: sums of its results are used as hashes.
#[inline]
pub(super) fn mix(value: u64) -> u64 {
    let spread = (value ^ 0x2545_f491_4f6c_dd1d).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (spread ^ spread >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93)
}

#[inline]
fn finish_hash(sum: u64) -> u32 {
    ((sum ^ sum >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93) >> 32) as u32
}

/// No result depends on a hash, so each run may use its own, and no input is unlucky twice.
fn random_seed() -> u64 {
    RandomState::new().hash_one(0)
}
