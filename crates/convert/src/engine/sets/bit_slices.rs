//! Bitsets, expanded 256 at a time: transposed into [`Slices`] and back.

use powerset_core::Budget;

use super::bit_matrix::BitMatrix;
use super::slices::{LANES, SlicedEdges, Slices};
use super::successors::{Halt, Successor, SuccessorSink};
use crate::engine::cpu;
use crate::engine::graph::Graph;
use crate::engine::key::{KeyHasher, Keys};
use crate::{Error, Reservation};

pub(super) struct BitSlices {
    edges: SlicedEdges,
    key_len: usize,
    _memory: Reservation,
}

impl BitSlices {
    pub(super) fn new(graph: &Graph<'_>, budget: &Budget) -> Result<Self, Error> {
        let _memory = budget.reserve(graph.size() * 16)?;
        Ok(Self { edges: SlicedEdges::new(graph), key_len: graph.words(), _memory })
    }

    pub(super) fn expand(
        &self,
        slices: &mut Slices,
        sources: Keys<'_>,
        out: &mut SuccessorSink<'_>,
    ) -> Result<(), Halt> {
        let class_count = self.edges.class_count();
        slices.resize(self.key_len);
        cpu::vectorized(
            #[inline(always)]
            || {
                for (pass, keys) in sources.words.chunks(LANES * self.key_len).enumerate() {
                    load(slices, keys);
                    for class in 0..class_count {
                        self.edges.follow(slices, class);
                        let cell_of = |lane| (pass * LANES + lane) * class_count + class;
                        store(slices, keys.len() / self.key_len, cell_of, out);
                        out.group.work += Slices::work(self.key_len, self.edges.count(class));
                        out.flush()?;
                    }
                }
                Ok(())
            },
        )
    }
}

#[inline(always)]
fn load(slices: &mut Slices, keys: &[u64]) {
    let len = slices.sources.len();
    // Lanes past the last source keep old bits, whose successors nobody reads.
    let (fours, rest) = slices.sources.as_chunks_mut::<4>();
    for (four, matrices) in fours.iter_mut().enumerate() {
        for (lane, key) in (0..LANES).zip(keys.chunks_exact(len)) {
            for (matrix, bits) in matrices.iter_mut().zip(key.as_chunks::<4>().0[four]) {
                matrix.0[lane] = bits;
            }
        }
    }
    for (word, matrix) in (len / 4 * 4..len).zip(rest) {
        matrix.0.iter_mut().zip(keys.chunks_exact(len)).for_each(|(lane, key)| *lane = key[word]);
    }
    for matrix in &mut slices.sources {
        matrix.transpose(&mut slices.spare);
    }
}

/// Fills an empty group with the targets of the first `lanes` lanes, and clears the targets.
#[inline(always)]
fn store(
    slices: &mut Slices,
    lanes: usize,
    cell_of: impl Fn(usize) -> usize,
    out: &mut SuccessorSink<'_>,
) {
    let (len, hasher) = (slices.targets.len(), out.hasher);
    let (list, words) = out.group.room(LANES, lanes * len);
    let (mut sums, mut unions) = (BitMatrix::ZERO, BitMatrix::ZERO);
    let (fours, rest) = slices.targets.as_chunks_mut::<4>();
    let mut keys = NewKeys {
        words,
        len,
        hasher,
        sums: &mut sums,
        unions: &mut unions,
        spare: &mut slices.spare,
    };
    for (four, matrices) in fours.iter_mut().enumerate() {
        keys.add(4 * four, matrices);
    }
    let (twos, rest) = rest.as_chunks_mut::<2>();
    for matrices in twos {
        keys.add(len / 4 * 4, matrices);
    }
    for matrix in rest {
        keys.add(len - 1, std::array::from_mut(matrix));
    }

    let (list, mut count) = (&mut list[..LANES], 0);
    for lane in 0..lanes.min(LANES) {
        list[count % LANES] = Successor {
            cell: cell_of(lane) as u32,
            hash: KeyHasher::finish(sums.0[lane]),
            start: (lane * len) as u32,
            len: len as u32,
        };
        count += usize::from(unions.0[lane] != 0);
    }
    out.group.count = count;
}

/// The keys of one class's successors while they are written, with the hash and the OR of each.
struct NewKeys<'a> {
    words: &'a mut [u64],
    len: usize,
    hasher: &'a KeyHasher,
    sums: &'a mut BitMatrix,
    unions: &'a mut BitMatrix,
    spare: &'a mut BitMatrix,
}

impl NewKeys<'_> {
    /// Moves `N` words of every key out of `matrices`: as many as stay in the first-level cache.
    #[inline(always)]
    fn add<const N: usize>(&mut self, first: usize, matrices: &mut [BitMatrix; N]) {
        for matrix in &mut *matrices {
            matrix.transpose(self.spare);
        }
        let salts: [u64; N] = std::array::from_fn(|at| self.hasher.salt(first + at));
        for lane in 0..LANES {
            let (mut sum, mut union) = (self.sums.0[lane], self.unions.0[lane]);
            for at in 0..N {
                sum = sum.wrapping_add(KeyHasher::term(matrices[at].0[lane], salts[at]));
                union |= matrices[at].0[lane];
            }
            (self.sums.0[lane], self.unions.0[lane]) = (sum, union);
        }
        for (lane, key) in (0..LANES).zip(self.words.chunks_exact_mut(self.len)) {
            key[first..first + N]
                .copy_from_slice(&matrices.each_ref().map(|matrix| matrix.0[lane]));
        }
        matrices.fill(BitMatrix::ZERO);
    }
}
