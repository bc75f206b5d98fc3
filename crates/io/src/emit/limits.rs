//! What a format lacks, and how an automaton is refused or reshaped for it.

use std::fmt::Display;

use powerset_core::{Nfa, NfaBuilder, NfaStateId};

use super::names::unused_name;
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
pub(crate) fn with_one_start(automaton: Automaton<'_>) -> Result<Option<Nfa>, Error> {
    if automaton.start_states().len() == 1 {
        return Ok(None);
    }
    let nfa = automaton.to_nfa();
    let mut builder = NfaBuilder::with_alphabet(nfa.alphabet().clone());
    let start = builder.state(&unused_name("start", |name| nfa.find_state(name).is_some()));
    builder.add_start(start);
    let copies: Vec<NfaStateId> =
        nfa.states().map(|old| builder.state(&nfa.state_name(old))).collect();
    for old in nfa.states() {
        let also_start = nfa.start_states().contains(old).then_some(start);
        for from in also_start.into_iter().chain([copies[old.index()]]) {
            for &(symbol, to) in nfa.transitions(old) {
                builder.add_transition(from, symbol, copies[to.index()]);
            }
            for &to in nfa.epsilon_targets(old) {
                builder.add_epsilon(from, copies[to.index()]);
            }
            if nfa.accepting_states().contains(old) {
                builder.add_accepting(from);
            }
        }
    }
    Ok(Some(builder.build()?))
}

/// Whether a character, wherever it stands in a line, comes back unchanged from decoding.
pub(crate) fn survives_in_line(c: char) -> bool {
    !matches!(c, '\n' | '\r' | '\0' | '\x1a' | '\u{feff}')
}
