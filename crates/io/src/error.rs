//! Errors and warnings, which say where in which file they arose.

use std::panic::AssertUnwindSafe;
use std::{fmt, io};

pub(crate) use powerset_core::raw::excerpt;
use powerset_core::raw::printable;
use powerset_core::{Limit, Message, Stop};

/// A file could not be read or written.
///
/// It is shown as `file:line:column: cause`, followed by the offending line.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: Kind,
    report: Report,
    /// It is only ever looked at, so no panic can leave it broken.
    source: AssertUnwindSafe<Option<Box<dyn std::error::Error + Send + Sync>>>,
}

#[derive(Debug)]
enum Kind {
    Invalid,
    NotAnAutomaton,
    Limit,
    Stopped(Stop),
    /// With the number that the operating system gave it, if any.
    Io(io::ErrorKind, Option<i32>),
}

/// What a message can be made of. Only a [`Message`] names options: all other text is plain.
pub(crate) trait Wording {
    fn into_message(self) -> Message;
}

impl Wording for Message {
    fn into_message(self) -> Message {
        self
    }
}

impl Wording for String {
    fn into_message(self) -> Message {
        Message::plain(self)
    }
}

impl<T: AsRef<str> + ?Sized> Wording for &T {
    fn into_message(self) -> Message {
        Message::plain(self.as_ref())
    }
}

impl Error {
    /// All that it displays, with the options that it names as values.
    pub fn message(&self) -> Message {
        self.0.report.whole()
    }

    /// The path of the file at fault, or the name that its stream was given.
    pub fn file(&self) -> Option<&str> {
        self.0.report.file.as_deref()
    }

    /// The line of the input at fault, counting from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.report.place.as_ref().map(|place| place.line)
    }

    /// The column of the input at fault, in characters and counting from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.report.place.as_ref().map(|place| place.column)
    }

    /// What the operating system reported, if the fault lies there and not in the content.
    pub fn io_error_kind(&self) -> Option<io::ErrorKind> {
        match &self.0.kind {
            Kind::Io(kind, _) => Some(*kind),
            Kind::Stopped(stop) if stop.limit().is_none() => Some(io::ErrorKind::Interrupted),
            _ => None,
        }
    }

    /// Why the [budget](crate::ReadOptions::budget) stopped the work, if it did.
    pub fn stop(&self) -> Option<&Stop> {
        if let Kind::Stopped(stop) = &self.0.kind { Some(stop) } else { None }
    }

    #[doc(hidden)]
    pub fn raw_os_error(&self) -> Option<i32> {
        if let Kind::Io(_, code) = self.0.kind { code } else { None }
    }

    /// Whether the other end of a pipe stopped reading.
    pub fn is_broken_pipe(&self) -> bool {
        self.io_error_kind() == Some(io::ErrorKind::BrokenPipe)
    }

    /// Whether the content is something else altogether, as opposed to a broken automaton.
    pub fn is_not_an_automaton(&self) -> bool {
        matches!(self.0.kind, Kind::NotAnAutomaton)
    }

    /// Whether the input passes a limit on its size, such as
    /// [`ReadOptions::max_size`](crate::ReadOptions::max_size) or the memory of a budget.
    pub fn is_too_large(&self) -> bool {
        matches!(self.0.kind, Kind::Limit)
            || matches!(self.stop().and_then(Stop::limit), Some(Limit::Memory(_) | Limit::Size))
    }

    pub(crate) fn new(message: impl Wording) -> Self {
        Self::of_kind(Kind::Invalid, message)
    }

    pub(crate) fn too_large(message: impl Wording) -> Self {
        Self::of_kind(Kind::Limit, message)
    }

    pub(crate) fn feature_off(what: &str, feature: &str) -> Self {
        Self::new(format!("{what} needs the `{feature}` feature of powerset-io, which is off"))
    }

    pub(crate) fn at(mut self, place: Option<Place>) -> Self {
        self.0.report.place = place;
        self
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(mut self, name: impl fmt::Display) -> Self {
        self.0.report.file.get_or_insert_with(|| name.to_string());
        self
    }

    /// Adds something that may be the real cause.
    pub(crate) fn noting(mut self, note: impl Wording) -> Self {
        let message = std::mem::take(&mut self.0.report.message);
        self.0.report.message = message.then(" (").and(note.into_message()).then(")");
        self
    }

    pub(crate) fn not_an_automaton(mut self) -> Self {
        if self.stop().is_none() {
            self.0.kind = Kind::NotAnAutomaton;
        }
        self
    }

    /// Keeps the error that this one reports, as its [`source`](std::error::Error::source).
    pub(crate) fn caused_by(
        mut self,
        source: impl std::error::Error + Send + Sync + 'static,
    ) -> Self {
        self.0.source.0 = Some(Box::new(source));
        self
    }

    fn of_kind(kind: Kind, message: impl Wording) -> Self {
        let report = Report { file: None, place: None, message: message.into_message() };
        Self(Box::new(Details { kind, report, source: AssertUnwindSafe(None) }))
    }
}

impl From<io::Error> for Error {
    /// A [`Stop`] comes out again that was wrapped to pass through a `Read` or `Write`.
    fn from(error: io::Error) -> Self {
        match error.downcast::<Stop>() {
            Ok(stop) => stop.into(),
            Err(error) => {
                let kind = Kind::Io(error.kind(), error.raw_os_error());
                Self::of_kind(kind, error.to_string()).caused_by(error)
            }
        }
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Self::of_kind(Kind::Stopped(stop.clone()), stop.to_string()).caused_by(stop)
    }
}

impl From<powerset_core::Error> for Error {
    fn from(error: powerset_core::Error) -> Self {
        match error.stop() {
            Some(stop) => stop.clone().into(),
            None => Self::new(error.to_string()).caused_by(error),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(f)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(self.0.source.0.as_deref()?)
    }
}

/// Something that was read, but perhaps not as its author meant, or that an output loses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning(Report);

impl Warning {
    /// All that it displays, with the options that it names as values.
    pub fn message(&self) -> Message {
        self.0.whole()
    }

    /// The path of the input in doubt, or the name that its stream was given.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line in doubt, counting from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.place.as_ref().map(|place| place.line)
    }

    pub(crate) fn new(file: &str, place: Option<Place>, message: impl Wording) -> Self {
        Self(Report { file: Some(file.to_owned()), place, message: message.into_message() })
    }

    pub(crate) fn into_error(self) -> Error {
        Error(Box::new(Details {
            kind: Kind::Invalid,
            report: self.0,
            source: AssertUnwindSafe(None),
        }))
    }

    pub(crate) fn about_output(message: impl Wording) -> Self {
        Self(Report { file: None, place: None, message: message.into_message() })
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(f)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Report {
    file: Option<String>,
    place: Option<Place>,
    message: Message,
}

impl Report {
    fn whole(&self) -> Message {
        let file =
            self.file.as_ref().map(|file| format!("{}:", printable(file))).unwrap_or_default();
        let Some(Place { line, column, before, rest }) = &self.place else {
            let opening = if self.file.is_some() { file + " " } else { file };
            return Message::plain(opening).and(self.message.clone());
        };
        let message = Message::plain(format!("{file}{line}:{column}: ")).and(self.message.clone());
        if before.is_empty() && rest.is_empty() {
            return message;
        }
        let label = format!("  line {line} | ");
        let indent = label.len() + before.chars().count();
        message.and(Message::plain(format!("\n{label}{before}{rest}\n{:indent$}^", "")))
    }
}

/// A position in a text, with the part of its line that is worth showing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    line: usize,
    column: usize,
    before: String,
    rest: String,
}

/// How many characters a message shows of a name, or of a line on each side of a position.
const SHOWN: usize = 48;

impl Place {
    /// Costs a scan of the text up to `offset`, so that readers need not count lines.
    pub(crate) fn new(text: &str, offset: usize) -> Self {
        let (head, tail) = text.split_at(text.floor_char_boundary(offset));
        let before = &head[head.rfind('\n').map_or(0, |newline| newline + 1)..];
        Self {
            line: memchr::memchr_iter(b'\n', head.as_bytes()).count() + 1,
            column: before.chars().count() + 1,
            before: match before.char_indices().nth_back(SHOWN) {
                Some((cut, _)) => format!("…{}", printable(&before[cut..])),
                None => printable(before),
            },
            rest: excerpt(tail.lines().next().unwrap_or_default()),
        }
    }

    /// The same place if this many lines come before its text.
    pub(crate) fn below(self, lines: usize) -> Self {
        Self { line: self.line + lines, ..self }
    }
}
