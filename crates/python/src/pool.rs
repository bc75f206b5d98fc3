//! The threads on which calls run.
//!
//! Each call has a rayon pool to itself. In a shared one, a short call could wait behind another
//! Python thread's long one, and a progress callback that made a call would wait for its own caller.
//! Pools are kept for later calls, but not across a `fork`, which `multiprocessing` makes and which
//! leaves the child without their threads.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Mutex;
use std::{mem, process};

use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

const MOST_IDLE_POOLS: usize = 4;
/// What the command gives its threads, so that the same inputs work.
const STACK_BYTES: usize = 8 << 20;

/// Never waited for, since a `fork` may have copied it while it was locked.
static IDLE: Mutex<Vec<Pool>> = Mutex::new(Vec::new());

/// Threads for one call. If it is dropped, they end once their work has.
pub struct Pool {
    threads: ThreadPool,
    /// As it was asked for.
    size: usize,
    process: u32,
}

impl Pool {
    /// An idle pool of `size` threads, or a new one. A size of 0 stands for all cores.
    pub fn take(size: usize) -> Result<Self, ThreadPoolBuildError> {
        let process = process::id();
        if let Ok(mut idle) = IDLE.try_lock() {
            idle.extract_if(.., |pool| pool.process != process).for_each(mem::forget);
            if let Some(index) = idle.iter().rposition(|pool| pool.size == size) {
                return Ok(idle.remove(index));
            }
        }
        let builder = ThreadPoolBuilder::new().num_threads(size).stack_size(STACK_BYTES);
        let threads = builder.thread_name(|index| format!("powerset-{index}")).build()?;
        Ok(Self { threads, size, process })
    }

    /// Starts `work`, and later gives `finish` its result or the message of its panic.
    pub fn start<T>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
        finish: impl FnOnce(Result<T, String>) + Send + 'static,
    ) {
        self.threads.spawn(|| finish(catch_panic(work)));
    }

    /// Keeps a pool whose work has ended for a later call.
    pub fn give_back(self) {
        if let Ok(mut idle) = IDLE.try_lock() {
            idle.push(self);
            if idle.len() > MOST_IDLE_POOLS {
                idle.remove(0);
            }
        }
    }
}

/// The result of `work`, or the message of its panic.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    let message = |payload: Box<dyn Any + Send>| match payload.downcast::<String>() {
        Ok(text) => *text,
        Err(other) => other.downcast_ref::<&str>().map_or("a panic", |text| text).to_owned(),
    };
    // Automata never change, so a panic cannot leave one half changed.
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(message)
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;

    fn run(pool: &Pool, work: fn() -> usize) -> Result<usize, String> {
        let (sender, results) = mpsc::channel();
        pool.start(work, move |result| sender.send(result).unwrap());
        results.recv().unwrap()
    }

    #[test]
    fn a_panic_on_any_thread_becomes_a_message_and_the_pool_goes_on() {
        let pool = Pool::take(3).unwrap();
        assert_eq!(run(&pool, || panic!("here")), Err("here".into()));
        let elsewhere = || rayon::broadcast(|it| assert!(it.index() != 1, "{}", it.index())).len();
        assert_eq!(run(&pool, elsewhere), Err("1".into()));
        pool.give_back();
        assert_eq!(run(&Pool::take(3).unwrap(), rayon::current_num_threads), Ok(3));
        assert_eq!(run(&Pool::take(1).unwrap(), rayon::current_num_threads), Ok(1));
    }
}
