//! The subset construction up to [`Simulation`], for small NFAs whose subsets are often redundant.

use std::sync::Arc;
use std::time::Duration;

use super::attempt::{Attempt, Context, IsOver, Outlook, Step};
use super::subsets::{Stage, Subsets};
use crate::Error;
use crate::engine::Graph;
use crate::reduce::Simulation;

/// About what the preorder takes, for each pair of a state and a move.
const SECONDS_PER_PAIR: f64 = 0.7e-9;

/// The first half: finding the preorder.
pub(super) struct Simulated<'a> {
    graph: Arc<Graph<'a>>,
    context: Arc<Context<'a>>,
    /// `None` before the first step, which may never come.
    simulation: Option<Simulation<'a>>,
}

impl<'a> Simulated<'a> {
    pub(super) fn new(graph: Arc<Graph<'a>>, context: Arc<Context<'a>>) -> Self {
        Self { graph, context, simulation: None }
    }
}

impl<'a> Attempt<'a> for Simulated<'a> {
    fn step(mut self: Box<Self>, _: IsOver<'_>) -> Result<Step<'a>, Error> {
        let budget = self.context.budget;
        budget.poll()?;
        if self.graph.state_count() > Simulation::MOST_STATES {
            return Ok(Step::SameAsSubset);
        }
        let simulation = match &mut self.simulation {
            Some(simulation) => simulation,
            none => none.insert(Simulation::new(Arc::clone(&self.graph), budget)?),
        };
        if simulation.advance() {
            return Ok(Step::Next(self));
        }
        let Some(graph) = simulation.saturated(budget)? else { return Ok(Step::SameAsSubset) };
        Ok(Step::NextStage(Box::new(Subsets::new(Arc::new(graph), Stage::Forward, &self.context)?)))
    }

    /// Its cost is known beforehand, so the estimate does not grow and it tends to keep its thread.
    /// The estimate is halved, because the subsets that rivals build meanwhile may all be wasted.
    fn outlook(&self, spent: Duration) -> Outlook {
        let pairs = self.graph.state_count() as f64 * self.graph.size() as f64;
        let time_ahead = spent.max(Duration::from_secs_f64(pairs * SECONDS_PER_PAIR)) / 2;
        Outlook { spent, time_ahead, ..Outlook::default() }
    }
}
