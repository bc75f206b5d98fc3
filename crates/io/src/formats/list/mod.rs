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

use powerset_core::{Meter, Nfa, Stop};

use super::tree::literal;
use crate::Error;
use crate::codec::{Codec, Likeness};
use crate::loose::statement::{self, Statement};
use crate::loose::{Snippet, build_all};
use crate::slices::offset_in;
use crate::source::{Source, first_lines, head};

pub(super) const CODEC: Codec = Codec { examine, read: Some(read), ..Codec::NONE };

/// How many lines are looked at, from each end: the keys may come before the moves or after them.
const SAMPLE_LINES: usize = 150;
/// No line of a typed list is longer.
const LONGEST_SAMPLED: usize = 10_000;

fn examine(text: &str, meter: &Meter<'_>) -> Result<Likeness, Stop> {
    let in_brackets = text.trim_start().strip_prefix(['{', '[']).map(str::trim_start);
    if in_brackets.is_some_and(|rest| rest.starts_with(['"', '{'])) {
        return Ok(Likeness::No);
    }
    let first = first_lines(text).find(|line| !line.starts_with(['#', '%'])).unwrap_or_default();
    // These open formats that have keys too.
    if ["@", "<", "Ops ", "digraph", "strict ", "des "]
        .iter()
        .any(|opening| first.starts_with(opening))
    {
        return Ok(Likeness::No);
    }
    if libfsm::is_like(text) || literal::is_like(head(text), meter.budget())? {
        return Ok(Likeness::Evident);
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
        .then(|| statement::parse(lines.map(Snippet::new), meter).map(keyed::likeness));
    Ok(match keyed.transpose()?.unwrap_or(Likeness::No) {
        doubtful @ (Likeness::No | Likeness::Maybe) => {
            doubtful.max(positional::likeness(head(text), meter.budget())?)
        }
        certain => certain,
    })
}

fn read(source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    let (text, meter) = (source.text(), source.meter());
    let drafts = if libfsm::is_like(text) {
        vec![libfsm::draft(source)?]
    } else if literal::is_like(head(text), meter.budget())? {
        literal::drafts(source)?
    } else {
        let mut statements = statement::parse(text.lines().map(Snippet::new), meter)?;
        let is_key = |it: &Statement<'_>| {
            matches!(it, Statement::Field(_) | Statement::Tuple(_) | Statement::Definition { .. })
        };
        if !statements.iter().any(is_key)
            && positional::likeness(text, meter.budget())? > Likeness::No
        {
            drop(statements);
            statements = positional::statements(source)?;
        }
        keyed::drafts(statements, source)?
    };
    build_all(drafts, source)
}
