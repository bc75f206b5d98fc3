//! What the threads of a search synchronize with. Under `--cfg loom`, tests get the model checker's
//! versions, so that `search/models.rs` checks the very code that ships.

#[cfg(not(all(test, loom)))]
pub(super) use std::sync::{Mutex, MutexGuard, atomic};

#[cfg(all(test, loom))]
pub(super) use loom::sync::{Mutex, MutexGuard, atomic};

/// A model has no clock, and gains nothing by spinning.
pub(super) const IS_MODEL: bool = cfg!(all(test, loom));

pub(super) fn yield_now() {
    #[cfg(all(test, loom))]
    loom::thread::yield_now();
    #[cfg(not(all(test, loom)))]
    std::thread::yield_now();
}
