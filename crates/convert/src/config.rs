//! What to build, and with which resources.

use std::time::{Duration, Instant};

use powerset_core::{Budget, CancelToken, MemoryBudget, Progress};

use crate::engine::Options;
use crate::{Error, Method, threads};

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
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Config {
    pub(crate) complete: bool,
    pub(crate) keep_subsets: bool,
    pub(crate) sets: Sets,
    pub(crate) method: Method,
    threads: usize,
    moves_threads: bool,
    pub(crate) budget: Budget,
    /// The memory that the calls which share the budget expect to need.
    pub(crate) bookings: Option<MemoryBudget>,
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
    /// Either way, a small conversion, minimization or comparison stays on the calling thread.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Lets a subset construction move its threads apart when Linux has left two on one core, which
    /// pays while other programs are busy. It narrows a thread's CPU affinity and at once restores
    /// it, so leave it off if anything else sets the affinity of the pool's threads. Default: off.
    pub fn move_threads(self, moves_threads: bool) -> Self {
        Self { moves_threads, ..self }
    }

    /// Works under `budget`, in place of all the limits set so far. The setters below change one
    /// of its limits each.
    pub fn budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Fails rather than build an automaton with more states. Default: what 32-bit ids allow.
    pub fn max_states(self, states: u64) -> Self {
        Self { budget: self.budget.max_states(states), ..self }
    }

    /// Fails rather than hold more memory: a number of bytes, or a [`MemoryBudget`].
    ///
    /// Calls that run at the same time with this configuration, its clones or the same budget share
    /// the limit. Default: a [`MemoryBudget::default`] for each call, which is three quarters of
    /// what the machine or the process's control group allows.
    pub fn max_memory(self, budget: impl Into<MemoryBudget>) -> Self {
        Self { budget: self.budget.max_memory(budget), ..self }
    }

    /// Lets a subset construction fail early if a [`forecast`](crate::forecast()) shows that it cannot
    /// stay within the limits on states and memory. One that would fit is not affected. Default: on.
    pub fn forecast(self, forecast: bool) -> Self {
        Self { budget: self.budget.forecast(forecast), ..self }
    }

    /// Fails once a call has taken this long. Default: never.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { budget: self.budget.timeout(timeout), ..self }
    }

    /// Counts time from `start`, so that several steps can share one [`timeout`](Self::timeout).
    /// Default: from the start of each call.
    pub fn count_time_from(self, start: Instant) -> Self {
        Self { budget: self.budget.count_time_from(start), ..self }
    }

    /// Fails soon after `token` is cancelled.
    pub fn cancel_token(self, token: CancelToken) -> Self {
        Self { budget: self.budget.cancel_token(token), ..self }
    }

    /// Calls `callback` from a working thread: early on, then at most 20 times a second.
    pub fn on_progress(self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { budget: self.budget.on_progress(callback), ..self }
    }

    /// Keeps calls that share a memory limit from all running out of it together.
    ///
    /// Give each a clone of `bookings`, which should be as large as that limit. A call of
    /// [`determinize`](crate::determinize) books there what its forecast says that it will need. If
    /// too little is left, it [makes way](Error::made_way), and can be repeated when others have
    /// ended. Default: nothing is booked.
    pub fn book_memory(self, bookings: MemoryBudget) -> Self {
        Self { bookings: Some(bookings), ..self }
    }

    /// The budget that calls work under.
    pub fn get_budget(&self) -> &Budget {
        &self.budget
    }

    /// Whether results are [`complete`](Self::complete).
    pub fn get_complete(&self) -> bool {
        self.complete
    }

    /// Whether results [keep their subsets](Self::keep_subsets).
    pub fn get_keep_subsets(&self) -> bool {
        self.keep_subsets
    }

    /// The number of [`threads`](Self::threads) that a call from here would have.
    pub fn get_threads(&self) -> usize {
        if self.threads == 0 { rayon::current_num_threads() } else { self.threads }
    }

    /// What a subset construction takes from this.
    pub(crate) fn engine_options(&self) -> Options {
        let Self { complete, sets, moves_threads, .. } = *self;
        Options { complete, sets, moves_threads, has_rivals: false }
    }

    /// Starts the clock and runs one public call in the right pool.
    pub(crate) fn run<T: Send>(
        &self,
        call: impl FnOnce(&Budget) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        self.run_sized(u64::MAX, call)
    }

    /// The same for a call that can begin [outside its pool](threads) if its input is small.
    pub(crate) fn run_sized<T: Send>(
        &self,
        input_size: u64,
        call: impl FnOnce(&Budget) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let budget = self.budget.start();
        threads::begin(self.threads, input_size, &budget, || call(&budget))
    }
}
