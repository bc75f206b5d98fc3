//! How many states, how much memory and how much time a job may take.

use std::time::Duration;

use powerset_convert::{CancelToken, Config, MemoryBudget, Progress, Reservation};
use powerset_core::Budget;

use crate::error::{Error, Result};
use crate::memory;

/// What bounds a job. States and time are counted for each job; memory is shared by all the jobs
/// that run under these limits or their clones.
#[derive(Clone, Debug)]
#[must_use]
pub struct Limits {
    budget: Budget,
    pub(crate) whole_process: bool,
    /// In a batch, the memory that the running jobs' forecasts call for.
    bookings: Option<MemoryBudget>,
}

impl Default for Limits {
    fn default() -> Self {
        let budget = Budget::new().max_memory(MemoryBudget::default());
        Self { budget, whole_process: false, bookings: None }
    }
}

impl Limits {
    /// No limits but the default [`MemoryBudget`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Fails rather than build an automaton with more states. Default: what 32-bit ids allow.
    pub fn max_states(self, states: u64) -> Self {
        Self { budget: self.budget.max_states(states), ..self }
    }

    /// Fails rather than hold more memory: a number of bytes, or a budget to share.
    pub fn max_memory(self, budget: impl Into<MemoryBudget>) -> Self {
        Self { budget: self.budget.max_memory(budget), ..self }
    }

    /// Counts all that the process holds towards the memory limit, and has its allocator give freed
    /// memory back, which suits a program that does nothing else. Default: only the jobs count.
    pub fn whole_process(self, counts: bool) -> Self {
        Self { whole_process: counts, ..self }
    }

    /// Fails a job as soon as a [forecast](Config::forecast) shows that its DFA cannot fit, and lets
    /// a batch put off jobs that cannot fit together. Default: on.
    pub fn forecast(self, forecast: bool) -> Self {
        Self { budget: self.budget.forecast(forecast), ..self }
    }

    /// Fails a job that has spent this long on reading, converting and checking. Default: never.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { budget: self.budget.timeout(timeout), ..self }
    }

    /// Stops a job, or a whole batch, soon after `token` is cancelled.
    pub fn cancel_token(self, token: CancelToken) -> Self {
        Self { budget: self.budget.cancel_token(token), ..self }
    }

    /// Tells `callback` how far each conversion has got, as [`Config::on_progress`] does.
    pub fn on_progress(self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { budget: self.budget.on_progress(callback), ..self }
    }

    /// The same limits as the other crates take them. Each job [starts](Budget::start) this.
    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    /// Sets aside what the [whole process](Self::whole_process) holds now, if that counts.
    ///
    /// # Errors
    /// If that is over the limit. The error says `activity`, which is like "listing the files".
    pub fn reserve_resident(&self, activity: &str) -> Result<Reservation> {
        self.reserve(self.resident_in_use(), activity)
    }

    /// Whether the whole process holds clearly more than the memory limit. It is cheap to ask.
    pub fn is_overrun(&self) -> bool {
        // The margin lets the budget stop work first, since it can say how far that got. Under a
        // small limit, it must still cover the program's own code, which is loaded as it runs.
        let limit = self.budget.memory().limit();
        memory::exceeds_memory(limit.saturating_add((limit / 12).max(4 << 20)))
    }

    /// The options of the algorithms, for a job under `budget`.
    pub(crate) fn config(&self, budget: &Budget) -> Config {
        self.bookings
            .iter()
            .cloned()
            .fold(Config::new().budget(budget.clone()), Config::book_memory)
    }

    /// For jobs that can be begun again: one makes way if its forecast does not fit beside the others'.
    pub(crate) fn with_bookings(self) -> Self {
        Self { bookings: Some(MemoryBudget::new(self.budget.memory().limit())), ..self }
    }

    /// Sets aside memory that is allocated already.
    pub(crate) fn reserve(&self, bytes: u64, activity: &str) -> Result<Reservation> {
        let full = || Error::stopped(self.budget.out_of_memory(), activity);
        self.budget.memory().reserve(bytes).ok_or_else(full)
    }

    /// 0 unless the whole process counts. Freed memory is given back first, if it matters.
    pub(crate) fn resident_in_use(&self) -> u64 {
        if self.whole_process { memory::resident_in_use(self.budget.memory().limit()) } else { 0 }
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.budget.poll().is_err_and(|stop| stop.limit().is_none())
    }
}
