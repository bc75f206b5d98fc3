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

    /// The sum over all moves of the weights of their classes, which add up to less than 2³².
    pub(crate) fn weight(&self, weights: &[u32]) -> u64 {
        match self {
            Self::Sparse(rows) => {
                rows.items.iter().map(|it| u64::from(weights[it.0 as usize])).sum()
            }
            Self::Dense { cells, .. } => {
                // Several narrow rows at a time fill the vector registers.
                let total = weights.iter().sum::<u32>().max(1);
                let rows = (256 / weights.len().max(1)).clamp(1, (u32::MAX / total) as usize);
                let weights = weights.repeat(rows);
                let present = |(&cell, &weight): (&u32, &u32)| weight * u32::from(cell != NO_MOVE);
                let sum = |cells: &[u32]| cells.iter().zip(&weights).map(present).sum::<u32>();
                cells.chunks(weights.len().max(1)).map(|cells| u64::from(sum(cells))).sum()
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
