//! Keeps a small call on its caller's thread, and moves any other into a rayon pool.
//!
//! Handing work to a pool takes many times as long as a small conversion. So a call with a small
//! input begins *outside* its pool, and [enters](enter) it only when the work turns out to be long.
//!
//! Outside, any use of rayon would start the global pool and escape [`Config::threads`]. Code that
//! can run there uses [`count`] and [`OrSerial`] instead, and `tests/guest.rs` checks that.
//!
//! [`Config::threads`]: crate::Config::threads

use std::cell::Cell;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use powerset_core::{Budget, Nfa};
use rayon::iter::plumbing::{Consumer, Folder, Producer, ProducerCallback, UnindexedConsumer};
use rayon::prelude::*;

use crate::error::{Cause, Error};

/// The most states, moves and symbols of an input for which a call begins outside its pool.
const SMALL_INPUT: u64 = 1 << 12;

thread_local! {
    /// While a call is outside its pool: the threads that it has asked for, or 0 for the usual pool.
    static WANTED: Cell<Option<usize>> = const { Cell::new(None) };
}

/// The size of an NFA, as [`begin`] takes it.
pub(crate) fn size_of(nfa: &Nfa) -> u64 {
    (nfa.state_count() + nfa.alphabet().len()) as u64 + nfa.transition_count() + nfa.epsilon_count()
}

/// Runs a call that may use `threads`: outside the pool at first, if its input is small.
pub(crate) fn begin<T: Send>(
    threads: usize,
    input_size: u64,
    budget: &Budget,
    call: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    let is_in_its_pool = threads == 0 && rayon::current_thread_index().is_some();
    with_wanted((!is_in_its_pool).then_some(threads), || {
        if input_size <= SMALL_INPUT { call() } else { enter(budget, call) }
    })
}

/// Whether the call has yet to [`enter`] its pool.
pub(crate) fn is_outside() -> bool {
    WANTED.get().is_some()
}

/// The threads that can work on the call at present.
pub(crate) fn count() -> usize {
    if is_outside() { 1 } else { rayon::current_num_threads() }
}

/// Does `work` in the call's pool. From outside that is slow, so give it all that remains.
pub(crate) fn enter<T: Send>(
    budget: &Budget,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    let Some(threads) = WANTED.get() else { return work() };
    let span = tracing::Span::current();
    let work = || span.in_scope(work);
    // While a thread of some other pool waits here, it runs that pool's jobs.
    with_wanted(None, || match threads {
        0 => rayon::scope(|_| work()),
        _ => match rayon::ThreadPoolBuilder::new().num_threads(threads).build() {
            Ok(pool) => pool.install(work),
            Err(why) => Err(Error::new(Cause::Threads(Arc::new(AssertUnwindSafe(why))), budget)),
        },
    })
}

fn with_wanted<T>(wanted: Option<usize>, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<usize>);
    impl Drop for Restore {
        fn drop(&mut self) {
            WANTED.set(self.0);
        }
    }
    let _restore = Restore(WANTED.replace(wanted));
    work()
}

/// Makes a parallel iterator fit for use outside the pool.
pub(crate) trait OrSerial: IndexedParallelIterator {
    /// The same items, which this thread goes through by itself if it [is outside](is_outside).
    fn or_serial(self) -> impl ParallelIterator<Item = Self::Item> {
        MaybeSerial(self)
    }
}

impl<I: IndexedParallelIterator> OrSerial for I {}

struct MaybeSerial<I>(I);

impl<I: IndexedParallelIterator> ParallelIterator for MaybeSerial<I> {
    type Item = I::Item;

    fn drive_unindexed<C: UnindexedConsumer<I::Item>>(self, consumer: C) -> C::Result {
        if is_outside() { self.0.with_producer(Serially(consumer)) } else { self.0.drive(consumer) }
    }

    fn opt_len(&self) -> Option<usize> {
        Some(self.0.len())
    }
}

struct Serially<C>(C);

impl<T, C: Consumer<T>> ProducerCallback<T> for Serially<C> {
    type Output = C::Result;

    fn callback<P: Producer<Item = T>>(self, producer: P) -> C::Result {
        producer.fold_with(self.0.into_folder()).complete()
    }
}
