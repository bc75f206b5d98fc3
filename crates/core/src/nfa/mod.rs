//! Nondeterministic automata, frozen into flat arrays that threads can share.

mod builder;
mod labels;
mod raw;
mod run;

use std::borrow::Cow;
use std::sync::Arc;

use crate::rows::Rows;
pub use builder::NfaBuilder;

use crate::labels::Labelling;
use crate::names::Names;
use crate::{Alphabet, NfaStateId, StateSet, SymbolId};

/// A nondeterministic finite automaton with ε-moves and any number of start states.
///
/// Make one with an [`NfaBuilder`]. Methods that take a state panic if it is not this automaton's.
#[derive(Clone, Debug)]
pub struct Nfa {
    pub(crate) alphabet: Arc<Alphabet>,
    pub(crate) names: Arc<Names>,
    pub(crate) moves: Rows<(SymbolId, NfaStateId)>,
    /// Has no rows at all when there is no ε-move.
    pub(crate) epsilon: Rows<NfaStateId>,
    pub(crate) start: StateSet,
    pub(crate) accepting: StateSet,
    pub(crate) labelling: Option<Arc<Labelling>>,
}

impl Nfa {
    /// The symbols it reads.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.moves.row_count()
    }

    /// The number of transitions, ε-moves included.
    pub fn transition_count(&self) -> u64 {
        self.moves.items.len() as u64 + self.epsilon_count()
    }

    /// The number of ε-moves.
    pub fn epsilon_count(&self) -> u64 {
        self.epsilon.items.len() as u64
    }

    /// Every state, in order.
    pub fn states(&self) -> impl ExactSizeIterator<Item = NfaStateId> + Clone + use<> {
        (0..self.state_count() as u32).map(NfaStateId::new)
    }

    /// The name of a state. No two states share one.
    pub fn state_name(&self, state: NfaStateId) -> Cow<'_, str> {
        self.names.of_state(state.as_u32())
    }

    /// The state called `name`, found by a linear search.
    pub fn find_state(&self, name: &str) -> Option<NfaStateId> {
        self.states().find(|&state| self.state_name(state) == name)
    }

    /// A set written with the names of its states: `{p,q}`, or `∅`.
    ///
    /// A name that could be misread there is quoted, so different sets never look alike.
    pub fn set_name(&self, set: &StateSet) -> String {
        self.names.of_set(set)
    }

    /// The start states.
    pub fn start_states(&self) -> &StateSet {
        &self.start
    }

    /// The accepting states.
    pub fn accepting_states(&self) -> &StateSet {
        &self.accepting
    }

    /// The moves out of a state that read a symbol, ordered by symbol and then target.
    #[inline]
    pub fn transitions(&self, state: NfaStateId) -> &[(SymbolId, NfaStateId)] {
        self.moves.row(state.index())
    }

    /// The states that `symbol` leads to from `state`, in order and without following ε-moves.
    pub fn targets(
        &self,
        state: NfaStateId,
        symbol: SymbolId,
    ) -> impl Iterator<Item = NfaStateId> + Clone + '_ {
        let row = self.transitions(state);
        let first = row.partition_point(|&(label, _)| label < symbol);
        row[first..].iter().take_while(move |&&(label, _)| label == symbol).map(|&(_, to)| to)
    }

    /// The states that one ε-move leads to, in order.
    #[inline]
    pub fn epsilon_targets(&self, state: NfaStateId) -> &[NfaStateId] {
        if self.epsilon.items.is_empty() { &[] } else { self.epsilon.row(state.index()) }
    }

    /// Whether there is one start state, no ε-move, and never a choice of moves.
    pub fn is_deterministic(&self) -> bool {
        self.start.len() == 1
            && self.epsilon_count() == 0
            && self.states().all(|state| self.transitions(state).is_sorted_by(|a, b| a.0 < b.0))
    }

    /// Whether every state has a move on every symbol.
    pub fn is_complete(&self) -> bool {
        self.states().all(|state| {
            self.transitions(state).chunk_by(|a, b| a.0 == b.0).count() == self.alphabet.len()
        })
    }

    /// The bytes that it takes on the heap, with its alphabet, its names and its labels.
    pub fn memory_bytes(&self) -> usize {
        let labels =
            self.labelling.as_ref().map_or(0, |it| it.memory_bytes() + it.legend.memory_bytes());
        self.moves.memory_bytes()
            + self.epsilon.memory_bytes()
            + self.start.heap_bytes()
            + self.accepting.heap_bytes()
            + self.alphabet.memory_bytes()
            + self.names.memory_bytes()
            + labels
            + size_of::<(Alphabet, Names)>()
    }

    #[doc(hidden)]
    pub fn raw_moves(&self) -> &Rows<(SymbolId, NfaStateId)> {
        &self.moves
    }

    #[doc(hidden)]
    pub fn raw_alphabet(&self) -> Arc<Alphabet> {
        Arc::clone(&self.alphabet)
    }
}

/// Equal automata have the same states, names, moves and labels, not merely the same language.
impl PartialEq for Nfa {
    fn eq(&self, that: &Self) -> bool {
        (&self.alphabet, &self.moves, &self.epsilon) == (&that.alphabet, &that.moves, &that.epsilon)
            && (&self.start, &self.accepting) == (&that.start, &that.accepting)
            && self.labelling == that.labelling
            && self.states().all(|state| self.state_name(state) == that.state_name(state))
    }
}

impl Eq for Nfa {}
