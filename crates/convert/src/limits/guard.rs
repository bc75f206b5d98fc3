//! The limits of one call, shared by all of its threads.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use super::cancel::CancelToken;
use super::memory::{MemoryBudget, Reservation};
use crate::error::{Cause, Error, Limit};
use crate::progress::Progress;

/// Leaves 32-bit ids for the candidates of one more chunk.
const MOST_STATES: u64 = 3_500_000_000;
const REPORT_INTERVAL_MILLIS: u64 = 50;

type ProgressCallback = Arc<dyn Fn(Progress) + Send + Sync>;

/// What a caller has asked for. `None` stands for the default.
#[derive(Clone, Default)]
pub(crate) struct Limits {
    pub(crate) max_states: Option<u64>,
    pub(crate) memory: Option<MemoryBudget>,
    pub(crate) timeout: Option<Duration>,
    pub(crate) started: Option<Instant>,
    pub(crate) cancel: Option<CancelToken>,
    pub(crate) progress: Option<ProgressCallback>,
    pub(crate) forecasting: Forecasting,
}

/// How a subset construction uses the [forecast](crate::forecast()) of its size.
#[derive(Clone, Default)]
pub(crate) struct Forecasting {
    pub(crate) is_off: bool,
    /// The most states that fit where a construction is handed over to, and the limit there.
    pub(crate) room_beyond_memory: Option<(u64, Limit)>,
    /// The memory that the calls which share the budget expect to need.
    pub(crate) bookings: Option<MemoryBudget>,
}

/// [`Limits`] in force: the clock runs, and progress is counted.
pub(crate) struct Guard {
    started: Instant,
    timeout: Option<Duration>,
    max_states: u64,
    memory: MemoryBudget,
    cancel: Option<CancelToken>,
    /// Set by [`until`](Self::until).
    needless: Option<CancelToken>,
    callback: Option<ProgressCallback>,
    forecasting: Forecasting,
    next_report_millis: Arc<AtomicU64>,
    found: AtomicU64,
    expanded: AtomicU64,
    /// The level and the bytes on disk, once a construction has left memory.
    beyond_memory: OnceLock<[AtomicU64; 2]>,
}

impl Guard {
    pub(crate) fn new(limits: &Limits) -> Self {
        Self {
            started: limits.started.unwrap_or_else(Instant::now),
            timeout: limits.timeout,
            max_states: limits.max_states.unwrap_or(u64::MAX).min(MOST_STATES),
            memory: limits.memory.clone().unwrap_or_default(),
            cancel: limits.cancel.clone(),
            needless: None,
            callback: limits.progress.clone(),
            forecasting: limits.forecasting.clone(),
            next_report_millis: Arc::default(),
            found: AtomicU64::new(0),
            expanded: AtomicU64::new(0),
            beyond_memory: OnceLock::new(),
        }
    }

    /// For a question on the side: another state limit, and no reports of progress.
    pub(crate) fn with_max_states(&self, states: usize) -> Self {
        Self { max_states: (states as u64).min(MOST_STATES), callback: None, ..self.fork() }
    }

    /// For one turn of a method: a time limit that is reached after `time` at the latest.
    pub(crate) fn for_at_most(&self, time: Duration) -> Self {
        let end = self.started.elapsed().saturating_add(time);
        Self { timeout: Some(self.timeout.map_or(end, |timeout| timeout.min(end))), ..self.fork() }
    }

    /// For work that may turn out to be needless: a second token that cancels it.
    pub(crate) fn until(&self, needless: CancelToken) -> Self {
        Self { needless: Some(needless), ..self.fork() }
    }

    /// The same clock, memory and cancel token, with a count of states of its own.
    fn fork(&self) -> Self {
        Self {
            memory: self.memory.clone(),
            cancel: self.cancel.clone(),
            needless: self.needless.clone(),
            callback: self.callback.clone(),
            forecasting: Forecasting { bookings: None, ..self.forecasting },
            next_report_millis: Arc::clone(&self.next_report_millis),
            found: AtomicU64::new(0),
            expanded: AtomicU64::new(0),
            beyond_memory: OnceLock::new(),
            ..*self
        }
    }

    /// Checks the clock and the cancel token. Call it about every millisecond.
    pub(crate) fn poll(&self) -> Result<(), Error> {
        if self.cancel.iter().chain(&self.needless).any(CancelToken::is_cancelled) {
            return Err(self.error(Cause::Cancelled));
        }
        match self.timeout {
            Some(timeout) if self.started.elapsed() >= timeout => {
                Err(self.reached(Limit::Time(timeout)))
            }
            _ => Ok(()),
        }
    }

    /// Records and reports progress, checks the state limit, and polls.
    pub(crate) fn advance(&self, found: usize, expanded: usize) -> Result<(), Error> {
        self.found.store(found as u64, Relaxed);
        self.expanded.store(expanded as u64, Relaxed);
        self.report();
        self.check_states(found as u64)?;
        self.poll()
    }

    /// Records and reports the progress of a construction on disk or on several machines.
    pub(super) fn record_beyond_memory(&self, found: u64, expanded: u64, level: u64, disk: u64) {
        let [known_level, known_disk] = self.beyond_memory.get_or_init(Default::default);
        known_level.store(level, Relaxed);
        known_disk.store(disk, Relaxed);
        self.found.store(found, Relaxed);
        self.expanded.store(expanded, Relaxed);
        self.report();
    }

    /// Fails if an automaton of this size would pass the state limit.
    pub(crate) fn check_states(&self, states: u64) -> Result<(), Error> {
        if states <= self.max_states {
            Ok(())
        } else {
            Err(self.reached(Limit::States(self.max_states)))
        }
    }

    /// Reserves memory that is about to be allocated; keep the result as long as that memory.
    pub(crate) fn reserve(&self, bytes: usize) -> Result<Reservation, Error> {
        let mut reservation = self.memory.empty_reservation();
        self.resize(&mut reservation, bytes)?;
        Ok(reservation)
    }

    pub(crate) fn resize(&self, reservation: &mut Reservation, bytes: usize) -> Result<(), Error> {
        if reservation.resize(bytes as u64) { Ok(()) } else { Err(self.out_of_memory()) }
    }

    /// Fails if memory that will be needed later is not there now.
    pub(crate) fn check_room(&self, bytes: usize) -> Result<(), Error> {
        if bytes <= self.room() { Ok(()) } else { Err(self.out_of_memory()) }
    }

    /// The bytes that could be reserved now.
    pub(crate) fn room(&self) -> usize {
        self.memory.limit().saturating_sub(self.memory.used()).try_into().unwrap_or(usize::MAX)
    }

    pub(crate) fn memory_limit(&self) -> usize {
        self.memory.limit().try_into().unwrap_or(usize::MAX)
    }

    pub(crate) fn memory_used(&self) -> u64 {
        self.memory.used()
    }

    pub(crate) fn max_states(&self) -> u64 {
        self.max_states
    }

    pub(crate) fn timeout(&self) -> Option<Duration> {
        self.timeout
    }

    pub(crate) fn forecasting(&self) -> &Forecasting {
        &self.forecasting
    }

    pub(crate) fn out_of_memory(&self) -> Error {
        self.reached(Limit::Memory(self.memory.limit()))
    }

    pub(crate) fn error(&self, cause: Cause) -> Error {
        Error { cause, progress: self.progress(), costly_rules: None }
    }

    pub(crate) fn reached(&self, limit: Limit) -> Error {
        self.error(Cause::Limit(limit))
    }

    fn report(&self) {
        let Some(callback) = &self.callback else { return };
        let progress = self.progress();
        let now = progress.elapsed.as_millis() as u64;
        let claim = |due: u64| (now >= due).then_some(now + REPORT_INTERVAL_MILLIS);
        if self.next_report_millis.fetch_update(Relaxed, Relaxed, claim).is_ok() {
            callback(progress);
        }
    }

    fn progress(&self) -> Progress {
        let beyond = self.beyond_memory.get().map(|it| it.each_ref().map(|it| it.load(Relaxed)));
        Progress {
            found: self.found.load(Relaxed),
            expanded: self.expanded.load(Relaxed),
            memory_bytes: self.memory.used(),
            level: beyond.map(|[level, _]| level),
            disk_bytes: beyond.map_or(0, |[_, disk_bytes]| disk_bytes),
            elapsed: self.started.elapsed(),
        }
    }
}
