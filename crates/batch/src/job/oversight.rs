//! Holds a reader or a writer to the limits, of which it knows nothing.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Instant;

use powerset_convert::Reservation;

use crate::error::{Error, Result};
use crate::limits::Limits;

/// Answers whoever asks whether work may go on, and remembers why it may not.
pub(super) struct Oversight {
    limits: Limits,
    activity: String,
    started: Instant,
    memory: Mutex<Reservation>,
    failure: OnceLock<Error>,
}

impl Oversight {
    /// Sets `bytes` aside at once. `activity` is like "reading a.mata".
    pub(super) fn new(
        limits: &Limits,
        started: Instant,
        activity: &str,
        bytes: u64,
    ) -> Result<Arc<Self>> {
        let memory = Mutex::new(limits.reserve(bytes, activity)?);
        let (limits, activity, failure) = (limits.clone(), activity.to_owned(), OnceLock::new());
        Ok(Arc::new(Self { limits, activity, started, memory, failure }))
    }

    pub(super) fn must_stop(&self) -> bool {
        let checked = self.limits.check(self.started, &self.activity);
        checked.map_err(|failure| self.failure.set(failure)).is_err()
    }

    /// Makes `bytes` the amount that is set aside, if there is room.
    pub(super) fn has_room_for(&self, bytes: u64) -> bool {
        let fits = self.memory.lock().unwrap_or_else(PoisonError::into_inner).resize(bytes);
        if !fits {
            self.failure.get_or_init(|| self.limits.out_of_memory(&self.activity));
        }
        fits
    }

    /// Gives the memory back. If the work was stopped, its error is replaced by the reason.
    pub(super) fn conclude<T>(&self, outcome: Result<T>) -> Result<T> {
        self.has_room_for(0);
        outcome.map_err(|other| self.failure.get().cloned().unwrap_or(other))
    }
}
