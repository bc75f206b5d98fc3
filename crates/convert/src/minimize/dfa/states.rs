//! What every stage of DFA minimization needs: the states' own outputs, and passes over them.
//!
//! A grouping is a list of *leaders*: for each state the least member of its group, or [`DEAD`].
//! The list ends with one more `DEAD`, which stands for the target of a missing move.

use powerset_core::raw::bits::{self, ones};
use powerset_core::raw::{NO_MOVE, Table};
use powerset_core::{Budget, Dfa, DfaStateId};
use rayon::prelude::*;

use crate::Error;
use crate::engine::prefer_huge_pages;
use crate::threads::OrSerial;

/// The leader of the states that accept nothing. A move to one is as good as no move.
pub(super) const DEAD: u32 = NO_MOVE;
/// The fewest cells of the table that are worth handing to another thread.
const CELLS_PER_TASK: usize = 1 << 15;

/// What a state says of the empty word: 0 if it rejects, and else a number for its set of labels.
#[inline]
pub(super) fn output(dfa: &Dfa, state: usize) -> u32 {
    let labels = dfa.raw_labelling().map_or(0, |labelling| labelling.set_index(state));
    labels + u32::from(dfa.is_accepting(DfaStateId::new(state as u32)))
}

/// The entry for a target, in a list whose last entry is for [`NO_MOVE`]. It takes no branch, so the
/// processor can wait for many entries at once.
#[inline]
pub(super) fn entry<T: Copy>(list: &[T], target: u32) -> T {
    list[(target as usize).min(list.len() - 1)]
}

/// How many states make one task: a multiple of 64.
pub(super) fn states_per_task(dfa: &Dfa) -> usize {
    let cells = match dfa.raw_table() {
        Table::Dense { width, .. } => *width,
        Table::Sparse(rows) => rows.items.len() / dfa.state_count(),
    };
    (CELLS_PER_TASK / (cells + 2) + 1).next_multiple_of(64)
}

/// A set of states, one bit each. It has room for the state after the last.
pub(super) struct StateBits(pub(super) Vec<u64>);

impl StateBits {
    /// The states that pass both tests. The first should be quick, as it spares others the second.
    pub(super) fn of(
        dfa: &Dfa,
        budget: &Budget,
        is_candidate: impl Fn(usize) -> bool + Sync,
        is_member: impl Fn(usize) -> bool + Sync,
    ) -> Result<Self, Error> {
        let (count, per_task) = (dfa.state_count(), states_per_task(dfa));
        let mut words = vec![0_u64; count / 64 + 1];
        words.par_chunks_mut(per_task / 64).enumerate().or_serial().try_for_each(
            |(task, words)| {
                for (first, word) in (task * per_task..).step_by(64).zip(words) {
                    let candidate = |state| u64::from(is_candidate(state)) << (state - first);
                    let candidates = (first..count.min(first + 64)).map(candidate).sum();
                    *word =
                        ones(candidates).map(|bit| u64::from(is_member(first + bit)) << bit).sum();
                }
                budget.poll()
            },
        )?;
        Ok(Self(words))
    }

    /// False for [`NO_MOVE`].
    #[inline]
    pub(super) fn contains(&self, state: u32) -> bool {
        bits::contains(&self.0, (state as usize).min(self.0.len() * 64 - 1))
    }

    pub(super) fn count(&self) -> usize {
        bits::count(&self.0)
    }

    pub(super) fn members(&self) -> impl Iterator<Item = u32> {
        bits::members(self.0.iter().copied()).map(|state| state as u32)
    }
}

/// Zeroes that will be read all over, where huge pages spare many TLB misses.
pub(super) fn zeroes<T: Default + Send>(count: usize) -> Vec<T> {
    let mut items = Vec::with_capacity(count);
    if count * size_of::<T>() < 4 << 20 {
        items.resize_with(count, T::default);
    } else {
        prefer_huge_pages(&items);
        items.par_extend(
            (0..count).into_par_iter().with_min_len(1 << 19).or_serial().map(|_| T::default()),
        );
    }
    items
}
