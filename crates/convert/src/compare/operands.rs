//! Turns the automata in a comparison into the form that a search needs, within the limits.

use std::borrow::Cow;

use powerset_core::raw::Rows;
use powerset_core::{Budget, Dfa, LabelMode, Meter, Nfa, NfaStateId};

use crate::{Error, Reservation};

/// The most that a copy of an automaton, or a builder for one, takes for a state or a move.
const BYTES_PER_PART: usize = 48;

/// A DFA as an NFA without state names, and the memory that takes.
pub(super) fn nfa_of(dfa: &Dfa, budget: &Budget) -> Result<(Nfa, Reservation), Error> {
    let move_count = dfa.transition_count() as usize;
    let label_bytes = dfa.raw_labelling().map_or(0, |labelling| labelling.memory_bytes());
    let held = budget.reserve((move_count + 2 * dfa.state_count()) * 8 + label_bytes)?;
    let (mut moves, meter) = (Rows::default(), Meter::new(budget));
    moves.offsets.reserve_exact(dfa.state_count());
    moves.items.reserve_exact(move_count);
    let same_id = |state: powerset_core::DfaStateId| NfaStateId::new(state.as_u32());
    for state in dfa.states() {
        moves.items.extend(dfa.transitions(state).map(|(symbol, to)| (symbol, same_id(to))));
        moves.end_row();
        meter.spend(moves.row(state.index()).len())?;
    }
    let start = [same_id(dfa.start_state())].into_iter().collect();
    let accepting = dfa.states().filter(|&state| dfa.is_accepting(state)).map(same_id).collect();
    let (names, epsilon) = (std::iter::empty(), Rows::default());
    let mut nfa = Nfa::from_raw(dfa.raw_alphabet(), names, moves, epsilon, start, accepting);
    nfa.set_raw_labelling(dfa.raw_labelling().cloned());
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
