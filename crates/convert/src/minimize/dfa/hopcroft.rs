//! Hopcroft's algorithm for partial DFAs, in O(m log n) for m moves.
//!
//! Missing moves lead to an imaginary sink in block 0. One block may be left out as a splitter, and
//! it is always that one, so missing moves are never looked at and dead states need no search of
//! their own: they are what remains in block 0.

use powerset_core::Dfa;
use powerset_core::raw::Rows;

use super::leaders::DEAD;
use crate::Error;
use crate::collections::{Buckets, Partition};
use crate::limits::Guard;

const MOVES_PER_POLL: usize = 1 << 15;

/// Splits the groups of `leaders` until their members are equivalent.
pub(super) fn refine(dfa: &Dfa, mut leaders: Vec<u32>, guard: &Guard) -> Result<Vec<u32>, Error> {
    let _span = tracing::debug_span!("hopcroft").entered();
    let (table, state_count) = (dfa.raw_table(), dfa.state_count());
    let _held = guard.reserve(state_count * (Partition::BYTES_PER_ELEMENT + size_of::<usize>()))?;
    let mut partition = Partition::new(blocks(&leaders));

    let unsettled = (0..state_count as u32).filter(|&state| !partition.is_alone(state));
    let moves = unsettled.flat_map(|from| {
        table.row(from as usize).map(move |(class, to)| (to as usize, (class, from)))
    });
    // Each move is listed once by target, and at worst once more in a bucket.
    let _moves_held = guard.reserve(moves.clone().count() * 3 * size_of::<u32>())?;
    let incoming = Rows::group(state_count, moves);

    let mut sources = Buckets::new(dfa.class_count());
    let (mut splitter, mut unpolled) = (1, 0);
    // A new block is the smaller part of an old one, so each is a splitter exactly once.
    while splitter < partition.block_count() {
        let members = partition.members(splitter).iter();
        sources.fill(members.flat_map(|&state| incoming.row(state as usize)).copied());
        for &class in sources.keys() {
            partition.split_off(sources.get(class).iter().copied());
            unpolled += sources.get(class).len();
        }
        if unpolled >= MOVES_PER_POLL {
            guard.poll()?;
            unpolled = 0;
        }
        splitter += 1;
    }

    for (state, leader) in (0..).zip(&mut leaders) {
        let block = partition.block_of(state);
        *leader = if block == 0 { DEAD } else { partition.members(block)[0] };
    }
    Ok(leaders)
}

/// The groups, with the dead one first.
fn blocks(leaders: &[u32]) -> Rows<u32> {
    let rows = leaders.iter().map(|leader| leader.wrapping_add(1) as usize);
    let Rows { mut offsets, items } = Rows::group(leaders.len() + 1, rows.zip(0..));
    offsets.remove(0);
    offsets.dedup();
    offsets.insert(0, 0);
    Rows { offsets, items }
}
