//! The DFA's moves while they grow, dense or sparse, and a chunk's rows on their way there.

use powerset_core::Budget;
use powerset_core::raw::{NO_MOVE, Rows, Table};
use smallvec::smallvec;

use crate::Error;
use crate::engine::buffer::{Appender, Buffer, FreshPages, Reservations};
use crate::engine::sets::Successor;

/// How moves are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine) struct TableLayout {
    pub(in crate::engine) class_count: usize,
    /// Whether there is a cell for every state and class, or a list of moves for each state.
    pub(in crate::engine) dense: bool,
}

/// A dense table uses only `cells`, and a sparse one only the others.
pub(super) struct GrowingTable {
    pub(super) layout: TableLayout,
    cells: Buffer<u32>,
    offsets: Buffer<usize>,
    pairs: Buffer<(u32, u32)>,
}

pub(super) struct TableWriter<'a> {
    cells: Appender<'a, u32>,
    offsets: Appender<'a, usize>,
    pairs: Appender<'a, (u32, u32)>,
}

/// The rows of one chunk. A *cell* is a position in `targets`.
#[derive(Default)]
pub(super) struct ChunkRows {
    pub(super) targets: Vec<u32>,
    /// For a sparse table: the class of each cell, and the number of cells in each row.
    classes: Vec<u32>,
    row_lens: Vec<u32>,
}

impl GrowingTable {
    pub(super) fn new(layout: TableLayout, budget: &Budget) -> Result<Self, Error> {
        let mut offsets = Buffer::new(budget)?;
        offsets.append(usize::from(!layout.dense), budget)?;
        Ok(Self { layout, cells: Buffer::new(budget)?, offsets, pairs: Buffer::new(budget)? })
    }

    /// The first `rows` rows in another layout.
    pub(super) fn converted(
        &self,
        rows: usize,
        layout: TableLayout,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let mut table = Self::new(layout, budget)?;
        for state in 0..rows {
            if layout.dense {
                let cells = table.cells.append(layout.class_count, budget)?;
                cells.fill(NO_MOVE);
                self.row(state).for_each(|(class, target)| cells[class as usize] = target);
            } else {
                let pairs = table.pairs.append(self.row(state).count(), budget)?;
                pairs.iter_mut().zip(self.row(state)).for_each(|(pair, old)| *pair = old);
                table.offsets.append(1, budget)?[0] = table.pairs.len();
            }
        }
        Ok(table)
    }

    /// The `(class, target)` moves of a state.
    pub(super) fn row(&self, state: usize) -> impl Iterator<Item = (u32, u32)> {
        let (cells, pairs) = match self.layout {
            TableLayout { dense: true, class_count } => {
                (&self.cells[state * class_count..][..class_count], &[][..])
            }
            _ => (&[][..], &self.pairs[self.offsets[state]..self.offsets[state + 1]]),
        };
        let moves = (0..).zip(cells.iter().copied()).filter(|&(_, target)| target != NO_MOVE);
        moves.chain(pairs.iter().copied())
    }

    pub(super) fn make_room(&mut self, rows: &ChunkRows, budget: &Budget) -> Result<(), Error> {
        self.cells.make_room(rows.dense_cells(), budget)?;
        self.offsets.make_room(rows.row_lens.len(), budget)?;
        self.pairs.make_room(rows.classes.len(), budget)
    }

    pub(super) fn expect_growth(&mut self, budget: &Budget) {
        self.cells.expect_growth(budget);
        self.offsets.expect_growth(budget);
        self.pairs.expect_growth(budget);
    }

    #[inline]
    pub(super) fn writer(&mut self) -> TableWriter<'_> {
        let Self { cells, offsets, pairs, .. } = self;
        TableWriter { cells: cells.share().1, offsets: offsets.share().1, pairs: pairs.share().1 }
    }

    pub(super) fn finish(self) -> (Table, Reservations) {
        if self.layout.dense {
            let (cells, memory) = self.cells.into_parts();
            return (Table::Dense { width: self.layout.class_count, cells }, smallvec![memory]);
        }
        let ((offsets, first), (items, second)) =
            (self.offsets.into_parts(), self.pairs.into_parts());
        (Table::Sparse(Rows { offsets, items }), smallvec![first, second])
    }
}

impl TableWriter<'_> {
    pub(super) fn fits(&self, rows: &ChunkRows) -> bool {
        self.cells.fits(rows.dense_cells())
            && self.offsets.fits(rows.row_lens.len())
            && self.pairs.fits(rows.classes.len())
    }

    pub(super) fn charge(
        &mut self,
        rows: &ChunkRows,
        budget: &Budget,
        fresh: &mut FreshPages,
    ) -> Result<(), Error> {
        self.cells.charge(rows.dense_cells(), budget, fresh)?;
        self.offsets.charge(rows.row_lens.len(), budget, fresh)?;
        self.pairs.charge(rows.classes.len(), budget, fresh)
    }

    pub(super) fn append(&mut self, rows: &ChunkRows) {
        self.cells.extend_from_slice(&rows.targets[..rows.dense_cells()]);
        let mut end = self.pairs.len();
        for &len in &rows.row_lens {
            end += len as usize;
            self.offsets.push(end);
        }
        for (&class, &target) in rows.classes.iter().zip(&rows.targets) {
            self.pairs.push((class, target));
        }
    }
}

impl ChunkRows {
    /// Starts `rows` rows without moves.
    pub(super) fn reset(&mut self, rows: usize, layout: TableLayout) {
        self.targets.clear();
        self.classes.clear();
        self.row_lens.clear();
        if layout.dense {
            self.targets.resize(rows * layout.class_count, NO_MOVE);
        } else {
            self.row_lens.resize(rows, 0);
        }
    }

    /// Gives each successor a cell of a sparse table in place of its dense one. They come in order.
    pub(super) fn add_sparse_cells(&mut self, successors: &mut [Successor], class_count: u32) {
        let first = self.targets.len() as u32;
        self.classes.extend(successors.iter_mut().zip(first..).map(|(successor, cell)| {
            let dense_cell = std::mem::replace(&mut successor.cell, cell);
            self.row_lens[(dense_cell / class_count) as usize] += 1;
            dense_cell % class_count
        }));
        self.targets.resize(self.classes.len(), NO_MOVE);
    }

    /// One past the highest target in the first `rows` of its `row_count` rows.
    pub(super) fn end_of_targets(&self, rows: usize, row_count: usize) -> usize {
        let cells = match self.row_lens.is_empty() {
            true => rows * (self.targets.len() / row_count),
            false => self.row_lens[..rows].iter().sum::<u32>() as usize,
        };
        // `NO_MOVE` wraps round to 0.
        self.targets[..cells].iter().map(|target| target.wrapping_add(1)).max().unwrap_or(0)
            as usize
    }

    fn dense_cells(&self) -> usize {
        self.targets.len() - self.classes.len()
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<u32>() * (self.targets.len() + self.classes.len() + self.row_lens.len())
    }
}
