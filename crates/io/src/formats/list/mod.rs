//! An automaton as lines of text: a keyed list, a five-tuple, lists that each follow their length,
//! libfsm's format, or the call that builds it in Python or GAP. Only read.
//!
//! ```text
//! States: p, q
//! Start: p
//! Accept: q
//! p, a -> {p, q}
//! ```

mod bare_moves;
mod keyed;
mod libfsm;
mod listing;
mod positional;

use powerset_core::Nfa;

use super::tree::literal;
use crate::Error;
use crate::codec::{Codec, Likeness};
use crate::loose::statement::{self, Statement};
use crate::loose::{Snippet, build_all};
use crate::slices::offset_in;
use crate::source::{Source, first_lines, head};

pub(super) const CODEC: Codec = Codec { detect, read: Some(read), ..Codec::NONE };

/// How many lines are looked at, from each end: the keys may come before the moves or after them.
const SAMPLE_LINES: usize = 150;
/// No line of a typed list is longer.
const LONGEST_SAMPLED: usize = 10_000;

fn detect(text: &str) -> Likeness {
    let in_brackets = text.trim_start().strip_prefix(['{', '[']).map(str::trim_start);
    if in_brackets.is_some_and(|rest| rest.starts_with(['"', '{'])) {
        return Likeness::No;
    }
    let first = first_lines(text).find(|line| !line.starts_with(['#', '%'])).unwrap_or_default();
    // These open formats that have keys too.
    if ["@", "<", "Ops ", "digraph", "strict ", "des "]
        .iter()
        .any(|opening| first.starts_with(opening))
    {
        return Likeness::No;
    }
    if libfsm::is_like(text) || literal::is_like(head(text)) {
        return Likeness::Evident;
    }
    let front: Vec<&str> = head(text).lines().take(SAMPLE_LINES).collect();
    let seen = front.last().map_or(0, |last| offset_in(text, last) + last.len());
    let back: Vec<&str> = text[seen..].lines().rev().take(SAMPLE_LINES / 10).collect();
    let lines =
        front.into_iter().chain(back.into_iter().rev()).filter(|it| it.len() <= LONGEST_SAMPLED);
    // Every key has a word of letters or a sign, which spares the lines of large formats the parsing.
    let may_be_key = |line: &str| {
        line.contains([':', '=', '#'])
            || line.starts_with(['-', '→', '>'])
            || line.split([' ', ',']).any(|it| it.len() > 2 && it.chars().all(char::is_alphabetic))
    };
    let are_bare_moves = first.starts_with(char::is_alphabetic)
        && !first.contains('>')
        && first.split([' ', '\t', ',']).count() > 2;
    let keyed = (lines.clone().any(may_be_key) || are_bare_moves)
        .then(|| keyed::likeness(statement::parse(lines.map(Snippet::new))));
    keyed
        .filter(|&it| it >= Likeness::Certain)
        .unwrap_or_else(|| positional::likeness(head(text)).max(keyed.unwrap_or(Likeness::No)))
}

fn read(source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    let text = source.text();
    let drafts = if libfsm::is_like(text) {
        vec![libfsm::draft(source)?]
    } else if literal::is_like(head(text)) {
        literal::drafts(source)?
    } else {
        let lines = text.lines().take_while(|_| source.interrupt().poll().is_ok());
        let mut statements = statement::parse(lines.map(Snippet::new));
        let is_key = |it: &Statement<'_>| {
            matches!(it, Statement::Field(_) | Statement::Tuple(_) | Statement::Definition { .. })
        };
        if !statements.iter().any(is_key) && positional::likeness(text) > Likeness::No {
            statements = positional::statements(source)?;
        }
        keyed::drafts(statements, source)?
    };
    build_all(drafts, source)
}
