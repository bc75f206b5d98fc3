//! Several symbols in one line of text, as over a table's column or on a picture's edge:
//! `a–z, +, ",", else, ε`.

use std::borrow::Cow;

use powerset_core::{Alphabet, AlphabetKind, SymbolId};

use crate::Automaton;
use crate::quoting::{is_invisible, quote, unquote};

/// Shorter runs read better spelled out.
const SHORTEST_RANGE: usize = 4;

pub(crate) const EPSILON: &str = "ε";
pub(crate) const OTHER: &str = "else";
pub(crate) const BITS: &str = "bits";
/// The kind of alphabet whose symbols are Boolean formulas that may overlap, and not minterms.
pub(crate) const FORMULAS: &str = "formulas";

/// What files call the kinds of alphabet whose symbols are more than names.
const KINDS: [(&str, AlphabetKind); 5] = [
    (BITS, AlphabetKind::Bits),
    ("bytes", AlphabetKind::Bytes),
    ("intervals", AlphabetKind::Intervals),
    ("numbers", AlphabetKind::Numbers),
    (FORMULAS, AlphabetKind::Bits),
];

pub(crate) fn kind_name(automaton: Automaton<'_>) -> Option<&'static str> {
    if automaton.wide().is_some() {
        return Some(FORMULAS);
    }
    let kind = automaton.alphabet().kind();
    KINDS.iter().find(|known| known.1 == kind).map(|known| known.0)
}

pub(crate) fn kind_called(name: &str) -> Option<AlphabetKind> {
    KINDS.iter().find(|known| known.0.eq_ignore_ascii_case(name)).map(|known| known.1)
}

/// One member of a list.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Item {
    Epsilon,
    /// Every symbol that is named nowhere.
    Other,
    Symbol(String),
    Range(Range),
}

/// The items of a list. An error says what is wrong with it.
pub(crate) fn parse(text: &str) -> Result<Vec<Item>, String> {
    let mut rest = text.trim();
    if rest == "," || rest == "\"" {
        return Ok(vec![Item::Symbol(rest.to_owned())]);
    }
    let mut items = Vec::new();
    loop {
        if rest.starts_with('"') {
            let (name, after) =
                unquote(rest).ok_or("a closing quote, and `\\\\` for a backslash")?;
            items.push(Item::Symbol(name));
            rest = after.trim_start();
        } else {
            let (word, after) = rest.split_at(rest.find(',').unwrap_or(rest.len()));
            push_bare(word.trim_end(), &mut items)?;
            rest = after;
        }
        if rest.is_empty() {
            return Ok(items);
        }
        rest = rest.strip_prefix(',').ok_or("a comma after the closing quote")?.trim_start();
    }
}

fn push_bare(word: &str, items: &mut Vec<Item>) -> Result<(), String> {
    if word.is_empty() {
        return Err("a symbol on both sides of each comma; a comma itself is written \",\"".into());
    }
    let Some(range) = Range::parse(word) else {
        items.push(keyword(word).unwrap_or_else(|| Item::Symbol(word.to_owned())));
        return Ok(());
    };
    if range.first > range.last {
        return Err(format!("a range that ascends, unlike {word}"));
    }
    items.push(Item::Range(range));
    Ok(())
}

pub(crate) fn is_range(word: &str) -> bool {
    Range::parse(word).is_some()
}

fn keyword(word: &str) -> Option<Item> {
    let is_any = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(word));
    if is_any(&[EPSILON, "ϵ", "λ", "eps", "epsilon", "lambda"]) {
        Some(Item::Epsilon)
    } else {
        is_any(&[OTHER]).then_some(Item::Other)
    }
}

/// `symbols` in their order, with runs as ranges, and then ε if asked for.
pub(crate) fn join(alphabet: &Alphabet, symbols: &[SymbolId], has_epsilon: bool) -> String {
    let names: Vec<Cow<'_, str>> = symbols.iter().map(|&symbol| spell(alphabet, symbol)).collect();
    let mut items = abbreviate(&names);
    items.extend(has_epsilon.then_some(EPSILON.into()));
    items.join(", ")
}

/// [Spelled](spell) symbols, with each long run of them as one range.
pub(crate) fn abbreviate<'a>(names: &'a [Cow<'_, str>]) -> Vec<Cow<'a, str>> {
    let mut items = Vec::new();
    for run in names.chunk_by(|name, next| is_followed_by(name, next)) {
        match run {
            [first, .., last] if run.len() >= SHORTEST_RANGE => {
                items.push(format!("{first}–{last}").into());
            }
            _ => items.extend(run.iter().map(|name| Cow::from(name.as_ref()))),
        }
    }
    items
}

/// One symbol, in quotes if [`parse`] would take its name for anything else.
pub(crate) fn spell(alphabet: &Alphabet, symbol: SymbolId) -> Cow<'_, str> {
    if alphabet.other() == Some(symbol) {
        return OTHER.into();
    }
    let name = alphabet.name(symbol);
    let is_plain = !name.is_empty()
        && name.trim() == name
        && !name.contains(|c| c == ',' || c == '"' || is_invisible(c))
        && keyword(name).is_none()
        && Range::parse(name).is_none();
    if is_plain { name.into() } else { quote(name).into() }
}

/// Ranges are written only where everyone knows what lies between: in numbers and in letters.
fn is_followed_by(name: &str, next: &str) -> bool {
    match (number(name), number(next), character(name), character(next)) {
        (Some(name), Some(next), ..) => name + 1 == next,
        (.., Some(name), Some(next)) => {
            name.is_alphabetic() && next.is_alphabetic() && u32::from(name) + 1 == u32::from(next)
        }
        _ => false,
    }
}

/// Consecutive numbers or code points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Range {
    first: u32,
    last: u32,
    is_numeric: bool,
}

impl Range {
    fn parse(word: &str) -> Option<Self> {
        let around = |mark| word.split_once(mark).map(|(first, last)| (first.trim(), last.trim()));
        let (first, last) = ["...", "..", "…", "–"]
            .into_iter()
            .find_map(around)
            .or_else(|| around("-").filter(|&(first, last)| is_usual_with_hyphen(first, last)))?;
        if let (Some(first), Some(last)) = (number(first), number(last)) {
            return Some(Self { first, last, is_numeric: true });
        }
        Some(Self {
            first: character(first)?.into(),
            last: character(last)?.into(),
            is_numeric: false,
        })
    }

    /// The most symbols that it stands for.
    pub(crate) fn size(self) -> usize {
        (self.last - self.first) as usize + 1
    }

    pub(crate) fn names(self) -> impl Iterator<Item = String> {
        (self.first..=self.last).filter_map(move |code| match self.is_numeric {
            true => Some(code.to_string()),
            false => char::from_u32(code).map(String::from),
        })
    }
}

/// A hyphen is common inside names, so it makes a range only as in `0-9`, `a-f` and `A-Z`.
fn is_usual_with_hyphen(first: &str, last: &str) -> bool {
    let (Some(first), Some(last)) = (character(first), character(last)) else { return false };
    let kinds = [char::is_ascii_digit, char::is_ascii_lowercase, char::is_ascii_uppercase];
    first < last && kinds.iter().any(|is_kind| is_kind(&first) && is_kind(&last))
}

/// A decimal of up to nine digits, without sign or leading zeros.
fn number(name: &str) -> Option<u32> {
    let is_canonical = matches!(name.as_bytes(), [b'0'] | [b'1'..=b'9', ..]) && name.len() <= 9;
    name.parse().ok().filter(|_| is_canonical)
}

fn character(name: &str) -> Option<char> {
    name.parse().ok()
}
