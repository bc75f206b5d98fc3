//! The work that splitting may do. A short text can describe a huge partition, so it is bounded.

use std::cell::Cell;

use super::refusal::Refusal;

/// Hears how many more bytes are about to be allocated, and says whether to go on.
///
/// This is how a caller's limits reach a crate that knows no clock and no budget.
pub(crate) type Watch<'a> = &'a dyn Fn(usize) -> bool;

pub(crate) const UNWATCHED: Watch<'static> = &|_| true;

/// The work allowed, in visits to nodes or ranges: so much, and more for each byte of input.
const BASE_WORK: usize = 1 << 24;
const WORK_PER_BYTE: usize = 128;
const WORK_BETWEEN_WATCHES: usize = 1 << 12;

/// The work that is left, and the bytes that the watch has yet to hear of.
pub(super) struct Effort<'a> {
    work_left: Cell<usize>,
    unwatched_work: Cell<usize>,
    unwatched_bytes: Cell<usize>,
    is_stopped: Cell<bool>,
    watch: Watch<'a>,
}

impl<'a> Effort<'a> {
    pub(super) fn new(input_bytes: usize, watch: Watch<'a>) -> Self {
        let (work_left, unwatched_work, unwatched_bytes, is_stopped) = Default::default();
        let effort = Self { work_left, unwatched_work, unwatched_bytes, is_stopped, watch };
        effort.renew(input_bytes);
        effort
    }

    /// Starts a new allowance, for an input of this many bytes.
    pub(super) fn renew(&self, input_bytes: usize) {
        self.work_left.set(BASE_WORK.saturating_add(input_bytes.saturating_mul(WORK_PER_BYTE)));
    }

    /// Notes memory that stays in use until the split is over.
    pub(super) fn keep(&self, bytes: usize) {
        self.unwatched_bytes.update(|so_far| so_far + bytes);
    }

    /// Once this has failed, it fails until the allowance is renewed.
    pub(super) fn spend(&self, work: usize) -> Result<(), Refusal> {
        self.unwatched_work.update(|so_far| so_far + work);
        if self.unwatched_work.get() >= WORK_BETWEEN_WATCHES && !self.is_stopped.get() {
            self.unwatched_work.set(0);
            self.is_stopped.set(!(self.watch)(self.unwatched_bytes.take()));
        }
        if self.is_stopped.get() {
            return Err(Refusal::Stopped);
        }
        let left = self.work_left.get().checked_sub(work);
        self.work_left.set(left.unwrap_or(0));
        left.map(drop).ok_or(Refusal::Intricate)
    }
}
