//! Turns the automata in a comparison into the form that a search needs, within the limits.

use std::borrow::Cow;

use powerset_core::{Budget, Dfa, LabelMode, Nfa};

use crate::{Error, Reservation};

/// The most that a copy of an automaton, or a builder for one, takes for a state or a move.
const BYTES_PER_PART: usize = 48;

/// A DFA as an NFA, and the memory that takes.
pub(super) fn nfa_of(dfa: &Dfa, budget: &Budget) -> Result<(Nfa, Reservation), Error> {
    let nfa = dfa.to_nfa(budget)?;
    let held = budget.reserve(nfa.memory_bytes())?;
    Ok((nfa, held))
}

/// An NFA as a DFA, if it is deterministic, and the memory that takes.
pub(super) fn dfa_of(nfa: &Nfa, budget: &Budget) -> Result<Option<(Dfa, Reservation)>, Error> {
    if !nfa.is_deterministic() {
        return Ok(None);
    }
    let held = reserve_copy(nfa, budget)?;
    Ok(Dfa::try_from(nfa).ok().map(|dfa| (dfa, held)))
}

/// Drops the labels of one operand if the other has none, and returns the memory of that copy.
pub(super) fn drop_unmatched_labels(
    operands: &mut [Cow<'_, Nfa>; 2],
    budget: &Budget,
) -> Result<Option<Reservation>, Error> {
    let [left, right] = operands;
    let labelled = match (left.has_labels(), right.has_labels()) {
        (true, false) => left,
        (false, true) => right,
        _ => return Ok(None),
    };
    let held = reserve_copy(labelled, budget)?;
    labelled.to_mut().set_raw_labelling(None);
    Ok(Some(held))
}

/// Whether a further state in a set can take a label away from it, which antichains cannot follow.
pub(super) fn hides_labels(nfa: &Nfa) -> bool {
    nfa.label_mode() == LabelMode::First && !nfa.is_deterministic()
}

fn reserve_copy(nfa: &Nfa, budget: &Budget) -> Result<Reservation, Error> {
    budget.poll()?;
    let parts = nfa.transition_count() as usize + nfa.state_count() + nfa.alphabet().len();
    Ok(budget.reserve(parts * BYTES_PER_PART)?)
}
