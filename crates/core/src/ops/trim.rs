//! Dropping the states that no accepted word passes through.

use std::sync::Arc;

use crate::reach::{reached, reached_along, renumbering};
use crate::rows::Rows;
use crate::{Nfa, NfaStateId, StateSet};

impl Nfa {
    /// The same language with only the states that lie between a start and an accepting state.
    ///
    /// They keep their order, names and labels, and the alphabet stays whole. An automaton that accepts
    /// nothing is left without states.
    pub fn trim(&self) -> Self {
        let reachable = self.reachable_states();
        let is_reachable = |state: &u32| reachable[*state as usize];
        let turned = (0..self.state_count() as u32)
            .filter(is_reachable)
            .flat_map(|from| self.successors(from).map(move |to| (to as usize, from)));
        let predecessors = Rows::group(self.state_count(), turned);
        let ends = self.accepting.iter().map(NfaStateId::as_u32).filter(is_reachable);
        self.restricted_to(&reached_along(&predecessors, ends))
    }

    /// Like [`trim`](Self::trim), but keeps the reachable states that cannot lead to acceptance.
    pub fn without_unreachable(&self) -> Self {
        self.restricted_to(&self.reachable_states())
    }

    fn reachable_states(&self) -> Vec<bool> {
        let start = self.start.iter().map(NfaStateId::as_u32);
        reached(self.state_count(), start, |state| self.successors(state))
    }

    fn successors(&self, state: u32) -> impl Iterator<Item = u32> + Clone {
        let state = NfaStateId::new(state);
        let targets = self.transitions(state).iter().map(|(_, to)| to);
        targets.chain(self.epsilon_targets(state)).map(|to| to.as_u32())
    }

    fn restricted_to(&self, is_kept: &[bool]) -> Self {
        if !is_kept.contains(&false) {
            return self.clone();
        }
        let new_ids = renumbering(is_kept);
        let renumber = |old: NfaStateId| new_ids(old.as_u32()).map(NfaStateId::new);
        let restrict = |set: &StateSet| set.iter().filter_map(renumber).collect();
        let kept = self.states().filter(|state| is_kept[state.index()]);
        let (mut moves, mut epsilon) = (Rows::default(), Rows::default());
        for state in kept.clone() {
            let row = self.transitions(state).iter();
            moves.push_row(row.filter_map(|&(symbol, to)| Some((symbol, renumber(to)?))));
            epsilon.push_row(self.epsilon_targets(state).iter().filter_map(|&to| renumber(to)));
        }
        Self {
            alphabet: Arc::clone(&self.alphabet),
            labelling: (self.raw_labelling())
                .map(|labelling| Arc::new(labelling.select(kept.clone().map(NfaStateId::index)))),
            names: Arc::new(kept.map(|state| self.state_name(state)).collect()),
            moves,
            epsilon: if epsilon.items.is_empty() { Rows::default() } else { epsilon },
            start: restrict(&self.start),
            accepting: restrict(&self.accepting),
        }
    }
}
