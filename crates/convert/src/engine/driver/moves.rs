//! The DFA's table while it grows, dense or sparse, and each chunk's rows on their way into it.

use powerset_core::raw::{NO_MOVE, Rows, Table};

use crate::engine::buffer::{Buffer, take};
use crate::engine::sets::Candidate;
use crate::limits::Guard;
use crate::{Error, Reservation};

pub(super) enum Moves {
    Dense { width: usize, cells: Buffer<u32> },
    Sparse { offsets: Buffer<usize>, pairs: Buffer<(u32, u32)> },
}

/// The rows of one chunk. A *cell* is a position in `targets`.
#[derive(Default)]
pub(super) struct ChunkRows {
    /// The cells in a row, if the table is dense.
    width: Option<usize>,
    targets: Vec<u32>,
    /// For a sparse table: the class of each cell, and the number of cells in each row.
    classes: Vec<u32>,
    row_lens: Vec<u32>,
}

/// Room in the table for the rows of some chunks.
pub(super) enum NewRows<'a> {
    Dense(&'a mut [u32]),
    Sparse { ends: &'a mut [usize], pairs: &'a mut [(u32, u32)], offset: usize },
}

impl Moves {
    pub(super) fn new(dense_width: Option<usize>, guard: &Guard) -> Result<Self, Error> {
        if let Some(width) = dense_width {
            return Ok(Self::Dense { width, cells: Buffer::new(guard)? });
        }
        let mut offsets = Buffer::new(guard)?;
        offsets.append(1, guard)?;
        Ok(Self::Sparse { offsets, pairs: Buffer::new(guard)? })
    }

    pub(super) fn chunk_rows(&self) -> ChunkRows {
        let width = if let Self::Dense { width, .. } = *self { Some(width) } else { None };
        ChunkRows { width, ..ChunkRows::default() }
    }

    pub(super) fn append(
        &mut self,
        rows: usize,
        cell_count: usize,
        guard: &Guard,
    ) -> Result<NewRows<'_>, Error> {
        Ok(match self {
            Self::Dense { cells, .. } => NewRows::Dense(cells.append(cell_count, guard)?),
            Self::Sparse { offsets, pairs } => {
                let offset = pairs.len();
                NewRows::Sparse {
                    ends: offsets.append(rows, guard)?,
                    pairs: pairs.append(cell_count, guard)?,
                    offset,
                }
            }
        })
    }

    pub(super) fn row(&self, state: usize) -> Vec<(u32, u32)> {
        match self {
            Self::Dense { width, cells } => {
                let row = (0..).zip(cells[state * width..][..*width].iter().copied());
                row.filter(|&(_, target)| target != NO_MOVE).collect()
            }
            Self::Sparse { offsets, pairs } => pairs[offsets[state]..offsets[state + 1]].to_vec(),
        }
    }

    pub(super) fn finish(self) -> (Table, Vec<Reservation>) {
        match self {
            Self::Dense { width, cells } => {
                let (cells, memory) = cells.into_parts();
                (Table::Dense { width, cells }, vec![memory])
            }
            Self::Sparse { offsets, pairs } => {
                let ((offsets, first), (items, second)) =
                    (offsets.into_parts(), pairs.into_parts());
                (Table::Sparse(Rows { offsets, items }), vec![first, second])
            }
        }
    }
}

impl ChunkRows {
    /// Starts `rows` rows without moves, and returns roughly the cycles that they cost.
    pub(super) fn reset(&mut self, rows: usize) -> u64 {
        self.targets.clear();
        self.classes.clear();
        self.row_lens.clear();
        match self.width {
            Some(width) => self.targets.resize(rows * width, NO_MOVE),
            None => self.row_lens.resize(rows, 0),
        }
        (rows * 10 + self.targets.len() * 4) as u64
    }

    /// Records each candidate's guess as a move. Lists the position and cell of those that have none.
    pub(super) fn record(&mut self, candidates: &[Candidate], missed: &mut Vec<(u32, u32)>) {
        missed.resize(candidates.len(), (0, 0));
        let (room, mut count) = (&mut missed[..], 0);
        let mut note = |position: usize, cell: usize, target: u32| {
            room[count] = (position as u32, cell as u32);
            count += usize::from(target == NO_MOVE);
        };
        if let Some(width) = self.width {
            let targets = &mut self.targets[..];
            for (position, candidate) in candidates.iter().enumerate() {
                let cell = candidate.source as usize * width + candidate.class as usize;
                targets[cell] = candidate.guess;
                note(position, cell, candidate.guess);
            }
        } else {
            for (position, candidate) in candidates.iter().enumerate() {
                self.row_lens[candidate.source as usize] += 1;
                note(position, self.targets.len() + position, candidate.guess);
            }
            self.classes.extend(candidates.iter().map(|candidate| candidate.class));
            self.targets.extend(candidates.iter().map(|candidate| candidate.guess));
        }
        missed.truncate(count);
    }

    pub(super) fn cell_count(&self) -> usize {
        self.targets.len()
    }

    pub(super) fn cells_mut(&mut self) -> &mut [u32] {
        &mut self.targets
    }

    /// The memory that `rows` rows take, as far as that is known yet.
    pub(super) fn bytes(&self, rows: usize) -> usize {
        size_of::<u32>() * self.width.map_or(rows + 2 * self.targets.len(), |width| rows * width)
    }
}

impl NewRows<'_> {
    /// Splits off the room for the first chunk.
    pub(super) fn take(&mut self, rows: &ChunkRows) -> Self {
        match self {
            Self::Dense(cells) => Self::Dense(take(cells, rows.cell_count())),
            Self::Sparse { ends, pairs, offset } => Self::Sparse {
                ends: take(ends, rows.row_lens.len()),
                pairs: take(pairs, rows.cell_count()),
                offset: std::mem::replace(offset, *offset + rows.cell_count()),
            },
        }
    }

    pub(super) fn copy_from(&mut self, rows: &ChunkRows) {
        match self {
            Self::Dense(cells) => cells.copy_from_slice(&rows.targets),
            Self::Sparse { ends, pairs, offset } => {
                for (end, &len) in ends.iter_mut().zip(&rows.row_lens) {
                    *offset += len as usize;
                    *end = *offset;
                }
                for (pair, (&class, &target)) in
                    pairs.iter_mut().zip(rows.classes.iter().zip(&rows.targets))
                {
                    *pair = (class, target);
                }
            }
        }
    }

    #[inline]
    pub(super) fn target(&mut self, cell: u32) -> &mut u32 {
        match self {
            Self::Dense(cells) => &mut cells[cell as usize],
            Self::Sparse { pairs, .. } => &mut pairs[cell as usize].1,
        }
    }
}
