//! The union of languages.

use std::borrow::Cow;

use super::common_alphabet::{align, combine_within};
use super::splice::Splice;
use crate::{Budget, Error, Nfa};

impl Nfa {
    /// Accepts the words that either automaton accepts.
    ///
    /// A new start state has ε-moves to the start states of both. Symbols are matched as by
    /// [`with_common_alphabet`](Self::with_common_alphabet). States keep their names, and one of
    /// `other` whose name is taken gains a prime; if no state was ever given a name, they are
    /// numbered afresh.
    ///
    /// A word has the labels that it has in either. Labels keep their numbers and the first name
    /// given to them, and the [mode](Self::label_mode) is `First` if that of either operand is.
    pub fn union(&self, other: &Self) -> Self {
        unite(&align(&[self, other]))
    }

    /// Like [`union`](Self::union), but never falls back on matching symbols by name.
    ///
    /// # Errors
    /// As for [`try_with_common_alphabet`](Self::try_with_common_alphabet).
    pub fn try_union(&self, other: &Self) -> Result<Self, Error> {
        Self::union_all([self, other])
    }

    /// The [`union`](Self::union) of any number of automata, with one new start state and each
    /// operand copied once. That of none accepts nothing.
    ///
    /// # Errors
    /// As for [`try_with_common_alphabet`](Self::try_with_common_alphabet).
    pub fn union_all<'a>(operands: impl IntoIterator<Item = &'a Self>) -> Result<Self, Error> {
        Self::union_within(operands, &Budget::new())
    }

    /// Like [`union_all`](Self::union_all), under a budget.
    ///
    /// # Errors
    /// The same, or if the budget [stops](Error::stop) the work.
    pub fn union_within<'a>(
        operands: impl IntoIterator<Item = &'a Self>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        combine_within(&Vec::from_iter(operands), budget, unite)
    }
}

fn unite(operands: &[Cow<'_, Nfa>]) -> Nfa {
    let mut splice = Splice::new(operands);
    let start = [splice.new_state("s")];
    for operand in operands {
        let copy = splice.copy(operand);
        splice.link(&start, &copy.start);
        splice.accept(operand, &copy);
    }
    splice.finish(&start, &[])
}
