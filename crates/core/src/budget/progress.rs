//! What a running call tells its caller, and what a failed one leaves in its error.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

const REPORT_INTERVAL_MILLIS: u64 = 50;

/// How far a call has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    found: u64,
    expanded: u64,
    memory_bytes: u64,
    level: Option<u64>,
    disk_bytes: u64,
    elapsed: Duration,
}

impl Progress {
    /// The states found so far.
    pub fn states_found(&self) -> u64 {
        self.found
    }

    /// The states whose moves are known. A construction ends when these are all that were found.
    pub fn states_expanded(&self) -> u64 {
        self.expanded
    }

    /// The bytes in use of the call's [`MemoryBudget`](crate::MemoryBudget).
    pub fn memory_bytes(&self) -> u64 {
        self.memory_bytes
    }

    /// How far from the start the states are that are being expanded. Only a construction on disk
    /// or on several machines counts levels.
    pub fn level(&self) -> Option<u64> {
        self.level
    }

    /// The bytes in the files of a construction that has gone on on disk.
    pub fn disk_bytes(&self) -> u64 {
        self.disk_bytes
    }

    /// The time since the call began.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }
}

/// What one piece of work has counted, on any of its threads.
#[derive(Default)]
pub(super) struct Counts {
    found: AtomicU64,
    expanded: AtomicU64,
    /// The levels that have been begun: 0 until a construction leaves memory.
    levels: AtomicU64,
    disk_bytes: AtomicU64,
}

/// A copy of a budget is for other work, which has counted nothing yet.
impl Clone for Counts {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Counts {
    pub(super) fn record(&self, found: u64, expanded: u64) {
        self.found.store(found, Relaxed);
        self.expanded.store(expanded, Relaxed);
    }

    pub(super) fn record_beyond_memory(&self, level: u64, disk_bytes: u64) {
        self.levels.store(level + 1, Relaxed);
        self.disk_bytes.store(disk_bytes, Relaxed);
    }

    pub(super) fn progress(&self, memory_bytes: u64, elapsed: Duration) -> Progress {
        Progress {
            found: self.found.load(Relaxed),
            expanded: self.expanded.load(Relaxed),
            memory_bytes,
            level: self.levels.load(Relaxed).checked_sub(1),
            disk_bytes: self.disk_bytes.load(Relaxed),
            elapsed,
        }
    }
}

/// Passes progress on to a caller, no more often than a person can read it.
#[derive(Clone)]
pub(super) struct Reporter {
    callback: Arc<Callback>,
    due_millis: Arc<AtomicU64>,
}

/// It is only ever told things, so its panic leaves the budget whole.
type Callback = AssertUnwindSafe<Box<dyn Fn(Progress) + Send + Sync>>;

impl Reporter {
    pub(super) fn new(callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self {
            callback: Arc::new(AssertUnwindSafe(Box::new(callback))),
            due_millis: Arc::default(),
        }
    }

    /// For another call, whose first report is due at once.
    pub(super) fn afresh(self) -> Self {
        Self { due_millis: Arc::default(), ..self }
    }

    pub(super) fn offer(&self, progress: Progress) {
        let now = progress.elapsed.as_millis() as u64;
        let claim = |due: u64| (now >= due).then_some(now + REPORT_INTERVAL_MILLIS);
        if self.due_millis.fetch_update(Relaxed, Relaxed, claim).is_ok() {
            self.callback.0(progress);
        }
    }
}
