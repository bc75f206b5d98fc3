//! Long calls: the work runs on a pool, and the calling thread waits without the interpreter lock.
//!
//! That thread wakes often, to let Python handle signals and to call back. So no other thread ever
//! runs Python code, and an exception from either source cancels the work and reaches the caller.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use powerset_batch::{Budget, CancelToken, Error, Limits, Progress};
use powerset_convert::Config;
use pyo3::prelude::*;

use super::error::{Result, bad_input, bug, exception, shielded};
use crate::pool::Pool;

const WAKE_INTERVAL: Duration = Duration::from_millis(20);
/// How long cancelled work is waited for. Operations that take linear time never look at the token,
/// and are left to end by themselves.
const GRACE: Duration = Duration::from_millis(500);
/// How many results may wait for Python to take them.
const RESULTS_AHEAD: usize = 16;
/// Work of fewer steps is over in milliseconds, and handing it over could take longer than it does.
const MOST_STEPS_UNDER_THE_LOCK: u64 = 1 << 18;

/// The limits of a call, its progress callback, and the file that its errors are about.
#[pyclass(frozen, module = "powerset._native")]
pub struct Call {
    max_states: Option<u64>,
    max_memory: Option<u64>,
    timeout: Option<Duration>,
    threads: usize,
    progress: Option<Py<PyAny>>,
    file: Option<Py<PyAny>>,
}

/// What the work knows of its call.
pub struct Context {
    pub limits: Limits,
    /// The same, with the clock running.
    pub budget: Budget,
}

/// Work that has been started, and that yields results one by one. Dropping it cancels the work.
pub struct Task<T> {
    messages: Receiver<Message<T>>,
    /// Gone once the work has ended.
    pool: Option<Pool>,
    cancel: CancelToken,
    grace: Duration,
    unreported: Arc<Mutex<Option<Progress>>>,
    progress: Option<Py<PyAny>>,
    file: Option<Py<PyAny>>,
}

/// Where the work of a [`Task`] puts its results.
pub struct Results<T>(SyncSender<Message<T>>);

enum Message<T> {
    Result(T),
    /// The outer error is the message of a panic.
    End(std::result::Result<Result<()>, String>),
}

#[pymethods]
impl Call {
    #[new]
    #[pyo3(signature = (
        *, max_states=None, max_memory=None, timeout=None, threads=None, progress=None, file=None
    ))]
    fn new(
        max_states: Option<u64>,
        max_memory: Option<u64>,
        timeout: Option<f64>,
        threads: Option<usize>,
        progress: Option<Py<PyAny>>,
        file: Option<Py<PyAny>>,
    ) -> Self {
        // A time too long for a `Duration` is no limit.
        let timeout = timeout.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        Self { max_states, max_memory, timeout, threads: threads.unwrap_or(0), progress, file }
    }
}

impl Call {
    /// No limit but the default one on memory.
    pub const UNLIMITED: Self = Self {
        max_states: None,
        max_memory: None,
        timeout: None,
        threads: 0,
        progress: None,
        file: None,
    };

    /// Does `work` and waits for its result.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Context) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        self.start(py, |context, results| results.send(work(context)?))?.only_result(py)
    }

    /// Does `work`, which takes no limits and about `steps` steps: on this thread if those are few.
    pub fn run_linear<T: Send + 'static>(
        py: Python<'_>,
        steps: u64,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        match steps <= MOST_STEPS_UNDER_THE_LOCK {
            true => shielded(py, || work().map_err(|error| exception(py, &error, None))),
            false => Self::UNLIMITED.run(py, |_| work()),
        }
    }

    /// Starts `work`, which may send any number of results.
    pub fn start<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Context, &Results<T>) -> Result<()> + Send + 'static,
    ) -> PyResult<Task<T>> {
        let pool = Pool::take(self.threads)
            .map_err(|error| bad_input(py, format_args!("could not start the threads: {error}")))?;
        let (cancel, unreported) = (CancelToken::new(), Arc::new(Mutex::new(None)));
        let mut limits = Limits::new().cancel_token(cancel.clone());
        limits = self.max_memory.into_iter().fold(limits, Limits::max_memory);
        limits = self.max_states.into_iter().fold(limits, Limits::max_states);
        limits = self.timeout.into_iter().fold(limits, Limits::timeout);
        if self.progress.is_some() {
            let unreported = Arc::clone(&unreported);
            limits = limits.on_progress(move |progress| {
                *unreported.lock().unwrap_or_else(PoisonError::into_inner) = Some(progress);
            });
        }
        let context = Context { budget: limits.budget().start(), limits };

        let (sender, messages) = mpsc::sync_channel(RESULTS_AHEAD);
        let results = Results(sender.clone());
        // Sending fails only if nobody waits any more.
        pool.start(move || work(&context, &results), move |end| _ = sender.send(Message::End(end)));
        let [progress, file] =
            [&self.progress, &self.file].map(|it| it.as_ref().map(|it| it.clone_ref(py)));
        Ok(Task { messages, pool: Some(pool), cancel, grace: GRACE, unreported, progress, file })
    }
}

impl Context {
    /// The limits, for the algorithms.
    pub fn config(&self) -> Config {
        Config::new().budget(self.budget.clone())
    }
}

impl<T> Results<T> {
    /// Waits if Python is far behind, and fails if it will take no more.
    pub fn send(&self, result: T) -> Result<()> {
        self.0.send(Message::Result(result)).map_err(|_| Error::new("the caller has left"))
    }
}

impl<T: Send> Task<T> {
    /// For work that makes temporary files. Python may exit right after Ctrl-C, so the work is
    /// waited for until it has removed them, or until a second Ctrl-C.
    pub fn never_left_behind(mut self) -> Self {
        self.grace = Duration::MAX;
        self
    }

    /// Waits for the next result, or for the end of the work.
    pub fn next(&mut self, py: Python<'_>) -> PyResult<Option<T>> {
        while self.pool.is_some() {
            let message = self.receive(py);
            if let Err(error) = py.check_signals().and_then(|()| self.report_progress(py)) {
                self.stop(py);
                return Err(error);
            }
            match message {
                Some(Message::Result(result)) => return Ok(Some(result)),
                Some(Message::End(Err(panic))) => return Err(bug(py, &panic)),
                Some(Message::End(Ok(Err(error)))) => {
                    return Err(exception(py, &error, self.file.as_ref()));
                }
                Some(Message::End(Ok(Ok(())))) | None => {}
            }
        }
        Ok(None)
    }

    /// Waits for the end of work that sends one result.
    pub fn only_result(mut self, py: Python<'_>) -> PyResult<T> {
        let result = self.next(py)?;
        self.next(py)?;
        result.ok_or_else(|| bug(py, "the work gave no result"))
    }

    /// Cancels the work, and gives it time to end.
    pub fn stop(&mut self, py: Python<'_>) {
        self.cancel.cancel();
        let cancelled = Instant::now();
        while self.pool.is_some() && cancelled.elapsed() < self.grace && py.check_signals().is_ok()
        {
            self.receive(py);
        }
        self.pool = None;
    }

    /// The next message, unless it is time to wake first.
    fn receive(&mut self, py: Python<'_>) -> Option<Message<T>> {
        let messages = &mut self.messages;
        // Taking the lock back can mean waiting for other Python threads, so it is kept if possible.
        let waiting = messages.try_recv();
        let message = match waiting
            .or_else(|_| py.detach(move || messages.recv_timeout(WAKE_INTERVAL)))
        {
            Ok(message) => message,
            Err(RecvTimeoutError::Timeout) => return None,
            Err(RecvTimeoutError::Disconnected) => Message::End(Err("a thread was lost".into())),
        };
        if let Message::End(_) = message {
            self.pool.take().into_iter().for_each(Pool::give_back);
        }
        Some(message)
    }

    fn report_progress(&self, py: Python<'_>) -> PyResult<()> {
        let latest = self.unreported.lock().unwrap_or_else(PoisonError::into_inner).take();
        let (Some(it), Some(callback)) = (latest, &self.progress) else { return Ok(()) };
        let seconds = it.elapsed().as_secs_f64();
        let figures = (it.states_found(), it.states_expanded(), it.memory_bytes(), seconds);
        callback.call1(py, figures).map(drop)
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}
