//! A partition of the alphabet into symbols that move alike.

use crate::rows::Rows;
use crate::{ClassId, SymbolId};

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
