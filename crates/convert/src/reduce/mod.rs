//! Makes an NFA smaller, or its subsets fewer, without changing its language or any word's labels.
//!
//! An ε-move counts as a move on one more class here. That finds less than looking through
//! ε-moves would, but never has to spell out their closures, which can be quadratic.

mod bisimulation;
mod moves;
mod simulation;

use moves::moves;
pub(crate) use simulation::Simulation;

use crate::Error;
use crate::engine::Graph;
use crate::limits::Guard;

/// Trims, then merges the states that have the same future, then those that have the same past.
pub(crate) fn reduce(graph: &Graph<'_>, guard: &Guard) -> Result<Graph<'static>, Error> {
    let _span = tracing::info_span!("reduce", nfa_states = graph.state_count()).entered();
    let forward = trim(graph, guard)?;
    let (groups, count) = bisimulation::groups(&forward, &forward.reversed(guard)?, guard)?;
    let forward = forward.quotient(&groups, count, guard)?;
    let (groups, count) = bisimulation::groups(&forward.reversed(guard)?, &forward, guard)?;
    tracing::debug!(nfa_states = count, "reduced");
    forward.quotient(&groups, count, guard)
}

/// Keeps the states that lie on a path from a start state to an accepting one.
fn trim(graph: &Graph<'_>, guard: &Guard) -> Result<Graph<'static>, Error> {
    let (reached, useful) = (reachable(graph), reachable(&graph.reversed(guard)?));
    guard.poll()?;
    let mut count = 0;
    let number = |(&reached, &useful): (&bool, &bool)| {
        count += u32::from(reached && useful);
        if reached && useful { count - 1 } else { Graph::DROPPED }
    };
    let numbers: Vec<u32> = reached.iter().zip(&useful).map(number).collect();
    graph.quotient(&numbers, count as usize, guard)
}

fn reachable(graph: &Graph<'_>) -> Vec<bool> {
    let mut reached = vec![false; graph.state_count()];
    let mut unvisited = graph.start.clone();
    while let Some(state) = unvisited.pop() {
        if !std::mem::replace(&mut reached[state as usize], true) {
            let targets = moves(graph, state).map(|(_, to)| to);
            unvisited.extend(targets.filter(|&to| !reached[to as usize]));
        }
    }
    reached
}
