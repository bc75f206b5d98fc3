//! What the methods have in common: each works in short steps, so that they can take turns.

use std::sync::Arc;
use std::time::Duration;

use powerset_core::raw::SymbolClasses;
use powerset_core::{Alphabet, Dfa, DfaStateId};

use super::dfa::minimize_dfa_within;
use crate::engine::Built;
use crate::limits::Guard;
use crate::{Error, Sets};

/// A method at work.
pub(super) trait Attempt<'a>: Send {
    /// Does a few milliseconds of work at most.
    fn step(self: Box<Self>) -> Result<Step<'a>, Error>;

    /// A guess at the time that it still needs, after `spent` in this stage.
    ///
    /// It only affects how the time is shared. It must grow with `spent`, or no rival gets a turn.
    fn time_ahead(&self, spent: Duration) -> Duration;
}

pub(super) enum Step<'a> {
    Next(Box<dyn Attempt<'a> + 'a>),
    /// The method has prepared a graph, and goes on to its subsets.
    NextStage(Box<dyn Attempt<'a> + 'a>),
    /// A DFA of the language, not yet minimal.
    Done(Built),
    /// From here on, the method would do just what the subset method does.
    SameAsSubset,
}

/// What one call of `minimize` gives every method.
pub(super) struct Context<'a> {
    pub(super) alphabet: Arc<Alphabet>,
    /// The classes that label the edges of every graph.
    pub(super) classes: SymbolClasses,
    pub(super) sets: Sets,
    pub(super) guard: &'a Guard,
}

impl Context<'_> {
    pub(super) fn minimize(&self, built: Built, complete: bool) -> Result<Dfa, Error> {
        let Built { table, accepting, labelling, memory: _held } = built;
        let (alphabet, classes) = (Arc::clone(&self.alphabet), self.classes.clone());
        let mut dfa = Dfa::from_raw(alphabet, classes, table, accepting, DfaStateId::new(0));
        dfa.set_raw_labelling(labelling);
        minimize_dfa_within(&dfa, complete, self.guard)
    }
}
