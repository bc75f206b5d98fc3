//! The fewest classes that a DFA can be written with, so that equal DFAs give equal output.

use crate::dfa::classes::SymbolClasses;
use crate::{ClassId, Dfa};

/// Row by row, a group of classes splits by target. Those without a move stay behind, so a row
/// costs only as much as its moves.
pub(super) struct ClassGroups {
    group_of: Vec<u64>,
    next_group: u64,
    row: Vec<(u64, u64, u32)>,
}

/// The classes that are written.
pub(super) struct MergedClasses {
    pub(super) classes: SymbolClasses,
    /// Each is written once, for the class of the DFA's own that holds its first symbol.
    pub(super) written_as: Vec<Option<u32>>,
}

impl ClassGroups {
    pub(super) fn new(dfa: &Dfa) -> Self {
        Self { group_of: vec![0; dfa.class_count()], next_group: 1, row: Vec::new() }
    }

    /// Takes one state's `(class, target)` pairs.
    #[inline]
    pub(super) fn split(&mut self, moves: impl Iterator<Item = (u32, u64)>) {
        self.row.clear();
        self.row.extend(moves.map(|(class, to)| (self.group_of[class as usize], to, class)));
        self.row.sort_unstable();
        for alike in self.row.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            alike.iter().for_each(|&(.., class)| self.group_of[class as usize] = self.next_group);
            self.next_group += 1;
        }
    }

    /// Whether no further row could change anything.
    pub(super) fn are_all_apart(&self) -> bool {
        self.sorted_groups().is_sorted_by(|a, b| a < b)
    }

    pub(super) fn finish(self, dfa: &Dfa) -> MergedClasses {
        let groups = self.sorted_groups();
        let rank =
            |symbol| groups.partition_point(|&it| it < self.group_of[dfa.class_of(symbol).index()]);
        let classes =
            SymbolClasses::from_labels(dfa.alphabet().symbols().map(|it| rank(it) as u32));
        let written_as = |class| {
            let first = dfa.class_symbols(ClassId::new(class))[0];
            let merged = classes.class_of(first);
            (classes.symbols(merged)[0] == first).then_some(merged.as_u32())
        };
        let written_as = (0..dfa.class_count() as u32).map(written_as).collect();
        MergedClasses { classes, written_as }
    }

    fn sorted_groups(&self) -> Vec<u64> {
        let mut groups = self.group_of.clone();
        groups.sort_unstable();
        groups
    }
}
