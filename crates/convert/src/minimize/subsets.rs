//! The subset construction as a stage of a method, with a guess at how far it has to go.

use std::sync::Arc;
use std::time::Duration;

use super::attempt::{Attempt, Context, IsOver, Outlook, Step};
use super::level_sizes::LevelSizes;
use crate::Error;
use crate::engine::{Built, Construction, Graph, Options};
use crate::forecast::Lookout;

/// Caps the ratio of waiting to expanded subsets in the estimate, so that an explosion still gets
/// some turns.
const MOST_BACKLOG: f64 = 5.0;
/// Double reversal gets a low estimate for this long, since it often wins that soon if at all.
const REVERSAL_TRIAL: Duration = Duration::from_millis(25);
/// Its estimate is lowest for this long, so that a quick win need not pay for starting its rivals.
const REVERSAL_SPRINT: Duration = Duration::from_millis(2);
/// What minimizing and reversing the first half's DFA takes, for each cell of its table.
const TURNING_SECONDS_PER_CELL: f64 = 30e-9;
/// A construction has no work for a second thread before this time, or with a narrower frontier.
const TIME_TO_WIDEN: Duration = Duration::from_millis(8);
const WIDE_FRONTIER: usize = 64;
/// A frontier of many states seldom grows again once it shrinks, so the estimate is then divided
/// by this.
const END_IN_SIGHT: f64 = 4.0;
/// A smaller frontier varies too much for its shrinking to mean anything.
const STEADY_FRONTIER: usize = 1024;

/// Which automaton is being determinized. A short queue does not show that a search will end soon,
/// so the estimate is also weighted by how often each stage wins.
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
    level_sizes: Option<LevelSizes>,
    widest_frontier: usize,
    /// Whether the frontier is wide and past its peak, and shrank in the last step.
    is_narrowing: bool,
}

impl<'a> Subsets<'a> {
    pub(super) fn new(
        graph: Arc<Graph<'a>>,
        stage: Stage,
        context: &Context<'a>,
    ) -> Result<Self, Error> {
        let options = Options { complete: false, has_rivals: true, ..context.options };
        let level_sizes =
            matches!(stage, Stage::Forward).then(|| LevelSizes::new(graph.state_count()));
        let construction = Construction::new(graph, options, context.budget)?;
        let lookout = Lookout::new(context.budget);
        Ok(Self {
            construction,
            lookout,
            stage,
            level_sizes,
            widest_frontier: 1,
            is_narrowing: false,
        })
    }

    /// Expands subsets until the turn is over, and says whether more remain.
    pub(super) fn advance(&mut self, is_over: IsOver<'_>) -> Result<bool, Error> {
        let before = self.frontier();
        if !self.lookout.advance_until(&mut self.construction, is_over)? {
            return Ok(false);
        }
        self.level_sizes.iter_mut().for_each(|level_sizes| level_sizes.update(&self.construction));
        self.widest_frontier = self.widest_frontier.max(self.frontier());
        let most = before.min(self.widest_frontier / 10 * 9);
        self.is_narrowing = (STEADY_FRONTIER..most).contains(&self.frontier());
        Ok(true)
    }

    fn frontier(&self) -> usize {
        self.construction.found() - self.construction.expanded()
    }

    pub(super) fn finish(self) -> Built {
        self.construction.finish()
    }
}

impl<'a> Attempt<'a> for Subsets<'a> {
    fn step(mut self: Box<Self>, is_over: IsOver<'_>) -> Result<Step<'a>, Error> {
        Ok(if self.advance(is_over)? { Step::Next(self) } else { Step::Done(self.finish()) })
    }

    /// Each waiting subset will cost about what an expanded one did.
    fn outlook(&self, spent: Duration) -> Outlook {
        let Self { construction, stage, .. } = self;
        let backlog = self.frontier() as f64 / construction.expanded().max(1) as f64;
        let (backlog, is_wide) = (backlog.min(MOST_BACKLOG), self.frontier() >= WIDE_FRONTIER);
        let trust = if self.is_narrowing { 1.0 / END_IN_SIGHT } else { 1.0 };
        let mut time_ahead = spent.mul_f64(match stage {
            Stage::Forward => (0.15 + backlog) * trust,
            Stage::Backward if spent < REVERSAL_SPRINT => 0.15 + backlog / 20.0,
            Stage::Backward if spent < REVERSAL_TRIAL => 0.6 + backlog / 5.0,
            Stage::Backward => 1.0 + backlog,
            Stage::Minimal => (0.15 + backlog) * trust / 3.0,
        });
        if matches!(stage, Stage::Backward) {
            let cells = construction.expanded() as f64 * construction.graph().class_count as f64;
            time_ahead += Duration::from_secs_f64(cells * TURNING_SECONDS_PER_CELL).min(4 * spent);
        }
        let uses_threads = is_wide && spent >= TIME_TO_WIDEN;
        Outlook { spent, time_ahead, uses_threads, level_sizes: self.level_sizes.clone() }
    }
}
