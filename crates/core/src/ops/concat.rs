//! The concatenation of two languages.

use std::borrow::Cow;

use super::common_alphabet::{align, combine_within};
use super::splice::Splice;
use crate::{Budget, Error, Nfa};

impl Nfa {
    /// Accepts a word of this automaton followed by a word of `other`, with the latter's labels.
    ///
    /// ε-moves lead from this one's accepting states to the start states of `other`: through one
    /// new state if there are several of each, so that their number stays linear. Symbols and names
    /// are treated as by [`union`](Self::union).
    pub fn concat(&self, other: &Self) -> Self {
        concatenate(&align(&[self, other]))
    }

    /// Like [`concat`](Self::concat), but never falls back on matching symbols by name.
    ///
    /// # Errors
    /// As for [`try_with_common_alphabet`](Self::try_with_common_alphabet).
    pub fn try_concat(&self, other: &Self) -> Result<Self, Error> {
        self.concat_within(other, &Budget::new())
    }

    /// Like [`try_concat`](Self::try_concat), under a budget.
    ///
    /// # Errors
    /// The same, or if the budget [stops](Error::stop) the work.
    pub fn concat_within(&self, other: &Self, budget: &Budget) -> Result<Self, Error> {
        combine_within(&[self, other], budget, concatenate)
    }
}

fn concatenate(operands: &[Cow<'_, Nfa>]) -> Nfa {
    let mut splice = Splice::new(operands);
    let (left, right) = (splice.copy(&operands[0]), splice.copy(&operands[1]));
    if left.accepting.len() > 1 && right.start.len() > 1 {
        let middle = [splice.new_state("m")];
        splice.link(&left.accepting, &middle);
        splice.link(&middle, &right.start);
    } else {
        splice.link(&left.accepting, &right.start);
    }
    splice.accept(&operands[1], &right);
    splice.finish(&left.start, &[])
}
