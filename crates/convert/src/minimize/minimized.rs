//! What minimization returns.

use powerset_core::Dfa;

use crate::Method;

/// A minimal DFA, and the method that found it.
#[derive(Clone, Debug)]
pub struct Minimized {
    pub(super) dfa: Dfa,
    pub(super) method: Method,
}

impl Minimized {
    /// The minimal DFA.
    pub fn dfa(&self) -> &Dfa {
        &self.dfa
    }

    /// The minimal DFA.
    pub fn into_dfa(self) -> Dfa {
        self.dfa
    }

    /// The method that finished first. Never [`Method::Auto`].
    pub fn method(&self) -> Method {
        self.method
    }
}
