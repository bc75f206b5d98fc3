//! Subsets as roaring bitmaps that share their containers: for large subsets of a large NFA.
//!
//! The NFA's states are cut into [`blocks`], and what a subset has in one block is a *container*.
//! Where the NFA is made of parts, as a union of rules is, a million subsets are combinations of a
//! few thousand containers. So [`containers`] are interned, and a key lists their numbers. Each
//! remembers its [`images`], and each thread the [`unions`] of those that met in a block. A successor
//! then costs a few steps for each container, however many members that has.

mod blocks;
mod containers;
mod images;
mod unions;

pub(in crate::engine) use blocks::Blocks;
use blocks::MOST_BLOCKS;
use containers::Containers;
use images::{BlockedGraph, ImageScratch};
use powerset_core::Budget;
use powerset_core::raw::bits::ones;
use unions::Accumulator;

use super::successors::{Halt, SuccessorSink};
use crate::Error;
use crate::engine::cpu;
use crate::engine::graph::Graph;
use crate::engine::key::{Keys, Packing};

/// How many subsets ahead images are requested.
const LOOKAHEAD: usize = 2;

pub(super) struct Roaring {
    blocks: Blocks,
    blocked: BlockedGraph,
}

#[derive(Default)]
pub(super) struct RoaringScratch {
    ids: Vec<u32>,
    /// One for each class and block, and for each class a bit for each of those that is in use.
    accumulators: Vec<Accumulator>,
    in_use: Vec<u64>,
    images: ImageScratch,
}

impl Roaring {
    pub(super) fn new(graph: &Graph<'_>, budget: &Budget) -> Result<Self, Error> {
        if graph.class_count > u32::MAX as usize / MOST_BLOCKS {
            return Err(budget.out_of_memory().into());
        }
        let blocks = Blocks::new(graph, budget)?;
        let graph = graph.quotient(&blocks.rank_of, blocks.state_at.len(), budget)?;
        let accepting =
            (0..).zip(&graph.accepting).filter_map(|(state, &accepts)| accepts.then_some(state));
        let memory = budget.reserve(2 * graph.state_count())?;
        let containers = Containers::new(blocks.count, accepting.collect(), memory);
        Ok(Self { blocked: BlockedGraph { graph, width: blocks.width, containers }, blocks })
    }

    pub(super) fn scratch_bytes(&self) -> usize {
        let graph = &self.blocked.graph;
        graph.class_count * (self.blocks.count * size_of::<Accumulator>() + 32) + graph.words() * 8
    }

    /// Roughly the cycles that it takes to add up this many pieces to this many containers.
    pub(super) fn work(pieces: usize, containers: usize) -> u64 {
        (pieces * 6 + containers * 20) as u64
    }

    /// Appends the key of some reachable states, which it overwrites.
    pub(super) fn encode(&self, members: &mut [u32], key: &mut Vec<u64>) -> Result<(), Halt> {
        members.iter_mut().for_each(|member| *member = self.blocks.rank_of[*member as usize]);
        members.sort_unstable();
        let ids: Vec<u32> = self.blocked.intern_by_block(members).collect::<Result<_, _>>()?;
        Packing::LONG.pack(ids.into_iter(), |_, word| key.push(word));
        Ok(())
    }

    pub(super) fn decode(&self, key: &[u64], members: &mut Vec<u32>) {
        Packing::LONG.unpack(key, |id| {
            let ranks = self.blocked.containers.get(id).members.iter();
            ranks.for_each(|rank| members.push(self.blocks.state_at[rank as usize]));
        });
    }

    #[inline]
    pub(super) fn is_accepting(&self, key: &[u64]) -> bool {
        let mut accepts = false;
        Packing::LONG.unpack(key, |id| accepts |= self.blocked.containers.get(id).accepts);
        accepts
    }

    pub(super) fn expand(
        &self,
        scratch: &mut RoaringScratch,
        sources: Keys<'_>,
        out: &mut SuccessorSink<'_>,
    ) -> Result<(), Halt> {
        let (class_count, block_count) = (self.blocked.graph.class_count, self.blocks.count);
        scratch.accumulators.resize(class_count * block_count, 0);
        scratch.in_use.resize(class_count, 0);
        for source in 0..sources.count() {
            scratch.ids.clear();
            Packing::LONG.unpack(sources.get(source), |id| scratch.ids.push(id));
            if source + LOOKAHEAD < sources.count() {
                self.prefetch_images(sources.get(source + LOOKAHEAD));
            }
            let pieces = match self.blocked.bitset_len() {
                Some(1) => self.add_bitsets::<2>(scratch),
                Some(2) => self.add_bitsets::<3>(scratch),
                Some(3) => self.add_bitsets::<4>(scratch),
                Some(_) => self.add_bitsets::<5>(scratch),
                None => self.add_containers(scratch),
            }?;
            let RoaringScratch { ids, accumulators, in_use, images } = scratch;
            let (unions, containers) = (&mut images.unions, &self.blocked.containers);
            for (class, blocks) in in_use.iter_mut().enumerate().filter(|(_, blocks)| **blocks != 0)
            {
                ids.clear();
                for block in ones(std::mem::take(blocks)) {
                    let sum = std::mem::take(&mut accumulators[class * block_count + block]);
                    let block = block as u32;
                    ids.push(if self.blocked.bitset_len().is_some() {
                        unions.of_bits(containers, block, block * self.blocked.width, sum)?
                    } else {
                        unions.of_ids(containers, block, sum)?
                    });
                }
                out.group.work += Self::work(0, ids.len());
                out.push_list(source * class_count + class, Packing::LONG, ids.iter().copied())?;
            }
            let learning =
                std::mem::take(&mut images.work) + 1000 * std::mem::take(&mut unions.misses);
            out.group.work += Self::work(pieces, 0) + learning as u64;
        }
        Ok(())
    }

    #[inline(always)]
    fn prefetch_images(&self, key: &[u64]) {
        Packing::LONG.unpack(key, |id| {
            if let Some(pieces) = self.blocked.containers.get(id).successors.get() {
                cpu::prefetch(pieces, 0);
                cpu::prefetch(pieces, pieces.len().min(17).wrapping_sub(1));
            }
        });
    }

    /// Adds the images of the containers in `ids` to the accumulators, and counts their pieces, each
    /// of which is `N` numbers with its place.
    #[inline(never)]
    fn add_bitsets<const N: usize>(&self, scratch: &mut RoaringScratch) -> Result<usize, Halt> {
        let RoaringScratch { ids, accumulators, in_use, images } = scratch;
        let (accumulators, in_use, mut count) = (&mut accumulators[..], &mut in_use[..], 0);
        for &id in &*ids {
            let pieces = self.blocked.images(id, images)?.as_chunks::<N>().0;
            count += pieces.len();
            for piece in pieces {
                let sum = &mut accumulators[self.open(piece[0], in_use)];
                for (at, &bits) in piece[1..].iter().enumerate() {
                    *sum |= Accumulator::from(bits) << (32 * at);
                }
            }
        }
        Ok(count)
    }

    /// The same where pieces are containers.
    #[inline(never)]
    fn add_containers(&self, scratch: &mut RoaringScratch) -> Result<usize, Halt> {
        let RoaringScratch { ids, accumulators, in_use, images } = scratch;
        let (accumulators, in_use, mut count) = (&mut accumulators[..], &mut in_use[..], 0);
        for &id in &*ids {
            let pieces = self.blocked.images(id, images)?.as_chunks().0;
            count += pieces.len();
            for &[place, piece] in pieces {
                let sum = &mut accumulators[self.open(place, in_use)];
                if *sum as u32 != piece + 1 {
                    if *sum >> 96 != 0 {
                        let block = place % MOST_BLOCKS as u32;
                        *sum = (images.unions.of_ids(&self.blocked.containers, block, *sum)? + 1)
                            .into();
                    }
                    *sum = *sum << 32 | Accumulator::from(piece + 1);
                }
            }
        }
        Ok(count)
    }

    /// Marks the accumulator for the place of a piece as in use, and says where it is.
    #[inline(always)]
    fn open(&self, place: u32, in_use: &mut [u64]) -> usize {
        let (class, block) = (place as usize / MOST_BLOCKS, place as usize % MOST_BLOCKS);
        in_use[class] |= 1 << block;
        class * self.blocks.count + block
    }
}

impl RoaringScratch {
    /// Forgets what an expansion that stopped early has left behind.
    pub(super) fn clear(&mut self) {
        self.accumulators.clear();
        self.in_use.clear();
    }
}
