//! What the threads of a search tell each other without a lock, and how an idle one waits.

use std::time::{Duration, Instant};

use crate::engine::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use crate::engine::sync::{IS_MODEL, yield_now};

/// An idle thread first spins, since waking it would take longer than most waits. Then it lets
/// others have its core, and in the end it sleeps, so that Linux may bring a stalled thread there.
const SPIN: Duration = Duration::from_micros(10);
pub(super) const STAY_AWAKE: Duration = Duration::from_micros(400);
const NAP: Duration = Duration::from_micros(50);

#[derive(Default)]
#[repr(align(128))] // Apart from the lock, which is written far more often.
pub(super) struct Signals {
    /// Counts the changes to the queue.
    changes: AtomicUsize,
    /// A chunk that starts below this state is of no more use.
    wanted_from: AtomicUsize,
}

impl Signals {
    pub(super) fn changes(&self) -> usize {
        self.changes.load(Relaxed)
    }

    pub(super) fn note_change(&self) {
        self.changes.fetch_add(1, Relaxed);
    }

    pub(super) fn is_wanted(&self, state: usize) -> bool {
        self.wanted_from.load(Relaxed) <= state
    }

    pub(super) fn want_from(&self, state: usize) {
        self.wanted_from.fetch_max(state, Relaxed);
    }

    /// Waits for a change after the `seen` ones, but not past `patience`. A thread that had been idle
    /// for `before` gets back how long it has been in all.
    pub(super) fn wait(&self, seen: usize, before: Duration, patience: Duration) -> Duration {
        if IS_MODEL {
            yield_now();
            return if self.changes() == seen { patience } else { before };
        }
        let since = Instant::now();
        loop {
            let waited = before + since.elapsed();
            if self.changes() != seen || waited >= patience {
                return waited;
            }
            if waited < SPIN {
                std::hint::spin_loop();
            } else if waited < STAY_AWAKE {
                yield_now();
            } else {
                std::thread::sleep(NAP);
                return before + since.elapsed();
            }
        }
    }
}
