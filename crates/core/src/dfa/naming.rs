//! What the states of a DFA are called.

use std::borrow::Cow;

use crate::{Dfa, DfaStateId, Naming};

impl Dfa {
    /// How states are named.
    pub fn naming(&self) -> Naming {
        self.naming
    }

    /// Chooses how states are named. Default: [`Naming::Ids`].
    pub fn set_naming(&mut self, naming: Naming) {
        self.naming = naming;
    }

    /// The name of a state. No two states share one.
    pub fn state_name(&self, state: DfaStateId) -> Cow<'_, str> {
        match self.naming {
            Naming::Letters => letters(state.as_u32()).into(),
            Naming::Subsets if let Some(name) = self.subset_name(state) => name.into(),
            _ => self.names.of_state(state.as_u32()),
        }
    }

    /// The subset behind a state, written as [`Nfa::set_name`](crate::Nfa::set_name) does.
    pub fn subset_name(&self, state: DfaStateId) -> Option<String> {
        let subsets = self.subsets.as_ref()?;
        Some(subsets.member_names.of_set(&subsets.sets[state.index()]))
    }

    /// Whether every state is called `q` and its id, so that a writer need not ask for names.
    pub fn has_numbered_names(&self) -> bool {
        self.names.len() == 0
            && (self.naming == Naming::Ids
                || (self.naming == Naming::Subsets && !self.has_subsets()))
    }
}

pub(crate) fn letters(index: u32) -> String {
    let last = char::from(b'A' + (index % 26) as u8);
    let mut name = if index < 26 { String::new() } else { letters(index / 26 - 1) };
    name.push(last);
    name
}
