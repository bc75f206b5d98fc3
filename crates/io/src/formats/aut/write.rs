//! Writes the automata whose language is a set of traces: not empty, and closed under prefixes.

use std::io::Write;

use powerset_core::raw::{Rows, reached_along};
use powerset_core::{Nfa, NfaBuilder, NfaStateId};

use super::keywords::{END_OF_SYSTEM, SILENT};
use crate::emit::{self, Lines, Numbering, SpelledSymbols, StateNames};
use crate::error::excerpt;
use crate::{Automaton, Error, Format, WriteOptions};

const RULE: &str = "an action is not empty, `i` or `tau`, and has no line break";
/// CADP reads no longer action.
const LONGEST_ACTION: usize = 5000;

pub(super) fn write(
    automaton: Automaton<'_>,
    _: &WriteOptions,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let merged = emit::with_one_start(automaton)?;
    let automaton = merged.as_ref().map_or(automaton, Automaton::from);
    let traces = without_rejecting_states(automaton)?;
    let automaton = traces.as_ref().map_or(automaton, Automaton::from);
    let symbols = spell(automaton)?;

    let start = automaton.start_states()[0];
    let names = StateNames::Numbered(Numbering { prefix: "", zero: start });
    let line = |action: &str| ["(".to_owned(), format!(",\"{action}\","), ")\n".to_owned()];
    let lines = Lines::new(automaton, &names, &symbols, Some("tau"), line);
    writeln!(out, "des (0,{},{})", lines.count(), automaton.state_count())?;
    Ok(lines.write(out, start)?)
}

/// Names the first action that one of the two programs will not read.
pub(super) fn warnings(automaton: Automaton<'_>) -> Vec<String> {
    let Ok(symbols) = spell(automaton) else { return Vec::new() };
    let about = |is_unreadable: fn(&&str) -> bool, program: &str, why: &str| {
        let action = excerpt(symbols.texts().find(is_unreadable)?);
        Some(format!("{program} cannot read the action `{action}`, which {why}"))
    };
    let quoted = about(|action| action.contains('"'), "mCRL2", "holds a double quote");
    let long = about(|action| action.len() > LONGEST_ACTION, "CADP", "is too long");
    quoted.into_iter().chain(long).collect()
}

fn spell(automaton: Automaton<'_>) -> Result<SpelledSymbols<'_>, Error> {
    let other = automaton.alphabet().other();
    SpelledSymbols::new(automaton, Format::Aut, RULE, |symbol, name| {
        let is_action = !(name.is_empty() || SILENT.contains(&name) || name == "\"")
            && name.chars().all(|c| emit::survives_in_line(c) && c != END_OF_SYSTEM);
        (is_action && Some(symbol) != other).then_some(name.into())
    })
}

/// `None` if every state accepts, and otherwise the part that is reached through accepting ones.
///
/// # Errors
/// If that part has another language.
fn without_rejecting_states(automaton: Automaton<'_>) -> Result<Option<Nfa>, Error> {
    if automaton.accepting_states().count() == automaton.state_count() {
        return Ok(None);
    }
    let accepts = accepting_through_epsilon(automaton);
    let reached = reached_states(automaton);
    let mut culprit = Some(reached[0]).filter(|&start| !accepts[start as usize]);
    for &state in reached.iter().filter(|&&state| !accepts[state as usize]) {
        automaton.for_each_successor(state, |to| {
            culprit = culprit.or(accepts[to as usize].then_some(state));
        });
    }
    if let Some(state) = culprit {
        let what = format!("the rejecting state `{}`", excerpt(&automaton.state_name(state)));
        let advice = "all its states accept, so it takes only a language with the empty word and \
                      every prefix of its words (convert such an NFA to a DFA first)";
        return Err(emit::cannot_hold(Format::Aut, what, advice));
    }

    let mut builder = NfaBuilder::with_alphabet(automaton.alphabet().clone());
    let mut copies = vec![None; automaton.state_count()];
    for &state in reached.iter().filter(|&&state| accepts[state as usize]) {
        copies[state as usize] = Some(builder.add_state());
    }
    for (state, from) in automaton.states().filter_map(|it| Some((it, copies[it as usize]?))) {
        for (symbol, to) in automaton.symbol_moves(state) {
            copies[to as usize].inspect(|&to| _ = builder.add_transition(from, symbol, to));
        }
        for to in automaton.epsilon_targets(state) {
            copies[to.index()].inspect(|&to| _ = builder.add_epsilon(from, to));
        }
    }
    builder.add_start(NfaStateId::new(0));
    Ok(Some(builder.build()?))
}

/// For each state, whether it accepts or has ε-moves to one that does.
fn accepting_through_epsilon(automaton: Automaton<'_>) -> Vec<bool> {
    let backwards = automaton
        .states()
        .flat_map(|from| automaton.epsilon_targets(from).iter().map(move |to| (to.index(), from)));
    let sources = Rows::group(automaton.state_count(), backwards);
    reached_along(&sources, automaton.accepting_states())
}

/// Breadth-first from the one start state.
fn reached_states(automaton: Automaton<'_>) -> Vec<u32> {
    let mut reached = automaton.start_states();
    let mut is_reached = vec![false; automaton.state_count()];
    is_reached[reached[0] as usize] = true;
    let mut next = 0;
    while let Some(&state) = reached.get(next) {
        automaton.for_each_successor(state, |to| {
            if !std::mem::replace(&mut is_reached[to as usize], true) {
                reached.push(to);
            }
        });
        next += 1;
    }
    reached
}
