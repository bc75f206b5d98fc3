//! Edge text as particular programs write it. What does not fit is read as if it were typed.

use super::class;
use super::edge_text::{Fault, MEALY, Sense, TRANSDUCER, Term, both_sides};

/// Whose habits the edge texts of a file follow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Notation {
    #[default]
    Typed,
    /// Powerset's own: every awkward symbol is in quotes, and nothing is guessed.
    Exact,
    /// dk.brics and Lucene: one character, or two around a hyphen.
    Ranges,
    /// libfsm and Pire: a byte or a class of bytes.
    Bytes,
    /// Symbols that each end in a space, with `0` for ε and `@` for all others.
    Foma,
    /// Symbols between commas, with `00` for ε and `??` for all others.
    Hfst,
    /// One symbol or one pair, and perhaps a weight.
    OpenFst,
}

impl Notation {
    pub(super) fn read(self, text: &str) -> Result<Sense, Fault> {
        let mut sense = Sense::default();
        match self {
            Self::Exact => sense.add_exact(text)?,
            Self::Ranges if let Some(range) = characters(text) => {
                sense.terms.push(Term::Class(vec![range]));
            }
            Self::Bytes if let Some(terms) = bytes(text) => sense.terms = terms,
            Self::Foma => foma(text, &mut sense)?,
            Self::Hfst => {
                for token in text.strip_suffix(' ').unwrap_or(text).split(", ") {
                    match token {
                        "00" => sense.terms.push(Term::Epsilon),
                        "??" => sense.terms.push(Term::Other),
                        _ => pair(token, &mut sense)?,
                    }
                }
            }
            Self::OpenFst => pair(text, &mut sense)?,
            _ => sense.add_text(text)?,
        }
        Ok(sense)
    }

    /// The last value that a class can hold.
    pub(super) fn last_value(self) -> u32 {
        if self == Self::Bytes { u8::MAX.into() } else { char::MAX.into() }
    }
}

/// These programs escape all but printable ASCII, so a bare `ε` is not theirs.
fn characters(text: &str) -> Option<std::ops::RangeInclusive<u32>> {
    class::character(text)
        .map(|it| it..=it)
        .or_else(|| class::range(text))
        .filter(|_| text.is_ascii())
}

fn bytes(text: &str) -> Option<Vec<Term>> {
    let (mut rest, mut terms) = (text, Vec::new());
    for mark in ["<Epsilon>", "<Begin>", "<End>"] {
        if let Some(after) = rest.strip_prefix(mark) {
            terms.push(if mark == "<Epsilon>" { Term::Epsilon } else { Term::Symbol(mark.into()) });
            rest = after.trim_start();
        }
    }
    let rest = rest.replace('␣', " ");
    let body = match rest.as_str() {
        "" => return Some(terms).filter(|terms| !terms.is_empty()),
        "/./" => "\\x00-\\xff",
        one if one.is_ascii() && class::character(one).is_some() => one,
        class => class.strip_prefix('[')?.strip_suffix(']')?,
    };
    terms.push(Term::Class(class::members(body, Notation::Bytes.last_value())?));
    Some(terms)
}

fn foma(text: &str, sense: &mut Sense) -> Result<(), Fault> {
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        // A space that opens a token is the symbol, not a separator.
        let skip = first.len_utf8();
        let end = rest[skip..].find([' ', '\n']).map_or(rest.len(), |at| skip + at);
        match &rest[..end] {
            "0" => sense.terms.push(Term::Epsilon),
            "@" => sense.terms.push(Term::Other),
            token @ ("\"0\"" | "\"?\"" | "\"@\"") => sense.add_token(&token[1..2]),
            "?" => return Err(TRANSDUCER.to_owned()),
            token if token.starts_with('<') && token.ends_with('>') && token.contains(':') => {
                return Err(TRANSDUCER.to_owned());
            }
            token if token.starts_with("\\n") => {
                return Err("has a backslash before a line break, which garbles it".to_owned());
            }
            token => sense.add_token(token),
        }
        rest = rest.get(end + 1..).unwrap_or_default();
    }
    Ok(())
}

fn pair(text: &str, sense: &mut Sense) -> Result<(), Fault> {
    let weighted = text.rsplit_once('/').and_then(|it| Some((it.0, it.1.parse::<f64>().ok()?)));
    let pair = match weighted {
        Some((pair, 0.0)) => pair,
        Some(_) => return Err(MEALY.to_owned()),
        None => text,
    };
    match both_sides(pair) {
        Some(token) => sense.add_token(token),
        None if pair.len() > 2 && pair.contains(':') => return Err(TRANSDUCER.to_owned()),
        None => sense.add_token(pair),
    }
    Ok(())
}
