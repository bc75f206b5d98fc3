//! Counts the states between letters, in an automaton that reads each letter in several steps.
//!
//! Every path to a state is then as long as any other, but for whole letters. So the states that
//! count are those on the levels of the search that are multiples of the steps.

use super::chunk::Chunk;

#[derive(Clone, Copy)]
pub(super) struct LetterCount {
    /// The level that is being expanded, and the range of its states.
    level: usize,
    start: usize,
    end: usize,
    /// The states that count on the levels before it.
    earlier: usize,
}

impl LetterCount {
    pub(super) const AT_START: Self = Self { level: 0, start: 0, end: 1, earlier: 0 };

    /// Takes in a chunk that has raised the states found from `before` to `found`. Returns how many
    /// of those that count have been found, and expanded.
    pub(super) fn add(
        &mut self,
        chunk: &Chunk,
        [before, found]: [usize; 2],
        steps: usize,
    ) -> [u64; 2] {
        while self.end <= chunk.states.end && self.start < self.end {
            let rows = self.end - chunk.states.start;
            let end = before.max(chunk.rows.end_of_targets(rows, chunk.states.len()));
            let earlier = self.earlier
                + if self.level.is_multiple_of(steps) { self.end - self.start } else { 0 };
            *self = Self { level: self.level + 1, start: self.end, end, earlier };
        }
        let counted =
            |level: usize, states: usize| if level.is_multiple_of(steps) { states } else { 0 };
        let found =
            counted(self.level, self.end - self.start) + counted(self.level + 1, found - self.end);
        let expanded = counted(self.level, chunk.states.end - self.start);
        [found, expanded].map(|states| (self.earlier + states) as u64)
    }
}
