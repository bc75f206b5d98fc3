//! Which state starts: for OpenFst the one on the first line, for foma, HFST and pyfoma state 0.

use powerset_core::raw::{Rows, reached};
use powerset_core::{NfaBuilder, NfaStateId};

use super::signs::Signs;
use crate::AttDialect;
use crate::meanings::TextMove;
use crate::source::Source;

/// The state on the first line is the first that was met.
const FIRST: NfaStateId = NfaStateId::new(0);

pub(super) fn choose(
    builder: &mut NfaBuilder,
    signs: &Signs<'_>,
    source: &mut Source<'_>,
) -> NfaStateId {
    let options = source.options();
    let att = &options.att;
    let is_openfst = att.symbols.is_some() || att.is_acceptor || signs.one_label.is_some();
    match (att.dialect, builder.find_state("0")) {
        (Some(AttDialect::Foma | AttDialect::Hfst), _) => builder.state("0"),
        (None, Some(zero)) if zero != FIRST && !is_openfst && !options.names_start() => {
            guess(zero, builder.state_count(), builder.raw_moves_mut(), signs, source)
        }
        _ => FIRST,
    }
}

/// A start state that does not lead to the other candidate would leave part of the file without a
/// use. Where that and the manner of writing agree, there is no doubt.
fn guess(
    zero: NfaStateId,
    state_count: usize,
    moves: &[TextMove],
    signs: &Signs<'_>,
    source: &mut Source<'_>,
) -> NfaStateId {
    let successors =
        Rows::group(state_count, moves.iter().map(|&(from, _, to)| (from.index(), to)));
    let by_moves =
        match [[FIRST, zero], [zero, FIRST]].map(|[from, to]| leads(&successors, from, to)) {
            [true, false] => Some(FIRST),
            [false, true] => Some(zero),
            _ => None,
        };
    let by_manner = if signs.has_decimal_weight {
        Some(zero)
    } else {
        (signs.may_be_from_fstprint() || signs.has_openfst_mark).then_some(FIRST)
    };
    let start = match (by_moves, by_manner) {
        (Some(state), manner) if manner.is_none_or(|same| same == state) => return state,
        // The manners disagree with the moves, and only a decimal weight is sure to be no accident.
        (Some(_), _) => zero,
        (None, Some(state)) => state,
        (None, None) if signs.has_foma_mark => zero,
        (None, None) => FIRST,
    };
    let message = if start == FIRST {
        "the first line names the start state, as in OpenFst; choose the foma dialect if it is state 0"
    } else {
        "state 0 is the start state, as in foma; choose the openfst dialect if it is this one"
    };
    source.warn(signs.first_state.unwrap_or_default(), message);
    start
}

fn leads(successors: &Rows<NfaStateId>, from: NfaStateId, to: NfaStateId) -> bool {
    let targets = |state: u32| successors.row(state as usize).iter().map(|to| to.as_u32());
    reached(successors.row_count(), [from.as_u32()], targets)[to.index()]
}
