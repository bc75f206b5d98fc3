//! The limits of a configuration, for a construction that another crate runs beyond memory.

use std::fmt;

use super::guard::{Guard, Limits};
use super::memory::{MemoryBudget, Reservation};
use crate::error::{Cause, Error, Limit};

/// A `Guard` that counts states in 64 bits, and also reports the level and the disk in use.
pub struct Limiter {
    guard: Guard,
    max_states: u64,
    memory: MemoryBudget,
}

impl Limiter {
    /// `limits` must name a budget and a start, so that other calls can share them.
    pub(crate) fn new(limits: &Limits) -> Self {
        let max_states = limits.max_states.unwrap_or(u64::MAX);
        let memory = limits.memory.clone().unwrap_or_default();
        Self { guard: Guard::new(limits), max_states, memory }
    }

    /// Checks the clock and the cancel token.
    pub fn poll(&self) -> Result<(), Error> {
        self.guard.poll()
    }

    /// Records and reports progress, checks the state limit, and polls.
    pub fn advance(
        &self,
        found: u64,
        expanded: u64,
        level: u64,
        disk_bytes: u64,
    ) -> Result<(), Error> {
        self.guard.record_beyond_memory(found, expanded, level, disk_bytes);
        if found > self.max_states {
            return Err(self.reached(Limit::States(self.max_states)));
        }
        self.poll()
    }

    /// Reserves memory that is about to be allocated; keep the result as long as that memory.
    pub fn reserve(&self, bytes: u64) -> Result<Reservation, Error> {
        self.memory.reserve(bytes).ok_or_else(|| self.guard.out_of_memory())
    }

    /// The bytes of the budget that are not reserved.
    pub fn room(&self) -> u64 {
        self.memory.limit().saturating_sub(self.memory.used())
    }

    /// The error for a limit, with the progress so far.
    pub fn reached(&self, limit: Limit) -> Error {
        self.guard.error(Cause::Limit(limit))
    }
}

impl fmt::Debug for Limiter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Limiter").field("memory", &self.memory).finish_non_exhaustive()
    }
}
