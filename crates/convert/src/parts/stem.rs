//! The states that join the parts of an NFA without making them depend on each other.
//!
//! A union has a fresh start state, and a search has a start state that loops on every symbol.
//! Whether such a state is active does not depend on which symbols were read, so each part can
//! have a copy of it. Together they are the *stem*.

use powerset_core::raw::WorkingSet;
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
    let epsilon = |state| nfa.epsilon_targets(NfaStateId::new(state)).iter().map(|to| to.as_u32());
    let mut closure =
        WorkingSet::closure(nfa.state_count(), start.iter().map(|it| it.as_u32()), epsilon);
    let mut looping = closure.members().to_vec();
    looping.retain(|&state| loops_on_every_symbol(nfa, NfaStateId::new(state)));
    closure.close_under(looping, epsilon);
    closure.into_members().into_iter().for_each(|it| activities[it as usize] = Activity::Always);

    // A state is active only at the start if every move into it is an ε-move from such a state. So
    // count the moves into each, and strike out those ε-moves.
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
