//! The choices of how to store and expand subsets, and what each would cost.
//!
//! Prices are rough counts of processor cycles. Where two are close, either choice is good.

use super::bit_table::BitTable;
use super::edge_walk::EdgeWalk;
use super::list_slices::ListSlices;
use super::list_table::ListTable;
use super::roaring::Roaring;
use super::slices::Slices;
use crate::Sets;
use crate::engine::graph::Graph;
use crate::engine::key::Packing;

/// A table may always be this large, or else a few times as large as the graph.
const TABLE_BYTES: usize = 1 << 20;

/// A way to store subsets together with a way to find their successors. Each has a module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine) enum Representation {
    EdgeWalk,
    ListTable,
    ListSlices,
    BitTable,
    BitSlices,
    Roaring,
}

/// What the words of a key mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine) enum Encoding {
    List,
    Bitset,
    Containers,
}

/// The average subset that a search is meeting.
#[derive(Debug, Default)]
pub(in crate::engine) struct AverageSubset {
    pub(in crate::engine) members: usize,
    pub(in crate::engine) edges: usize,
    /// The most edges on one class, summed over the members.
    pub(in crate::engine) layers: usize,
    pub(in crate::engine) successors: usize,
    /// How many subsets are there to be expanded together.
    pub(in crate::engine) lanes: usize,
    /// The containers that it has, and the pieces of their images; 0 if they were not counted.
    pub(in crate::engine) containers: usize,
    pub(in crate::engine) pieces: usize,
}

impl Representation {
    /// Those that `sets` allows. The first that [`suits`](Self::suits) a graph needs no sample.
    pub(in crate::engine) fn allowed_by(sets: Sets) -> &'static [Self] {
        use Representation::*;
        match sets {
            Sets::Auto => &[EdgeWalk, ListTable, ListSlices, BitTable, BitSlices, Roaring],
            Sets::Lists => &[EdgeWalk, ListTable],
            Sets::SortedLists => &[ListSlices],
            Sets::Bits => &[BitSlices, BitTable],
            Sets::Roaring => &[Roaring],
        }
    }

    pub(in crate::engine) fn suits(self, graph: &Graph<'_>) -> bool {
        let has_short_ids = Packing::below(graph.state_count()) == Packing::SHORT;
        let most_bytes = TABLE_BYTES + 24 * graph.size();
        match self {
            Self::ListTable => {
                has_short_ids
                    && graph.epsilon.is_none()
                    && ListTable::bytes(graph, graph.layer_count()) <= most_bytes
            }
            Self::ListSlices => has_short_ids,
            Self::BitTable => BitTable::bytes(graph) <= TABLE_BYTES,
            Self::EdgeWalk | Self::BitSlices | Self::Roaring => true,
        }
    }

    pub(in crate::engine) fn encoding(self) -> Encoding {
        match self {
            Self::EdgeWalk | Self::ListTable | Self::ListSlices => Encoding::List,
            Self::BitTable | Self::BitSlices => Encoding::Bitset,
            Self::Roaring => Encoding::Containers,
        }
    }

    /// Whether it expands many subsets at once, class by class.
    pub(in crate::engine) fn is_sliced(self) -> bool {
        matches!(self, Self::ListSlices | Self::BitSlices)
    }

    /// The price of getting ready for a graph.
    pub(in crate::engine) fn setup_price(self, graph: &Graph<'_>) -> u64 {
        (match self {
            Self::EdgeWalk => 0,
            Self::ListTable => {
                20 * graph.size() + 3 * ListTable::bytes(graph, 2 * graph.state_count())
            }
            Self::ListSlices => 40 * graph.size() + 2 * Slices::bytes(graph.words()),
            Self::BitTable => 8 * graph.size() + 2 * BitTable::bytes(graph),
            Self::BitSlices => 25 * graph.size() + 2 * Slices::bytes(graph.words()),
            Self::Roaring => 100 * graph.size(),
        }) as u64
    }

    /// The price of finding the successors of one subset.
    pub(in crate::engine) fn price(self, graph: &Graph<'_>, average: &AverageSubset) -> u64 {
        let &AverageSubset { members, edges, successors, .. } = average;
        let (classes, has_epsilon) = (graph.class_count, graph.epsilon.is_some());
        // The members of all successors together.
        let reached =
            if has_epsilon { members * successors } else { edges.min(members * successors) };
        let sliced = |words: usize| {
            let edges = graph.moves.items.len() + classes * graph.epsilon_count();
            Slices::work(words, edges) / average.lanes as u64 + 5 * classes as u64
        };
        match self {
            Self::EdgeWalk => {
                let closing = if has_epsilon { reached } else { 0 };
                EdgeWalk::work(members + closing, edges) + 40 * successors as u64
            }
            Self::ListTable => {
                ListTable::work(graph, average.layers, reached.div_ceil(successors.max(1)))
            }
            Self::ListSlices => {
                let words =
                    if has_epsilon { graph.words() * classes } else { graph.target_words() };
                sliced(words + graph.words() / 4)
                    + ListSlices::work(words, 2 * members + reached + 8 * successors)
            }
            Self::BitTable => BitTable::work(graph, members),
            Self::BitSlices => sliced(graph.words() * (classes + 1)),
            Self::Roaring => {
                // Supposing that one subset in sixteen has a container that is new.
                let learning =
                    2000 + 600 * successors + 30 * (edges + reached) / average.containers.max(1);
                Roaring::work(average.pieces, average.containers * successors)
                    + learning as u64 / 16
            }
        }
    }

    /// The words that a subset takes, with its place in the list of keys if it needs one.
    pub(in crate::engine) fn key_words(self, graph: &Graph<'_>, average: &AverageSubset) -> usize {
        match self.encoding() {
            Encoding::List => {
                1 + Packing::below(graph.state_count()).words_for(average.members + 1)
            }
            Encoding::Bitset => graph.words(),
            Encoding::Containers => 1 + Packing::LONG.words_for(average.containers),
        }
    }
}
