//! Writes one pattern for the language of an automaton, which can be read back as a rule.
//!
//! `eliminate` finds an expression, `terms` keeps it small, and `notation` spells its pieces.

mod eliminate;
mod notation;
mod terms;

use std::io::Write;

use self::eliminate::{BYTES_PER_STATE, eliminate, too_long};
use self::notation::Notation;
use self::terms::{Counted, Shape, Term, Terms};
use super::limits::{MAX_DEPTH, MAX_RULE_BYTES};
use crate::{Automaton, Error, WriteOptions};

pub(super) fn write(
    automaton: Automaton<'_>,
    options: &WriteOptions,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let notation = Notation::new(options.pattern_syntax, automaton.alphabet())?;
    if automaton.state_count() > MAX_RULE_BYTES {
        return Err(too_long());
    }
    options.poll_held(automaton.state_count() * BYTES_PER_STATE)?;
    let mut terms = Terms::new();
    let term = eliminate(&automaton.to_nfa().trim(), &mut terms, options)?;
    let mut printer = Printer { terms: &terms, notation: &notation, flag: None };
    let pattern = match term {
        Some(term) => printer.print(term, Binding::Choice, 0)?,
        None => notation.empty_set().to_owned(),
    };
    let pattern = [printer.flag.unwrap_or_default(), &pattern].concat();
    if pattern.len() > MAX_RULE_BYTES {
        return Err(too_long());
    }
    Ok(writeln!(out, "{pattern}")?)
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
}

impl Printer<'_> {
    /// The text of `term`, in parentheses unless it binds as tightly as is `needed`. `depth`
    /// counts the parentheses around it.
    fn print(&mut self, term: Term, needed: Binding, depth: usize) -> Result<String, Error> {
        let shape = self.terms.shape(term);
        let is_textbook = matches!(self.notation, Notation::Textbook(_));
        let binding = match shape {
            Shape::Symbols(symbols) if is_textbook && symbols.len() > 1 => Binding::Choice,
            Shape::Symbols(_) => Binding::Atom,
            Shape::Choice(_) => Binding::Choice,
            Shape::Sequence(_) | Shape::Repeat(_) => Binding::Sequence,
        };
        let depth = depth + usize::from(binding < needed);
        if depth > MAX_DEPTH {
            let message = format!("the pattern's groups would nest past the limit of {MAX_DEPTH}");
            return Err(Error::too_large(message));
        }
        let union = self.notation.union().to_string();
        let text = match shape {
            Shape::Symbols(symbols) => {
                self.flag = self.flag.or_else(|| self.notation.flag_for(symbols));
                self.notation.symbols(symbols).join(&union)
            }
            Shape::Sequence(parts) if parts.is_empty() => self.notation.empty_word().to_owned(),
            Shape::Sequence(parts) => self.print_all(parts, binding, "", depth)?,
            Shape::Choice(branches) => self.print_all(branches, binding, &union, depth)?,
            &Shape::Repeat(Counted { body, min: 0, max: 1 }) if is_textbook => {
                format!("(ε+{})", self.print(body, Binding::Choice, depth + 1)?)
            }
            &Shape::Repeat(Counted { body, min, max }) => {
                // A textbook writes the optional copies in parentheses of their own.
                let atom = self.print(body, Binding::Atom, depth + usize::from(is_textbook))?;
                self.notation.repeat(&atom, min, max)
            }
        };
        if text.len() > MAX_RULE_BYTES {
            return Err(too_long());
        }
        Ok(if binding < needed { format!("({text})") } else { text })
    }

    fn print_all(
        &mut self,
        terms: &[Term],
        needed: Binding,
        separator: &str,
        depth: usize,
    ) -> Result<String, Error> {
        let mut text = String::new();
        for (index, &term) in terms.iter().enumerate() {
            text += if index > 0 { separator } else { "" };
            text += &self.print(term, needed, depth)?;
            if text.len() > MAX_RULE_BYTES {
                return Err(too_long());
            }
        }
        Ok(text)
    }
}
