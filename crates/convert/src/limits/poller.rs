//! Keeps a loop of many small steps responsive without reading the clock in each.

use super::guard::Guard;
use crate::error::Error;

/// About a tenth of a millisecond, where a unit is one move or member handled.
const WORK_PER_POLL: usize = 1 << 15;

/// Adds up the work of one thread, and [polls](Guard::poll) whenever enough has been done.
#[derive(Default)]
pub(crate) struct Poller {
    work: usize,
}

impl Poller {
    #[inline]
    pub(crate) fn count(&mut self, work: usize, guard: &Guard) -> Result<(), Error> {
        self.work += work + 1;
        if self.work < WORK_PER_POLL {
            return Ok(());
        }
        self.work = 0;
        guard.poll()
    }
}
