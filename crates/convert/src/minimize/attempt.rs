//! What the methods have in common: each works in short steps, so that they can take turns.

use std::sync::Arc;
use std::time::Duration;

use powerset_core::raw::SymbolClasses;
use powerset_core::{Alphabet, Budget, Dfa};

use super::dfa::minimize_dfa_within;
use super::level_sizes::LevelSizes;
use crate::Error;
use crate::engine::{Built, Options};

/// Says whether a turn is over. It is quick, and any thread may ask.
pub(super) type IsOver<'t> = &'t (dyn Fn() -> bool + Sync);

/// A method at work.
pub(super) trait Attempt<'a>: Send {
    /// Works for a millisecond or so, or until the turn is over.
    fn step(self: Box<Self>, is_over: IsOver<'_>) -> Result<Step<'a>, Error>;

    /// Its progress, given that it has worked for `spent` in this stage.
    fn outlook(&self, spent: Duration) -> Outlook;
}

/// An attempt's progress, by which the race decides who gets the next turn. No result depends on it.
#[derive(Default)]
pub(super) struct Outlook {
    pub(super) spent: Duration,
    /// A guess at the time that it still needs. It must grow with `spent`, or no rival gets a turn.
    pub(super) time_ahead: Duration,
    /// Whether a further thread would speed it up.
    pub(super) uses_threads: bool,
    /// Set only by the forward subset constructions, so that they can be compared with each other.
    pub(super) level_sizes: Option<LevelSizes>,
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
    pub(super) options: Options,
    pub(super) budget: &'a Budget,
}

impl Context<'_> {
    pub(super) fn minimize(&self, built: Built, complete: bool) -> Result<Dfa, Error> {
        let (dfa, _held) = built.into_dfa(Arc::clone(&self.alphabet), self.classes.clone());
        minimize_dfa_within(&dfa, complete, self.budget)
    }
}
