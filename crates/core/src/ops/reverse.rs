//! The mirror image of a language.

use std::sync::Arc;

use crate::Nfa;
use crate::rows::Rows;

impl Nfa {
    /// Accepts this automaton's words written backwards.
    ///
    /// The states are the same; every move is turned round, and start and accepting states swap.
    /// Labels are dropped, since a path would have its label where it starts.
    pub fn reverse(&self) -> Self {
        let turned = self.states().flat_map(|from| {
            self.transitions(from).iter().map(move |&(symbol, to)| (to.index(), (symbol, from)))
        });
        let mut moves = Rows::group(self.state_count(), turned);
        moves.sort_and_dedup();
        let turned = self
            .states()
            .flat_map(|from| self.epsilon_targets(from).iter().map(move |to| (to.index(), from)));
        Self {
            alphabet: Arc::clone(&self.alphabet),
            names: Arc::clone(&self.names),
            moves,
            epsilon: Rows::group(self.epsilon.row_count(), turned),
            start: self.accepting.clone(),
            accepting: self.start.clone(),
            labelling: None,
        }
    }
}
