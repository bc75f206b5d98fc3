//! What a rule file does not say of itself: its syntax, and what it means to match.

use crate::keywords::keywords;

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

#[derive(Clone, Debug, PartialEq)]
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

keywords!(MatchMode { Whole => "whole", Search => "search", Contains => "contains" });
keywords!(PatternSyntax { Regex => "regex", Textbook => "textbook" });
