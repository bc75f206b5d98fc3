//! Why a construction gave no result, and how its threads hear of that.

use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::{fmt, io};

use powerset_convert::{Forecast, Limit, Stop};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// A construction stopped before it had a result. There is never a partial one.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    /// What was being done, if the cause does not say.
    context: Option<String>,
    cause: Cause,
    checkpoint: Option<PathBuf>,
}

#[derive(Clone, Debug)]
enum Cause {
    Engine(powerset_convert::Error),
    Message(String),
    /// The system's error is only ever read.
    System(Arc<AssertUnwindSafe<io::Error>>),
}

impl Error {
    /// The limit that was reached, if that is the cause.
    pub fn limit(&self) -> Option<Limit> {
        self.engine_error()?.limit()
    }

    /// The size of the DFA, or a lower bound on it, if that showed the limit to be too low.
    pub fn forecast(&self) -> Option<Forecast> {
        self.engine_error()?.forecast()
    }

    /// Whether a [`CancelToken`](powerset_convert::CancelToken) is the cause.
    pub fn is_cancelled(&self) -> bool {
        self.engine_error().is_some_and(powerset_convert::Error::is_cancelled)
    }

    /// The folder from which the construction can be [resumed](crate::Setup::resume), if any.
    pub fn checkpoint(&self) -> Option<&Path> {
        self.0.checkpoint.as_deref()
    }

    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self::of(Cause::Message(message.into()))
    }

    /// `context` is like "lost process 2".
    pub(crate) fn system(context: impl Into<String>, error: io::Error) -> Self {
        Self::of(Cause::System(Arc::new(AssertUnwindSafe(error)))).context(context.into())
    }

    /// `verb` is like "write".
    pub(crate) fn io(verb: &str, path: &Path, error: io::Error) -> Self {
        Self::system(format!("cannot {verb} {}", path.display()), error)
    }

    pub(crate) fn damaged(path: &Path, how: impl fmt::Display) -> Self {
        let path = path.display();
        Self::new(format!("the checkpoint is damaged: {path} {how}; start again without resuming"))
    }

    pub(crate) fn context(mut self, context: String) -> Self {
        self.0.context = Some(context);
        self
    }

    pub(crate) fn leaving(mut self, checkpoint: Option<&Path>) -> Self {
        self.0.checkpoint = checkpoint.map(Path::to_owned);
        self
    }

    pub(crate) fn is_out_of_memory(&self) -> bool {
        matches!(self.limit(), Some(Limit::Memory(_)))
    }

    fn of(cause: Cause) -> Self {
        Self(Box::new(Details { context: None, cause, checkpoint: None }))
    }

    /// The error of the construction itself, unless the disk or a peer is the cause.
    fn engine_error(&self) -> Option<&powerset_convert::Error> {
        match &self.0.cause {
            Cause::Engine(error) => Some(error),
            _ => None,
        }
    }
}

impl From<powerset_convert::Error> for Error {
    fn from(error: powerset_convert::Error) -> Self {
        Self::of(Cause::Engine(error))
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        powerset_convert::Error::from(stop).into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(context) = &self.0.context {
            write!(f, "{context}: ")?;
        }
        match &self.0.cause {
            Cause::Engine(error) => error.fmt(f),
            Cause::Message(message) => f.write_str(message),
            Cause::System(error) => error.0.fmt(f),
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &self.0.cause {
            Cause::Engine(error) => Some(error),
            Cause::Message(_) => None,
            Cause::System(error) => Some(&error.0),
        }
    }
}

/// The first error of any thread of a process. Whoever waits or works for long looks at it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Alarm(Arc<OnceLock<Error>>);

impl Alarm {
    /// Returns the first error, which a later one usually follows from.
    pub(crate) fn raise(&self, error: Error) -> Error {
        self.0.get_or_init(|| error).clone()
    }

    pub(crate) fn check(&self) -> Result<()> {
        self.0.get().cloned().map_or(Ok(()), Err)
    }
}
