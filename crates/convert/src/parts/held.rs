//! An intermediate DFA that counts towards the memory limit for as long as it lives.

use std::ops::Deref;

use powerset_core::{Budget, Dfa};

use crate::{Error, Reservation};

pub(crate) struct HeldDfa {
    dfa: Dfa,
    _memory: Reservation,
}

impl HeldDfa {
    pub(crate) fn new(dfa: Dfa, budget: &Budget) -> Result<Self, Error> {
        // The classes list each symbol twice, which is most of a small DFA.
        let classes = 8 * (dfa.alphabet().len() + dfa.class_count());
        let bytes = size_of::<Dfa>() + classes + dfa.memory_bytes();
        Ok(Self { _memory: budget.reserve(bytes)?, dfa })
    }

    pub(crate) fn into_dfa(self) -> Dfa {
        self.dfa
    }
}

impl Deref for HeldDfa {
    type Target = Dfa;

    fn deref(&self) -> &Dfa {
        &self.dfa
    }
}
