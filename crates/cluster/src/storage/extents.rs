//! The gaps in a file, so that frames which are no longer needed make room for others.

use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub(super) struct Extents {
    /// The length of the gap at each offset. No two gaps touch, and none reaches `end`.
    by_offset: BTreeMap<u64, u64>,
    by_len: BTreeSet<(u64, u64)>,
    end: u64,
}

impl Extents {
    /// A file in which only these `(offset, length)` pairs are in use.
    pub(super) fn with_used(mut used: Vec<(u64, u64)>) -> Self {
        used.sort_unstable();
        let mut extents = Self::default();
        for (offset, len) in used {
            extents.add_gap(extents.end, offset.saturating_sub(extents.end));
            extents.end = offset + len;
        }
        extents
    }

    /// Where the last part that is in use ends.
    pub(super) fn end(&self) -> u64 {
        self.end
    }

    /// Takes the smallest gap that fits, or else lengthens the file. Returns the offset.
    pub(super) fn take(&mut self, len: u64) -> u64 {
        let Some(&(gap, offset)) = self.by_len.range((len, 0)..).next() else {
            self.end += len;
            return self.end - len;
        };
        self.remove_gap(offset, gap);
        self.add_gap(offset + len, gap - len);
        offset
    }

    pub(super) fn give_back(&mut self, mut offset: u64, mut len: u64) {
        if let Some((&before, &gap)) = self.by_offset.range(..offset).next_back()
            && before + gap == offset
        {
            self.remove_gap(before, gap);
            (offset, len) = (before, len + gap);
        }
        if let Some(&gap) = self.by_offset.get(&(offset + len)) {
            self.remove_gap(offset + len, gap);
            len += gap;
        }
        if offset + len == self.end {
            self.end = offset;
        } else {
            self.add_gap(offset, len);
        }
    }

    fn add_gap(&mut self, offset: u64, len: u64) {
        if len > 0 {
            self.by_offset.insert(offset, len);
            self.by_len.insert((len, offset));
        }
    }

    fn remove_gap(&mut self, offset: u64, len: u64) {
        self.by_offset.remove(&offset);
        self.by_len.remove(&(len, offset));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbouring_gaps_join_and_are_used_again() {
        let mut extents = Extents::with_used(vec![(40, 10), (10, 10), (20, 10)]);
        extents.give_back(20, 10);
        assert_eq!(extents.take(20), 20);
        assert_eq!(extents.take(11), 50);
        assert_eq!(extents.take(4), 0);
        [(20, 20), (50, 11), (40, 10)].into_iter().for_each(|(at, len)| extents.give_back(at, len));
        assert_eq!(extents.end(), 20);
    }
}
