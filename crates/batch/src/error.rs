//! Why a job or a batch stopped, and what the user can do about it.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::{fmt, io};

use powerset_convert::{Forecast, LabelId, Limit};
use powerset_core::{Message, Stop};

/// The result of a step that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a job has no result, or a batch could not run. Its message names the file at fault.
#[derive(Clone, Debug)]
pub struct Error {
    kind: Kind,
    details: Box<Details>,
    /// Whether the job stopped only to leave the memory to others.
    pub(crate) made_way: bool,
}

#[derive(Clone, Debug, Default)]
struct Details {
    message: Message,
    /// With its text, which [`Error::hint`] lends.
    hint: Option<(Message, String)>,
    file: Option<String>,
    line: Option<usize>,
    column: Option<usize>,
    os_error: Option<i32>,
    forecast: Option<Forecast>,
    /// The rules that the message ends by naming.
    costly_rules: Vec<LabelId>,
    /// It is only ever looked at, so no panic can leave it half changed.
    source: Option<Arc<AssertUnwindSafe<Box<dyn std::error::Error + Send + Sync>>>>,
}

/// The causes of failure that are treated differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Bad input, bad usage, or a failed read or write.
    Other,
    /// The input is something else altogether.
    NotAnAutomaton,
    /// The work needs more than it is allowed.
    Limit(Limit),
    /// The cancel token was used.
    Cancelled,
    /// Whoever read the output has seen enough.
    ClosedPipe,
}

impl Error {
    /// The limit that was reached, if that is the cause.
    pub fn limit(&self) -> Option<Limit> {
        if let Kind::Limit(limit) = self.kind { Some(limit) } else { None }
    }

    /// The size of the subset DFA, or a lower bound on it, if that showed the limit to be too low.
    pub fn forecast(&self) -> Option<Forecast> {
        self.details.forecast
    }

    /// The file that could not be read or written, where the fault lies in one.
    pub fn file(&self) -> Option<&str> {
        self.details.file.as_deref()
    }

    /// The line of the input at fault, counting from 1.
    pub fn line(&self) -> Option<usize> {
        self.details.line
    }

    /// The column of the input at fault, in characters and counting from 1.
    pub fn column(&self) -> Option<usize> {
        self.details.column
    }

    /// Whether a [`CancelToken`](crate::CancelToken) is the cause.
    pub fn is_cancelled(&self) -> bool {
        self.kind == Kind::Cancelled
    }

    /// Whether the input is something else altogether, as opposed to a broken automaton.
    pub fn is_not_an_automaton(&self) -> bool {
        self.kind == Kind::NotAnAutomaton
    }

    /// Whether whoever read a stream has stopped reading. Every file has been written all the same.
    pub fn is_closed_pipe(&self) -> bool {
        self.kind == Kind::ClosedPipe
    }

    /// The number that the operating system gave the fault, if it lies there.
    pub fn os_error(&self) -> Option<i32> {
        self.details.os_error
    }

    /// What to try next. It names options as the `powerset` command spells them.
    pub fn hint(&self) -> Option<&str> {
        self.details.hint.as_ref().map(|(_, text)| text.as_str())
    }

    /// The [hint](Self::hint), for a program that spells options in its own way.
    pub fn advice(&self) -> Option<&Message> {
        self.details.hint.as_ref().map(|(hint, _)| hint)
    }

    /// The text that it is displayed as, likewise.
    pub fn message(&self) -> &Message {
        &self.details.message
    }
}

/// A front end reports its own failures in the same form.
impl Error {
    /// Bad input or bad usage.
    pub fn new(message: impl fmt::Display) -> Self {
        Self::saying(Message::plain(message))
    }

    /// A fault of this program and not of its input.
    pub fn bug(message: impl fmt::Display) -> Self {
        Self::new(format!("internal error: {message}"))
            .with_hint("please report it, with the input")
    }

    /// A limit that was reached, `when` being like "while reading a.mata".
    pub fn reached(limit: Limit, when: impl fmt::Display) -> Self {
        Self::new(format!("reached {limit} {when}")).caused_by(limit)
    }

    /// The end of a budget, `activity` being like "reading a.mata".
    pub fn stopped(stop: Stop, activity: impl fmt::Display) -> Self {
        Self::new(format!("{stop} while {activity}")).caused_by_stop(&stop).with_source(stop)
    }

    /// A failed system call, `action` being like "write a.mata".
    pub fn io(action: impl fmt::Display, error: io::Error) -> Self {
        let mut failure = Self::new(format!("cannot {action}: {error}"));
        failure.details.os_error = error.raw_os_error();
        failure.caused_by_system(error.kind()).with_source(error)
    }

    /// Says what to do next, in a [template](Message::template).
    #[must_use]
    pub fn with_hint(self, template: &'static str) -> Self {
        self.with_advice(Message::template(template))
    }

    /// Says what to do next.
    #[must_use]
    pub fn with_advice(mut self, hint: Message) -> Self {
        let text = hint.to_string();
        self.details.hint = Some((hint, text));
        self
    }

    /// Puts the name of the file or section that the message is about in front of it.
    #[must_use]
    pub fn about(mut self, subject: impl fmt::Display) -> Self {
        self.details.message =
            Message::plain(format_args!("{subject}: ")).and(self.details.message);
        self
    }
}

impl Error {
    pub(crate) fn saying(message: Message) -> Self {
        let details = Box::new(Details { message, ..Details::default() });
        Self { kind: Kind::Other, details, made_way: false }
    }

    /// An error of a reader or writer. If the budget stopped it, it says `activity`.
    pub(crate) fn during(activity: impl fmt::Display, error: powerset_io::Error) -> Self {
        let message = error.stop().map(|stop| Message::plain(format!("{stop} while {activity}")));
        let mut failure = Self::from(error);
        failure.details.message = message.unwrap_or(failure.details.message);
        failure
    }

    pub(crate) fn cancelled(message: impl fmt::Display) -> Self {
        Self::new(message).of_kind(Kind::Cancelled)
    }

    pub(crate) fn kind(&self) -> Kind {
        self.kind
    }

    pub(crate) fn of_kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    /// Changes the hint, if there is one.
    pub(crate) fn amend_hint(self, amend: impl FnOnce(Message) -> Message) -> Self {
        match self.advice().cloned() {
            Some(hint) => self.with_advice(amend(hint)),
            None => self,
        }
    }

    /// Adds what helps when a conversion of rules, which stand on these `lines`, reaches a limit.
    pub(crate) fn among_rules(mut self, lines: &[usize], is_minimizing: bool) -> Self {
        let costly = self.details.costly_rules.iter().filter_map(|rule| lines.get(rule.index()));
        let place = match &Vec::from_iter(costly.map(usize::to_string))[..] {
            [] => String::new(),
            [line] => format!(", on line {line}"),
            several => format!(", on lines {}", several.join(", ")),
        };
        self.details.message = self.details.message.and(Message::plain(place));
        match self.limit().is_some() && lines.len() > 1 && is_minimizing {
            true => self.amend_hint(|it| it.then(", or let `powerset split` make several DFAs")),
            false => self,
        }
    }

    fn with_source(mut self, source: impl std::error::Error + Send + Sync + 'static) -> Self {
        self.details.source = Some(Arc::new(AssertUnwindSafe(Box::new(source))));
        self
    }

    fn caused_by_system(self, cause: io::ErrorKind) -> Self {
        use io::ErrorKind::*;
        match cause {
            BrokenPipe => self.of_kind(Kind::ClosedPipe),
            NotFound | NotADirectory => self.with_hint("check the spelling of the path"),
            AlreadyExists => {
                self.with_hint("a file is in the way of the folder; pick another name")
            }
            IsADirectory => self.with_hint("name a file; `powerset batch` takes folders"),
            PermissionDenied | ReadOnlyFilesystem => self.with_hint("check the path's permissions"),
            StorageFull | QuotaExceeded => self.with_hint("free some space, or write elsewhere"),
            FileTooLarge => self.with_hint("raise `ulimit -f`, or compress with .gz or .zst"),
            _ => self,
        }
    }

    fn caused_by_stop(self, stop: &Stop) -> Self {
        match stop.limit() {
            None => self.of_kind(Kind::Cancelled),
            Some(limit) if stop.is_refused_by_system() => {
                self.of_kind(Kind::Limit(limit)).with_hint("raise `ulimit -v`, or free some memory")
            }
            Some(limit) => self.caused_by(limit),
        }
    }

    fn caused_by(self, limit: Limit) -> Self {
        let hint = match limit {
            Limit::States(3_500_000_000..) => "32-bit ids allow no more, so try a smaller input",
            Limit::States(_) => "raise {max-states}",
            Limit::Time(_) => "raise {timeout}",
            Limit::Disk(_) => "raise {max-disk}, or free some space",
            Limit::Size => return self.of_kind(Kind::Limit(limit)),
            _ => "raise {max-memory} if the machine has more",
        };
        self.of_kind(Kind::Limit(limit)).with_hint(hint)
    }

    /// Takes its kind from `error` and the errors behind that.
    fn of(message: Message, error: impl std::error::Error + Send + Sync + 'static) -> Self {
        let mut failure = Self::saying(message);
        let first: &(dyn std::error::Error + 'static) = &error;
        for cause in std::iter::successors(Some(first), |it| it.source()) {
            if let Some(stop) = cause.downcast_ref::<Stop>() {
                failure = failure.caused_by_stop(stop);
            } else if let Some(engine) = cause.downcast_ref::<powerset_convert::Error>() {
                failure.details.costly_rules = engine.costly_rules().to_vec();
                failure.details.forecast = engine.forecast();
                failure.made_way = engine.made_way();
                failure = engine.limit().into_iter().fold(failure, Self::caused_by);
            }
        }
        failure.with_source(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.details.message.fmt(f)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&*self.details.source.as_ref()?.0)
    }
}

impl From<powerset_convert::Error> for Error {
    fn from(error: powerset_convert::Error) -> Self {
        Self::of(Message::plain(&error), error)
    }
}

#[cfg(feature = "cluster")]
impl From<powerset_cluster::Error> for Error {
    fn from(error: powerset_cluster::Error) -> Self {
        Self::of(Message::plain(&error), error)
    }
}

impl From<powerset_core::Error> for Error {
    fn from(error: powerset_core::Error) -> Self {
        Self::of(Message::plain(&error), error)
    }
}

impl From<powerset_io::Error> for Error {
    fn from(error: powerset_io::Error) -> Self {
        let mut failure = Self::saying(error.message());
        failure.details.file = error.file().map(String::from);
        (failure.details.line, failure.details.column) = (error.line(), error.column());
        failure.details.os_error = error.raw_os_error();
        let failure = match (error.stop(), error.io_error_kind()) {
            (Some(stop), _) => failure.caused_by_stop(stop),
            (_, Some(cause)) => failure.caused_by_system(cause),
            _ if error.is_not_an_automaton() => failure
                .of_kind(Kind::NotAnAutomaton)
                .with_hint("if this is an automaton, name its format with {from}"),
            _ => failure,
        };
        failure.with_source(error)
    }
}
