//! NFAs whose flat arrays another powerset crate has filled.

use std::sync::Arc;

use crate::names::StateNamer;
use crate::rows::Rows;
use crate::{Alphabet, Nfa, NfaStateId, StateSet, SymbolId};

impl Nfa {
    /// Takes the parts on trust: ids are in range, and each state has a sorted row without repeats.
    ///
    /// `names` is empty or has one name a state; one that is taken gains a prime.
    #[doc(hidden)]
    pub fn from_raw(
        alphabet: Arc<Alphabet>,
        names: impl Iterator<Item = String>,
        moves: Rows<(SymbolId, NfaStateId)>,
        epsilon: Rows<NfaStateId>,
        start: StateSet,
        accepting: StateSet,
    ) -> Self {
        let mut namer = StateNamer::default();
        for name in names {
            namer.fresh(&name);
        }
        let epsilon = if epsilon.items.is_empty() { Rows::default() } else { epsilon };
        Self {
            alphabet,
            names: Arc::new(namer.finish()),
            moves,
            epsilon,
            start,
            accepting,
            labelling: None,
        }
    }

    /// The same states and start states with these moves, taken on trust, and no ε-move or label.
    #[doc(hidden)]
    pub fn with_raw_moves(&self, moves: Rows<(SymbolId, NfaStateId)>, accepting: StateSet) -> Self {
        let (alphabet, names) = (Arc::clone(&self.alphabet), Arc::clone(&self.names));
        Self {
            alphabet,
            names,
            moves,
            epsilon: Rows::default(),
            start: self.start.clone(),
            accepting,
            labelling: None,
        }
    }
}
