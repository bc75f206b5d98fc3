//! Subsets as lists of their members, for NFAs whose subsets hold a small share of the states.
//!
//! The lists are not sorted, since sorting would cost more than all the rest. The hash is a sum, so
//! it ignores order, and two lists are compared by marking the members of one.

use std::marker::PhantomData;
use std::sync::Arc;

use powerset_core::raw::Rows;
use smallvec::SmallVec;

use super::member::{Member, holds_any, room};
use super::{Candidate, Candidates, GROUP, Representation, Sources, finish_hash, random_seed};
use crate::engine::graph::Edge;
use crate::engine::{Graph, cpu};

/// A group ends early once its keys have this many members.
const GROUP_MEMBERS: usize = 1 << 14;
/// An NFA with more edges than this does not stay in the caches beside the search.
const CACHED_EDGES: usize = 1 << 15;
/// How many members ahead the edges of such an NFA are requested.
const LOOKAHEAD: usize = 16;

pub(in crate::engine) struct Lists<'a, M> {
    graph: Arc<Graph<'a>>,
    accepting: Vec<u64>,
    complete: bool,
    seed: u64,
    member: PhantomData<M>,
}

pub(in crate::engine) struct Scratch<M> {
    /// The targets of one subset, by class and with repeats.
    buckets: Vec<Vec<M>>,
    /// The edges of a subset that has too few for visiting every bucket to pay.
    few_edges: SmallVec<[Edge; 16]>,
    builder: Builder,
}

/// What it takes to turn targets into a key.
struct Builder {
    marks: Marks,
    /// Where the next key goes.
    end: usize,
    /// The classes of the source that earlier groups took.
    classes_done: usize,
    /// The class at which the group became full, if it did so in the middle of a source.
    stopped_at: Option<usize>,
}

/// A set of states that is emptied in constant time.
struct Marks {
    stamps: Vec<u16>,
    current: u16,
}

impl Marks {
    /// Empties the set. Its members are then the states whose stamp is the returned one.
    #[inline(always)]
    fn clear(&mut self) -> (&mut [u16], u16) {
        if self.current == u16::MAX {
            self.stamps.fill(0);
            self.current = 0;
        }
        self.current += 1;
        (&mut self.stamps, self.current)
    }
}

impl<'a, M: Member> Lists<'a, M> {
    pub(in crate::engine) fn new(graph: Arc<Graph<'a>>, complete: bool) -> Self {
        let accepting = graph.accepting_bits();
        Self { graph, accepting, complete, seed: random_seed(), member: PhantomData }
    }

    /// Roughly the cycles that it takes to visit this many members and edges.
    pub(in crate::engine) fn work(members: usize, edges: usize) -> u64 {
        (members * 16 + edges * 9) as u64
    }

    /// The members of one subset's successor on one class, in any order.
    pub(in crate::engine) fn successor<'o>(
        &self,
        scratch: &mut Scratch<M>,
        members: &[M],
        class: usize,
        out: &'o mut Candidates<M>,
    ) -> &'o mut [M] {
        let Scratch { buckets, builder, .. } = scratch;
        let targets = &mut buckets[class];
        for &member in members {
            let edges = self.graph.edges(member.into());
            let from_class = &edges[edges.partition_point(|edge| edge.0.index() < class)..];
            let on_class = from_class.iter().take_while(|edge| edge.0.index() == class);
            targets.extend(on_class.map(|edge| M::narrow(edge.1.as_u32())));
        }
        out.items.clear();
        (out.work, builder.end) = (0, 0);
        self.emit(builder, 0, class, targets.drain(..), false, out);
        &mut out.units[..builder.end]
    }

    /// A member's term of the hash.
    #[inline(always)]
    fn term(&self, member: M) -> u64 {
        let spread = (member.index() as u64 ^ self.seed).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        spread ^ spread >> 31
    }

    #[inline(always)]
    fn sum(&self, members: &[M]) -> u64 {
        members.iter().fold(0, |sum, &member| sum.wrapping_add(self.term(member)))
    }

    /// `upcoming` holds the `len` members of the source, and then those of the sources after it.
    #[inline(always)]
    fn expand(
        &self,
        scratch: &mut Scratch<M>,
        source: usize,
        upcoming: &[M],
        len: usize,
        out: &mut Candidates<M>,
    ) {
        let Scratch { buckets, few_edges, builder } = scratch;
        let (offsets, edges) = (&self.graph.moves.offsets[..], &self.graph.moves.items[..]);
        if edges.len() > CACHED_EDGES {
            for ahead in upcoming.windows(LOOKAHEAD).skip(LOOKAHEAD).take(len) {
                cpu::prefetch(offsets, ahead[LOOKAHEAD - 1].index());
                cpu::prefetch(edges, offsets[ahead[0].index()]);
            }
        }
        let members = &upcoming[..len];
        let rows = members
            .iter()
            .map(move |member| &edges[offsets[member.index()]..offsets[member.index() + 1]]);
        out.work += Self::work(len, 0);
        let few = buckets.len() / 4;
        if !self.complete
            && (len == 1 || (len <= few && rows.clone().map(<[Edge]>::len).sum::<usize>() <= few))
        {
            let sorted = if len == 1 {
                self.graph.edges(members[0].into())
            } else {
                few_edges.clear();
                rows.for_each(|row| few_edges.extend(row.iter().copied()));
                few_edges.sort_unstable();
                few_edges.dedup();
                few_edges
            };
            for edges in sorted.chunk_by(|left, right| left.0 == right.0) {
                let targets = edges.iter().map(|(_, target)| M::narrow(target.as_u32()));
                self.emit(builder, source, edges[0].0.index(), targets, true, out);
            }
            return;
        }
        scatter(buckets, rows);
        self.emit_buckets(buckets, builder, source, out);
    }

    #[inline(never)]
    fn emit_buckets(
        &self,
        buckets: &mut [Vec<M>],
        builder: &mut Builder,
        source: usize,
        out: &mut Candidates<M>,
    ) {
        for (class, bucket) in buckets.iter_mut().enumerate() {
            if self.complete || !bucket.is_empty() {
                // Looking is cheaper than a cache miss for each mark.
                let distinct = M::IS_FAR && bucket.is_sorted_by(|left, right| left < right);
                self.emit(builder, source, class, bucket.iter().copied(), distinct, out);
                bucket.clear();
            }
        }
    }

    /// Adds the candidate whose members are the ε-closure of `targets`.
    #[inline(always)]
    fn emit(
        &self,
        builder: &mut Builder,
        source: usize,
        class: usize,
        targets: impl ExactSizeIterator<Item = M>,
        distinct: bool,
        out: &mut Candidates<M>,
    ) {
        let start = builder.end;
        // Through ε-moves every class can reach every state, which is too much for one group.
        if self.graph.epsilon.is_some() {
            if start > GROUP_MEMBERS + self.graph.size() {
                builder.stopped_at.get_or_insert(class);
            }
            if class < builder.classes_done || builder.stopped_at.is_some() {
                return;
            }
        }
        out.work += Self::work(0, targets.len());
        let room = room(&mut out.units, start, targets.len());
        let (len, mut sum) = if distinct && self.graph.epsilon.is_none() {
            room.iter_mut().zip(targets).for_each(|(unit, target)| *unit = target);
            (room.len(), self.sum(room))
        } else {
            let (stamps, stamp) = builder.marks.clear();
            self.copy_unmarked(room, targets, stamps, stamp)
        };
        builder.end += len;
        if let Some(epsilon) = &self.graph.epsilon {
            sum = sum.wrapping_add(self.close(epsilon, builder, start, out));
        }
        out.items.push(Candidate::new(source, class, finish_hash(sum), start..builder.end));
    }

    /// Closes the key at `start`, whose members are marked. Returns the hash terms that it adds.
    #[inline(never)]
    fn close(
        &self,
        epsilon: &Rows<u32>,
        builder: &mut Builder,
        start: usize,
        out: &mut Candidates<M>,
    ) -> u64 {
        let Builder { marks, end, .. } = builder;
        let (mut next, mut sum) = (start, 0_u64);
        while next < *end {
            let targets = epsilon.row(out.units[next].index()).iter().map(|&to| M::narrow(to));
            out.work += Self::work(1, targets.len());
            let room = room(&mut out.units, *end, targets.len());
            let (added, terms) =
                self.copy_unmarked(room, targets, &mut marks.stamps, marks.current);
            (next, *end, sum) = (next + 1, *end + added, sum.wrapping_add(terms));
        }
        sum
    }

    /// Copies and marks the `states` that are not marked yet. Returns their count and hash terms.
    #[inline(always)]
    fn copy_unmarked(
        &self,
        room: &mut [M],
        states: impl Iterator<Item = M>,
        stamps: &mut [u16],
        stamp: u16,
    ) -> (usize, u64) {
        let (mut len, mut sum) = (0, 0_u64);
        for state in states {
            // Whether a state is new cannot be predicted, so nothing branches on it.
            let is_new = std::mem::replace(&mut stamps[state.index()], stamp) != stamp;
            room[len] = state;
            len += usize::from(is_new);
            sum = sum.wrapping_add(std::hint::select_unpredictable(is_new, self.term(state), 0));
        }
        (len, sum)
    }
}

/// On its own, this loop keeps everything in registers.
#[inline(never)]
fn scatter<'a, M: Member>(buckets: &mut [Vec<M>], rows: impl Iterator<Item = &'a [Edge]>) {
    for row in rows {
        for &(class, target) in row {
            buckets[class.index()].push(M::narrow(target.as_u32()));
        }
    }
}

impl<M: Member> Representation for Lists<'_, M> {
    type Unit = M;
    type Scratch = Scratch<M>;

    fn scratch(&self) -> Scratch<M> {
        let marks = Marks { stamps: vec![0; self.graph.state_count()], current: 0 };
        let builder = Builder { marks, end: 0, classes_done: 0, stopped_at: None };
        Scratch {
            buckets: vec![Vec::new(); self.graph.class_count],
            few_edges: SmallVec::new(),
            builder,
        }
    }

    fn scratch_bytes(&self) -> usize {
        self.graph.state_count() * size_of::<u16>() + self.graph.class_count * size_of::<Vec<M>>()
    }

    fn encode(&self, members: Vec<u32>) -> (u32, Vec<M>) {
        let key: Vec<M> = members.into_iter().map(M::narrow).collect();
        (finish_hash(self.sum(&key)), key)
    }

    fn decode(&self, key: &[M]) -> Vec<u32> {
        key.iter().map(|&member| member.into()).collect()
    }

    #[inline]
    fn is_accepting(&self, key: &[M]) -> bool {
        holds_any(&self.accepting, key)
    }

    #[inline(always)]
    fn same(&self, scratch: &mut Scratch<M>, left: &[M], right: &[M]) -> bool {
        if left.len() != right.len() {
            return false;
        }
        // Lists that come from similar subsets tend to begin alike.
        let Some(differs) = left.iter().zip(right).position(|(left, right)| left != right) else {
            return true;
        };
        let (stamps, stamp) = scratch.builder.marks.clear();
        left[differs..].iter().for_each(|member| stamps[member.index()] = stamp);
        right[differs..].iter().all(|member| stamps[member.index()] == stamp)
    }

    fn successors(
        &self,
        scratch: &mut Scratch<M>,
        sources: Sources<'_, M>,
        step: &mut usize,
        out: &mut Candidates<M>,
    ) -> bool {
        if *step == sources.count {
            return false;
        }
        out.items.clear();
        (out.work, scratch.builder.end) = (0, 0);
        let mut upcoming = sources.keys.run(sources.first + *step, sources.count - *step);
        while *step < sources.count
            && out.items.len() < GROUP
            && scratch.builder.end < GROUP_MEMBERS
        {
            let len = sources.key(*step).len();
            self.expand(scratch, *step, upcoming, len, out);
            let stopped_at = scratch.builder.stopped_at.take();
            scratch.builder.classes_done = stopped_at.unwrap_or(0);
            if stopped_at.is_some() {
                break;
            }
            upcoming = &upcoming[len..];
            *step += 1;
        }
        true
    }
}
