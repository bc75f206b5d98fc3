//! How many states, how much memory and how much time a job may take.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use powerset_convert::{CancelToken, Config, Limit, MemoryBudget, Progress, Reservation};

use crate::error::{Error, Result};
use crate::memory;

/// What bounds a job. States and time are counted for each job; memory is shared by all the jobs
/// that run under these limits or their clones.
#[derive(Clone, Default)]
#[must_use]
pub struct Limits {
    max_states: Option<u64>,
    pub(crate) memory: MemoryBudget,
    pub(crate) whole_process: bool,
    skips_forecast: bool,
    /// In a batch, the memory that the running jobs' forecasts call for.
    bookings: Option<MemoryBudget>,
    timeout: Option<Duration>,
    pub(crate) cancel: Option<CancelToken>,
    progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl Limits {
    /// No limits but the default [`MemoryBudget`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Fails rather than build an automaton with more states. Default: what 32-bit ids allow.
    pub fn max_states(mut self, states: u64) -> Self {
        self.max_states = Some(states);
        self
    }

    /// Fails rather than hold more memory: a number of bytes, or a budget to share.
    pub fn max_memory(mut self, budget: impl Into<MemoryBudget>) -> Self {
        self.memory = budget.into();
        self
    }

    /// Counts all that the process holds towards the memory limit, which suits a program that does
    /// nothing else. Default: only the jobs' automata count.
    pub fn whole_process(mut self, counts: bool) -> Self {
        self.whole_process = counts;
        self
    }

    /// Fails a job as soon as a [forecast](Config::forecast) shows that its DFA cannot fit, and lets
    /// a batch put off jobs that cannot fit together. Default: on.
    pub fn forecast(mut self, forecast: bool) -> Self {
        self.skips_forecast = !forecast;
        self
    }

    /// Fails a job that has spent this long on reading, converting and checking. Default: never.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = Some(timeout);
        self
    }

    /// Stops a job, or a whole batch, soon after `token` is cancelled.
    pub fn cancel_token(mut self, token: CancelToken) -> Self {
        self.cancel = Some(token);
        self
    }

    /// Tells `callback` how far each conversion has got, as [`Config::on_progress`] does.
    pub fn on_progress(mut self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.progress = Some(Arc::new(callback));
        self
    }

    /// The same limits for the algorithms, in work that began at `started`.
    #[doc(hidden)]
    pub fn config(&self, started: Instant) -> Config {
        let mut config = Config::default().max_memory(self.memory.clone()).count_time_from(started);
        config = config.forecast(!self.skips_forecast);
        config = self.bookings.iter().cloned().fold(config, Config::raw_bookings);
        config = self.max_states.into_iter().fold(config, Config::max_states);
        config = self.timeout.into_iter().fold(config, Config::timeout);
        config = self.cancel.iter().cloned().fold(config, Config::cancel_token);
        match self.progress.clone() {
            Some(callback) => config.on_progress(move |progress| callback(progress)),
            None => config,
        }
    }

    /// For jobs that can be begun again: one makes way if its forecast does not fit beside the others'.
    pub(crate) fn with_bookings(self) -> Self {
        Self { bookings: Some(MemoryBudget::new(self.memory.limit())), ..self }
    }

    /// Sets aside what the process holds now, if that counts. `activity` is like "listing files".
    #[doc(hidden)]
    pub fn reserve_resident(&self, activity: &str) -> Result<Reservation> {
        let resident = self.whole_process.then(|| memory::resident_in_use(self.memory.limit()));
        self.reserve(resident.unwrap_or(0), activity)
    }

    /// Sets aside memory that is held outside the algorithms.
    pub(crate) fn reserve(&self, bytes: u64, activity: &str) -> Result<Reservation> {
        self.memory.reserve(bytes).ok_or_else(|| self.out_of_memory(activity))
    }

    pub(crate) fn out_of_memory(&self, activity: &str) -> Error {
        Error::reached(Limit::Memory(self.memory.limit()), format!("while {activity}"))
    }

    /// Whether there is a time-out or a cancel token.
    pub(crate) fn can_interrupt(&self) -> bool {
        self.timeout.is_some() || self.cancel.is_some()
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(CancelToken::is_cancelled)
    }

    /// Fails if work that began at `started` has been cancelled or is out of time.
    pub(crate) fn check(&self, started: Instant, activity: &str) -> Result<()> {
        if self.is_cancelled() {
            return Err(Error::cancelled(format!("cancelled while {activity}")));
        }
        match self.timeout.filter(|&timeout| started.elapsed() > timeout) {
            Some(timeout) => Err(Error::reached(Limit::Time(timeout), format!("while {activity}"))),
            None => Ok(()),
        }
    }
}

impl fmt::Debug for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Limits")
            .field("max_states", &self.max_states)
            .field("memory", &self.memory)
            .field("whole_process", &self.whole_process)
            .field("forecast", &!self.skips_forecast)
            .field("timeout", &self.timeout)
            .finish_non_exhaustive()
    }
}
