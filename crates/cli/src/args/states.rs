//! States that are named on the command line.

use powerset_core::{Message, Nfa, StateSet};

use crate::failure::{Failure, Result};

/// How many names a hint lists.
const SUGGESTED: usize = 8;

/// The states that `arguments` name. One that is no state's name may list several: `p,q`, `{p,q}`.
pub fn find_states(nfa: &Nfa, arguments: &[String]) -> Result<StateSet> {
    let mut states = StateSet::new();
    for argument in arguments {
        if let Some(state) = nfa.find_state(argument) {
            states.insert(state);
            continue;
        }
        let braced = argument.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
        for name in braced.unwrap_or(argument).split(',').map(str::trim) {
            states.insert(nfa.find_state(name).ok_or_else(|| no_such_state(nfa, name))?);
        }
    }
    Ok(states)
}

fn no_such_state(nfa: &Nfa, name: &str) -> Failure {
    let mut known: Vec<_> = nfa.states().take(SUGGESTED).map(|it| nfa.state_name(it)).collect();
    known.extend((nfa.state_count() > SUGGESTED).then_some("…".into()));
    Failure::new(format!("there is no state `{name}`"))
        .with_advice(Message::plain(format!("the states are {}", known.join(", "))))
}
