//! The DFA's rows, as the workers that expanded the states have stored them.
//!
//! An entry of a worker's spool is a *piece*: consecutive states, with their marks and then their
//! moves. A *mark* is 0 for a state that rejects, or else one more than the number of its labels,
//! followed by those. Targets are stored as differences, which often repeat and then compress well.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io;
use std::sync::Arc;

use powerset_convert::raw::Stepper;
use powerset_core::LabelId;
use powerset_core::raw::{BlockSource, Blocks, Detail, StateBlock, SymbolClasses};

use crate::error::{Alarm, Error, Result};
use crate::storage::{Frame, Reader, Spool, Store};
use crate::varint::{Cursor, Put};

/// A piece ends at this size, so that a reader can hold one of every worker.
const PIECE_BYTES: usize = 16 << 10;

/// Appends the mark of the subset with this key. `labels` is scratch.
#[inline(always)]
pub(crate) fn put_mark(
    stepper: &Stepper<'_>,
    key: &[u8],
    labels: Option<&mut Vec<LabelId>>,
    out: &mut Vec<u8>,
) {
    match (stepper.is_accepting(key), labels) {
        (true, Some(labels)) => {
            stepper.labels(key, labels);
            out.put(labels.len() as u64 + 1);
            labels.iter().for_each(|label| out.put(label.as_u32().into()));
        }
        (is_accepting, _) => out.put_small(is_accepting.into()),
    }
}

/// Passes over a mark, and appends it to `out` if there is one.
#[inline(always)]
pub(crate) fn copy_mark(cursor: &mut Cursor<'_>, mut out: Option<&mut Vec<u8>>) {
    let mark = cursor.small();
    out.iter_mut().for_each(|out| out.put_small(mark));
    for _ in 1..mark {
        let label = cursor.number();
        out.iter_mut().for_each(|out| out.put(label));
    }
}

/// Takes rows in the order of their states, with any gaps.
pub(crate) struct TableWriter {
    spool: Spool,
    /// The number of symbols in each class.
    class_sizes: Vec<u32>,
    /// The moves so far: one for each class, and one for each symbol.
    pub(crate) counts: [u64; 2],
    piece: std::ops::Range<u64>,
    marks: Vec<u8>,
    moves: Vec<u8>,
    previous_class: u32,
    previous_target: u64,
}

impl TableWriter {
    pub(crate) fn new(store: &Arc<Store>, classes: &SymbolClasses, frames: Vec<Frame>) -> Self {
        let ids = (0..classes.count() as u32).map(powerset_core::ClassId::new);
        Self {
            spool: Spool::compressed(store, PIECE_BYTES, frames),
            class_sizes: ids.map(|class| classes.symbols(class).len() as u32).collect(),
            counts: [0; 2],
            piece: 0..0,
            marks: Vec::new(),
            moves: Vec::new(),
            previous_class: 0,
            previous_target: 0,
        }
    }

    pub(crate) fn set_frame_bytes(&mut self, bytes: usize) {
        self.spool.set_frame_bytes(bytes);
    }

    /// Begins a row, and returns where its mark is to be appended.
    #[inline(always)]
    pub(crate) fn begin_row(&mut self, state: u64) -> Result<&mut Vec<u8>> {
        if state != self.piece.end || self.marks.len() + self.moves.len() >= PIECE_BYTES {
            self.end_piece()?;
            self.piece.start = state;
        }
        (self.piece.end, self.previous_class) = (state + 1, 0);
        Ok(&mut self.marks)
    }

    /// Says how many moves the row has.
    #[inline(always)]
    pub(crate) fn begin_moves(&mut self, count: usize) {
        self.counts[0] += count as u64;
        self.moves.put_small(count as u64);
    }

    /// Classes must rise within a row.
    #[inline(always)]
    pub(crate) fn push_move(&mut self, class: u32, target: u64) {
        let step = target.wrapping_sub(self.previous_target) as i64;
        self.moves.put_small((class - self.previous_class).into());
        self.moves.put_small((step << 1 ^ step >> 63) as u64);
        self.counts[1] += u64::from(self.class_sizes[class as usize]);
        (self.previous_class, self.previous_target) = (class, target);
    }

    /// Stores all rows so far.
    pub(crate) fn flush(&mut self) -> Result<&Spool> {
        self.end_piece()?;
        self.spool.flush()?;
        Ok(&self.spool)
    }

    pub(crate) fn frames(&self) -> &[Frame] {
        self.spool.frames()
    }

    #[inline(never)]
    fn end_piece(&mut self) -> Result<()> {
        if !self.piece.is_empty() {
            self.spool.push(|out| {
                out.put(self.piece.start);
                out.put(self.piece.end - self.piece.start);
                out.put_bytes(&self.marks);
                out.put_bytes(&self.moves);
            })?;
        }
        self.marks.clear();
        self.moves.clear();
        (self.piece.start, self.previous_target) = (self.piece.end, 0);
        Ok(())
    }
}

/// The rows of all workers, which together have one for each of `states`.
#[derive(Debug)]
pub(crate) struct Table {
    pub(crate) spools: Vec<Spool>,
    pub(crate) states: std::ops::Range<u64>,
    pub(crate) alarm: Alarm,
}

impl Table {
    /// One pass over the states, in order.
    pub(crate) fn pieces(&self, detail: Detail) -> impl Iterator<Item = Result<StateBlock>> {
        let mut readers: Vec<Reader> = self.spools.iter().map(Spool::read).collect();
        let mut unread: Vec<usize> = (0..readers.len()).collect();
        let mut firsts = BinaryHeap::new();
        let mut next_state = self.states.start;
        let mut next_piece = move || {
            if next_state == self.states.end {
                return Ok(None);
            }
            self.alarm.check()?;
            for worker in unread.drain(..) {
                if !readers[worker].is_empty() {
                    firsts.push(Reverse((readers[worker].next(Cursor::number)?, worker)));
                }
            }
            let Some(Reverse((first, worker))) = firsts.pop().filter(|it| it.0.0 == next_state)
            else {
                let path = self.spools[0].store().path();
                return Err(Error::damaged(path, format_args!("lacks state {next_state}")));
            };
            let block = readers[worker].next(|cursor| read_piece(cursor, first, detail))?;
            next_state += block.accepting.len() as u64;
            unread.push(worker);
            Ok(Some(block))
        };
        std::iter::from_fn(move || next_piece().transpose())
    }
}

/// It is only read, so a panic cannot leave it broken.
impl std::panic::RefUnwindSafe for Table {}

impl BlockSource for Table {
    fn blocks(&self, detail: Detail) -> Blocks<'_> {
        Box::new(self.pieces(detail).map(|piece| piece.map_err(io::Error::other)))
    }
}

fn read_piece(cursor: &mut Cursor<'_>, first: u64, detail: Detail) -> StateBlock {
    let (count, mut marks, mut moves) =
        (cursor.index(), Cursor(cursor.bytes()), Cursor(cursor.bytes()));
    let mut block =
        StateBlock { first, accepting: Vec::with_capacity(count), ..Default::default() };
    block.labels.offsets.reserve(count);
    for _ in 0..count {
        let mark = marks.small();
        block.accepting.push(mark > 0);
        block.labels.push_row((1..mark).map(|_| LabelId::new(marks.number() as u32)));
    }
    if detail == Detail::Moves {
        block.moves.offsets.reserve(count);
        block.moves.items.reserve(moves.0.len() / 2);
        let mut target = 0_u64;
        for _ in 0..count {
            let mut class = 0;
            for _ in 0..moves.small() {
                class += moves.small() as u32;
                let step = moves.small();
                target = target.wrapping_add(step >> 1 ^ (step & 1).wrapping_neg());
                block.moves.items.push((class, target));
            }
            block.moves.end_row();
        }
    }
    block
}
