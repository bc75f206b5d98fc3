//! Writes the start state first and as 0, since OpenFst goes by the one and foma by the other.

use std::borrow::Cow;
use std::io::Write;

use powerset_core::SymbolId;

use super::spelling::{self, GREEK_EPSILON, IDENTITY, RULE, ZERO, is_number};
use crate::emit::{self, Lines, Numbering, Sink, SpelledSymbols, StateNames};
use crate::{AttDialect, Automaton, Error, Format};

pub(super) fn write(automaton: Automaton<'_>, out: &mut Sink<'_>) -> Result<(), Error> {
    let dialect = out.options.att_dialect;
    let merged = emit::with_one_start(automaton, out.meter)?;
    let automaton = merged.as_ref().map_or(automaton, Automaton::from);
    let symbols = SpelledSymbols::new(automaton, Format::Att, RULE, speller(automaton, dialect))?;

    let start = automaton.start_states()[0];
    let is_stuck = !automaton.has_moves(start);
    if is_stuck {
        match dialect {
            _ if automaton.is_accepting(start) => writeln!(out, "0")?,
            AttDialect::OpenFst => writeln!(out, "0\tInfinity")?,
            // No line can name such a state, and no lines at all are the empty language too.
            _ => return Ok(()),
        }
    }
    let names = StateNames::Numbered(Numbering { prefix: "", zero: start });
    let line = |label: &str| [String::new(), "\t".to_owned(), format!("\t{label}\t{label}\n")];
    Lines::new(automaton, &names, &symbols, Some(dialect.epsilon()), line).write(out, start)?;
    let aside = automaton.stream().map_or(automaton.state_count() as u64, |it| it.state_count());
    for label in labels_to_mention(automaton, &symbols, dialect) {
        writeln!(out, "{aside}\t{aside}\t{label}\t{label}")?;
    }
    if !is_stuck {
        return Ok(names.write_states(out, ("", "\n"), automaton, true)?);
    }
    let accepting = automaton.accepting_states().filter(|&state| state != start);
    Ok(names.write_each(out, ("", "\n"), emit::listed(accepting))?)
}

/// Spells the symbols of `automaton`, for its text and for its symbol table alike.
pub(super) fn speller(
    automaton: Automaton<'_>,
    dialect: AttDialect,
) -> impl for<'n> Fn(SymbolId, &'n str) -> Option<Cow<'n, str>> {
    let alphabet = automaton.alphabet();
    let hides_zero = dialect == AttDialect::OpenFst && {
        let plain = SpelledSymbols::spell(alphabet, |_, name| Some(name.into()));
        plain.texts().any(|text| text == "0") && {
            let used = plain.texts_that(automaton, true);
            used.contains(&"0") && used.into_iter().all(is_number)
        }
    };
    let other = alphabet.other();
    move |symbol, name| match name {
        _ if other == Some(symbol) => Some(IDENTITY.into()),
        "0" if hides_zero => Some(ZERO.into()),
        _ => spelling::escape(name, dialect),
    }
}

/// The labels that no move has, but whose absence would change what another one means. They go on
/// loops at a state that cannot be reached.
fn labels_to_mention<'s>(
    automaton: Automaton<'_>,
    symbols: &'s SpelledSymbols<'_>,
    dialect: AttDialect,
) -> Vec<&'s str> {
    let mut labels = Vec::new();
    if automaton.alphabet().other().is_some() {
        // Without a move of its own, a symbol would count among all the others.
        labels = symbols.texts_that(automaton, false);
    }
    if !automaton.has_epsilon() && symbols.texts().any(|text| text == GREEK_EPSILON) {
        // Beside the dialect's own ε, the Greek letter is only a letter.
        let written = [&labels[..], &symbols.texts_that(automaton, true)].concat();
        if written.contains(&GREEK_EPSILON)
            && spelling::stands_out(GREEK_EPSILON, written.into_iter())
        {
            labels.push(dialect.epsilon());
        }
    }
    labels
}
