//! Sorted lists of a few members, with the successors on sixteen classes merged at once.
//!
//! An NFA state's edges are stored as *layers*: vectors with one target, or none, for each class. A
//! deterministic state has one. Stacking the layers of a subset's members gives a column of targets
//! for each class, and minimum and maximum instructions sort all columns side by side, with no
//! branch on any target. With fewer classes, several subsets share a vector.

use std::array::from_fn;
use std::ops::Range;

use powerset_core::Budget;

use super::columns::{COLUMNS, NONE, PER_PASS, Vector, take_least};
use super::successors::{Halt, Successor, SuccessorSink};
use crate::engine::cpu;
use crate::engine::graph::Graph;
use crate::engine::key::{KeyHasher, Keys};
use crate::{Error, Reservation};

/// Layers are picked for this many subsets at a time, and requested this many ahead of their use.
const SOURCES: usize = 64;
const LOOKAHEAD: usize = 24;

pub(super) struct ListTable {
    class_count: usize,
    /// The entries in a layer: a power of two up to [`COLUMNS`], or a multiple of that.
    stride: usize,
    /// By a state's number in a key, its first layer and how many it has. Number 0 has none.
    layers_of: Vec<(u32, u32)>,
    targets: Vec<u16>,
    _memory: Reservation,
}

#[derive(Default)]
pub(super) struct ListTableScratch {
    picked: Picked,
    stack: Vec<Vector>,
}

/// The layers of the members of some subsets, end to end.
#[derive(Default)]
struct Picked {
    layers: Vec<u32>,
    /// How many come before each word of the keys.
    before: Vec<u32>,
}

impl ListTable {
    /// For a graph that has no ε-moves, and whose states are numbered in 16 bits.
    pub(super) fn new(graph: &Graph<'_>, budget: &Budget) -> Result<Self, Error> {
        let (class_count, stride) = (graph.class_count, Self::stride(graph));
        let _memory = budget.reserve(Self::bytes(graph, graph.layer_count()))?;
        let (mut layers_of, mut targets) = (vec![(0, 0)], vec![NONE; graph.layer_count() * stride]);
        let mut first = 0;
        for state in 0..graph.state_count() as u32 {
            let (mut previous, mut layer, mut count) = (None, 0, 0);
            for &(class, target) in graph.edges(state) {
                layer = if previous.replace(class) == Some(class) { layer + 1 } else { 0 };
                targets[(first + layer) * stride + class.index()] = target.as_u32() as u16;
                count = count.max(layer + 1);
            }
            layers_of.push((first as u32, count as u32));
            first += count;
        }
        Ok(Self { class_count, stride, layers_of, targets, _memory })
    }

    fn stride(graph: &Graph<'_>) -> usize {
        match graph.class_count {
            few @ ..=COLUMNS => few.next_power_of_two().max(2),
            many => many.next_multiple_of(COLUMNS),
        }
    }

    /// The size of the table if the graph has this many layers.
    pub(super) fn bytes(graph: &Graph<'_>, layers: usize) -> usize {
        layers * Self::stride(graph) * size_of::<u16>() + graph.state_count() * 8
    }

    /// Roughly the cycles for a subset with this many layers, whose successors have this many members.
    pub(super) fn work(graph: &Graph<'_>, layers: usize, members: usize) -> u64 {
        let stride = Self::stride(graph);
        // A vector takes as long as its longest column.
        let tallest = if stride < COLUMNS { layers + layers / 2 } else { layers };
        let passes = tallest.min(members + members / 2).div_ceil(PER_PASS);
        let vector = 100 + passes * (70 + 4 * tallest);
        (50 + layers * (4 + 2 * stride.div_ceil(COLUMNS)) + vector * stride / COLUMNS) as u64
    }

    pub(super) fn expand(
        &self,
        scratch: &mut ListTableScratch,
        sources: Keys<'_>,
        out: &mut SuccessorSink<'_>,
    ) -> Result<(), Halt> {
        cpu::vectorized(
            #[inline(always)]
            || {
                for first in (0..sources.count()).step_by(SOURCES) {
                    let sources = sources.slice(first..sources.count().min(first + SOURCES));
                    self.pick(sources, &mut scratch.picked);
                    match self.stride {
                        2 => self.expand_side_by_side::<2>(scratch, first, sources, out),
                        4 => self.expand_side_by_side::<4>(scratch, first, sources, out),
                        8 => self.expand_side_by_side::<8>(scratch, first, sources, out),
                        _ => self.expand_each(scratch, first, sources, out),
                    }?;
                }
                Ok(())
            },
        )
    }

    /// One subset takes one vector or more.
    #[inline(always)]
    fn expand_each(
        &self,
        ListTableScratch { picked, stack }: &mut ListTableScratch,
        first: usize,
        sources: Keys<'_>,
        out: &mut SuccessorSink<'_>,
    ) -> Result<(), Halt> {
        let (vectors, per_layer) = (self.targets.as_chunks::<COLUMNS>().0, self.stride / COLUMNS);
        for source in 0..sources.count() {
            let own = picked.range(sources, source);
            let (layers, upcoming) =
                (&picked.layers[own.clone()], &picked.layers[own.start + LOOKAHEAD..]);
            if stack.len() < layers.len() {
                stack.resize(layers.len(), [NONE; COLUMNS]);
            }
            let stack = &mut stack[..layers.len()];
            for part in 0..per_layer {
                for ((row, &layer), &ahead) in stack.iter_mut().zip(layers).zip(upcoming) {
                    cpu::prefetch(vectors, ahead as usize * per_layer + part);
                    *row = vectors[layer as usize * per_layer + part];
                }
                let first_cell = ((first + source) * self.class_count + part * COLUMNS) as u32;
                merge(stack, from_fn(|column| first_cell + column as u32), out);
            }
            out.flush_if_full()?;
        }
        Ok(())
    }

    /// Each subset takes `STRIDE` columns of a vector.
    #[inline(always)]
    fn expand_side_by_side<const STRIDE: usize>(
        &self,
        ListTableScratch { picked, stack }: &mut ListTableScratch,
        first: usize,
        sources: Keys<'_>,
        out: &mut SuccessorSink<'_>,
    ) -> Result<(), Halt> {
        let parts = self.targets.as_chunks::<STRIDE>().0;
        let cells: [u32; COLUMNS] =
            from_fn(|column| (column / STRIDE * self.class_count + column % STRIDE) as u32);
        for leftmost in (0..sources.count()).step_by(COLUMNS / STRIDE) {
            let sharing = leftmost..sources.count().min(leftmost + COLUMNS / STRIDE);
            let tallest = sharing.clone().map(|source| picked.range(sources, source).len()).max();
            stack.clear();
            stack.resize(tallest.unwrap_or(0), [NONE; COLUMNS]);
            for (place, source) in (0..COLUMNS / STRIDE).zip(sharing) {
                for (row, &layer) in
                    stack.iter_mut().zip(&picked.layers[picked.range(sources, source)])
                {
                    row.as_chunks_mut::<STRIDE>().0[place] = parts[layer as usize];
                }
            }
            let first_cell = ((first + leftmost) * self.class_count) as u32;
            merge(stack, from_fn(|column| first_cell + cells[column]), out);
            out.flush_if_full()?;
        }
        Ok(())
    }

    /// One loop over all words, in which no length has to be predicted.
    #[inline(always)]
    fn pick(&self, sources: Keys<'_>, Picked { layers, before }: &mut Picked) {
        /// This many are written for any member.
        const BURST: usize = 8;
        let (words, mut len) = (sources.words_of(0..sources.count()), 0);
        before.resize(words.len() + 1, 0);
        layers.resize(layers.len().max(LOOKAHEAD), 0);
        for (&word, after) in words.iter().zip(&mut before[1..]) {
            let members: [_; PER_PASS] =
                from_fn(|at| self.layers_of[(word >> (16 * at)) as u16 as usize]);
            let most =
                len + LOOKAHEAD + members.iter().map(|&(_, count)| count as usize).sum::<usize>();
            if layers.len() < most {
                layers.resize(2 * most, 0);
            }
            let layers = &mut layers[..];
            for (first, count) in members {
                layers[len..len + BURST]
                    .copy_from_slice(&from_fn::<_, BURST, _>(|at| first + at as u32));
                for at in BURST..count as usize {
                    layers[len + at] = first + at as u32;
                }
                len += count as usize;
            }
            *after = len as u32;
        }
    }
}

impl Picked {
    #[inline(always)]
    fn range(&self, sources: Keys<'_>, source: usize) -> Range<usize> {
        let before =
            |source: usize| self.before[sources.starts[source] - sources.starts[0]] as usize;
        before(source)..before(source + 1)
    }
}

/// Makes a successor of each column of `stack` that has a target.
#[inline(always)]
fn merge(mut stack: &mut [Vector], cells: [u32; COLUMNS], out: &mut SuccessorSink<'_>) {
    let most_words = stack.len().div_ceil(PER_PASS);
    let (start, hasher, mut work) = (out.group.word_count, out.hasher, 100);
    let (list, words) = out.group.room(COLUMNS, COLUMNS * most_words);
    let (mut sums, mut lens) = ([0_u64; COLUMNS], [0_u16; COLUMNS]);
    for at in 0..most_words {
        work += 70 + 6 * stack.len();
        let (least, is_any_left) = take_least(stack);
        // A pass fills one word of each key. Adding one turns no target into the zero that pads it.
        let packed: [u64; COLUMNS] = from_fn(|column| {
            let number =
                |place: usize| u64::from(least[place][column].wrapping_add(1)) << (16 * place);
            number(0) | number(1) | number(2) | number(3)
        });
        let salt = hasher.salt(at);
        for column in 0..COLUMNS {
            let term = KeyHasher::term(packed[column], salt);
            sums[column] = sums[column].wrapping_add(if packed[column] == 0 { 0 } else { term });
        }
        lens = from_fn(|column| lens[column] + u16::from(least[0][column] != NONE));
        for (column, word) in packed.into_iter().enumerate() {
            words[column * most_words + at] = word;
        }
        if !is_any_left {
            break;
        }
        stack = &mut stack[PER_PASS..];
    }
    let (list, mut count) = (&mut list[..COLUMNS], 0);
    for column in 0..COLUMNS {
        list[count % COLUMNS] = Successor {
            cell: cells[column],
            hash: KeyHasher::finish(sums[column]),
            start: (start + column * most_words) as u32,
            len: lens[column].into(),
        };
        count += usize::from(lens[column] != 0);
    }
    out.group.count += count;
    out.group.word_count += COLUMNS * most_words;
    out.group.work += work as u64;
}
