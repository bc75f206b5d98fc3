//! What the label of a transition means, to JFLAP and to the person who typed it.

use std::ops::RangeInclusive;

use crate::alternatives::alternatives;
use crate::keywords::keywords;

/// How the labels of a JFLAP file are understood.
///
/// | Label | `Literal` | `Lists` | `Tokens` |
/// |---|---|---|---|
/// | `ab` | a, then b | a, then b | the one symbol `ab` |
/// | `a, b` | four characters | a or b | a or b |
/// | `λ` | the character | ε | ε |
/// | `[0-9]` | a digit | a digit | a digit |
/// | `[a-cx]` | six characters | a, b, c or x | a, b, c or x |
/// | `0-9` | three characters | a digit | a digit |
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum JflapLabels {
    /// As JFLAP does, with a warning where the author probably meant something else.
    #[default]
    Literal,
    /// Commas separate alternatives, `λ` is ε, and brackets hold a class of characters.
    Lists,
    /// Like [`Lists`](Self::Lists), and each alternative is one symbol however long it is.
    Tokens,
}

/// One way to pass a transition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Passage<'a> {
    /// Each character in turn; the empty word is ε.
    Word(&'a str),
    Token(&'a str),
    Range(RangeInclusive<char>),
}

impl JflapLabels {
    pub(super) fn read(self, label: &str) -> Vec<Passage<'_>> {
        if self == Self::Literal || label.trim().is_empty() {
            return vec![jflap_range(label).map_or(Passage::Word(label), Passage::Range)];
        }
        let mut readings = Vec::new();
        for item in alternatives(label) {
            if let Some(class) = class(item) {
                readings.extend(class.into_iter().map(Passage::Range));
            } else if is_epsilon(item) {
                readings.push(Passage::Word(""));
            } else if self == Self::Tokens {
                readings.push(Passage::Token(item));
            } else {
                readings.push(Passage::Word(item));
            }
        }
        readings
    }

    /// What the author of `label` probably meant, if that is not how it is read.
    pub(super) fn doubt(self, label: &str) -> Option<&'static str> {
        let is_long = label.chars().nth(1).is_some();
        if self != Self::Literal || jflap_range(label).is_some() {
            None
        } else if label.contains('[') {
            Some("a class")
        } else if is_long && label.contains(',') {
            Some("a list of alternatives")
        } else if crate::spelling::is_epsilon(label.trim()) {
            Some("an ε-move")
        } else {
            (is_long && label.trim() != label).then_some("the text within its spaces")
        }
    }

    /// Whether `label` asks for every character but some, which cannot be listed.
    pub(super) fn is_negated_class(self, label: &str) -> bool {
        let is_negated =
            |item: &str| item.starts_with("[^") && item.ends_with(']') && item.len() > 3;
        self != Self::Literal && alternatives(label).into_iter().any(is_negated)
    }
}

fn is_epsilon(text: &str) -> bool {
    matches!(text, "λ" | "Λ" | "ε" | "ϵ")
}

/// The one form of range that JFLAP reads as it looks: `[0-9]`.
fn jflap_range(label: &str) -> Option<RangeInclusive<char>> {
    range(label.strip_prefix('[')?.strip_suffix(']')?)
}

fn range(text: &str) -> Option<RangeInclusive<char>> {
    let mut characters = text.chars();
    match std::array::from_fn(|_| characters.next()) {
        [Some(low), Some('-'), Some(high), None] if low <= high => Some(low..=high),
        _ => None,
    }
}

/// `[a-zA-Z_-]`, or a range without its brackets.
fn class(item: &str) -> Option<Vec<RangeInclusive<char>>> {
    let Some(inner) = item.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) else {
        let bare = range(item)?;
        return (bare.start().is_alphanumeric() && bare.end().is_alphanumeric())
            .then(|| vec![bare]);
    };
    let characters: Vec<char> = inner.chars().collect();
    let (mut rest, mut ranges) = (&characters[..], Vec::new());
    while let Some((&low, after)) = rest.split_first() {
        let high;
        (high, rest) = match after {
            ['-', high, after @ ..] if low <= *high => (*high, after),
            _ => (low, after),
        };
        ranges.push(low..=high);
    }
    (!ranges.is_empty()).then_some(ranges)
}

keywords!(JflapLabels { Literal => "literal", Lists => "lists", Tokens => "tokens" });
