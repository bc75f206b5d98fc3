//! Work on the threads of the current pool. The only place that knows whether `rayon` is on.
//!
//! Inputs and outputs are streams that only the calling thread may touch. So it cuts the work into
//! jobs, puts them in a [`Queue`], and takes the results out in order, while other threads do the
//! jobs. No thread waits for a round to end, and the caller does jobs itself when it has no result.

use std::collections::{BTreeMap, VecDeque};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

#[cfg(feature = "rayon")]
use rayon::prelude::*;

/// Each job in a queue holds a buffer, and the one thread that empties them sets the pace.
const MAX_JOBS: usize = 32;

/// The size of the current pool. Asking starts the global one, so small jobs should not.
pub(crate) fn threads() -> usize {
    #[cfg(feature = "rayon")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "rayon"))]
    1
}

/// The results of `count` jobs, in order. A single job stays on this thread.
pub(crate) fn map<T: Send>(count: usize, job: impl Fn(usize) -> T + Send + Sync) -> Vec<T> {
    #[cfg(feature = "rayon")]
    if count > 1 {
        return (0..count).into_par_iter().map(job).collect();
    }
    (0..count).map(job).collect()
}

/// The results of two jobs.
pub(crate) fn both<A: Send, B: Send>(
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    #[cfg(feature = "rayon")]
    return rayon::join(first, second);
    #[cfg(not(feature = "rayon"))]
    (first(), second())
}

/// Gives `body` a queue whose jobs are done by `work`, on other threads too if they `are_many`.
/// `work` must not wait for the pool.
pub(crate) fn with_queue<Job: Send, Outcome: Send, T>(
    are_many: bool,
    work: impl Fn(Job) -> Outcome + Sync,
    body: impl FnOnce(&mut Queue<'_, Job, Outcome>) -> T,
) -> T {
    let lists = Mutex::new(Lists { waiting: VecDeque::new(), done: BTreeMap::new() });
    let shared = Shared { work: &work, lists, has_news: Condvar::new() };
    let run = |call_helper: &dyn Fn(), capacity| {
        body(&mut Queue { shared: &shared, call_helper, capacity, pushed: 0, popped: 0 })
    };
    let threads = if are_many { threads() } else { 1 };
    let capacity = (2 * threads).min(MAX_JOBS);
    #[cfg(feature = "rayon")]
    if threads > 1 {
        return rayon::in_place_scope(|scope| {
            let result = run(&|| scope.spawn(|_| shared.work_on_first(shared.lock())), capacity);
            shared.lock().waiting.clear();
            result
        });
    }
    run(&|| {}, capacity / 2)
}

pub(crate) struct Queue<'a, Job, Outcome> {
    shared: &'a Shared<'a, Job, Outcome>,
    call_helper: &'a dyn Fn(),
    capacity: usize,
    pushed: usize,
    popped: usize,
}

impl<Job, Outcome> Queue<'_, Job, Outcome> {
    /// Whether there are enough jobs to keep every thread busy.
    pub(crate) fn is_full(&self) -> bool {
        self.pushed - self.popped >= self.capacity
    }

    pub(crate) fn push(&mut self, job: Job) {
        self.shared.lock().waiting.push_back((self.pushed, job));
        self.pushed += 1;
        (self.call_helper)();
    }

    /// The outcome of the oldest job, if there is a job.
    pub(crate) fn pop(&mut self) -> Option<Outcome> {
        while self.popped < self.pushed {
            let mut lists = self.shared.lock();
            if let Some(outcome) = lists.done.remove(&self.popped) {
                drop(lists);
                self.popped += 1;
                return Some(outcome.unwrap_or_else(|panic| resume_unwind(panic)));
            }
            if lists.waiting.is_empty() {
                drop(self.shared.has_news.wait(lists));
            } else {
                self.shared.work_on_first(lists);
            }
        }
        None
    }
}

struct Shared<'a, Job, Outcome> {
    work: &'a (dyn Fn(Job) -> Outcome + Sync),
    lists: Mutex<Lists<Job, Outcome>>,
    has_news: Condvar,
}

/// Jobs and outcomes, each with its place in the order.
struct Lists<Job, Outcome> {
    waiting: VecDeque<(usize, Job)>,
    done: BTreeMap<usize, thread::Result<Outcome>>,
}

impl<Job, Outcome> Shared<'_, Job, Outcome> {
    fn lock(&self) -> MutexGuard<'_, Lists<Job, Outcome>> {
        self.lists.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn work_on_first(&self, mut lists: MutexGuard<'_, Lists<Job, Outcome>>) {
        let Some((place, job)) = lists.waiting.pop_front() else { return };
        drop(lists);
        // A panic goes to the caller, which would otherwise wait for ever.
        let outcome = catch_unwind(AssertUnwindSafe(|| (self.work)(job)));
        self.lock().done.insert(place, outcome);
        self.has_news.notify_one();
    }
}
