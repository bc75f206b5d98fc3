//! Successors the textbook way: follow each edge of each member.
//!
//! It needs no tables, so every construction begins with it, and one over a huge NFA with small
//! subsets stays with it.

use super::closure::Marks;
use super::successors::{Halt, SuccessorSink};
use crate::engine::cpu;
use crate::engine::graph::{Edge, Graph};
use crate::engine::key::{Keys, Packing};

/// An NFA with more edges than this does not stay in the caches beside the search.
const CACHED_EDGES: usize = 1 << 15;
/// How many members ahead the edges of such an NFA are requested.
const LOOKAHEAD: usize = 16;
/// Members are unpacked for this many sources at a time, so that looking ahead can cross sources.
const SOURCES: usize = 256;

#[derive(Default)]
pub(super) struct EdgeWalk {
    members: Vec<u32>,
    ends: Vec<usize>,
    /// The targets of one subset, by class and with repeats.
    buckets: Vec<Vec<u32>>,
    /// The edges of a subset that has too few for visiting every bucket to pay.
    few_edges: Vec<Edge>,
    targets: Vec<u32>,
    marks: Marks,
}

impl EdgeWalk {
    pub(super) fn bytes(graph: &Graph<'_>) -> usize {
        graph.words() * 8 + graph.class_count * size_of::<Vec<u32>>()
    }

    /// Roughly the cycles that it takes to visit this many members and edges.
    pub(super) fn work(members: usize, edges: usize) -> u64 {
        (members * 20 + edges * 14) as u64
    }

    pub(super) fn expand(
        &mut self,
        graph: &Graph<'_>,
        sources: Keys<'_>,
        out: &mut SuccessorSink<'_>,
    ) -> Result<(), Halt> {
        match Packing::below(graph.state_count()) {
            Packing::SHORT => self.expand_packed(graph, Packing::SHORT, sources, out),
            _ => self.expand_packed(graph, Packing::LONG, sources, out),
        }
    }

    #[inline(always)]
    fn expand_packed(
        &mut self,
        graph: &Graph<'_>,
        packing: Packing,
        sources: Keys<'_>,
        out: &mut SuccessorSink<'_>,
    ) -> Result<(), Halt> {
        let Self { members, ends, buckets, few_edges, targets, marks } = self;
        let (offsets, all_edges) = (&graph.moves.offsets[..], &graph.moves.items[..]);
        let few = (graph.class_count / 2).max(4);
        for first in (0..sources.count()).step_by(SOURCES) {
            members.clear();
            ends.clear();
            for source in first..sources.count().min(first + SOURCES) {
                packing.unpack(sources.get(source), |member| members.push(member));
                ends.push(members.len());
            }
            let mut start = 0;
            for (source, &end) in (first..).zip(&*ends) {
                if all_edges.len() > CACHED_EDGES {
                    for ahead in
                        members[start..].windows(LOOKAHEAD).skip(LOOKAHEAD).take(end - start)
                    {
                        cpu::prefetch(offsets, ahead[LOOKAHEAD - 1] as usize);
                        cpu::prefetch(all_edges, offsets[ahead[0] as usize]);
                    }
                }
                let subset = &members[std::mem::replace(&mut start, end)..end];
                let rows = subset.iter().map(|&member| {
                    &all_edges[offsets[member as usize]..offsets[member as usize + 1]]
                });
                let first_cell = source * graph.class_count;
                out.group.work += Self::work(subset.len(), 0);
                let sorted = if let [member] = *subset {
                    graph.edges(member)
                } else if subset.len() <= few
                    && rows.clone().map(<[Edge]>::len).sum::<usize>() <= few
                {
                    few_edges.clear();
                    rows.flatten().for_each(|&edge| few_edges.push(edge));
                    few_edges.sort_unstable_by_key(|(class, to)| {
                        u64::from(class.as_u32()) << 32 | u64::from(to.as_u32())
                    });
                    few_edges.dedup();
                    &few_edges[..]
                } else {
                    buckets.resize(graph.class_count, Vec::new());
                    scatter(buckets, rows);
                    for (cell, bucket) in (first_cell..).zip(&mut *buckets) {
                        if !bucket.is_empty() {
                            emit(graph, packing, cell, bucket, marks, out)?;
                        }
                    }
                    continue;
                };
                for edges in sorted.chunk_by(|left, right| left.0 == right.0) {
                    let cell = first_cell + edges[0].0.index();
                    let edge_targets = edges.iter().map(|(_, target)| target.as_u32());
                    if graph.epsilon.is_none() {
                        out.group.work += Self::work(0, edges.len());
                        out.push_list(cell, packing, edge_targets)?;
                    } else {
                        targets.extend(edge_targets);
                        emit(graph, packing, cell, targets, marks, out)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The members of one subset's successor on one class, in order.
    pub(super) fn successor(&mut self, graph: &Graph<'_>, members: &[u32], class: usize) -> &[u32] {
        self.members.clear();
        members.iter().for_each(|&member| self.members.extend(graph.targets(member, class)));
        self.marks.close(graph, &mut self.members);
        &self.members
    }

    /// Forgets what an expansion that stopped early has left behind.
    pub(super) fn clear(&mut self) {
        self.buckets.iter_mut().for_each(Vec::clear);
        self.targets.clear();
    }
}

/// Passes on the ε-closure of `targets`, and empties them.
#[inline(always)]
fn emit(
    graph: &Graph<'_>,
    packing: Packing,
    cell: usize,
    targets: &mut Vec<u32>,
    marks: &mut Marks,
    out: &mut SuccessorSink<'_>,
) -> Result<(), Halt> {
    out.group.work += EdgeWalk::work(0, targets.len());
    marks.close(graph, targets);
    out.group.work += EdgeWalk::work(if graph.epsilon.is_some() { targets.len() } else { 0 }, 0);
    out.push_list(cell, packing, targets.iter().copied())?;
    targets.clear();
    // Through ε-moves every class can reach every state, which is too much to keep for each.
    if graph.epsilon.is_some() && targets.capacity() > graph.size() / graph.class_count + 1024 {
        *targets = Vec::new();
    }
    Ok(())
}

/// On its own, this loop keeps everything in registers.
#[inline(never)]
fn scatter<'a>(buckets: &mut [Vec<u32>], rows: impl Iterator<Item = &'a [Edge]>) {
    for row in rows {
        for &(class, target) in row {
            buckets[class.index()].push(target.as_u32());
        }
    }
}
