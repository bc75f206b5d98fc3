//! How much memory a DFA takes.

use super::table::Table;
use crate::labels::Labelling;
use crate::{Dfa, StateSet};

impl Dfa {
    /// Roughly the bytes that its moves, labels and subsets take.
    pub fn memory_bytes(&self) -> usize {
        let table = match &self.table {
            Table::Dense { cells, .. } => size_of_val(&**cells),
            Table::Sparse(rows) => rows.memory_bytes(),
        };
        let sets = self.subsets.iter().flat_map(|subsets| &subsets.sets);
        let subsets: usize = sets.map(|set| size_of::<StateSet>() + 2 * set.len()).sum();
        let labels = self.raw_labelling().map_or(0, Labelling::memory_bytes);
        table + subsets + labels + self.accepting.len()
    }
}
