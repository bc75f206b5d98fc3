//! The concatenation of two languages.

use std::borrow::Cow;

use super::common_alphabet::{align, try_align};
use super::splice::Splice;
use crate::{Error, Nfa};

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
        Ok(concatenate(&try_align(&[self, other])?))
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
