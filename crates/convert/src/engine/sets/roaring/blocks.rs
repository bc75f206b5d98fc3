//! Numbers the NFA's states afresh and cuts them into blocks, so that a subset has members in few
//! blocks, and has them in runs.
//!
//! The order is depth-first. It keeps each chain of states together, and each rule of a union. But states
//! that loop on most classes come first. They stay in a subset for long, and spread over all blocks
//! they would give it a container in each.

use powerset_core::Budget;

use crate::engine::graph::Graph;
use crate::{Error, Reservation};

/// At most this many, so that one word has a bit for each block.
pub(super) const MOST_BLOCKS: usize = 64;
/// Up to this width, the members of a block fit in one number.
pub(super) const NARROW_WIDTH: usize = u128::BITS as usize;
/// How many blocks an NFA has that is too large for narrow ones.
const WIDE_BLOCKS: usize = 40;

pub(in crate::engine) struct Blocks {
    /// The new number of each reachable state.
    pub(super) rank_of: Vec<u32>,
    pub(super) state_at: Vec<u32>,
    /// The states in a block.
    pub(super) width: u32,
    pub(super) count: usize,
    _memory: Reservation,
}

impl Blocks {
    pub(in crate::engine) fn new(graph: &Graph<'_>, budget: &Budget) -> Result<Self, Error> {
        let _memory = budget.reserve(graph.state_count() * 8)?;
        budget.check_room(graph.size() * 4 + graph.state_count() * 8)?;
        let (mut rank_of, mut state_at) = (vec![Graph::DROPPED; graph.state_count()], Vec::new());
        let mut unvisited = Vec::from_iter(graph.start.iter().rev().copied());
        while let Some(state) = unvisited.pop() {
            if rank_of[state as usize] == Graph::DROPPED {
                rank_of[state as usize] = state_at.len() as u32;
                state_at.push(state);
                let targets = graph.edges(state).iter().map(|(_, target)| target.as_u32());
                let next = targets.chain(graph.epsilon_targets(state).iter().copied());
                unvisited.extend(next.rev().filter(|&to| rank_of[to as usize] == Graph::DROPPED));
            }
        }
        let loops =
            |state: u32| graph.edges(state).iter().filter(|(_, to)| to.as_u32() == state).count();
        let (lasting, passing): (Vec<u32>, Vec<u32>) =
            state_at.into_iter().partition(|&state| 2 * loops(state) > graph.class_count);
        state_at = [lasting, passing].concat();
        (0..).zip(&state_at).for_each(|(rank, &state)| rank_of[state as usize] = rank);
        // Narrow blocks repeat more often, and wide ones make for shorter keys and images.
        let states = state_at.len();
        let width = match states.div_ceil(MOST_BLOCKS) {
            narrow @ ..=NARROW_WIDTH => narrow.max(states.isqrt() * 3 / 2).clamp(1, NARROW_WIDTH),
            _ => states.div_ceil(WIDE_BLOCKS),
        };
        Ok(Self {
            count: state_at.len().div_ceil(width),
            rank_of,
            state_at,
            width: width as u32,
            _memory,
        })
    }

    /// The block of a reachable state.
    pub(in crate::engine) fn of_state(&self, state: u32) -> u32 {
        self.rank_of[state as usize] / self.width
    }
}
