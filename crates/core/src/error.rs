//! Why an automaton could not be built, or put over one alphabet with another.

use std::fmt;

use crate::Stop;
use crate::id::MAX_IDS;

/// The parts given to a builder do not form an automaton, alphabets do not fit together, or
/// matching them passed a limit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(pub(crate) Kind);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    TooMany(&'static str),
    Unknown {
        what: &'static str,
        id: u32,
        count: usize,
    },
    NoStartState,
    Nondeterministic(String),
    /// Names or ranges that cannot be made into symbols.
    Predicate(String),
    Irreconcilable(String),
    /// Boolean formulas that passed a limit of minterms.
    TooWide {
        message: String,
        is_between_automata: bool,
    },
    Stopped(Stop),
}

impl Error {
    /// Whether the cause is automata that cannot be put over one alphabet.
    pub fn is_irreconcilable(&self) -> bool {
        matches!(self.0, Kind::Irreconcilable(_) | Kind::TooWide { is_between_automata: true, .. })
    }

    /// Whether the cause is Boolean formulas with too many minterms, or too many variables or too
    /// much work for finding them. A [`WideAutomaton`](crate::WideAutomaton) needs no minterms.
    pub fn has_too_many_minterms(&self) -> bool {
        matches!(self.0, Kind::TooWide { .. })
    }

    /// Why a [`Budget`](crate::Budget) stopped the work, if that is the cause.
    pub fn stop(&self) -> Option<&Stop> {
        if let Kind::Stopped(stop) = &self.0 { Some(stop) } else { None }
    }

    /// Fails unless `id` is one of `count` ids.
    pub(crate) fn check_id(what: &'static str, id: u32, count: usize) -> Result<(), Self> {
        if (id as usize) < count { Ok(()) } else { Err(Self(Kind::Unknown { what, id, count })) }
    }

    /// Fails unless `count` ids fit in 32 bits.
    pub(crate) fn check_count(what: &'static str, count: usize) -> Result<(), Self> {
        if count <= MAX_IDS { Ok(()) } else { Err(Self(Kind::TooMany(what))) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Kind::TooMany(what) => write!(f, "an automaton holds at most {MAX_IDS} {what}"),
            Kind::Unknown { what, id, count } => {
                write!(f, "there is no {what} {id}: the automaton has {count}, numbered from 0")
            }
            Kind::NoStartState => f.write_str("a DFA needs a start state"),
            Kind::Nondeterministic(cause) => write!(f, "not deterministic: {cause}"),
            Kind::Predicate(message)
            | Kind::Irreconcilable(message)
            | Kind::TooWide { message, .. } => f.write_str(message),
            Kind::Stopped(stop) => stop.fmt(f),
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(self.stop()?)
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Self(Kind::Stopped(stop))
    }
}

/// The most characters of a user's text that a message quotes.
const QUOTED: usize = 48;

/// The start of a user's text, safe to print in a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(QUOTED) {
        Some((cut, _)) => printable(&text[..cut]) + "…",
        None => printable(text),
    }
}

/// A user's text on one line, and without anything that a terminal would obey.
pub fn printable(text: &str) -> String {
    let visible = |c: char| match c {
        '\t' => ' ',
        '\n' => '␤',
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(visible).collect()
}
