//! Runs the files of a batch on the one thread pool.
//!
//! Each thread takes files from a shared queue, in a loop of its own. Files are not rayon tasks: a
//! thread that waits inside one file's `join` runs whatever task it can steal, and if that were a
//! whole file, the first would sit under it with its clock running and its memory held. Only the
//! slices of a conversion can be stolen, and a thread that finds the queue empty returns to the
//! pool and steals them, so the last large files get every core.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Barrier;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use powerset_convert::Limit;

use crate::error::{Error, Result};

/// Calls `attempt` for each index below `count`, and `finish` once with each one's outcome. Once
/// `is_cancelled`, it begins no more.
///
/// An attempt that made way for others, or ran out of memory while they ran, is repeated alone after
/// all the rest: the smallest forecast first. One that is shown not to fit even then is not.
/// If there is a `last_resort`, that runs instead, and for every attempt that ran out of memory.
pub fn run<T>(
    count: usize,
    is_cancelled: impl Fn() -> bool + Sync,
    attempt: impl Fn(usize) -> Result<T> + Sync,
    last_resort: Option<&(dyn Fn(usize) -> Result<T> + Sync)>,
    finish: impl Fn(usize, Result<T>) + Sync,
) {
    let attempt = |index| contain_panic(|| attempt(index));
    let (taken, ended) = (AtomicUsize::new(0), AtomicUsize::new(0));
    // A thread that had yet to begin its loop could begin it inside a stolen slice.
    let all_ready = Barrier::new(rayon::current_num_threads());
    let take = || taken.fetch_update(SeqCst, SeqCst, |next| (next < count).then_some(next + 1));

    let crowded_out = rayon::broadcast(|_| {
        all_ready.wait();
        let mut crowded_out = Vec::new();
        while !is_cancelled()
            && let Ok(index) = take()
        {
            let began_alone = ended.load(SeqCst) == index;
            let outcome = attempt(index);
            let stayed_alone = began_alone && taken.load(SeqCst) == index + 1;
            ended.fetch_add(1, SeqCst);
            match outcome {
                Err(failure)
                    if failure.made_way
                        || (may_fit_alone(&failure) && !stayed_alone)
                        || (last_resort.is_some()
                            && matches!(failure.limit(), Some(Limit::Memory(_)))) =>
                {
                    crowded_out.push((
                        failure.forecast().map_or(u64::MAX, |it| it.states() as u64),
                        index,
                    ));
                }
                _ => finish(index, outcome),
            }
        }
        crowded_out
    });
    let mut crowded_out = crowded_out.concat();
    crowded_out.sort_unstable();
    for (_, index) in crowded_out.into_iter().take_while(|_| !is_cancelled()) {
        finish(index, last_resort.map_or_else(|| attempt(index), |it| contain_panic(|| it(index))));
    }
}

fn may_fit_alone(failure: &Error) -> bool {
    matches!(failure.limit(), Some(Limit::Memory(_))) && failure.forecast().is_none()
}

fn contain_panic<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Err(Error::bug(text))
    })
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::sync::Mutex;

    use rayon::prelude::*;

    use super::*;
    use crate::error::Kind;

    /// The kind of each index's failure, if it failed.
    fn outcomes(
        threads: usize,
        count: usize,
        attempt: impl Fn(usize) -> Result<()> + Sync,
    ) -> Vec<Option<Kind>> {
        let seen = Mutex::new(Vec::new());
        let finish = |index, outcome: Result<()>| {
            seen.lock().unwrap().push((index, outcome.err().map(|failure| failure.kind())));
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| run(count, || false, &attempt, None, finish));
        let mut seen = seen.into_inner().unwrap();
        seen.sort_by_key(|&(index, _)| index);
        assert!(seen.iter().map(|&(index, _)| index).eq(0..count));
        seen.into_iter().map(|(_, kind)| kind).collect()
    }

    fn out_of_memory() -> Result<()> {
        Err(Error::reached(Limit::Memory(1), "in a test"))
    }

    #[test]
    fn a_panic_fails_only_its_file() {
        let attempt = |index| {
            (0..100).into_par_iter().for_each(|slice| assert!((index, slice) != (1, 50)));
            Ok(())
        };
        assert_eq!(outcomes(2, 4, attempt), [None, Some(Kind::Other), None, None]);
    }

    #[test]
    fn files_that_crowd_each_other_out_are_retried() {
        let (attempts, both) = (AtomicUsize::new(0), Barrier::new(2));
        let attempt = |_| match attempts.fetch_add(1, SeqCst) {
            0 | 1 => {
                both.wait();
                out_of_memory()
            }
            _ => Ok(()),
        };
        assert_eq!(outcomes(2, 2, attempt), [None, None]);
    }

    #[test]
    fn a_file_that_failed_alone_is_not_retried() {
        let attempts = AtomicUsize::new(0);
        let attempt = |_| {
            attempts.fetch_add(1, SeqCst);
            out_of_memory()
        };
        assert!(outcomes(1, 3, attempt).iter().all(Option::is_some));
        assert_eq!(attempts.into_inner(), 3);
    }

    #[test]
    fn the_last_file_gets_every_thread() {
        let all = Barrier::new(3);
        let attempt = |index| {
            if index == 0 {
                rayon::scope(|scope| (0..3).for_each(|_| scope.spawn(|_| _ = all.wait())));
            }
            Ok(())
        };
        assert_eq!(outcomes(3, 20, attempt), [None; 20]);
    }

    #[test]
    fn no_file_starts_inside_another() {
        thread_local!(static BUSY: Cell<bool> = const { Cell::new(false) });
        let attempt = |_| {
            assert!(!BUSY.replace(true));
            (0..64).into_par_iter().for_each(|_| std::thread::yield_now());
            BUSY.set(false);
            Ok(())
        };
        assert_eq!(outcomes(7, 50, attempt), [None; 50]);
    }
}
