//! The limits on memory, time and states that every reader, algorithm and writer works under.
//!
//! Each public call [starts](Budget::start) its caller's budget and hands it down. Code reserves
//! memory before it allocates, and polls in every loop that can run for long. No thread watches
//! over it, so the limits hold in any program that links these crates.

mod cancel;
mod machine;
mod memory;
mod meter;
mod progress;
mod stop;
mod system;

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

pub use cancel::CancelToken;
pub use memory::{MemoryBudget, Reservation};
pub use meter::Meter;
pub use progress::Progress;
use progress::{Counts, Reporter};
use stop::Reason;
pub use stop::{Limit, Stop};

/// Leaves 32-bit ids for the candidates of one more chunk of the subset construction.
const MOST_STATES_IN_MEMORY: u64 = 3_500_000_000;

/// Work that cannot tell which of its states lie between letters may have this many at each step of a
/// letter, for each state that the limit allows.
const STATES_PER_STEP: u64 = 64;

/// A question is only ever asked, so its panic leaves the budget whole.
type Question = AssertUnwindSafe<Box<dyn Fn(Progress) -> bool + Send + Sync>>;

/// What a piece of work may take: memory, time and states. It can also be cancelled.
///
/// Give one budget to the reader, the algorithms and the writer. Clones share their memory once it
/// has been [chosen](Self::max_memory), and their clock once it has been [started](Self::start).
///
/// ```
/// use std::time::Duration;
/// use powerset_core::{Budget, Limit};
///
/// let budget = Budget::new().max_memory(1000).timeout(Duration::from_secs(30)).start();
/// let _held = budget.reserve(600)?;
/// assert_eq!(budget.reserve(600).unwrap_err().limit(), Some(Limit::Memory(1000)));
/// # Ok::<(), powerset_core::Stop>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Budget {
    memory: MemoryBudget,
    /// If not, each call gets memory of its own.
    shares_memory: bool,
    max_states: Option<u64>,
    timeout: Option<Duration>,
    started: Option<Instant>,
    skips_forecast: bool,
    /// Set while an automaton is worked on that takes this many steps to read one letter.
    steps_per_letter: Option<usize>,
    cancel: Option<CancelToken>,
    questions: Vec<Arc<Question>>,
    reporter: Option<Reporter>,
    counts: Counts,
}

/// Setting the limits.
impl Budget {
    /// No limits but the default [`MemoryBudget`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops work rather than hold more memory: a number of bytes, or a [`MemoryBudget`] to share.
    /// Default: a [`MemoryBudget::default`] for each call.
    pub fn max_memory(self, memory: impl Into<MemoryBudget>) -> Self {
        Self { memory: memory.into(), shares_memory: true, ..self }
    }

    /// Stops an algorithm rather than build an automaton with more states. Default: what 32-bit ids
    /// allow.
    pub fn max_states(self, states: u64) -> Self {
        Self { max_states: Some(states), ..self }
    }

    /// Stops work that has taken this long. Default: never.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Lifts the [`timeout`](Self::timeout).
    pub fn without_timeout(self) -> Self {
        Self { timeout: None, ..self }
    }

    /// Counts time from `start`. Default: from the start of each call.
    pub fn count_time_from(self, start: Instant) -> Self {
        Self { started: Some(start), ..self }
    }

    /// Lets work stop early if a forecast shows that it cannot stay within the limits on states and
    /// memory. Work that would fit is not affected. Default: on.
    pub fn forecast(self, forecast: bool) -> Self {
        Self { skips_forecast: !forecast, ..self }
    }

    /// Stops work soon after `token` is cancelled.
    pub fn cancel_token(self, token: CancelToken) -> Self {
        Self { cancel: Some(token), ..self }
    }

    /// Also cancels work once `must_stop` says so. Working threads ask it at every
    /// [poll](Self::poll), so it must be quick.
    pub fn stop_when(
        mut self,
        must_stop: impl Fn(Progress) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.questions.push(Arc::new(AssertUnwindSafe(Box::new(must_stop))));
        self
    }

    /// Calls `callback` from a working thread as states are found: early on, then at most 20 times
    /// a second.
    pub fn on_progress(self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { reporter: Some(Reporter::new(callback)), ..self }
    }

    /// The budget of work that begins now. All that is given the result, or a clone of it, shares
    /// one clock and one memory. Starting it again changes neither, and counts states from 0.
    pub fn start(&self) -> Self {
        let mut budget = self.clone();
        if !self.shares_memory {
            budget = budget.max_memory(self.memory.limit());
        }
        if self.started.is_none() {
            budget.started = Some(Instant::now());
        }
        budget.reporter = budget.reporter.map(Reporter::afresh);
        budget
    }

    /// For the calls that take no budget and cannot fail.
    pub(crate) fn unlimited() -> &'static Self {
        static UNLIMITED: LazyLock<Budget> = LazyLock::new(|| Budget::new().max_memory(u64::MAX));
        &UNLIMITED
    }

    /// For a question on the side: the same clock and memory, another state limit, and no reports
    /// of progress.
    pub fn aside(&self, max_states: usize) -> Self {
        let max_states = Some(max_states as u64);
        Self { max_states, reporter: None, steps_per_letter: None, ..self.clone() }
    }

    /// For work on an automaton that reads each letter in several `steps`. The states within a letter
    /// mean nothing to the user, so only [`advance_by_letters`](Self::advance_by_letters) then counts.
    /// Give 0 if the number of steps varies.
    pub fn in_steps(&self, steps: usize) -> Self {
        Self { steps_per_letter: Some(steps), skips_forecast: true, ..self.clone() }
    }
}

/// Looking at the limits.
impl Budget {
    /// The memory that it draws on.
    pub fn memory(&self) -> &MemoryBudget {
        &self.memory
    }

    /// The bytes that could be reserved now.
    pub fn room(&self) -> usize {
        self.memory.limit().saturating_sub(self.memory.used()).try_into().unwrap_or(usize::MAX)
    }

    /// The [`max_states`](Self::max_states), if that was set.
    pub fn state_limit(&self) -> Option<u64> {
        self.max_states
    }

    /// The most states of an automaton in memory, where ids have 32 bits.
    pub fn most_states(&self) -> u64 {
        let limit = self.max_states.filter(|_| self.steps_per_letter.is_none());
        limit.unwrap_or(u64::MAX).min(MOST_STATES_IN_MEMORY)
    }

    /// What it was given by [`in_steps`](Self::in_steps).
    pub fn steps_per_letter(&self) -> Option<usize> {
        self.steps_per_letter
    }

    /// The [`timeout`](Self::timeout), if there is one.
    pub fn time_limit(&self) -> Option<Duration> {
        self.timeout
    }

    /// Whether a [`forecast`](Self::forecast) may stop work.
    pub fn heeds_forecast(&self) -> bool {
        !self.skips_forecast
    }

    /// How far the work has got.
    pub fn progress(&self) -> Progress {
        self.counts.progress(self.memory.used(), self.elapsed())
    }

    fn elapsed(&self) -> Duration {
        self.started.map_or(Duration::ZERO, |started| started.elapsed())
    }
}

/// Charging work to a [started](Self::start) budget. For many small steps, use a [`Meter`].
impl Budget {
    /// Call it about every millisecond.
    ///
    /// # Errors
    /// If time has run out or the work is cancelled.
    pub fn poll(&self) -> Result<(), Stop> {
        if self.cancel.as_ref().is_some_and(CancelToken::is_cancelled)
            || self.questions.iter().any(|must_stop| must_stop.0(self.progress()))
        {
            return Err(self.stop(Reason::Cancelled));
        }
        match self.timeout {
            Some(timeout) if self.elapsed() >= timeout => Err(self.reached(Limit::Time(timeout))),
            _ => Ok(()),
        }
    }

    /// Records and reports the states that a construction has found and expanded.
    ///
    /// # Errors
    /// As for [`check_states`](Self::check_states) and [`poll`](Self::poll).
    pub fn advance(&self, found: usize, expanded: usize) -> Result<(), Stop> {
        match (self.steps_per_letter, self.max_states) {
            (None, _) => self.record(found as u64, expanded as u64),
            (Some(steps @ 1..), Some(most)) if (found / steps) as u64 / STATES_PER_STEP > most => {
                return Err(self.reached(Limit::States(most)));
            }
            _ => {}
        }
        self.check_states(found as u64)?;
        self.poll()
    }

    /// Like [`advance`](Self::advance), for the states that lie between whole letters.
    ///
    /// # Errors
    /// The same, but they need not have ids of 32 bits.
    pub fn advance_by_letters(&self, found: u64, expanded: u64) -> Result<(), Stop> {
        self.record(found, expanded);
        match self.max_states {
            Some(most) if found > most => Err(self.reached(Limit::States(most))),
            _ => self.poll(),
        }
    }

    /// Like [`advance_by_letters`](Self::advance_by_letters), for a construction on disk or on several machines.
    ///
    /// # Errors
    /// The same.
    pub fn advance_beyond_memory(
        &self,
        found: u64,
        expanded: u64,
        level: u64,
        disk_bytes: u64,
    ) -> Result<(), Stop> {
        self.counts.record_beyond_memory(level, disk_bytes);
        self.advance_by_letters(found, expanded)
    }

    /// # Errors
    /// If an automaton of this size would have more than the [most states](Self::most_states).
    pub fn check_states(&self, states: u64) -> Result<(), Stop> {
        let most = self.most_states();
        if states <= most { Ok(()) } else { Err(self.reached(Limit::States(most))) }
    }

    /// Reserves memory that is about to be allocated. Keep the result as long as that memory.
    ///
    /// # Errors
    /// If the budget has no room for it, or the system would refuse it.
    pub fn reserve(&self, bytes: usize) -> Result<Reservation, Stop> {
        let mut reservation = self.memory.empty_reservation();
        self.resize(&mut reservation, bytes)?;
        Ok(reservation)
    }

    /// Changes the size of a reservation to `bytes`.
    ///
    /// # Errors
    /// As for [`reserve`](Self::reserve). The reservation then stays as it was.
    pub fn resize(&self, reservation: &mut Reservation, bytes: usize) -> Result<(), Stop> {
        let before = reservation.bytes();
        if !reservation.resize(bytes as u64) {
            return Err(self.out_of_memory());
        }
        if bytes as u64 > before && !self.memory.system().would_grant(bytes as u64 - before) {
            reservation.give_back(bytes as u64 - before);
            return Err(self.refused_by_system());
        }
        Ok(())
    }

    /// For memory that is needed later, or only for a moment.
    ///
    /// # Errors
    /// If it could not be [reserved](Self::reserve) now.
    pub fn check_room(&self, bytes: usize) -> Result<(), Stop> {
        if bytes > self.room() {
            return Err(self.out_of_memory());
        }
        let is_granted = self.memory.system().would_grant(bytes as u64);
        if is_granted { Ok(()) } else { Err(self.refused_by_system()) }
    }

    /// The stop at a limit, with the progress so far.
    pub fn reached(&self, limit: Limit) -> Stop {
        self.stop(Reason::Limit(limit))
    }

    /// The stop at the memory limit.
    pub fn out_of_memory(&self) -> Stop {
        self.reached(Limit::Memory(self.memory.limit()))
    }

    /// The stop for an allocation that failed, although the budget had room for it.
    pub fn refused_by_system(&self) -> Stop {
        self.stop(Reason::RefusedBySystem(self.memory.limit()))
    }

    #[cold]
    fn stop(&self, reason: Reason) -> Stop {
        Stop::new(reason, self.progress())
    }

    fn record(&self, found: u64, expanded: u64) {
        self.counts.record(found, expanded);
        if let Some(reporter) = &self.reporter {
            reporter.offer(self.progress());
        }
    }
}

impl fmt::Debug for Budget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Budget")
            .field("memory", &self.memory)
            .field("max_states", &self.max_states)
            .field("timeout", &self.timeout)
            .field("forecast", &self.heeds_forecast())
            .finish_non_exhaustive()
    }
}
