//! Candidate DFA states: the successor subsets that a worker did not find in the index.
//!
//! Workers only read the index, so each chunk keeps its unknown subsets here until it is recorded.
//! Recording is done by one thread at a time, so whatever can be prepared for it is prepared here:
//! most repeats are merged, and the candidates are put in the order of their first cells.

use powerset_core::raw::bits::{self, ones};

use crate::engine::key;
use crate::engine::sets::Successor;

const RECENT: usize = 1 << 11;

#[derive(Default)]
pub(super) struct Candidates {
    /// A few may be the same subset. Each has the first of the cells that lead to it.
    pub(super) list: Vec<CandidateState>,
    pub(super) words: Vec<u64>,
    /// The other cells, each with an earlier one that leads to the same candidate.
    repeats: Vec<(u32, u32)>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct CandidateState {
    pub(super) cell: u32,
    pub(super) hash: u32,
    start: u32,
    len: u32,
}

#[derive(Default)]
pub(super) struct CandidateScratch {
    /// By hash, the position of a recent candidate. Stale entries are harmless, as each is checked.
    recent: Vec<u32>,
    unsorted: Vec<CandidateState>,
    first_cells: Vec<u64>,
}

impl Candidates {
    pub(super) fn clear(&mut self) {
        self.list.clear();
        self.words.clear();
        self.repeats.clear();
    }

    #[inline(always)]
    pub(super) fn key(&self, candidate: &CandidateState) -> &[u64] {
        &self.words[candidate.start as usize..][..candidate.len as usize]
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + size_of_val(&self.list[..]) + size_of_val(&self.repeats[..])
    }

    /// Adds a successor that is known to be like no other.
    #[inline(always)]
    pub(super) fn push(&mut self, successor: &Successor, key: &[u64]) {
        let (&Successor { cell, hash, .. }, start) = (successor, self.words.len());
        key::append(&mut self.words, key);
        self.list.push(CandidateState { cell, hash, start: start as u32, len: key.len() as u32 });
    }

    /// Adds successors, as repeats if they are like recent ones.
    #[inline(always)]
    pub(super) fn add_all<'a>(
        &mut self,
        successors: impl ExactSizeIterator<Item = (&'a Successor, &'a [u64])>,
        fixed_len: Option<usize>,
        scratch: &mut CandidateScratch,
    ) {
        let size = (16 * (self.list.len() + successors.len())).next_power_of_two().min(RECENT);
        if scratch.recent.len() < size {
            scratch.recent.resize(size, u32::MAX);
        }
        let recent = &mut scratch.recent[..];
        for (successor, key) in successors {
            let recent = &mut recent[successor.hash as usize & (recent.len() - 1)];
            // Whether an entry is stale cannot be predicted, so a stale one stands for the last.
            let position = (*recent as usize).min(self.list.len().wrapping_sub(1));
            if let Some(earlier) = self.list.get_mut(position)
                && earlier.hash == successor.hash
                && key::same(
                    key,
                    &self.words[earlier.start as usize..]
                        [..fixed_len.unwrap_or(earlier.len as usize)],
                )
            {
                let (first, later) =
                    (earlier.cell.min(successor.cell), earlier.cell.max(successor.cell));
                self.repeats.push((later, first));
                earlier.cell = first;
            } else {
                *recent = self.list.len() as u32;
                self.push(successor, key);
            }
        }
    }

    /// Every cell that leads to a candidate.
    pub(super) fn cells(&self) -> impl Iterator<Item = u32> {
        let firsts = self.list.iter().map(|candidate| candidate.cell);
        firsts.chain(self.repeats.iter().map(|&(cell, _)| cell))
    }

    /// Puts the candidates in the order of their cells, in linear time.
    pub(super) fn sort(&mut self, targets: &mut [u32], scratch: &mut CandidateScratch) {
        if self.list.is_sorted_by_key(|candidate| candidate.cell) {
            return;
        }
        let CandidateScratch { unsorted, first_cells, .. } = scratch;
        first_cells.clear();
        first_cells.resize(targets.len().div_ceil(64), 0);
        // The cell of a candidate has no target yet, so it can hold the candidate's position.
        for (position, candidate) in (0..).zip(&self.list) {
            bits::insert(first_cells, candidate.cell as usize);
            targets[candidate.cell as usize] = position;
        }
        unsorted.clone_from(&self.list);
        let mut sorted = self.list.iter_mut();
        for (word, &bits) in first_cells.iter().enumerate() {
            for (bit, candidate) in ones(bits).zip(&mut sorted) {
                *candidate = unsorted[targets[word * 64 + bit] as usize];
            }
        }
    }

    /// Copies the target of each candidate's first cell to its other cells.
    pub(super) fn fill_repeats(&self, targets: &mut [u32]) {
        // Backwards, since a first cell may have become a repeat of a still earlier one.
        for &(cell, earlier) in self.repeats.iter().rev() {
            targets[cell as usize] = targets[earlier as usize];
        }
    }
}
