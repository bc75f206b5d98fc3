//! Bitsets of a few members of a small NFA, with the successors on all classes found at once.
//!
//! Each NFA state has a row that holds its ε-closed successors, as a bitset for each class. The OR of
//! the members' rows is then the keys of all successors, end to end.

use powerset_core::Budget;
use powerset_core::raw::bits::ones;

use super::successors::{Halt, Successor, SuccessorSink};
use crate::engine::cpu;
use crate::engine::graph::Graph;
use crate::engine::key::Keys;
use crate::{Error, Reservation};

/// The words of a row that are summed in registers.
const STRIPE: usize = 16;

pub(super) struct BitTable {
    class_count: usize,
    key_len: usize,
    stripes: usize,
    /// The rows, from the first word that begins a cache line.
    words: Vec<u64>,
    skew: usize,
    _memory: Reservation,
}

impl BitTable {
    pub(super) fn new(graph: &Graph<'_>, budget: &Budget) -> Result<Self, Error> {
        let (key_len, stripes) = (graph.words(), Self::stripes(graph));
        let _memory = budget.reserve(Self::bytes(graph) + graph.state_count() * key_len * 8)?;
        let mut closures = vec![0; graph.state_count() * key_len];
        (0..graph.state_count())
            .for_each(|state| closures[state * key_len + state / 64] = 1 << (state % 64));
        for (from, to) in graph.epsilon_order().into_iter().rev() {
            for word in 0..key_len {
                closures[from as usize * key_len + word] |= closures[to as usize * key_len + word];
            }
        }
        let mut words = vec![0_u64; Self::bytes(graph) / 8 + 8];
        let skew = words.as_ptr().addr().wrapping_neg() % 64 / 8;
        for (source, class, target) in graph.all_edges() {
            let key =
                &mut words[skew + source as usize * stripes * STRIPE + class.index() * key_len..];
            let closure = &closures[target as usize * key_len..][..key_len];
            key.iter_mut().zip(closure).for_each(|(word, bits)| *word |= bits);
        }
        Ok(Self { class_count: graph.class_count, key_len, stripes, words, skew, _memory })
    }

    fn stripes(graph: &Graph<'_>) -> usize {
        (graph.class_count * graph.words()).div_ceil(STRIPE)
    }

    pub(super) fn bytes(graph: &Graph<'_>) -> usize {
        graph.state_count().saturating_mul(Self::stripes(graph) * STRIPE * 8)
    }

    /// Roughly the cycles for a subset with this many members.
    pub(super) fn work(graph: &Graph<'_>, members: usize) -> u64 {
        let per_stripe = 4 + Self::bytes(graph).min(1 << 21) / (1 << 18);
        let keys = graph.class_count * (4 + 2 * graph.words());
        (20 + 12 * graph.words()
            + members * 3
            + Self::stripes(graph) * (10 + members * per_stripe)
            + keys) as u64
    }

    pub(super) fn expand(
        &self,
        rows: &mut Vec<u32>,
        sources: Keys<'_>,
        out: &mut SuccessorSink<'_>,
    ) -> Result<(), Halt> {
        cpu::vectorized(
            #[inline(always)]
            || match self.key_len {
                1 => self.expand_keys_of(1, rows, sources, out),
                2 => self.expand_keys_of(2, rows, sources, out),
                3 => self.expand_keys_of(3, rows, sources, out),
                4 => self.expand_keys_of(4, rows, sources, out),
                5 => self.expand_keys_of(5, rows, sources, out),
                len => self.expand_keys_of(len, rows, sources, out),
            },
        )
    }

    #[inline(always)]
    fn expand_keys_of(
        &self,
        len: usize,
        rows: &mut Vec<u32>,
        sources: Keys<'_>,
        out: &mut SuccessorSink<'_>,
    ) -> Result<(), Halt> {
        let Self { class_count, stripes, .. } = *self;
        let table = self.words[self.skew..].as_chunks::<STRIPE>().0;
        rows.resize(len * 64, 0);
        for (source, key) in sources.words.chunks_exact(len).enumerate() {
            let mut members = 0;
            for (word, &bits) in key.iter().enumerate() {
                for bit in ones(bits) {
                    rows[members] = ((word * 64 + bit) * stripes) as u32;
                    members += 1;
                }
            }
            let (start, hasher) = (out.group.word_count, out.hasher);
            let (list, words) = out.group.room(class_count, stripes * STRIPE);
            for (stripe, union) in words.as_chunks_mut::<STRIPE>().0.iter_mut().enumerate() {
                let mut sum = [0; STRIPE];
                for &row in &rows[..members] {
                    let part = &table[row as usize + stripe];
                    for at in 0..STRIPE {
                        sum[at] |= part[at];
                    }
                }
                *union = sum;
            }
            let mut count = 0;
            for (class, key) in words[..class_count * len].chunks_exact(len).enumerate() {
                list[count] = Successor {
                    cell: (source * class_count + class) as u32,
                    hash: hasher.hash(key),
                    start: (start + class * len) as u32,
                    len: len as u32,
                };
                count += usize::from(key.iter().fold(0, |any, word| any | word) != 0);
            }
            out.group.count += count;
            out.group.word_count += stripes * STRIPE;
            out.group.work +=
                (40 + stripes * (10 + 4 * members) + class_count * (4 + 2 * len)) as u64;
            out.flush_if_full()?;
        }
        Ok(())
    }
}
