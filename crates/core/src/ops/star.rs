//! The Kleene star of a language.

use std::borrow::Cow;

use super::splice::Splice;
use crate::Nfa;

impl Nfa {
    /// Accepts any number of this automaton's words in a row, the empty word included.
    ///
    /// A new state starts and accepts. It has ε-moves to the old start states, and each old
    /// accepting state has one back to it. Letting an old start state accept instead would be wrong
    /// whenever a move leads into that state. A word has the labels of its last part.
    pub fn star(&self) -> Self {
        let operands = [Cow::Borrowed(self)];
        let mut splice = Splice::new(&operands);
        let start = [splice.new_state("s")];
        let body = splice.copy(self);
        splice.link(&start, &body.start);
        splice.link(&body.accepting, &start);
        splice.accept(self, &body);
        splice.finish(&start, &start)
    }
}
