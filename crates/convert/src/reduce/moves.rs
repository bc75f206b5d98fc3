//! Lets the reductions treat ε as one more class.

use crate::engine::Graph;

/// The `(class, target)` pairs of a state in order, with ε as the class after the last.
pub(super) fn moves<'g>(graph: &'g Graph<'_>, state: u32) -> impl Iterator<Item = (u32, u32)> + 'g {
    let epsilon = graph.class_count as u32;
    let reading = graph.edges(state).iter().map(|&(class, to)| (class.as_u32(), to.as_u32()));
    reading.chain(graph.epsilon_targets(state).iter().map(move |&to| (epsilon, to)))
}
