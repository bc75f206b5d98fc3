//! What a running call tells its caller, and what a failed one leaves in its error.

use std::time::Duration;

/// How far a call has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub(crate) found: u64,
    pub(crate) expanded: u64,
    pub(crate) memory_bytes: u64,
    pub(crate) level: Option<u64>,
    pub(crate) disk_bytes: u64,
    pub(crate) elapsed: Duration,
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
