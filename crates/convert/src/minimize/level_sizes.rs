//! How many subsets a construction has at each depth, which shows early what a reduction saves.

use crate::engine::Construction;

/// A saving that does not show by this depth is not looked for.
const MOST_LEVELS: usize = 256;
/// States are numbered breadth-first, so the last few of a level lead to about the last of the next.
const ROWS_PER_LEVEL: usize = 32;

#[derive(Clone)]
pub(super) struct LevelSizes {
    nfa_states: usize,
    /// About how many subsets the words of up to each length lead to.
    level_ends: Vec<usize>,
}

impl LevelSizes {
    pub(super) fn new(nfa_states: usize) -> Self {
        Self { nfa_states, level_ends: vec![1] }
    }

    /// Takes in the levels that have been expanded since the last call.
    pub(super) fn update(&mut self, construction: &Construction<'_>) {
        let mut last_end = self.level_ends.iter().rev().nth(1).copied().unwrap_or(0);
        while let Some(&end) = self.level_ends.last()
            && end <= construction.expanded()
            && self.level_ends.len() < MOST_LEVELS
        {
            let rows = end.saturating_sub(ROWS_PER_LEVEL).max(last_end)..end;
            let targets = rows.flat_map(|state| construction.row(state)).map(|(_, to)| to as usize);
            self.level_ends.push(targets.fold(end, usize::max) + 1);
            last_end = end;
        }
    }

    /// How many times less work this takes than `other`, as deep as both have come. Only a part of
    /// what a subset costs depends on the size of the NFA.
    pub(super) fn saving_over(&self, other: &Self) -> f64 {
        let depth = self.level_ends.len().min(other.level_ends.len()) - 1;
        let work = |it: &Self| it.level_ends[depth] as f64 * (it.nfa_states.max(1) as f64).sqrt();
        work(other) / work(self)
    }
}
