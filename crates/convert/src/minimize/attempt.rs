//! What the methods have in common: each works in short steps, so that they can take turns.

use std::sync::Arc;

use powerset_core::raw::SymbolClasses;
use powerset_core::{Alphabet, Dfa, DfaStateId};

use super::dfa::minimize_dfa_within;
use crate::engine::{Built, Construction, Graph, Options};
use crate::forecast::Lookout;
use crate::limits::Guard;
use crate::{Error, Sets};

/// A method at work.
pub(super) trait Attempt<'a> {
    /// Does a few milliseconds of work.
    fn step(self: Box<Self>) -> Result<Step<'a>, Error>;

    fn outlook(&self) -> Outlook {
        Outlook::Unknown
    }
}

/// A method's own guess at its chances. It only affects how the time is shared.
#[derive(Clone, Copy)]
pub(super) enum Outlook {
    Poor,
    Unknown,
    Good,
}

pub(super) enum Step<'a> {
    Next(Box<dyn Attempt<'a> + 'a>),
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

impl<'a> Context<'a> {
    pub(super) fn construct(&self, graph: Arc<Graph<'a>>) -> Result<Subsets<'a>, Error> {
        let options = Options { sets: self.sets, ..Options::default() };
        let construction = Construction::new(graph, options, self.guard)?;
        Ok(Subsets { construction, lookout: Lookout::new(self.guard) })
    }

    pub(super) fn minimize(&self, built: Built, complete: bool) -> Result<Dfa, Error> {
        let Built { table, accepting, labelling, memory: _held } = built;
        let (alphabet, classes) = (Arc::clone(&self.alphabet), self.classes.clone());
        let mut dfa = Dfa::from_raw(alphabet, classes, table, accepting, DfaStateId::new(0));
        dfa.set_raw_labelling(labelling);
        minimize_dfa_within(&dfa, complete, self.guard)
    }
}

/// The subset method, and the last stage of two others.
pub(super) struct Subsets<'a> {
    construction: Construction<'a>,
    lookout: Lookout<'a>,
}

impl Subsets<'_> {
    pub(super) fn advance(&mut self) -> Result<bool, Error> {
        self.lookout.advance(&mut self.construction)
    }

    pub(super) fn finish(self) -> Built {
        self.construction.finish()
    }
}

impl<'a> Attempt<'a> for Subsets<'a> {
    fn step(mut self: Box<Self>) -> Result<Step<'a>, Error> {
        Ok(if self.advance()? { Step::Next(self) } else { Step::Done(self.finish()) })
    }

    /// Few subsets are waiting, so it is not exploding.
    fn outlook(&self) -> Outlook {
        let (found, expanded) = (self.construction.found(), self.construction.expanded());
        if found - expanded < found / 8 { Outlook::Good } else { Outlook::Unknown }
    }
}
