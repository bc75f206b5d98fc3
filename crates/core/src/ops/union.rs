//! The union of two languages.

use super::splice::Splice;
use crate::Nfa;

impl Nfa {
    /// Accepts the words that either automaton accepts.
    ///
    /// A new start state has ε-moves to the start states of both. Symbols are matched as by
    /// [`with_common_alphabet`](Self::with_common_alphabet). States keep their names, and one of
    /// `other` whose name is taken gains a prime; if no state was ever given a name, they are
    /// numbered afresh.
    pub fn union(&self, other: &Self) -> Self {
        let (left, right) = Self::with_common_alphabet(self, other);
        let operands = [&left, &right];
        let mut splice = Splice::new(&operands);
        let start = [splice.new_state("s")];
        for operand in operands {
            let copy = splice.copy(operand);
            splice.link(&start, &copy.start);
            splice.accept(operand, &copy);
        }
        splice.finish(&start, &[])
    }
}
