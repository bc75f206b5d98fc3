//! Lets a time-out or a cancellation stop a reader in the middle of a text.
//!
//! It works for every reader, even one that is a single call into another crate: a long text is
//! parsed on a thread of its own, and the caller [stops waiting](Interrupt::wait_for) for it. So
//! that this thread ends soon too, a reader calls [`Interrupt::poll`] in its main loops. A stop is
//! remembered, and whatever the reader makes of it, automaton or error, is thrown away.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{io, panic, thread};

use crate::Error;

/// Asking the caller reads the clock, which costs as much as parsing a short line.
const POLLS_PER_QUESTION: u32 = 1024;
/// A shorter text is parsed in about a millisecond, next to which starting a thread would show.
const LONG_TEXT_BYTES: usize = 64 << 10;
const TIME_BETWEEN_QUESTIONS: Duration = Duration::from_millis(5);
/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// The caller's answer to "must reading stop?".
pub(crate) type MustStop = dyn Fn() -> bool + Send + Sync;

/// Whether the reading of one text has been stopped. Threads may share it.
pub(crate) struct Interrupt<'a> {
    must_stop: Option<&'a MustStop>,
    polls: AtomicU32,
    is_stopped: AtomicBool,
}

impl<'a> Interrupt<'a> {
    pub(crate) fn new(must_stop: Option<&'a MustStop>) -> Self {
        Self { must_stop, polls: 0.into(), is_stopped: false.into() }
    }

    /// Whether to parse a text of this length under [`wait_for`](Self::wait_for).
    pub(crate) fn is_worth_a_thread(&self, text_bytes: usize) -> bool {
        self.must_stop.is_some() && text_bytes >= LONG_TEXT_BYTES
    }

    /// Runs `parse` on a thread of its own, and leaves it behind if reading must stop.
    pub(crate) fn wait_for<T: Send + 'static>(
        &self,
        parse: impl FnOnce() -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Error> {
        let (alive, ended) = mpsc::channel::<()>();
        let builder = thread::Builder::new().name("parser".into()).stack_size(STACK_BYTES);
        let parser = builder.spawn(move || {
            let _alive = alive;
            parse()
        })?;
        while ended.recv_timeout(TIME_BETWEEN_QUESTIONS) == Err(RecvTimeoutError::Timeout) {
            self.poll_now()?;
        }
        parser.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
    }

    /// Fails soon after reading must stop. It is cheap enough for each line or token.
    #[inline]
    pub(crate) fn poll(&self) -> Result<(), Error> {
        // A count that another thread overwrites only delays the question.
        let polls = self.polls.load(Relaxed);
        if polls >= POLLS_PER_QUESTION {
            return self.poll_now();
        }
        self.polls.store(polls + 1, Relaxed);
        Ok(())
    }

    /// Like [`poll`](Self::poll), between larger pieces of work.
    #[cold]
    pub(crate) fn poll_now(&self) -> Result<(), Error> {
        let Self { polls, is_stopped, .. } = self;
        if is_stopped.load(Relaxed) || self.must_stop.is_some_and(|must_stop| must_stop()) {
            is_stopped.store(true, Relaxed);
            polls.store(POLLS_PER_QUESTION, Relaxed);
            return Err(stopped());
        }
        polls.store(0, Relaxed);
        Ok(())
    }
}

pub(crate) fn stopped() -> Error {
    io::Error::new(io::ErrorKind::Interrupted, "reading was stopped").into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parser_that_never_polls_is_left_behind() {
        let (_release, blocked) = mpsc::channel::<()>();
        let result = Interrupt::new(Some(&|| true)).wait_for(move || Ok(blocked.recv()));
        assert_eq!(result.unwrap_err().io_error_kind(), Some(io::ErrorKind::Interrupted));
    }

    #[test]
    fn a_stop_is_remembered() {
        let was_asked = AtomicBool::new(false);
        let only_once = move || !was_asked.swap(true, Relaxed);
        let interrupt = Interrupt::new(Some(&only_once));
        assert!((0..=POLLS_PER_QUESTION).any(|_| interrupt.poll().is_err()));
        assert!(interrupt.poll().is_err() && interrupt.poll_now().is_err());
    }
}
