//! Where a breadth-first search stands.

/// Every worker has a copy, and between rounds all copies agree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Search {
    /// The id that the next new state gets.
    pub(crate) found: u64,
    /// The id of the first state that has no row yet.
    pub(crate) expanded: u64,
    /// That state's distance from the start.
    pub(crate) level: u64,
    /// The id of the first state that is further away.
    pub(crate) level_end: u64,
}

impl Search {
    /// A search that has found only the start state.
    pub(crate) fn starting_at(id: u64) -> Self {
        Self { found: id + 1, expanded: id, level: 0, level_end: id + 1 }
    }

    pub(crate) fn frontier(self) -> u64 {
        self.found - self.expanded
    }

    /// Moves on by `rows` rows of one level, after which `found` states are known.
    #[inline]
    pub(crate) fn advance(&mut self, rows: u64, found: u64) {
        self.expanded += rows;
        self.found = self.found.max(found);
        if self.expanded == self.level_end {
            (self.level, self.level_end) = (self.level + 1, self.found);
        }
    }

    pub(crate) fn to_array(self) -> [u64; 4] {
        [self.found, self.expanded, self.level, self.level_end]
    }

    pub(crate) fn from_array([found, expanded, level, level_end]: [u64; 4]) -> Self {
        Self { found, expanded, level, level_end }
    }
}

/// Counts the states between letters, where a letter is read in several steps.
///
/// A level counts only if the one before it was seen too, so the counts are lower bounds.
#[derive(Debug, Default)]
pub(crate) struct WholeLetters {
    latest: Option<Search>,
    found: u64,
    expanded: u64,
}

impl WholeLetters {
    /// How many are found and expanded. Workers may tell of the same level again, or of an older one.
    pub(crate) fn count(&mut self, search: Search, steps: usize) -> [u64; 2] {
        if steps > 0 && self.latest.is_none_or(|latest| latest.level < search.level) {
            self.expanded = self.found;
            let before = self.latest.replace(search).filter(|it| it.level + 1 == search.level);
            if let Some(before) = before.filter(|_| search.level.is_multiple_of(steps as u64)) {
                self.found += search.level_end - before.level_end;
            }
        }
        [self.found, self.expanded]
    }
}
