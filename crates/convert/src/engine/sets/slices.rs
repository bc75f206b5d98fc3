//! Takes edges for 256 subsets at once.
//!
//! Each NFA state gets a vector that says which of the subsets hold it. One OR then takes an edge
//! for all of them, however full they are, and ε-moves cost no more than other edges. Unlike tables
//! of unions for each byte of a subset, this needs no memory that grows with the square of the NFA.

use powerset_core::raw::Rows;

use super::bit_matrix::{BitMatrix, WORDS};
use crate::engine::graph::Graph;

pub(in crate::engine) const LANES: usize = 64 * WORDS;

/// The edges of a graph, class by class.
pub(super) struct SlicedEdges {
    /// Each `(source, position)`, where the position stands for the target.
    pub(super) edges: Rows<(u32, u32)>,
    /// Empty unless each state is its own position.
    epsilon_order: Vec<(u32, u32)>,
}

/// A matrix holds the vectors of 64 states; transposed, it holds a word of each subset.
pub(super) struct Slices {
    pub(super) sources: Vec<BitMatrix>,
    pub(super) targets: Vec<BitMatrix>,
    pub(super) spare: BitMatrix,
}

impl SlicedEdges {
    /// With each state as its own position.
    pub(super) fn new(graph: &Graph<'_>) -> Self {
        let by_class =
            graph.all_edges().map(|(source, class, target)| (class.index(), (source, target)));
        Self {
            edges: Rows::group(graph.class_count, by_class),
            epsilon_order: graph.epsilon_order(),
        }
    }

    pub(super) fn class_count(&self) -> usize {
        self.edges.row_count()
    }

    /// The edges that [`follow`](Self::follow) takes.
    pub(super) fn count(&self, class: usize) -> usize {
        self.edges.row(class).len() + self.epsilon_order.len()
    }

    /// Adds to the targets what `class` and then ε-moves lead to from the sources.
    #[inline(always)]
    pub(super) fn follow(&self, slices: &mut Slices, class: usize) {
        let (sources, targets) = (&slices.sources[..], &mut slices.targets[..]);
        for &(from, to) in self.edges.row(class) {
            add_to(targets, to, vector(sources, from));
        }
        for &(from, to) in &self.epsilon_order {
            add_to(targets, to, vector(targets, from));
        }
    }
}

impl Default for Slices {
    fn default() -> Self {
        Self { sources: Vec::new(), targets: Vec::new(), spare: BitMatrix::ZERO }
    }
}

impl Slices {
    /// Makes room for an NFA whose bitsets have this many words.
    pub(super) fn resize(&mut self, words: usize) {
        self.sources.resize(words, BitMatrix::ZERO);
        self.targets.resize(words, BitMatrix::ZERO);
    }

    pub(super) fn bytes(words: usize) -> usize {
        2 * words * size_of::<BitMatrix>()
    }

    /// Roughly the cycles that it takes to transpose this many matrices and take this many edges.
    pub(super) fn work(words: usize, edges: usize) -> u64 {
        (words * LANES * 6 + edges * 4) as u64
    }
}

#[inline(always)]
fn vector(matrices: &[BitMatrix], state: u32) -> [u64; WORDS] {
    BitMatrix::vectors(matrices)[state as usize]
}

#[inline(always)]
fn add_to(matrices: &mut [BitMatrix], state: u32, lanes: [u64; WORDS]) {
    let vector = &mut BitMatrix::vectors_mut(matrices)[state as usize];
    *vector = std::array::from_fn(|word| vector[word] | lanes[word]);
}
