//! What a format lacks, and how an automaton is refused or reshaped for it.

use std::fmt::Display;
use std::iter::once;

use powerset_core::raw::Rows;
use powerset_core::{Meter, Nfa, NfaStateId, Stop};

use super::names::unused_name;
use crate::automaton::View;
use crate::{Automaton, Error, Format};

pub(crate) fn refuse_epsilon(automaton: Automaton<'_>, format: Format) -> Result<(), Error> {
    if automaton.has_epsilon() {
        let advice = "remove them first (remove-epsilon), or choose a format such as mata";
        return Err(cannot_hold(format, "ε-moves", advice));
    }
    Ok(())
}

pub(crate) fn cannot_hold(format: Format, what: impl Display, advice: &str) -> Error {
    Error::new(format!("{format} cannot hold {what}; {advice}"))
}

/// For a format with one start state: `None` if the automaton has exactly one, and otherwise a copy
/// with a new first state that does whatever the start states do.
pub(crate) fn with_one_start(
    automaton: Automaton<'_>,
    meter: &Meter<'_>,
) -> Result<Option<Nfa>, Stop> {
    let starts = automaton.start_states();
    let (View::Nfa(nfa), false) = (automaton.view(), starts.len() == 1) else { return Ok(None) };
    let start = unused_name("start", |name| nfa.find_state(name).is_some());
    let names = || nfa.states().map(|state| nfa.state_name(state).into_owned());
    meter.hold(names().map(|name| 2 * name.len() + 40).sum())?;
    let groups = once(starts).chain(automaton.states().map(|state| vec![state]));
    regrouped(automaton, groups, |old| Some(old + 1), once(start).chain(names()), meter).map(Some)
}

/// An NFA that starts at the first of `groups`, and has a state for each that does whatever its
/// members do. A move leads to the `copy` of its target, or is left out.
pub(crate) fn regrouped(
    automaton: Automaton<'_>,
    groups: impl Iterator<Item = Vec<u32>>,
    copy: impl Fn(u32) -> Option<u32>,
    names: impl Iterator<Item = String>,
    meter: &Meter<'_>,
) -> Result<Nfa, Stop> {
    let (mut moves, mut epsilon, mut accepting) = (Rows::default(), Rows::default(), Vec::new());
    let copy = |old| copy(old).map(NfaStateId::new);
    for (group, state) in groups.zip(0..) {
        for &member in &group {
            for (on, to) in automaton.symbol_moves(member) {
                copy(to).map_or(Ok(()), |to| meter.push(&mut moves.items, (on, to)))?;
            }
            let mut silent =
                automaton.epsilon_targets(member).iter().filter_map(|to| copy(to.as_u32()));
            silent.try_for_each(|to| meter.push(&mut epsilon.items, to))?;
        }
        meter.push(&mut moves.offsets, moves.items.len())?;
        meter.push(&mut epsilon.offsets, epsilon.items.len())?;
        if group.iter().any(|&member| automaton.is_accepting(member)) {
            meter.push(&mut accepting, NfaStateId::new(state))?;
        }
    }
    moves.sort_and_dedup();
    epsilon.sort_and_dedup();
    let (alphabet, start) =
        (automaton.alphabet().clone().into(), once(NfaStateId::new(0)).collect());
    Ok(Nfa::from_raw(alphabet, names, moves, epsilon, start, accepting.into_iter().collect()))
}

/// Whether a character, wherever it stands in a line, comes back unchanged from decoding.
pub(crate) fn survives_in_line(c: char) -> bool {
    !matches!(c, '\n' | '\r' | '\0' | '\x1a' | '\u{feff}')
}
