//! An element of a network, whichever format it was spelled in.

use std::borrow::Cow;

use super::symbol_set;
use crate::Error;
use crate::byte_set::ByteSet;
use crate::error::excerpt;
use crate::source::Source;

pub(super) struct Element<'a> {
    /// Where it stands in the text.
    pub(super) place: &'a str,
    pub(super) id: Cow<'a, str>,
    pub(super) kind: ElementKind,
    /// The ids of the elements that it enables, each with its place.
    pub(super) targets: Vec<(Cow<'a, str>, &'a str)>,
    /// The codes that it reports. A report without a code has an empty one.
    pub(super) reports: Vec<Cow<'a, str>>,
    /// Whether it fires only on the last byte. For a report, that leaves the language as it is.
    pub(super) waits_for_end: bool,
}

pub(super) enum ElementKind {
    Matcher(ByteSet, Enabled),
    /// Fires on the same byte as any element that has it as a target.
    OrGate,
}

/// When an element is enabled without another's doing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Enabled {
    Never,
    ForFirstByte,
    Always,
}

/// The element at hand, for messages.
#[derive(Clone, Copy)]
pub(super) struct Context<'s, 'a> {
    pub(super) source: &'s Source<'a>,
    pub(super) place: &'s str,
    pub(super) id: &'s str,
}

impl Context<'_, '_> {
    pub(super) fn error(self, message: impl std::fmt::Display) -> Error {
        self.source.error(self.place, format!("element `{}`: {message}", excerpt(self.id)))
    }

    /// `what` is a kind of element, with its article.
    pub(super) fn unsupported(self, what: &str) -> Error {
        self.error(format!("{what} is not supported, only matching elements and OR gates"))
    }

    pub(super) fn bytes(self, text: &str) -> Result<ByteSet, Error> {
        self.source.check_room(text.len(), 32)?;
        symbol_set::parse(text)
            .map_err(|cause| self.error(format!("in the set `{}`, {cause}", excerpt(text))))
    }
}
