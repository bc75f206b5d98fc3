//! The work that splitting may do. A short text can describe a huge partition, so it is bounded.

use std::cell::Cell;

use super::refusal::Refusal;
use crate::{Budget, Meter};

/// The work allowed, in visits to nodes or ranges: so much, and more for each byte of input.
const BASE_WORK: usize = 1 << 24;
const WORK_PER_BYTE: usize = 128;
/// A visit takes as long as this many of a [`Meter`]'s units.
const UNITS_PER_VISIT: usize = 8;

/// The work that is left to one split, and the meter that holds its memory.
pub(super) struct Allowance<'a> {
    work_left: Cell<usize>,
    pub(super) meter: Meter<'a>,
}

impl<'a> Allowance<'a> {
    pub(super) fn new(input_bytes: usize, budget: &'a Budget) -> Self {
        let allowance = Self { work_left: Cell::new(0), meter: Meter::new(budget) };
        allowance.renew(input_bytes);
        allowance
    }

    /// Starts afresh, for an input of this many bytes.
    pub(super) fn renew(&self, input_bytes: usize) {
        self.work_left.set(BASE_WORK.saturating_add(input_bytes.saturating_mul(WORK_PER_BYTE)));
    }

    /// One with the work that is left to this, and a meter of its own.
    pub(super) fn fork(&self) -> Self {
        Self { work_left: self.work_left.clone(), meter: Meter::new(self.meter.budget()) }
    }

    pub(super) fn left(&self) -> usize {
        self.work_left.get()
    }

    /// Once this has failed, it fails until the allowance is renewed.
    pub(super) fn spend(&self, work: usize) -> Result<(), Refusal> {
        self.meter.spend(work.saturating_mul(UNITS_PER_VISIT))?;
        let left = self.work_left.get().checked_sub(work);
        self.work_left.set(left.unwrap_or(0));
        left.map(drop).ok_or(Refusal::Intricate)
    }
}
