//! Why a job or a batch stopped, and what the user can do about it.

use std::{fmt, io};

use powerset_convert::{Forecast, LabelId, Limit};

/// The result of a step that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a job has no result, or a batch could not run. Its message names the file at fault.
#[derive(Clone, Debug)]
pub struct Error {
    kind: Kind,
    message: String,
    pub(crate) hint: Option<String>,
    details: Box<Details>,
    pub(crate) forecast: Option<Forecast>,
    /// Whether the job stopped only to leave the memory to others.
    pub(crate) made_way: bool,
}

/// What only some errors have.
#[derive(Clone, Debug, Default)]
struct Details {
    file: Option<String>,
    line: Option<usize>,
    column: Option<usize>,
    os_error: Option<i32>,
    /// The rules that the message ends by naming.
    costly_rules: Vec<LabelId>,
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
        self.forecast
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

    /// What to try next. It names options as the `powerset` command spells them.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }
}

/// The command reports its own failures in the same form.
#[doc(hidden)]
impl Error {
    pub fn new(message: impl fmt::Display) -> Self {
        Self {
            kind: Kind::Other,
            message: message.to_string(),
            hint: None,
            details: Box::default(),
            forecast: None,
            made_way: false,
        }
    }

    /// A fault of this program and not of its input.
    pub fn bug(message: impl fmt::Display) -> Self {
        Self::new(format!("internal error: {message}"))
            .with_hint("please report it, with the input")
    }

    /// A limit that was reached outside the engine, `when` being like "while reading a.mata".
    pub fn reached(limit: Limit, when: impl fmt::Display) -> Self {
        Self::new(format!("reached {limit} {when}")).caused_by(limit)
    }

    /// A failed system call, `action` being like "write a.mata".
    pub fn io(action: impl fmt::Display, error: &io::Error) -> Self {
        let mut failure = Self::new(format!("cannot {action}: {error}"));
        failure.details.os_error = error.raw_os_error();
        failure.caused_by_system(error.kind())
    }

    /// Says what to do next.
    pub fn with_hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    /// Puts the name of the file or section that the message is about in front of it.
    pub fn about(self, subject: impl fmt::Display) -> Self {
        Self { message: format!("{subject}: {}", self.message), ..self }
    }

    pub fn raw_os_error(&self) -> Option<i32> {
        self.details.os_error
    }

    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// Adds what helps when a conversion of rules, which stand on these `lines`, reaches a limit.
    pub(crate) fn among_rules(mut self, lines: &[usize], is_minimizing: bool) -> Self {
        let costly = self.details.costly_rules.iter().filter_map(|rule| lines.get(rule.index()));
        match &Vec::from_iter(costly.map(usize::to_string))[..] {
            [] => {}
            [line] => self.message += &format!(", on line {line}"),
            several => self.message += &format!(", on lines {}", several.join(", ")),
        }
        if let (Kind::Limit(_), Some(hint), 2..) = (self.kind, &mut self.hint, lines.len())
            && is_minimizing
        {
            *hint += ", or let `powerset split` make several DFAs";
        }
        self
    }

    pub(crate) fn cancelled(message: impl fmt::Display) -> Self {
        Self::new(message).of_kind(Kind::Cancelled)
    }

    #[cfg(feature = "cluster")]
    pub(crate) fn reworded(self, message: impl fmt::Display) -> Self {
        Self { message: message.to_string(), ..self }
    }

    pub(crate) fn of_kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    fn caused_by_system(self, cause: io::ErrorKind) -> Self {
        use io::ErrorKind::*;
        match cause {
            BrokenPipe => Self { kind: Kind::ClosedPipe, ..self },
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

    fn caused_by(self, limit: Limit) -> Self {
        let hint = match limit {
            Limit::States(3_500_000_000..) => "32-bit ids allow no more, so try a smaller input",
            Limit::States(_) => "raise --max-states",
            Limit::Time(_) => "raise --timeout",
            Limit::Disk(_) => "raise --max-disk, or free some space",
            _ => "raise --max-memory if the machine has more",
        };
        Self { kind: Kind::Limit(limit), ..self.with_hint(hint) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<powerset_convert::Error> for Error {
    fn from(error: powerset_convert::Error) -> Self {
        match error.limit() {
            Some(limit) => Self {
                details: Box::new(Details {
                    costly_rules: error.costly_rules().to_vec(),
                    ..Details::default()
                }),
                forecast: error.forecast(),
                made_way: error.raw_made_way(),
                ..Self::new(error).caused_by(limit)
            },
            None if error.is_cancelled() => Self::cancelled(error),
            None => Self::new(error),
        }
    }
}

impl From<powerset_io::Error> for Error {
    fn from(error: powerset_io::Error) -> Self {
        let details = Box::new(Details {
            file: error.file().map(String::from),
            line: error.line(),
            column: error.column(),
            os_error: error.raw_os_error(),
            costly_rules: Vec::new(),
        });
        let failure = Self { details, ..Self::new(&error) };
        match error.io_error_kind() {
            Some(cause) => failure.caused_by_system(cause),
            None if error.is_not_an_automaton() => {
                let hint = "if this is an automaton, name its format with --from";
                Self { kind: Kind::NotAnAutomaton, ..failure.with_hint(hint) }
            }
            None => failure,
        }
    }
}

impl From<powerset_core::Error> for Error {
    fn from(error: powerset_core::Error) -> Self {
        Self::new(error)
    }
}
