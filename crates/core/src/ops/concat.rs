//! The concatenation of two languages.

use super::splice::Splice;
use crate::Nfa;

impl Nfa {
    /// Accepts a word of this automaton followed by a word of `other`.
    ///
    /// ε-moves lead from this one's accepting states to the start states of `other`: through one
    /// new state if there are several of each, so that their number stays linear. Symbols and names
    /// are treated as by [`union`](Self::union).
    pub fn concat(&self, other: &Self) -> Self {
        let (left, right) = Self::with_common_alphabet(self, other);
        let operands = [&left, &right];
        let mut splice = Splice::new(&operands);
        let (left, right) = (splice.copy(&left), splice.copy(&right));
        if left.accepting.len() > 1 && right.start.len() > 1 {
            let middle = [splice.new_state("m")];
            splice.link(&left.accepting, &middle);
            splice.link(&middle, &right.start);
        } else {
            splice.link(&left.accepting, &right.start);
        }
        splice.accept(operands[1], &right);
        splice.finish(&left.start, &[])
    }
}
