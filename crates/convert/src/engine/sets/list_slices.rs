//! Sorted lists, expanded 256 at a time through [`Slices`]: for a wide frontier of sparse subsets.
//!
//! A class usually leads to few of the NFA's states. So its targets are numbered among themselves,
//! and only those few matrices are transposed. Reading off their bits gives each list in order and
//! without repeats.

use std::ops::Range;

use powerset_core::Budget;
use powerset_core::raw::Rows;

use super::bit_matrix::{BitMatrix, WORDS};
use super::slices::{LANES, SlicedEdges, Slices};
use super::successors::{Halt, Successor, SuccessorSink};
use crate::engine::cpu;
use crate::engine::graph::Graph;
use crate::engine::key::{Keys, Packing};
use crate::{Error, Reservation};

/// Members are read off this many at a time, so that the end of a word is seldom a surprise. It is
/// also the number in a word of a key.
const BURST: usize = 4;

pub(super) struct ListSlices {
    edges: SlicedEdges,
    /// For each class, the state at each position, as a key has it, and 64 to a matrix. With ε-moves,
    /// a class can lead anywhere, and a single row serves them all.
    positions: Rows<[u16; 64]>,
    words: usize,
    _memory: Reservation,
}

impl ListSlices {
    /// For a graph whose states are numbered in 16 bits.
    pub(super) fn new(graph: &Graph<'_>, budget: &Budget) -> Result<Self, Error> {
        let _memory =
            budget.reserve(graph.size() * 16 + graph.class_count * size_of::<[u16; 64]>())?;
        let (mut edges, mut positions) = (SlicedEdges::new(graph), Rows::default());
        let mut add_row = |states: &[u32]| {
            let numbers = |states: &[u32]| {
                std::array::from_fn(|bit| {
                    states.get(bit).map_or(0, |&state| (state as u16 + 1).to_le())
                })
            };
            positions.items.extend(states.chunks(64).map(numbers));
            positions.end_row();
        };
        if graph.epsilon.is_some() {
            add_row(&Vec::from_iter(0..graph.state_count() as u32));
        } else {
            let (mut targets, mut position_of) = (Vec::new(), vec![u32::MAX; graph.state_count()]);
            let Rows { offsets, items } = &mut edges.edges;
            for bounds in offsets.windows(2) {
                let edges = &mut items[bounds[0]..bounds[1]];
                let all_targets = edges.iter().map(|&(_, to)| to);
                targets.extend(
                    all_targets.filter(|&to| std::mem::take(&mut position_of[to as usize]) != 0),
                );
                targets.sort_unstable();
                (0..).zip(&targets).for_each(|(position, &to)| position_of[to as usize] = position);
                edges.iter_mut().for_each(|(_, to)| *to = position_of[*to as usize]);
                add_row(&targets);
                targets.drain(..).for_each(|to| position_of[to as usize] = u32::MAX);
            }
        }
        Ok(Self { edges, positions, words: graph.words(), _memory })
    }

    /// Roughly the cycles that it takes to read this many words of bits and write this many members.
    pub(super) fn work(words: usize, members: usize) -> u64 {
        (words * 8 + members * 3) as u64
    }

    pub(super) fn expand(
        &self,
        slices: &mut Slices,
        sources: Keys<'_>,
        out: &mut SuccessorSink<'_>,
    ) -> Result<(), Halt> {
        slices.resize(self.words);
        cpu::vectorized(
            #[inline(always)]
            || {
                for first in (0..sources.count()).step_by(LANES) {
                    let lanes = first..sources.count().min(first + LANES);
                    load(slices, sources.slice(lanes.clone()));
                    for class in 0..self.edges.class_count() {
                        self.edges.follow(slices, class);
                        self.store(slices, lanes.clone(), class, out);
                        out.flush()?;
                    }
                }
                Ok(())
            },
        )
    }

    /// Fills an empty group with the targets, and clears them.
    #[inline(always)]
    fn store(
        &self,
        slices: &mut Slices,
        lanes: Range<usize>,
        class: usize,
        out: &mut SuccessorSink<'_>,
    ) {
        let positions = self.positions.row(class % self.positions.row_count());
        let Slices { targets, spare, .. } = slices;
        let matrices = &mut targets[..positions.len()];
        for matrix in &mut *matrices {
            matrix.transpose(spare);
        }
        let group = &mut *out.group;
        for (lane, source) in (0..LANES).zip(lanes.clone()) {
            let start = group.word_count as u32;
            let (list, words) = group.room(1, 64 / BURST * positions.len() + 1);
            let (room, mut members) = (bytemuck::cast_slice_mut::<u64, u16>(words), 0);
            for (matrix, states) in matrices.iter().zip(positions) {
                members += write_members(&mut room[members..], matrix.0[lane], states);
            }
            room[members..][..BURST].fill(0);
            let (cell, len) = (source * self.edges.class_count() + class, members.div_ceil(BURST));
            list[0] = Successor { cell: cell as u32, hash: 0, start, len: len as u32 };
            group.count += usize::from(len > 0);
            group.word_count += len;
        }
        matrices.fill(BitMatrix::ZERO);
        group.finish_keys(out.hasher);
        group.work += Slices::work(positions.len(), self.edges.count(class))
            + Self::work(positions.len() * lanes.len(), group.word_count * BURST);
    }
}

#[inline(always)]
fn load(slices: &mut Slices, sources: Keys<'_>) {
    slices.sources.fill(BitMatrix::ZERO);
    let vectors = BitMatrix::vectors_mut(&mut slices.sources);
    for lane in 0..sources.count() {
        Packing::SHORT.unpack(sources.get(lane), |member| {
            vectors[member as usize][lane % WORDS] |= 1 << (lane / WORDS % 64);
        });
    }
}

/// Writes the `states` that `bits` picks and returns their count. May write a [`BURST`] past them.
#[inline(always)]
fn write_members(room: &mut [u16], mut bits: u64, states: &[u16; 64]) -> usize {
    let count = bits.count_ones() as usize;
    for burst in room.as_chunks_mut::<BURST>().0 {
        for member in burst {
            *member = states[bits.trailing_zeros() as usize % 64];
            bits &= bits.wrapping_sub(1);
        }
        if bits == 0 {
            break;
        }
    }
    count
}
