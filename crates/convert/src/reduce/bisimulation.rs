//! Finds the NFA states that can be merged because they are bisimilar.
//!
//! States of one group accept alike, have the same labels and move to the same groups. Each round
//! looks only at the states with a move into a block that the last round made, and splits them by
//! where they move. A new block is the smaller part of an old one, so a long chain takes
//! many rounds but little work.

use powerset_core::Budget;
use powerset_core::raw::{Refinement, Rows, WorkingSet, number_distinct};

use super::moves::moves;
use crate::Error;

use crate::engine::Graph;

/// A state with many moves may be looked at in every round. Merging is optional, so it is given up
/// once it has cost this many passes over the graph.
const MOST_PASSES: usize = 64;

/// The group of each state, and the number of groups. `reversed` is the reversal of `graph`.
pub(super) fn groups(
    graph: &Graph<'_>,
    reversed: &Graph<'_>,
    budget: &Budget,
) -> Result<(Vec<u32>, usize), Error> {
    let count = graph.state_count();
    let _held = budget.reserve(count * (Refinement::BYTES_PER_ELEMENT + 80) + graph.size() * 16)?;
    let states = 0..count as u32;
    // Block 0 stays empty, as its rule for splitting is of no use here.
    let first_blocks = 1 + usize::from(count > 0);
    let mut partition = Refinement::new(Rows::group(first_blocks, states.clone().map(|s| (1, s))));
    partition.split_off(states.clone().filter(|&state| graph.accepting[state as usize]));
    if let Some(labelling) = &graph.labelling {
        let by_set =
            states.clone().map(|state| (labelling.set_index(state as usize) as usize, state));
        let alike = Rows::group(labelling.sets().row_count(), by_set);
        alike.iter().skip(1).for_each(|states| partition.split_off(states.iter().copied()));
    }

    let mut doubtful = WorkingSet::new(count);
    doubtful.extend(states.clone());
    let mut work = 0;
    while !doubtful.members().is_empty() {
        budget.poll()?;
        if work > MOST_PASSES * graph.size() {
            return Ok((states.collect(), count));
        }
        let first_new_block = partition.block_count();
        work += split_by_moves(graph, doubtful.members(), &mut partition);
        doubtful.clear();
        let moved = (first_new_block..partition.block_count()).flat_map(|b| partition.members(b));
        let sources = moved.flat_map(|&state| moves(reversed, state)).map(|(_, from)| from);
        doubtful.extend(sources.filter(|&from| !partition.is_alone(from)));
    }
    let groups = states.map(|state| partition.block_of(state) - 1).collect();
    Ok((groups, partition.block_count() as usize - 1))
}

/// Separates `states` from the rest and from each other, unless they move to the same blocks.
/// Returns the work done.
fn split_by_moves(graph: &Graph<'_>, states: &[u32], partition: &mut Refinement) -> usize {
    let key = |(class, to)| u64::from(class) << 32 | u64::from(partition.block_of(to));
    let mut targets: Rows<u64> = states.iter().map(|&it| moves(graph, it).map(key)).collect();
    let work = states.len() + targets.items.len();
    targets.sort_and_dedup();

    let (kinds, count) = number_distinct(targets.iter());
    let alike = Rows::group(count, kinds.iter().map(|&it| it as usize).zip(states.iter().copied()));
    alike.iter().for_each(|states| partition.split_off(states.iter().copied()));
    work
}
