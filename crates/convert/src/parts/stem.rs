//! The states that join the parts of an NFA without making them depend on each other.
//!
//! A union has a fresh start state, and a search has a start state that loops on every symbol.
//! Whether such a state is active does not depend on which symbols were read, so each part can
//! have a copy of it. Together they are the *stem*.

use powerset_core::{Nfa, NfaStateId};

/// When a state is active.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Activity {
    /// Before the first symbol, and never again.
    #[default]
    AtStart,
    /// After every word.
    Always,
    /// It depends on the word, so the state is not in the stem.
    Varies,
}

/// The activity of each state.
pub(super) fn activities(nfa: &Nfa) -> Vec<Activity> {
    let mut activities = vec![Activity::Varies; nfa.state_count()];
    let start: Vec<NfaStateId> = nfa.start_states().iter().collect();
    let mut initial = closure(nfa, start.clone());
    initial.retain(|&state| loops_on_every_symbol(nfa, state));
    for state in closure(nfa, initial) {
        activities[state.index()] = Activity::Always;
    }

    // What is left of a state's ways in, once the ε-moves from `AtStart` states are taken away.
    let mut ways_in = vec![0_u32; nfa.state_count()];
    let mut count = |to: NfaStateId| ways_in[to.index()] = ways_in[to.index()].saturating_add(1);
    nfa.raw_moves().items.iter().for_each(|&(_, to)| count(to));
    if nfa.epsilon_count() > 0 {
        nfa.states().flat_map(|state| nfa.epsilon_targets(state)).for_each(|&to| count(to));
    }
    let mut unvisited = start;
    unvisited.retain(|state| ways_in[state.index()] == 0);
    while let Some(state) = unvisited.pop() {
        activities[state.index()] = Activity::AtStart;
        for &to in nfa.epsilon_targets(state) {
            ways_in[to.index()] -= 1;
            if ways_in[to.index()] == 0 {
                unvisited.push(to);
            }
        }
    }
    activities
}

pub(crate) fn loops_on_every_symbol(nfa: &Nfa, state: NfaStateId) -> bool {
    let (moves, symbols) = (nfa.transitions(state), nfa.alphabet().len());
    symbols > 0
        && moves.len() >= symbols
        && moves.iter().filter(|&&(_, to)| to == state).count() == symbols
}

/// `states`, which are distinct, and all that ε-moves lead to from them.
fn closure(nfa: &Nfa, mut states: Vec<NfaStateId>) -> Vec<NfaStateId> {
    if nfa.epsilon_count() == 0 {
        return states;
    }
    let mut seen = vec![false; nfa.state_count()];
    states.iter().for_each(|state| seen[state.index()] = true);
    let mut visited = 0;
    while let Some(&state) = states.get(visited) {
        let targets = nfa.epsilon_targets(state).iter();
        states.extend(targets.filter(|to| !std::mem::replace(&mut seen[to.index()], true)));
        visited += 1;
    }
    states
}
