//! Why predicates could not be split, and the limits that they may have passed.

use super::cursor::Syntax;
use crate::error::{Kind, excerpt};
use crate::{Error, Stop};

/// The most variables in one alphabet.
pub(super) const MAX_VARIABLES: usize = 1024;
/// The most minterms in one alphabet.
pub(super) const MAX_MINTERMS: usize = 1 << 17;
/// The most moves on the minterms of formulas.
pub(super) const MAX_MOVES: u64 = 100_000_000;

/// Why predicates could not be split.
#[derive(Debug)]
pub enum Refusal {
    /// The predicate with this index is malformed.
    Malformed(usize, Syntax),
    /// They name too many variables.
    Variables,
    /// They make too many minterms.
    Minterms,
    /// They need too much work for their length.
    Intricate,
    /// An automaton would have too many moves on their minterms.
    Moves,
    /// They are Boolean formulas and passed this limit, which diagrams do not have.
    TooWide(Box<Self>),
    /// The budget stopped the work.
    Stopped(Stop),
}

impl From<Stop> for Refusal {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl Refusal {
    /// As [`Error::has_too_many_minterms`].
    pub fn has_too_many_minterms(&self) -> bool {
        matches!(self, Self::TooWide(_))
    }

    /// The same refusal, of Boolean formulas.
    pub(super) fn over_variables(self) -> Self {
        match self {
            Self::Malformed(..) | Self::Stopped(_) | Self::TooWide(_) => self,
            limit => Self::TooWide(Box::new(limit)),
        }
    }

    /// The error for predicates that have no place in a file.
    pub fn explain(self, predicates: &[&str]) -> Error {
        Error(Kind::Predicate(match self {
            Self::Malformed(index, syntax) => {
                let (text, expected) = (predicates[index], &syntax.expected);
                match syntax.found(text) {
                    "" => format!("expected {expected} after `{}`", excerpt(text)),
                    rest if rest == text => {
                        format!("expected {expected}, found `{}`", excerpt(rest))
                    }
                    rest => {
                        let [text, rest] = [text, rest].map(excerpt);
                        format!("expected {expected} in `{text}`, found `{rest}`")
                    }
                }
            }
            Self::Variables => format!("the labels pass the limit of {MAX_VARIABLES} variables"),
            Self::Minterms => format!("the labels pass the limit of {MAX_MINTERMS} minterms"),
            Self::Intricate => {
                "the labels are too intricate to split into minterms within the limit on work"
                    .to_owned()
            }
            Self::Moves => format!("the labels expand to over {MAX_MOVES} moves on minterms"),
            Self::TooWide(limit) => {
                let message = limit.explain(predicates).to_string();
                return Error(Kind::TooWide { message, is_between_automata: false });
            }
            Self::Stopped(stop) => return stop.into(),
        }))
    }
}

/// The error for two symbols of one alphabet that share a value.
pub(crate) fn overlap(first: &str, second: &str) -> Error {
    let [first, second] = [first, second].map(excerpt);
    Error(Kind::Predicate(format!("the symbols `{first}` and `{second}` overlap")))
}
