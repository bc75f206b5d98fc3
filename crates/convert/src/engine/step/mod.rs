//! The successor step by itself, for searches that keep their own subsets: a lazy DFA, a random
//! walk, a construction on disk.
//!
//! It runs the same representations as the construction in memory. What goes in and comes out is a
//! [`key`], so a caller needs to know none of them.

mod key;

use std::fmt;
use std::sync::Arc;

pub use key::KEY_VERSION;
use key::KeyFormat;
use powerset_core::raw::SymbolClasses;
use powerset_core::{LabelId, Nfa, NfaStateId, StateSet};

use super::driver::Keys;
use super::graph::{Graph, Twins};
use super::sets::{
    Bits, Candidates, LANES, ListScratch, Lists, Representation, Slices, Sorted, Sources,
};
use crate::limits::Guard;
use crate::{Config, Error, Sets};

/// Finds the successors of subsets of one NFA. Threads share it, each with a [`StepScratch`].
///
/// A subset is given as its *key*: bytes that depend only on the NFA and the subset. The empty
/// subset has the empty key. Methods may panic on bytes that are not a key of this NFA.
pub struct Stepper<'a> {
    graph: Arc<Graph<'a>>,
    /// Set if `graph` has states that stand for several of the NFA's.
    twins: Option<Twins>,
    classes: SymbolClasses,
    format: KeyFormat,
    start: Vec<u8>,
    accepting: Vec<u8>,
    sets: Sets,
    lists: Lists<'a, u32>,
    /// `None` if the NFA is too large for bit slices.
    sliced: Option<(Bits, Sorted<u16>)>,
}

/// One thread's working memory for a [`Stepper`].
pub struct StepScratch {
    key: Vec<u8>,
    members: Vec<u32>,
    offsets: Vec<usize>,
    lists: (ListScratch<u32>, Staging<u32>),
    slices: Option<Slices>,
    bits: Staging<u64>,
    sorted: Staging<u16>,
}

/// Subsets in one representation, before and after a step.
#[derive(Default)]
struct Staging<U> {
    sources: Vec<U>,
    successors: Candidates<U>,
}

impl<'a> Stepper<'a> {
    /// Prepares `nfa`, under the limits and the [`Sets`] of `config`.
    ///
    /// # Errors
    /// If a limit is reached or the call is cancelled.
    pub fn new(nfa: &'a Nfa, config: &Config) -> Result<Self, Error> {
        config.run(|guard| Self::within(nfa, config.sets, guard))
    }

    /// [`new`](Self::new) as one step of a larger call, under that call's limits.
    pub(crate) fn within(nfa: &'a Nfa, sets: Sets, guard: &Guard) -> Result<Self, Error> {
        let (graph, classes) = Graph::from_nfa(nfa, guard)?;
        Self::of_graph(graph, classes, sets, guard)
    }

    /// A stepper that outlives `nfa`, for taking one step at a time.
    pub(crate) fn owning(nfa: &Nfa, guard: &Guard) -> Result<Self, Error> {
        let (graph, classes) = Graph::from_nfa(nfa, guard)?;
        Self::of_graph(graph.into_owned(guard)?, classes, Sets::Lists, guard)
    }

    fn of_graph(
        mut graph: Graph<'a>,
        classes: SymbolClasses,
        sets: Sets,
        guard: &Guard,
    ) -> Result<Self, Error> {
        let all = Vec::from_iter(0..graph.state_count() as u32);
        let twins = Twins::find(&graph, &all, guard)?.filter(|twins| twins.count() < all.len());
        if let Some(twins) = &twins {
            graph = twins.merge(&graph, guard)?;
        }
        guard.poll()?;
        let graph = Arc::new(graph);
        let format = KeyFormat::new(graph.state_count());
        let (mut members, mut start) = (graph.start_subset(), Vec::new());
        members.sort_unstable();
        format.write(&members, &mut start);
        let accepting = graph.accepting_bits().into_iter().flat_map(u64::to_le_bytes).collect();
        let sliced = if graph.state_count() <= 1 << 16 && sets != Sets::Lists {
            Some((Bits::new(&graph, false, guard)?, Sorted::new(&graph, false, guard)?))
        } else {
            None
        };
        let lists = Lists::new(Arc::clone(&graph), false);
        Ok(Self { graph, twins, classes, format, start, accepting, sets, lists, sliced })
    }

    /// The classes of the NFA's symbols, which are those of its DFA.
    pub fn classes(&self) -> &SymbolClasses {
        &self.classes
    }

    /// The number of classes.
    pub fn class_count(&self) -> usize {
        self.graph.class_count
    }

    /// The key of the start subset.
    pub fn start(&self) -> &[u8] {
        &self.start
    }

    /// No key has more bytes than this.
    pub fn max_key_len(&self) -> usize {
        self.format.bitset_len
    }

    /// Working memory for one thread.
    pub fn scratch(&self) -> StepScratch {
        let (key, members, offsets, bits, sorted) = Default::default();
        let lists = (self.lists.scratch(), Staging::default());
        StepScratch { key, members, offsets, lists, slices: None, bits, sorted }
    }

    /// Roughly the most that a [`scratch`](Self::scratch) grows to.
    pub fn scratch_bytes(&self) -> usize {
        let slices = self.sliced.as_ref().map_or(0, |(bits, _)| 4 * bits.scratch_bytes());
        self.lists.scratch_bytes() + 16 * self.graph.size() + slices + (64 << 10)
    }

    /// The key of the subset that `class` leads to, which is empty if there is no move.
    pub fn successor<'s>(
        &self,
        scratch: &'s mut StepScratch,
        key: &[u8],
        class: usize,
    ) -> &'s [u8] {
        let (lists, Staging { sources, successors }) = &mut scratch.lists;
        sources.clear();
        self.format.read(key, |member| sources.push(member));
        let members = self.lists.successor(lists, sources, class, successors);
        members.sort_unstable();
        self.format.write(members, &mut scratch.key);
        &scratch.key
    }

    /// Calls `visit` with the position in `keys`, the class and the key of each successor that is
    /// not empty, in no fixed order. Hundreds of keys at once cost far less than each alone.
    pub fn successors(
        &self,
        scratch: &mut StepScratch,
        keys: &[&[u8]],
        mut visit: impl FnMut(usize, usize, &[u8]),
    ) {
        let StepScratch { key, members, offsets, lists, slices, bits, sorted } = scratch;
        let (format, words) = (self.format, self.graph.words());
        for (first, keys) in (0..).step_by(LANES).zip(keys.chunks(LANES)) {
            match (self.choose(keys), &self.sliced) {
                (Sets::Bits, Some((sets, _))) => {
                    bits.sources.clear();
                    bits.sources.resize(keys.len() * words, 0);
                    for (key, words) in keys.iter().zip(bits.sources.chunks_exact_mut(words)) {
                        format.read_bits(key, words);
                    }
                    let slices = slices.get_or_insert_with(|| sets.scratch());
                    bits.expand(sets, slices, &[], keys.len(), |source, class, words| {
                        format.write_bits(words, members, key);
                        visit(first + source, class, key);
                    });
                }
                (Sets::SortedLists, Some((_, sets))) => {
                    sorted.sources.clear();
                    offsets.clear();
                    offsets.push(0);
                    for key in keys {
                        format.read(key, |member| sorted.sources.push(member as u16));
                        offsets.push(sorted.sources.len());
                    }
                    let slices = slices.get_or_insert_with(|| sets.scratch());
                    sorted.expand(sets, slices, offsets, keys.len(), |source, class, members| {
                        format.write(members, key);
                        visit(first + source, class, key);
                    });
                }
                _ => {
                    let (scratch, lists) = &mut *lists;
                    for (source, source_key) in (first..).zip(keys) {
                        lists.sources.clear();
                        format.read(source_key, |member| lists.sources.push(member));
                        let offsets = [0, lists.sources.len()];
                        lists.expand(&self.lists, scratch, &offsets, 1, |_, class, members| {
                            members.sort_unstable();
                            format.write(members, key);
                            visit(source, class, key);
                        });
                    }
                }
            }
        }
    }

    /// The representation that should expand these keys most cheaply.
    fn choose(&self, keys: &[&[u8]]) -> Sets {
        if self.sets != Sets::Auto || self.sliced.is_none() {
            return self.sets;
        }
        let graph = &self.graph;
        let (mut members, mut edges) = (0, 0);
        self.format.read(keys[keys.len() / 2], |member| {
            members += keys.len();
            edges += keys.len() * graph.edges(member).len();
        });
        let all_edges = graph.moves.items.len() + graph.class_count * graph.epsilon_count();
        let (sets, words) = if graph.words() <= 2 || members * 16 > keys.len() * graph.state_count()
        {
            (Sets::Bits, graph.words() * (graph.class_count + 1))
        } else if graph.epsilon.is_some() {
            (Sets::SortedLists, graph.words() * (graph.class_count + 1))
        } else {
            (Sets::SortedLists, graph.words() + graph.target_words())
        };
        // Lists have to be sorted afterwards.
        let by_lists = Lists::<u32>::work(members, 3 * edges);
        if Slices::work(words, all_edges) < by_lists { sets } else { Sets::Lists }
    }

    /// Whether the subset has an accepting member.
    pub fn is_accepting(&self, key: &[u8]) -> bool {
        if key.len() == self.format.bitset_len {
            return key.iter().zip(&self.accepting).any(|(bits, accepting)| bits & accepting != 0);
        }
        let mut accepts = false;
        self.format.read(key, |member| accepts |= self.graph.accepting[member as usize]);
        accepts
    }

    /// Replaces `labels` by those of the subset, in order and under the NFA's label mode.
    pub fn labels(&self, key: &[u8], labels: &mut Vec<LabelId>) {
        labels.clear();
        if let Some(labelling) = &self.graph.labelling {
            let mut labelled = smallvec::SmallVec::<[usize; 16]>::new();
            self.format.read(key, |member| {
                if labelling.set_index(member as usize) != 0 {
                    labelled.push(member as usize);
                }
            });
            labelling.merge(labelled, labels);
        }
    }

    /// The size of the subset. States that are always in the same subsets may count as one.
    pub fn member_count(&self, key: &[u8]) -> usize {
        let mut count = 0;
        self.format.read(key, |_| count += 1);
        count
    }

    /// The NFA states in the subset.
    pub fn subset(&self, key: &[u8]) -> StateSet {
        let mut members = Vec::new();
        self.format.read(key, |member| members.push(member));
        if let Some(twins) = &self.twins {
            members = twins.originals(&members);
            members.sort_unstable();
        }
        members.into_iter().map(NfaStateId::new).collect()
    }

    /// Replaces `key` by that of a reachable subset, given its NFA states in any order.
    pub(crate) fn key_of(&self, mut states: Vec<u32>, key: &mut Vec<u8>) {
        match &self.twins {
            Some(twins) => states = twins.merged(&states),
            None => states.sort_unstable(),
        }
        self.format.write(&states, key);
    }
}

impl<U> Staging<U> {
    /// Calls `visit` with the source, the class and the subset of each successor.
    #[inline]
    fn expand<R: Representation<Unit = U>>(
        &mut self,
        sets: &R,
        scratch: &mut R::Scratch,
        offsets: &[usize],
        count: usize,
        mut visit: impl FnMut(usize, usize, &mut [U]),
    ) where
        U: Copy,
    {
        let keys = Keys::new(&self.sources, sets.key_len(), offsets);
        let (sources, mut step) = (Sources { keys, first: 0, count }, 0);
        while sets.successors(scratch, sources, &mut step, &mut self.successors) {
            let Candidates { items, units, .. } = &mut self.successors;
            for item in items {
                visit(item.source as usize, item.class as usize, &mut units[item.key.clone()]);
            }
        }
    }
}

impl fmt::Debug for Stepper<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stepper").field("classes", &self.class_count()).finish_non_exhaustive()
    }
}

impl fmt::Debug for StepScratch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StepScratch").finish_non_exhaustive()
    }
}
