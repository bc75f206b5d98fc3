//! The one interface behind which every format sits.

use powerset_core::{Meter, Nfa, Stop};

use crate::bulk::Scanner;
use crate::emit::Sink;
use crate::source::Source;
use crate::{Automaton, Error, ReadOptions, WriteOptions};

/// Reads every automaton of a text; there is at least one.
pub(crate) type Reader = fn(&mut Source<'_>) -> Result<Vec<Nfa>, Error>;

/// Writes one automaton, or refuses it before the first byte.
pub(crate) type Writer = fn(Automaton<'_>, &mut Sink<'_>) -> Result<(), Error>;

/// What a format module provides. It sees only text: files, compression and character encodings
/// are dealt with before and after.
pub(crate) struct Codec {
    /// Runs on every input whatever its format, so it should look at little of it.
    pub(crate) detect: fn(&str) -> Likeness,
    /// In place of `detect`, for a format that is known only by parsing some of the text.
    pub(crate) examine: fn(&str, &Meter<'_>) -> Result<Likeness, Stop>,
    /// `None` for a format that is only written.
    pub(crate) read: Option<Reader>,
    /// Given the start of a large text, says how to find its [plain moves](crate::bulk).
    pub(crate) scanner: fn(&str, &ReadOptions) -> Option<Box<dyn Scanner>>,
    /// `None` for a format that is only read.
    pub(crate) write: Option<Writer>,
    /// What other programs will not read in the text that `write` makes.
    pub(crate) write_warnings: fn(Automaton<'_>) -> Vec<String>,
    /// The text between two automata, or `None` if a file holds only one.
    pub(crate) separator: fn(&WriteOptions) -> Option<&'static str>,
}

impl Codec {
    /// Does nothing. A format fills in what it does.
    pub(crate) const NONE: Self = Self {
        detect: |_| Likeness::No,
        examine: |_, _| Ok(Likeness::No),
        read: None,
        scanner: |_, _| None,
        write: None,
        write_warnings: |_| Vec::new(),
        separator: |_| None,
    };
}

/// How much a text looks like a format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Likeness {
    No,
    /// It has the right shape, but so do files that are not automata.
    Maybe,
    /// It is meant to be an automaton in this format, though it may be broken.
    Certain,
    /// Its keys say so, even if its other lines would pass for a terser format.
    Evident,
}

impl Likeness {
    pub(crate) fn certain_if(condition: bool) -> Self {
        if condition { Self::Certain } else { Self::No }
    }
}
