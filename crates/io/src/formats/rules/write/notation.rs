//! How symbols and counts are spelled, in each syntax.

use powerset_core::{Alphabet, AlphabetKind, Message, SymbolId};

use super::terms::UNBOUNDED;
use crate::Error;
use crate::formats::rules::textbook::is_plain_symbol;
use crate::options::rules::PatternSyntax;
use crate::repertoire::{Ranges, Repertoire};

const NO_CHARACTER: &str = r"[^\s\S]";

pub(super) enum Notation<'a> {
    Regex(Repertoire),
    Textbook(&'a Alphabet),
}

impl<'a> Notation<'a> {
    pub(super) fn new(syntax: PatternSyntax, alphabet: &'a Alphabet) -> Result<Self, Error> {
        let is_listed = alphabet.kind() == AlphabetKind::Explicit
            && alphabet.other().is_none()
            && alphabet.len() <= 256
            && alphabet.symbols().map(|it| alphabet.name(it)).all(is_quotable);
        match syntax {
            PatternSyntax::Textbook if is_listed => Ok(Self::Textbook(alphabet)),
            PatternSyntax::Textbook => Err(Error::new(
                "a textbook expression is over at most 256 symbols, each with a name that can be typed",
            )),
            PatternSyntax::Regex => Repertoire::of(alphabet).map(Self::Regex).ok_or_else(|| {
                let advice = if is_listed { "; {syntax=textbook} can name them" } else { "" };
                Error::new(
                    Message::plain("a regex is over characters, and these symbols are not")
                        .then(advice),
                )
            }),
        }
    }

    pub(super) fn empty_word(&self) -> &'static str {
        if let Self::Regex(_) = self { "()" } else { "ε" }
    }

    pub(super) fn empty_set(&self) -> &'static str {
        if let Self::Regex(_) = self { NO_CHARACTER } else { "∅" }
    }

    pub(super) fn union(&self) -> &'static str {
        if let Self::Regex(_) = self { "|" } else { "+" }
    }

    /// The flag that makes a pattern with these symbols mean the same with or without `--bytes`.
    pub(super) fn flag_for(&self, symbols: &[SymbolId]) -> Option<&'static str> {
        let Self::Regex(repertoire) = self else { return None };
        let mut ranges = symbols.iter().flat_map(|symbol| &repertoire.values[symbol.index()]);
        let flag = if repertoire.is_unicode { "(?u)" } else { "(?-u)" };
        ranges.any(|range| *range.end() > 0x7f).then_some(flag)
    }

    /// One of `symbols`, as alternatives of which each is one atom.
    pub(super) fn symbols(&self, symbols: &[SymbolId]) -> Vec<String> {
        match self {
            Self::Regex(repertoire) => vec![class(repertoire, symbols)],
            Self::Textbook(alphabet) => {
                symbols.iter().map(|&it| quote(alphabet.name(it))).collect()
            }
        }
    }

    /// `atom`, from `min` to `max` times. The result is a sequence.
    pub(super) fn repeat(&self, atom: &str, min: u32, max: u32) -> String {
        let is_short = atom.len() * min as usize <= 4 && !atom.starts_with(['(', '[']);
        let copies = || atom.repeat(min as usize);
        match (self, min, max) {
            (_, 0, UNBOUNDED) => format!("{atom}*"),
            _ if is_short && min == max => copies(),
            (Self::Regex(_), 1, UNBOUNDED) => format!("{atom}+"),
            (Self::Regex(_), 0, 1) => format!("{atom}?"),
            (Self::Regex(_), _, UNBOUNDED) => format!("{atom}{{{min},}}"),
            (Self::Regex(_), ..) if min == max => format!("{atom}{{{min}}}"),
            (Self::Regex(_), ..) => format!("{atom}{{{min},{max}}}"),
            (_, _, UNBOUNDED) if is_short => format!("{}{atom}*", copies()),
            (_, _, UNBOUNDED) => format!("{}{atom}^+", power(atom, min - 1)),
            _ => power(atom, min) + &power(&format!("(ε+{atom})"), max - min),
        }
    }
}

fn power(atom: &str, exponent: u32) -> String {
    if exponent < 2 { atom.repeat(exponent as usize) } else { format!("{atom}^{{{exponent}}}") }
}

fn is_quotable(name: &str) -> bool {
    !name.is_empty() && !name.contains(['\n', '\r', '\0'])
}

fn quote(name: &str) -> String {
    match name.parse() {
        Ok(c) if is_plain_symbol(c) && (c.is_ascii_graphic() || c.is_alphanumeric()) => {
            name.to_owned()
        }
        _ => format!("'{}'", name.replace('\\', r"\\").replace('\'', r"\'")),
    }
}

fn class(repertoire: &Repertoire, symbols: &[SymbolId]) -> String {
    let inside = repertoire.union(symbols.iter().copied());
    let outside = repertoire.complement(&inside);
    let [inside, outside] = [inside, outside].map(without_surrogates);
    let spell = |code| character(code, repertoire.is_unicode);
    let list = |ranges: &Ranges| -> String {
        let range = |range: &std::ops::RangeInclusive<u32>| match (*range.start(), *range.end()) {
            (first, last) if first == last => spell(first),
            (first, last) if first + 1 == last => spell(first) + &spell(last),
            (first, last) => format!("{}-{}", spell(first), spell(last)),
        };
        ranges.iter().map(range).collect()
    };
    let is_single = |ranges: &Ranges| matches!(&ranges[..], [only] if only.start() == only.end());
    match inside.last() {
        None => NO_CHARACTER.to_owned(),
        _ if is_single(&inside) => list(&inside),
        _ if outside.is_empty() => r"[\s\S]".to_owned(),
        _ if outside == [10..=10] => ".".to_owned(),
        // Only then does the pattern say whether it is over bytes, which a negation depends on.
        Some(last)
            if *last.end() > 0x7f && outside.len() <= inside.len() && *inside[0].start() == 0 =>
        {
            format!("[^{}]", list(&outside))
        }
        _ => format!("[{}]", list(&inside)),
    }
}

/// They are no characters, so no range may end in one. A range goes on across them, because
/// regex-syntax negates a class wrongly that stops just before them and starts again just after.
fn without_surrogates(ranges: Ranges) -> Ranges {
    let halves = ranges.into_iter().flat_map(|range| {
        [*range.start()..=0xd7ff.min(*range.end()), 0xe000.max(*range.start())..=*range.end()]
    });
    let halves: Ranges = halves.filter(|half| !half.is_empty()).collect();
    let runs = halves.chunk_by(|left, right| (*left.end(), *right.start()) == (0xd7ff, 0xe000));
    runs.map(|run| *run[0].start()..=*run[run.len() - 1].end()).collect()
}

/// The same spelling serves in a class and outside, and at either end of a rule file's line.
fn character(code: u32, is_unicode: bool) -> String {
    match char::from_u32(code).filter(|c| is_unicode || c.is_ascii()) {
        Some('\t') => r"\t".to_owned(),
        Some('\n') => r"\n".to_owned(),
        Some('\r') => r"\r".to_owned(),
        Some(c) if regex_syntax::is_meta_character(c) || c == '/' => format!(r"\{c}"),
        Some(c) if c.is_ascii_graphic() || c.is_alphanumeric() => c.to_string(),
        _ if code <= 0xff => format!(r"\x{code:02x}"),
        _ => format!(r"\x{{{code:x}}}"),
    }
}
