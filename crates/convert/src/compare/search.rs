//! What the searches for a counterexample have in common.
//!
//! Each visits words by length and then in symbol order, and skips a word only if an earlier one
//! leads to every difference that it would. So all of them find the same word: the first.

use std::ops::ControlFlow;

use powerset_core::Budget;

use super::difference::Difference;
use crate::Error;

/// A search ends with a difference, or with the knowledge that there is none.
pub(super) type Status = ControlFlow<Option<Difference>>;

pub(super) trait WordSearch: Send {
    /// Extends one word by every symbol.
    fn step(&mut self, budget: &Budget) -> Result<Status, Error>;

    fn finish(&mut self, budget: &Budget) -> Result<Option<Difference>, Error> {
        loop {
            if let ControlFlow::Break(difference) = self.step(budget)? {
                return Ok(difference);
            }
        }
    }
}
