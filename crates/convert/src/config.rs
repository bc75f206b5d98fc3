//! What to build, and with which resources.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::error::{Cause, Error, Limit};
use crate::limits::{CancelToken, Guard, Limiter, Limits, MemoryBudget};
use crate::method::Method;
use crate::progress::Progress;

/// How subsets are stored while a DFA is built. The result never depends on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sets {
    /// Chosen from a sample of the subsets.
    #[default]
    Auto,
    /// One bit for each NFA state. Best for small NFAs and for dense subsets.
    Bits,
    /// Lists of members, expanded one or a few at a time. Best for large NFAs with small subsets.
    Lists,
    /// Sorted lists, expanded 256 at a time. Best for many sparse subsets of a medium NFA.
    SortedLists,
    /// Roaring bitmaps that share their containers. Best for large subsets of a large NFA.
    Roaring,
}

/// Options and limits for every function of this crate.
///
/// ```
/// use std::time::Duration;
/// use powerset_convert::Config;
///
/// let config = Config::default().complete(true).max_states(1_000_000).timeout(Duration::from_secs(30));
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Config {
    pub(crate) complete: bool,
    pub(crate) keep_subsets: bool,
    pub(crate) sets: Sets,
    pub(crate) method: Method,
    pub(crate) threads: usize,
    pub(crate) limits: Limits,
}

impl Config {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the sink state (the empty subset) if some move is missing. Default: off.
    pub fn complete(mut self, complete: bool) -> Self {
        self.complete = complete;
        self
    }

    /// Keeps the subset behind each state, for [`Dfa::subset`](powerset_core::Dfa::subset).
    /// Default: off.
    pub fn keep_subsets(mut self, keep: bool) -> Self {
        self.keep_subsets = keep;
        self
    }

    /// Forces a set representation. Default: [`Sets::Auto`].
    pub fn sets(mut self, sets: Sets) -> Self {
        self.sets = sets;
        self
    }

    /// Forces the method of [`minimize`](crate::minimize). Default: [`Method::Auto`].
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// Runs each call in a new pool of this many threads.
    ///
    /// Default: 0, which uses the rayon pool that the call is made in, or else the global one.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Fails rather than build an automaton with more states. Default: what 32-bit ids allow.
    pub fn max_states(mut self, states: u64) -> Self {
        self.limits.max_states = Some(states);
        self
    }

    /// Fails rather than hold more memory: a number of bytes, or a [`MemoryBudget`].
    ///
    /// Calls that run at the same time with this configuration, its clones or the same budget share
    /// the limit. Default: a [`MemoryBudget::default`] for each call, which is three quarters of
    /// what the machine or the process's control group allows.
    pub fn max_memory(mut self, budget: impl Into<MemoryBudget>) -> Self {
        self.limits.memory = Some(budget.into());
        self
    }

    /// Lets a subset construction fail early if a [`forecast`](crate::forecast()) shows that it cannot
    /// stay within the limits on states and memory. One that would fit is not affected. Default: on.
    pub fn forecast(mut self, forecast: bool) -> Self {
        self.limits.forecasting.is_off = !forecast;
        self
    }

    /// Fails once a call has taken this long. Default: never.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.limits.timeout = Some(timeout);
        self
    }

    /// Counts time from `start`, so that several steps can share one [`timeout`](Self::timeout).
    /// Default: from the start of each call.
    pub fn count_time_from(mut self, start: Instant) -> Self {
        self.limits.started = Some(start);
        self
    }

    /// Fails soon after `token` is cancelled.
    pub fn cancel_token(mut self, token: CancelToken) -> Self {
        self.limits.cancel = Some(token);
        self
    }

    /// Calls `callback` from a working thread: early on, then at most 20 times a second.
    pub fn on_progress(mut self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.limits.progress = Some(Arc::new(callback));
        self
    }

    /// Says that `limit` has room for `states` at most, where a construction is handed over to.
    #[doc(hidden)]
    pub fn raw_room_beyond_memory(mut self, states: u64, limit: Limit) -> Self {
        self.limits.forecasting.room_beyond_memory = Some((states, limit));
        self
    }

    /// Has [`determinize`](crate::determinize) book the memory that its forecast calls for, and
    /// [make way](Error::raw_made_way) if other calls have booked too much of it.
    #[doc(hidden)]
    pub fn raw_bookings(mut self, bookings: MemoryBudget) -> Self {
        self.limits.forecasting.bookings = Some(bookings);
        self
    }

    /// Starts the clock and fixes the budget, so that later calls share both with the result.
    #[doc(hidden)]
    pub fn raw_limiter(&mut self) -> Limiter {
        self.limits.memory.get_or_insert_default();
        self.limits.started.get_or_insert_with(Instant::now);
        Limiter::new(&self.limits)
    }

    #[doc(hidden)]
    pub fn raw_is_complete(&self) -> bool {
        self.complete
    }

    #[doc(hidden)]
    pub fn raw_keeps_subsets(&self) -> bool {
        self.keep_subsets
    }

    /// The number of threads that a call from here would have.
    #[doc(hidden)]
    pub fn raw_threads(&self) -> usize {
        if self.threads == 0 { rayon::current_num_threads() } else { self.threads }
    }

    /// Starts the clock and runs one public call in the right pool.
    pub(crate) fn run<T: Send>(
        &self,
        call: impl FnOnce(&Guard) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let guard = Guard::new(&self.limits);
        // Entering the pool once is cheaper than handing it each parallel step from outside.
        let span = tracing::Span::current();
        let call = || span.in_scope(|| call(&guard));
        if self.threads == 0 {
            return rayon::scope(|_| call());
        }
        match rayon::ThreadPoolBuilder::new().num_threads(self.threads).build() {
            Ok(pool) => pool.install(call),
            Err(error) => Err(guard.error(Cause::Threads(error.to_string()))),
        }
    }
}

impl fmt::Debug for Config {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Config")
            .field("complete", &self.complete)
            .field("keep_subsets", &self.keep_subsets)
            .field("sets", &self.sets)
            .field("method", &self.method)
            .field("threads", &self.threads)
            .field("max_states", &self.limits.max_states)
            .field("memory", &self.limits.memory)
            .field("timeout", &self.limits.timeout)
            .field("forecast", &!self.limits.forecasting.is_off)
            .finish_non_exhaustive()
    }
}
