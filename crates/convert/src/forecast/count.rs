//! The exact size of a DFA that is cheap to build.

use std::sync::Arc;

use powerset_core::Budget;

use super::size::Size;
use crate::Error;
use crate::engine::{Construction, Graph, Options};

/// No larger DFA is cheap.
pub(super) const MOST_STATES: usize = 1 << 22;
const FIRST_MILESTONE: usize = 1 << 6;
const SAMPLED_STATES: usize = 16;

/// Builds the DFA for as long as that takes about `effort` and stays within the limits.
///
/// Whether it goes on is decided at each doubling, from subsets with fixed numbers. These are the
/// same on any number of threads, and so is the result.
pub(super) fn count(graph: &Arc<Graph<'_>>, effort: u64, budget: &Budget) -> Result<Size, Error> {
    let mut size = Size::START;
    let mut build = || -> Result<(), Error> {
        let mut construction = Construction::new(Arc::clone(graph), Options::default(), budget)?;
        let (mut milestone, mut is_unfinished) = (FIRST_MILESTONE, true);
        loop {
            if is_unfinished && construction.found() <= milestone {
                is_unfinished = construction.advance_while(|found, _| found <= milestone)?;
            }
            if construction.found() <= milestone {
                (size.states, size.is_exact) = (construction.found() as f64, true);
                return Ok(());
            }
            size.states = milestone as f64 + 1.0;
            let sample =
                (0..SAMPLED_STATES).map(|it| milestone - it * milestone / 2 / SAMPLED_STATES);
            let mut members = Vec::new();
            let efforts = sample.map(|state| {
                construction.nfa_states(state, &mut members);
                effort_of_state(graph, &members)
            });
            let needed = efforts.sum::<u64>() * (2 * milestone / SAMPLED_STATES) as u64;
            milestone *= 2;
            if milestone > MOST_STATES || needed > effort {
                return Ok(());
            }
        }
    };
    match build() {
        Err(error) if !error.is_about_size() => Err(error),
        _ => Ok(size),
    }
}

/// Roughly what expanding a subset takes: edge by edge, or as one of many in bit slices.
fn effort_of_state(graph: &Graph<'_>, members: &[u32]) -> u64 {
    let edges: usize = members.iter().map(|&member| graph.edges(member).len()).sum();
    let sliced = (graph.size() + graph.class_count * graph.state_count()) / 128;
    (40 + 4 * edges.min(graph.class_count) + sliced.min(2 * members.len() + edges)) as u64
}
