//! Works out where one container leads, the first time that a subset with it is expanded.
//!
//! Its *image* on a class is the ε-closure of its members' targets, cut into *pieces* by block. All
//! its images are kept as one list of numbers: each piece's class and block, then its value.

use roaring::RoaringBitmap;

use powerset_core::raw::bits::ones;

use super::blocks::{MOST_BLOCKS, NARROW_WIDTH};
use super::containers::Containers;
use super::unions::{Accumulator, Unions};
use crate::engine::graph::Graph;
use crate::engine::sets::closure::Marks;
use crate::engine::sets::successors::Halt;

/// A graph whose states are numbered by block, and its containers.
pub(super) struct BlockedGraph {
    pub(super) graph: Graph<'static>,
    /// The states in a block.
    pub(super) width: u32,
    pub(super) containers: Containers,
}

#[derive(Default)]
pub(super) struct ImageScratch {
    buckets: Vec<Vec<u32>>,
    classes: Vec<u32>,
    targets: Vec<u32>,
    marks: Marks,
    pieces: Vec<u32>,
    /// The states at which ε-moves last entered other blocks, and the containers that they led to.
    last_exits: (Vec<u32>, Vec<u32>),
    pub(super) unions: Unions,
    /// Roughly the cycles spent, until the caller takes them.
    pub(super) work: usize,
}

impl BlockedGraph {
    /// If blocks are narrow, a piece is a bitset of this many numbers. Otherwise it is a container.
    #[inline(always)]
    pub(super) fn bitset_len(&self) -> Option<usize> {
        (self.width as usize <= NARROW_WIDTH).then(|| self.width.div_ceil(u32::BITS) as usize)
    }

    #[inline(always)]
    pub(super) fn images(&self, id: u32, scratch: &mut ImageScratch) -> Result<&[u32], Halt> {
        match self.containers.get(id).successors.get() {
            Some(pieces) => Ok(pieces),
            None => self.find_images(id, scratch),
        }
    }

    /// Two threads may do this at once, so that neither waits for the other. They agree.
    #[cold]
    fn find_images(&self, id: u32, scratch: &mut ImageScratch) -> Result<&[u32], Halt> {
        let container = self.containers.get(id);
        scratch.buckets.resize(self.graph.class_count, Vec::new());
        for class in scratch.classes.drain(..) {
            scratch.buckets[class as usize].clear();
        }
        for member in container.runs().flatten() {
            for &(class, target) in self.graph.edges(member) {
                let bucket = &mut scratch.buckets[class.index()];
                if bucket.is_empty() {
                    scratch.classes.push(class.as_u32());
                }
                bucket.push(target.as_u32());
            }
        }
        scratch.pieces.clear();
        for at in 0..scratch.classes.len() {
            let class = scratch.classes[at];
            scratch.targets.clone_from(&scratch.buckets[class as usize]);
            if let Some(len) = self.bitset_len() {
                self.add_bitsets(class, len, scratch);
            } else {
                self.add_containers(class, scratch)?;
            }
        }
        scratch.work += 1000 + 10 * container.members.len() as usize;
        self.containers.charge(size_of_val(&scratch.pieces[..]) + 16)?;
        Ok(container.successors.get_or_init(|| scratch.pieces[..].into()))
    }

    fn add_bitsets(&self, class: u32, len: usize, scratch: &mut ImageScratch) {
        let ImageScratch { targets, marks, pieces, work, .. } = scratch;
        marks.close(&self.graph, targets);
        *work += 40 + 25 * targets.len();
        for (block, members) in self.by_block(targets) {
            let first = block * self.width;
            let bits =
                members.iter().fold(0, |bits: Accumulator, member| bits | 1 << (member - first));
            pieces.push(class * MOST_BLOCKS as u32 + block);
            pieces.extend((0..len).map(|at| (bits >> (32 * at)) as u32));
        }
    }

    /// The closure is found a block at a time, so a long one is mostly made of remembered parts.
    fn add_containers(&self, class: u32, scratch: &mut ImageScratch) -> Result<(), Halt> {
        let (mut image, mut blocks) = ([0; MOST_BLOCKS], 0_u64);
        let mut unvisited = self.close_within_blocks(scratch)?;
        while let Some(piece) = unvisited.pop() {
            let block = self.containers.get(piece).block;
            let before = (blocks >> block & 1 == 1).then_some(image[block as usize]);
            let after = match before {
                Some(before) => scratch.unions.of_pair(&self.containers, block, before, piece)?,
                None => piece,
            };
            (image[block as usize], blocks) = (after, blocks | 1 << block);
            if before != Some(after) && self.graph.epsilon.is_some() {
                unvisited.extend(self.exits(piece, scratch)?);
            }
            scratch.work += 30;
        }
        let piece = |block: usize| [class * MOST_BLOCKS as u32 + block as u32, image[block]];
        scratch.pieces.extend(ones(blocks).flat_map(piece));
        Ok(())
    }

    fn exits(&self, id: u32, scratch: &mut ImageScratch) -> Result<&[u32], Halt> {
        let container = self.containers.get(id);
        if let Some(exits) = container.exits.get() {
            return Ok(exits);
        }
        let block = container.block * self.width..(container.block + 1) * self.width;
        scratch.targets.clear();
        for member in container.runs().flatten() {
            let targets = self.graph.epsilon_targets(member).iter();
            scratch.targets.extend(targets.filter(|&to| !block.contains(to)));
        }
        scratch.targets.sort_unstable();
        scratch.targets.dedup();
        // The many containers of one block tend to leave it by the same few ε-moves.
        let entries = scratch.targets.clone();
        if entries != scratch.last_exits.0 {
            scratch.last_exits = (entries, self.close_within_blocks(scratch)?);
        }
        let exits = &scratch.last_exits.1[..];
        self.containers.charge(size_of_val(exits) + 16)?;
        Ok(container.exits.get_or_init(|| exits.into()))
    }

    /// The containers of the targets and of what ε-moves reach from them without leaving a block.
    fn close_within_blocks(&self, scratch: &mut ImageScratch) -> Result<Vec<u32>, Halt> {
        let ImageScratch { targets, marks, work, .. } = scratch;
        let mut block = 0..0;
        marks.close_along(&self.graph, targets, |from, to| {
            if !block.contains(&from) {
                block = from / self.width * self.width..(from / self.width + 1) * self.width;
            }
            block.contains(&to)
        });
        *work += 400 + 30 * targets.len();
        self.intern_by_block(targets).collect()
    }

    /// The containers of some states, which are in order.
    pub(super) fn intern_by_block(
        &self,
        states: &[u32],
    ) -> impl Iterator<Item = Result<u32, Halt>> {
        self.by_block(states).map(|(block, members)| {
            let mut bitmap = RoaringBitmap::new();
            for run in members.chunk_by(|left, right| left + 1 == *right) {
                if run.len() > 8 {
                    bitmap.insert_range(run[0]..run[0] + run.len() as u32);
                } else {
                    bitmap.append(run.iter().copied()).expect("the states are in order");
                }
            }
            self.containers.intern(block, bitmap)
        })
    }

    fn by_block<'s>(&self, mut states: &'s [u32]) -> impl Iterator<Item = (u32, &'s [u32])> {
        std::iter::from_fn(move || {
            let block = states.first()? / self.width;
            let len = states.partition_point(|&state| state < (block + 1) * self.width);
            Some((block, states.split_off(..len)?))
        })
    }
}
