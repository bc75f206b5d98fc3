//! Writes one pattern for the language of an automaton, which can be read back as a rule.
//!
//! `eliminate` finds an expression, `terms` keeps it small, and `notation` spells its pieces.

mod eliminate;
mod notation;
mod terms;

use std::io::Write;

use powerset_core::Meter;

use self::eliminate::{eliminate, too_long};
use self::notation::Notation;
use self::terms::{Counted, Term, TermKind, Terms};
use super::limits::{MAX_DEPTH, MAX_RULE_BYTES};
use crate::emit::Sink;
use crate::{Automaton, Error};

pub(super) fn write(automaton: Automaton<'_>, out: &mut Sink<'_>) -> Result<(), Error> {
    let notation = Notation::new(out.options.pattern_syntax, automaton.alphabet())?;
    if automaton.state_count() > MAX_RULE_BYTES {
        return Err(too_long());
    }
    let budget = out.options.watched(out.meter.budget());
    let (mut terms, meter) = (Terms::new(), Meter::new(&budget));
    let term = eliminate(automaton, &mut terms, &meter)?;
    let text = String::new();
    let mut printer =
        Printer { terms: &terms, notation: &notation, flag: None, text, meter: &meter };
    match term {
        Some(term) => printer.print(term, Binding::Choice, 0)?,
        None => printer.push(notation.empty_set())?,
    }
    let (flag, pattern) = (printer.flag.unwrap_or_default(), printer.text);
    if flag.len() + pattern.len() > MAX_RULE_BYTES {
        return Err(too_long());
    }
    Ok(writeln!(out, "{flag}{pattern}")?)
}

/// How tightly a text holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Choice,
    Sequence,
    Atom,
}

struct Printer<'a> {
    terms: &'a Terms,
    notation: &'a Notation<'a>,
    /// What must stand before the symbols that were printed.
    flag: Option<&'static str>,
    text: String,
    meter: &'a Meter<'a>,
}

impl Printer<'_> {
    fn push(&mut self, piece: &str) -> Result<(), Error> {
        if self.text.len() + piece.len() > MAX_RULE_BYTES {
            return Err(too_long());
        }
        // The text may have twice its length as capacity, and a repetition copies its part twice.
        self.meter.hold_exactly(self.terms.bytes() + 6 * (self.text.len() + piece.len()))?;
        self.text.push_str(piece);
        Ok(self.meter.spend(piece.len())?)
    }

    /// Adds `term`, in parentheses unless it binds as tightly as is `needed`. `depth`
    /// counts the parentheses around it.
    fn print(&mut self, term: Term, needed: Binding, depth: usize) -> Result<(), Error> {
        let kind = self.terms.kind(term);
        let is_textbook = matches!(self.notation, Notation::Textbook(_));
        let binding = match kind {
            TermKind::Symbols(symbols) if is_textbook && symbols.len() > 1 => Binding::Choice,
            TermKind::Symbols(_) => Binding::Atom,
            TermKind::Choice(_) => Binding::Choice,
            TermKind::Sequence(_) | TermKind::Repeat(_) => Binding::Sequence,
        };
        let depth = depth + usize::from(binding < needed);
        if depth > MAX_DEPTH {
            let message = format!("the pattern's groups would nest past the limit of {MAX_DEPTH}");
            return Err(Error::too_large(message));
        }
        let union = self.notation.union();
        self.push(if binding < needed { "(" } else { "" })?;
        match kind {
            TermKind::Symbols(symbols) => {
                self.flag = self.flag.or_else(|| self.notation.flag_for(symbols));
                self.push(&self.notation.symbols(symbols).join(union))?;
            }
            TermKind::Sequence(parts) if parts.is_empty() => {
                self.push(self.notation.empty_word())?
            }
            TermKind::Sequence(parts) | TermKind::Choice(parts) => {
                for (index, &part) in parts.iter().enumerate() {
                    self.push(if index > 0 && binding == Binding::Choice { union } else { "" })?;
                    self.print(part, binding, depth)?;
                }
            }
            &TermKind::Repeat(Counted { body, min: 0, max: 1 }) if is_textbook => {
                self.push("(ε+")?;
                self.print(body, Binding::Choice, depth + 1)?;
                self.push(")")?;
            }
            &TermKind::Repeat(Counted { body, min, max }) => {
                // A textbook writes the optional copies in parentheses of their own.
                let start = self.text.len();
                self.print(body, Binding::Atom, depth + usize::from(is_textbook))?;
                let atom = self.text.split_off(start);
                self.push(&self.notation.repeat(&atom, min, max))?;
            }
        }
        self.push(if binding < needed { ")" } else { "" })
    }
}
