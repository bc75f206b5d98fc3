//! Finds out whether the system has memory for us before an allocation depends on it.
//!
//! Under `ulimit -v` or without overcommit, an allocation can fail far below the budget's limit, and
//! most of Rust's collections then abort. So the budget first asks for a larger block, and gives it
//! back untouched. That costs two system calls for every [`AMPLE`] margin's worth of growth.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// What is asked for beyond the need. Freeing a block this large leaves glibc's tuning alone.
const AMPLE: u64 = 64 << 20;
/// Asked for where that is refused. It covers what is allocated without being reserved.
const SCANT: u64 = 4 << 20;
/// One part in this many of a margin may be reserved before the system is asked again.
const TRUSTED_SHARE: u64 = 8;

/// The bytes that may yet be reserved on the strength of the system's last answer.
#[derive(Debug)]
pub(super) struct SystemCredit(AtomicU64);

impl Default for SystemCredit {
    /// A small call never asks.
    fn default() -> Self {
        Self(AtomicU64::new(SCANT / TRUSTED_SHARE))
    }
}

impl SystemCredit {
    pub(super) fn would_grant(&self, bytes: u64) -> bool {
        self.0.fetch_update(Relaxed, Relaxed, |credit| credit.checked_sub(bytes)).is_ok()
            || self.ask(bytes)
    }

    #[cold]
    fn ask(&self, bytes: u64) -> bool {
        let margin = [AMPLE, SCANT].into_iter().find(|it| can_allocate(bytes.saturating_add(*it)));
        self.0.store(margin.unwrap_or(0) / TRUSTED_SHARE, Relaxed);
        margin.is_some()
    }
}

#[expect(
    unsafe_code,
    reason = "a program's own allocator would count the block, or end on a refusal"
)]
fn can_allocate(bytes: u64) -> bool {
    let layout = usize::try_from(bytes).ok().and_then(|bytes| Layout::array::<u8>(bytes).ok());
    let Some(layout) = layout.filter(|layout| layout.size() > 0) else { return false };
    // SAFETY: the layout is not empty, and the block is freed by the allocator that gave it.
    unsafe {
        // The compiler would otherwise take an unused allocation to succeed.
        let block = std::hint::black_box(System.alloc(layout));
        if !block.is_null() {
            System.dealloc(block, layout);
        }
        !block.is_null()
    }
}
