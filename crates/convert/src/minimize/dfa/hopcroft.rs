//! Finishes the groups of a deep DFA by Hopcroft's algorithm, in O(m log n) for m moves.
//!
//! Missing moves lead to an imaginary sink in block 0. One block may be left out as a splitter, and
//! it is always that one, so missing moves are never looked at and dead states need no search of
//! their own: they are what remains in block 0.

use powerset_core::raw::{Refinement, Rows};
use powerset_core::{Budget, Dfa, Meter};

use super::states::{DEAD, StateBits};
use crate::Error;
use crate::collections::Buckets;

/// Splits groups until their members are equivalent. They are stable but for moves to `strays`.
pub(super) fn refine(
    dfa: &Dfa,
    leaders: &mut [u32],
    strays: &StateBits,
    budget: &Budget,
) -> Result<(), Error> {
    let _span = tracing::debug_span!("hopcroft").entered();
    let (table, state_count) = (dfa.raw_table(), dfa.state_count());
    let leaders = &mut leaders[..state_count];
    let _held =
        budget.reserve(state_count * (Refinement::BYTES_PER_ELEMENT + size_of::<usize>()))?;
    let (mut partition, mut splitter) = blocks(leaders, strays);
    budget.poll()?;

    let unsettled = (0..state_count as u32).filter(|&state| !partition.is_alone(state));
    let moves = unsettled.flat_map(|from| {
        table.row(from as usize).map(move |(class, to)| (to as usize, (class, from)))
    });
    // Each move is listed once by target, and at worst once more in a bucket.
    let _moves_held = budget.reserve(moves.clone().count() * 3 * size_of::<u32>())?;
    let incoming = Rows::group(state_count, moves);

    let (mut sources, meter) = (Buckets::new(dfa.class_count()), Meter::new(budget));
    // A new block is the smaller part of an old one, so each is a splitter exactly once.
    while splitter < partition.block_count() {
        let members = partition.members(splitter).iter();
        sources.fill(members.flat_map(|&state| incoming.row(state as usize)).copied());
        for &class in sources.keys() {
            partition.split_off(sources.get(class).iter().copied());
            meter.spend(sources.get(class).len())?;
        }
        splitter += 1;
    }

    let mut least = vec![None; partition.block_count() as usize];
    least[0] = Some(DEAD);
    for (state, leader) in (0..).zip(leaders) {
        *leader = *least[partition.block_of(state) as usize].get_or_insert(state);
    }
    Ok(())
}

/// The groups as blocks: the dead one first, and those of strays last. Returns the first of those.
fn blocks(leaders: &[u32], strays: &StateBits) -> (Refinement, u32) {
    let is_leader = |&state: &u32| leaders[state as usize] == state;
    let settled = (0..leaders.len() as u32).filter(|&state| !strays.contains(state));
    let (mut block_of_leader, mut count) = (vec![0_u32; leaders.len()], 1);
    for leader in settled.chain(strays.members()).filter(is_leader) {
        block_of_leader[leader as usize] = count;
        count += 1;
    }
    let block = |&leader: &u32| block_of_leader.get(leader as usize).map_or(0, |&it| it as usize);
    let rows = Rows::group(count as usize, leaders.iter().map(block).zip(0..));
    (Refinement::new(rows), count - strays.members().filter(is_leader).count() as u32)
}
