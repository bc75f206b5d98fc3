//! Writes the automata whose language is a set of traces: not empty, and closed under prefixes.

use std::io::Write;

use powerset_core::raw::{Rows, WorkingSet, reached_along};
use powerset_core::{Meter, Nfa};

use super::keywords::{END_OF_SYSTEM, SILENT};
use crate::emit::{self, Lines, Numbering, Sink, SpelledSymbols, StateNames};
use crate::error::excerpt;
use crate::{Automaton, Error, Format};

const RULE: &str = "an action is not empty, `i` or `tau`, and has no line break";
/// CADP reads no longer action.
const LONGEST_ACTION: usize = 5000;

pub(super) fn write(automaton: Automaton<'_>, out: &mut Sink<'_>) -> Result<(), Error> {
    let merged = emit::with_one_start(automaton, out.meter)?;
    let automaton = merged.as_ref().map_or(automaton, Automaton::from);
    let traces = without_rejecting_states(automaton, out.meter)?;
    let automaton = traces.as_ref().map_or(automaton, Automaton::from);
    let symbols = spell(automaton)?;

    let start = automaton.start_states()[0];
    let names = StateNames::Numbered(Numbering { prefix: "", zero: start });
    let line = |action: &str| ["(".to_owned(), format!(",\"{action}\","), ")\n".to_owned()];
    let lines = Lines::new(automaton, &names, &symbols, Some("tau"), line);
    let count = lines.count(out.meter)?;
    writeln!(out, "des (0,{count},{})", automaton.state_count())?;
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
fn without_rejecting_states(
    automaton: Automaton<'_>,
    meter: &Meter<'_>,
) -> Result<Option<Nfa>, Error> {
    if automaton.accepting_states().count() == automaton.state_count() {
        return Ok(None);
    }
    let silent: usize = automaton.states().map(|it| automaton.epsilon_targets(it).len()).sum();
    meter.hold(24 * automaton.state_count() + 4 * silent)?;
    let accepts = accepting_through_epsilon(automaton);
    let targets = automaton.successors(meter)?;
    let successors = |state: u32| targets.row(state as usize).iter().copied();
    let reached =
        WorkingSet::closure(automaton.state_count(), automaton.start_states(), successors)
            .into_members();
    let leads_on = |state| state == reached[0] || successors(state).any(|to| accepts[to as usize]);
    if let Some(&state) = reached.iter().find(|&&it| !accepts[it as usize] && leads_on(it)) {
        let what = format!("the rejecting state `{}`", excerpt(&automaton.state_name(state)));
        let advice = "all its states accept, so it takes only a language with the empty word and \
                      every prefix of its words (convert such an NFA to a DFA first)";
        return Err(emit::cannot_hold(Format::Aut, what, advice));
    }

    let kept = || reached.iter().filter(|&&state| accepts[state as usize]);
    let mut copies = vec![None; automaton.state_count()];
    kept().zip(0..).for_each(|(&state, copy)| copies[state as usize] = Some(copy));
    let (groups, copy) = (kept().map(|&state| vec![state]), |old| copies[old as usize]);
    Ok(Some(emit::regrouped(automaton, groups, copy, std::iter::empty(), meter)?))
}

/// For each state, whether it accepts or has ε-moves to one that does.
fn accepting_through_epsilon(automaton: Automaton<'_>) -> Vec<bool> {
    let backwards = automaton
        .states()
        .flat_map(|from| automaton.epsilon_targets(from).iter().map(move |to| (to.index(), from)));
    let sources = Rows::group(automaton.state_count(), backwards);
    reached_along(&sources, automaton.accepting_states())
}
