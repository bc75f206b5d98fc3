//! Measures some of the subsets that a search has met lately, so that plans can be priced.

use fixedbitset::FixedBitSet;

use super::graph::{BackwardEquivalence, Graph};
use super::key::Keys;
use super::sets::{AverageSubset, Blocks, Expander};

const MOST_SUBSETS: usize = 24;
const MOST_EDGES: usize = 1 << 12;

pub(super) struct Sample {
    subsets: Vec<Vec<u32>>,
}

impl Sample {
    /// The frontier alone would mislead when a search is about to end, so the past has a share.
    pub(super) fn of(keys: Keys<'_>, expanded: usize, expander: &Expander<'_>) -> Self {
        let states = expanded / 2..keys.count();
        let (mut subsets, mut edges) = (Vec::new(), 0);
        for turn in 1..=MOST_SUBSETS.min(states.len()) {
            // Multiples of the golden ratio are spread evenly, however early they stop.
            let state =
                states.start + ((turn as f64 * 0.618_034).fract() * states.len() as f64) as usize;
            let mut members = Vec::new();
            expander.decode(keys.get(state), &mut members);
            edges += members
                .iter()
                .map(|&member| 1 + expander.graph().edges(member).len())
                .sum::<usize>();
            subsets.push(members);
            if edges > MOST_EDGES {
                break;
            }
        }
        Self { subsets }
    }

    pub(super) fn all_members(&self) -> Vec<u32> {
        self.subsets.concat()
    }

    /// The sample with equivalent states merged, if that takes a quarter of its members away.
    pub(super) fn shrunk_by(&self, equivalence: &BackwardEquivalence) -> Option<Self> {
        let mut merged = Self { subsets: self.subsets.clone() };
        merged.subsets.iter_mut().for_each(|members| equivalence.to_groups(members));
        Some(merged).filter(|merged| merged.members() * 4 < self.members() * 3)
    }

    /// Containers are counted only if `blocks` are given.
    pub(super) fn average(
        &self,
        graph: &Graph<'_>,
        lanes: usize,
        blocks: Option<&Blocks>,
    ) -> AverageSubset {
        let mut total = AverageSubset { members: self.members(), ..AverageSubset::default() };
        let mut classes = FixedBitSet::with_capacity(graph.class_count);
        for members in &self.subsets {
            for &member in members {
                total.edges += graph.edges(member).len();
                total.layers += graph.layers(member);
                graph.edges(member).iter().for_each(|(class, _)| classes.insert(class.index()));
            }
            let successors = classes.count_ones(..);
            classes.clear();
            total.successors += successors;
            if let Some(blocks) = blocks {
                let (containers, pieces) = count_pieces(members, successors, graph, blocks);
                total.containers += containers;
                total.pieces += pieces;
            }
        }
        let mean = |total: usize| (total + self.subsets.len() / 2) / self.subsets.len();
        AverageSubset {
            members: mean(total.members).max(1),
            edges: mean(total.edges),
            layers: mean(total.layers),
            successors: total.successors.div_ceil(self.subsets.len()),
            lanes,
            containers: total.containers.div_ceil(self.subsets.len()),
            pieces: mean(total.pieces),
        }
    }

    fn members(&self) -> usize {
        self.subsets.iter().map(Vec::len).sum()
    }
}

/// The containers of a subset, and the pieces of their images.
fn count_pieces(
    members: &[u32],
    successors: usize,
    graph: &Graph<'_>,
    blocks: &Blocks,
) -> (usize, usize) {
    let (mut containers, mut pieces) = (0_u64, foldhash::HashSet::default());
    for &member in members {
        let block = blocks.of_state(member);
        containers |= 1 << block;
        for &(class, target) in graph.edges(member) {
            pieces.insert((block, class, blocks.of_state(target.as_u32())));
        }
    }
    let containers = containers.count_ones() as usize;
    (containers, pieces.len().max(containers * successors))
}
