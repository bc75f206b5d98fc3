//! The subset construction as a stage of a method, with a guess at how far it has to go.

use std::sync::Arc;
use std::time::Duration;

use super::attempt::{Attempt, Context, Step};
use crate::Error;
use crate::engine::{Built, Construction, Graph, Options};
use crate::forecast::Lookout;

/// Beyond this many waiting subsets for each expanded one, an explosion is just an explosion.
const MOST_BACKLOG: f64 = 5.0;
/// Where double reversal wins, it often needs no longer than this, however its subsets grow at first.
const REVERSAL_TRIAL: Duration = Duration::from_millis(25);

/// What the subsets are of. A deep search has a short queue whether or not it is about to end, so
/// the guess also rests on how often such a stage wins.
#[derive(Clone, Copy)]
pub(super) enum Stage {
    Forward,
    /// The first half of a double reversal, which has the second still before it.
    Backward,
    /// The second half, which has no more subsets than the minimal DFA has states.
    Minimal,
}

pub(super) struct Subsets<'a> {
    construction: Construction<'a>,
    lookout: Lookout<'a>,
    stage: Stage,
}

impl<'a> Subsets<'a> {
    pub(super) fn new(
        graph: Arc<Graph<'a>>,
        stage: Stage,
        context: &Context<'a>,
    ) -> Result<Self, Error> {
        let options = Options { complete: false, sets: context.sets, has_rivals: true };
        let construction = Construction::new(graph, options, context.guard)?;
        Ok(Self { construction, lookout: Lookout::new(context.guard), stage })
    }

    /// Expands one batch, and says whether more remain.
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

    /// Each waiting subset will cost about what an expanded one did.
    fn time_ahead(&self, spent: Duration) -> Duration {
        let (found, expanded) = (self.construction.found(), self.construction.expanded());
        let backlog = ((found - expanded) as f64 / expanded.max(1) as f64).min(MOST_BACKLOG);
        spent.mul_f64(match self.stage {
            Stage::Forward => 0.15 + backlog,
            Stage::Backward if spent < REVERSAL_TRIAL => 0.6 + backlog / 5.0,
            Stage::Backward => 1.0 + backlog,
            Stage::Minimal => (0.15 + backlog) / 3.0,
        })
    }
}
