//! Makes an NFA smaller, or its subsets fewer, without changing its language or any word's labels.
//!
//! An ε-move counts as a move on one more class here. That finds less than looking through
//! ε-moves would, but never has to spell out their closures, which can be quadratic.

mod bisimulation;
mod moves;
mod simulation;

use std::time::Duration;

use moves::moves;
use powerset_core::raw::reached;
pub(crate) use simulation::Simulation;

use powerset_core::Budget;

use crate::Error;
use crate::engine::Graph;

/// Trims, then merges the states that have the same future, then those that have the same past.
/// `None` if every state stays.
pub(crate) fn reduce(graph: &Graph<'_>, budget: &Budget) -> Result<Option<Graph<'static>>, Error> {
    let _span = tracing::info_span!("reduce", nfa_states = graph.state_count()).entered();
    let (mut reduced, mut reversed) = (None, graph.reversed(budget)?);
    for step in [Merge::Useless, Merge::SameFuture, Merge::SamePast] {
        budget.poll()?;
        let forward = reduced.as_ref().unwrap_or(graph);
        let (groups, count) = match step {
            Merge::Useless => useful_states(forward, &reversed),
            Merge::SameFuture => bisimulation::groups(forward, &reversed, budget)?,
            Merge::SamePast => bisimulation::groups(&reversed, forward, budget)?,
        };
        if count < forward.state_count() {
            let smaller = forward.quotient(&groups, count, budget)?;
            if step != Merge::SamePast {
                reversed = smaller.reversed(budget)?;
            }
            reduced = Some(smaller);
        }
    }
    tracing::debug!(nfa_states = reduced.as_ref().unwrap_or(graph).state_count(), "reduced");
    Ok(reduced)
}

/// About what [`reduce`] takes.
pub(crate) fn reduction_time(graph: &Graph<'_>) -> Duration {
    Duration::from_nanos((100_000 + 200 * graph.size() + 400 * graph.state_count()) as u64)
}

#[derive(Clone, Copy, PartialEq)]
enum Merge {
    Useless,
    SameFuture,
    SamePast,
}

/// Numbers the states that lie on a path from a start state to an accepting one, and counts them.
fn useful_states(graph: &Graph<'_>, reversed: &Graph<'_>) -> (Vec<u32>, usize) {
    let (reached, useful) = (reachable(graph), reachable(reversed));
    let mut count = 0;
    let number = |(&reached, &useful): (&bool, &bool)| {
        count += u32::from(reached && useful);
        if reached && useful { count - 1 } else { Graph::DROPPED }
    };
    (reached.iter().zip(&useful).map(number).collect(), count as usize)
}

fn reachable(graph: &Graph<'_>) -> Vec<bool> {
    let targets = |state| moves(graph, state).map(|(_, to)| to);
    reached(graph.state_count(), graph.start.iter().copied(), targets)
}
