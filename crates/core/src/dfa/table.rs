//! The moves of a DFA, by state and symbol class.

use crate::rows::Rows;

/// A dense cell without a move.
pub const NO_MOVE: u32 = u32::MAX;

/// Dense when most moves exist; sparse when a dense table would be mostly [`NO_MOVE`].
#[derive(Clone, Debug)]
pub enum Table {
    /// A cell for every state and class.
    Dense {
        /// The number of classes.
        width: usize,
        /// The target of state `s` on class `c` is `cells[s * width + c]`.
        cells: Vec<u32>,
    },
    /// Each state's `(class, target)` pairs, ordered by class.
    Sparse(Rows<(u32, u32)>),
}

impl Table {
    /// Where `class` leads from `state`, if anywhere.
    #[inline]
    pub fn target(&self, state: usize, class: usize) -> Option<u32> {
        match self {
            Self::Dense { width, cells } => {
                Some(cells[state * width..][..*width][class]).filter(|&target| target != NO_MOVE)
            }
            Self::Sparse(rows) => {
                let row = rows.row(state);
                let found = row.binary_search_by_key(&class, |&(class, _)| class as usize);
                found.ok().map(|index| row[index].1)
            }
        }
    }

    /// The `(class, target)` pairs of a state, ordered by class.
    #[inline]
    pub fn row(&self, state: usize) -> impl Iterator<Item = (u32, u32)> + Clone + '_ {
        let (dense, sparse) = match self {
            Self::Dense { width, cells } => (&cells[state * width..][..*width], &[][..]),
            Self::Sparse(rows) => (&[][..], rows.row(state)),
        };
        let dense = (0..).zip(dense.iter().copied()).filter(|&(_, target)| target != NO_MOVE);
        dense.chain(sparse.iter().copied())
    }
}
