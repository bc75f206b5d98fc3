//! How the stages of DFA minimization describe a grouping of the states.
//!
//! Each state has a *leader*: one fixed member of its group, or [`DEAD`].

use powerset_core::raw::NO_MOVE;
use powerset_core::{Dfa, DfaStateId};

use crate::engine::prefer_huge_pages;

/// The leader of the states that accept nothing. A move to one is as good as no move.
pub(super) const DEAD: u32 = NO_MOVE;
/// The fewest states that are worth handing to another thread.
pub(super) const STATES_PER_TASK: usize = 4096;

pub(super) fn accepts(dfa: &Dfa, state: usize) -> bool {
    dfa.is_accepting(DfaStateId::new(state as u32))
}

/// Equal for states with equal labels, and 0 for those without any.
#[inline]
pub(super) fn label_set(dfa: &Dfa, state: usize) -> u32 {
    dfa.raw_labelling().map_or(0, |labelling| labelling.set_index(state))
}

/// Room for a list that will be read all over, where huge pages spare many TLB misses.
pub(super) fn random_access<T>(capacity: usize) -> Vec<T> {
    let items = Vec::with_capacity(capacity);
    if capacity * size_of::<T>() >= 4 << 20 {
        prefer_huge_pages(&items);
    }
    items
}
