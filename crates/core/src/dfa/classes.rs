//! A partition of the alphabet into symbols that move alike.

use std::hash::Hash;

use crate::refinement::Refinement;
use crate::rows::{Rows, number_distinct};
use crate::{ClassId, Dfa, SymbolId};

/// Classes are numbered by their first symbol, so class order is symbol order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SymbolClasses {
    class_of: Vec<ClassId>,
    members: Rows<SymbolId>,
}

impl SymbolClasses {
    /// Each symbol in a class of its own.
    pub fn singletons(symbol_count: usize) -> Self {
        Self::from_labels(0..symbol_count as u32)
    }

    /// Symbols with equal labels share a class. Costs memory in proportion to the largest label.
    pub fn from_labels(labels: impl IntoIterator<Item = u32>) -> Self {
        let mut class_of_label: Vec<Option<ClassId>> = Vec::new();
        let mut count = 0;
        let class_of: Vec<ClassId> = (labels.into_iter())
            .map(|label| {
                class_of_label.resize(class_of_label.len().max(label as usize + 1), None);
                *class_of_label[label as usize].get_or_insert_with(|| {
                    count += 1;
                    ClassId::new(count - 1)
                })
            })
            .collect();
        let symbols = (0..).map(SymbolId::new);
        let members = Rows::group(count as usize, class_of.iter().map(|c| c.index()).zip(symbols));
        Self { class_of, members }
    }

    /// Symbols with equal keys share a class.
    pub fn from_keys<K: Hash + Eq>(keys: impl IntoIterator<Item = K>) -> Self {
        Self::from_labels(number_distinct(keys).0)
    }

    /// The first symbol of each class.
    pub fn first_symbols(&self) -> impl ExactSizeIterator<Item = SymbolId> + Clone {
        self.members.iter().map(|symbols| symbols[0])
    }

    /// The number of classes.
    #[inline]
    pub fn count(&self) -> usize {
        self.members.row_count()
    }

    /// The class of a symbol.
    #[inline]
    pub fn class_of(&self, symbol: SymbolId) -> ClassId {
        self.class_of[symbol.index()]
    }

    /// The symbols of a class, in order.
    #[inline]
    pub fn symbols(&self, class: ClassId) -> &[SymbolId] {
        self.members.row(class.index())
    }
}

/// Finds the columns of a table that are equal in every row, at a cost in proportion to its moves.
#[derive(Debug)]
pub struct EqualColumns {
    alike: Refinement,
    count: usize,
    row: Vec<(u64, u32)>,
}

impl EqualColumns {
    /// The most memory that it takes for each symbol, with its result.
    pub const BYTES_PER_SYMBOL: usize = Refinement::BYTES_PER_ELEMENT + 64;

    /// For a table with `count` columns, of which it has seen no row.
    pub fn new(count: usize) -> Self {
        let alike = Refinement::new(std::iter::once(0..count as u32).collect());
        Self { alike, count, row: Vec::new() }
    }

    /// Takes the `(column, target)` pairs of a row. Columns that it leaves out have no move.
    #[inline]
    pub fn split(&mut self, moves: impl Iterator<Item = (u32, u64)>) {
        let Self { alike, row, .. } = self;
        row.clear();
        row.extend(moves.filter(|it| !alike.is_alone(it.0)).map(|(column, to)| (to, column)));
        row.sort_unstable();
        for same_target in row.chunk_by(|a, b| a.0 == b.0) {
            alike.split_off(same_target.iter().map(|&(_, column)| column));
        }
    }

    /// Whether a row with a cell for each column would split nothing. It needs no sorting.
    #[inline]
    pub fn agrees_with(&self, row: &[u32]) -> bool {
        let first_alike = |column| self.alike.members(self.alike.block_of(column))[0] as usize;
        (0..).zip(row).all(|(column, &to)| to == row[first_alike(column)])
    }

    /// Whether no further row could change anything.
    #[inline]
    pub fn are_all_apart(&self) -> bool {
        let empty_blocks = usize::from(self.alike.members(0).is_empty());
        self.alike.block_count() as usize - empty_blocks == self.count
    }

    /// Where the columns are the classes of `dfa`: its fewest classes, and the new number of each
    /// old class that is the first of its new one.
    pub fn merge(self, dfa: &Dfa) -> (SymbolClasses, Vec<Option<u32>>) {
        let block = |symbol| self.alike.block_of(dfa.class_of(symbol).as_u32());
        let classes = SymbolClasses::from_labels(dfa.alphabet().symbols().map(block));
        let mut kept = vec![None; self.count];
        for (class, first) in (0..).zip(classes.first_symbols()) {
            kept[dfa.class_of(first).index()] = Some(class);
        }
        (classes, kept)
    }
}
