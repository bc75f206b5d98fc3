//! What a rule file does not say of itself: its syntax, and what it means to match.

use std::str::FromStr;

use crate::Error;

/// Which words get a rule's label. Assertions always see the word as the whole text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MatchMode {
    /// Those that match from end to end.
    #[default]
    Whole,
    /// Those that end in a match.
    Search,
    /// Those that hold a match anywhere.
    Contains,
}

/// How patterns are spelled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PatternSyntax {
    /// As for the regex crate or PCRE. The automaton reads bytes.
    #[default]
    Regex,
    /// As in `(0+1)*01`, with `ε` and `∅`. The automaton reads the symbols that are named.
    Textbook,
}

#[derive(Clone, Debug)]
pub(crate) struct RuleReading {
    pub(crate) mode: MatchMode,
    pub(crate) syntax: PatternSyntax,
    pub(crate) unicode: bool,
    pub(crate) skips_unsupported: bool,
}

impl Default for RuleReading {
    fn default() -> Self {
        let (mode, syntax) = Default::default();
        Self { mode, syntax, unicode: true, skips_unsupported: false }
    }
}

/// Takes `whole`, `search` or `contains`, in either case.
impl FromStr for MatchMode {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match &*name.to_ascii_lowercase() {
            "whole" => Ok(Self::Whole),
            "search" => Ok(Self::Search),
            "contains" => Ok(Self::Contains),
            _ => Err(Error::new(format!(
                "unknown mode `{name}`; expected whole, search or contains"
            ))),
        }
    }
}

/// Takes `regex` or `textbook`, in either case.
impl FromStr for PatternSyntax {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match &*name.to_ascii_lowercase() {
            "regex" => Ok(Self::Regex),
            "textbook" => Ok(Self::Textbook),
            _ => Err(Error::new(format!("unknown syntax `{name}`; expected regex or textbook"))),
        }
    }
}
