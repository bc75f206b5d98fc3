//! The successor step by itself, for searches that keep their own subsets: a lazy DFA, a random
//! walk, a construction on disk.
//!
//! It runs the same representations as the construction in memory. What goes in and comes out is a
//! key of [`bytes`], so a caller needs to know none of them.

mod bytes;

use std::fmt;
use std::sync::Arc;

pub use bytes::KEY_VERSION;
use bytes::KeyFormat;
use powerset_core::raw::SymbolClasses;
use powerset_core::{Budget, LabelId, Nfa, NfaStateId, StateSet};

use super::graph::{BackwardEquivalence, Graph};
use super::key::Keys;
use super::sets::{
    AverageSubset, Expander, ExpanderScratch, LANES, Representation, SuccessorSink, Successors,
};
use crate::{Config, Error, Sets};

/// Finds the successors of subsets of one NFA. Threads share it, each with a [`StepScratch`].
///
/// A subset is given as its *key*: bytes that depend only on the NFA and the subset. The empty
/// subset has the empty key. Methods may panic on bytes that are not a key of this NFA.
pub struct Stepper<'a> {
    graph: Arc<Graph<'a>>,
    /// Set if `graph` has states that stand for several of the NFA's.
    equivalence: Option<BackwardEquivalence>,
    classes: SymbolClasses,
    format: KeyFormat,
    start: Vec<u8>,
    accepting: Vec<u8>,
    /// The first needs no tables.
    expanders: Vec<Expander<'a>>,
    is_forced: bool,
}

/// One thread's working memory for a [`Stepper`].
#[derive(Default)]
pub struct StepScratch {
    key: Vec<u8>,
    members: Vec<u32>,
    /// The sources, in the form that the chosen expander takes.
    words: Vec<u64>,
    starts: Vec<usize>,
    expanding: ExpanderScratch,
    group: Successors,
}

/// A few sources are not worth choosing an expander for.
const FEW_SOURCES: usize = 8;

impl<'a> Stepper<'a> {
    /// Prepares `nfa`, under the limits and the [`Sets`] of `config`.
    ///
    /// # Errors
    /// If a limit is reached or the call is cancelled.
    pub fn new(nfa: &'a Nfa, config: &Config) -> Result<Self, Error> {
        config.run(|budget| Self::within(nfa, config.sets, budget))
    }

    /// [`new`](Self::new) as one step of a larger call, under that call's limits.
    pub(crate) fn within(nfa: &'a Nfa, sets: Sets, budget: &Budget) -> Result<Self, Error> {
        let (graph, classes) = Graph::from_nfa(nfa, budget)?;
        Self::of_graph(graph, classes, Representation::allowed_by(sets), budget)
    }

    /// A stepper that outlives `nfa`, for taking one step at a time.
    pub(crate) fn owning(nfa: &Nfa, budget: &Budget) -> Result<Self, Error> {
        let (graph, classes) = Graph::from_nfa(nfa, budget)?;
        Self::of_graph(graph.into_owned(budget)?, classes, &[], budget)
    }

    fn of_graph(
        mut graph: Graph<'a>,
        classes: SymbolClasses,
        allowed: &[Representation],
        budget: &Budget,
    ) -> Result<Self, Error> {
        let all = Vec::from_iter(0..graph.state_count() as u32);
        let equivalence = BackwardEquivalence::find(&graph, &all, budget)?
            .filter(|equivalence| equivalence.count() < all.len());
        if let Some(equivalence) = &equivalence {
            graph = equivalence.merge(&graph, budget)?;
        }
        budget.poll()?;
        let graph = Arc::new(graph);
        let format = KeyFormat::new(graph.state_count());
        let (mut members, mut start) = (graph.start_subset(), Vec::new());
        members.sort_unstable();
        format.write(&members, &mut start);
        let accepting = graph.accepting_bits().into_iter().flat_map(u64::to_le_bytes).collect();
        let mut expanders =
            vec![Expander::new(Arc::clone(&graph), Representation::EdgeWalk, budget)?];
        for &representation in allowed {
            // Containers would pile up without bound. And the memory is the caller's, so tables and
            // slices get little of it: their price in cycles is above their size in bytes.
            let is_extra =
                !matches!(representation, Representation::EdgeWalk | Representation::Roaring);
            let is_small = graph.state_count() < 1 << 16
                && representation.setup_price(&graph) <= budget.room() as u64 / 4;
            if is_extra && is_small && representation.suits(&graph) {
                expanders.push(Expander::new(Arc::clone(&graph), representation, budget)?);
            }
        }
        let is_forced = allowed != Representation::allowed_by(Sets::Auto);
        Ok(Self { graph, equivalence, classes, format, start, accepting, expanders, is_forced })
    }

    /// The classes of the NFA's symbols, which are those of its DFA.
    pub fn classes(&self) -> &SymbolClasses {
        &self.classes
    }

    /// The number of classes.
    #[inline]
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
        StepScratch::default()
    }

    /// Roughly the most that a [`scratch`](Self::scratch) grows to.
    pub fn scratch_bytes(&self) -> usize {
        let most = self.expanders.iter().map(Expander::scratch_bytes).max().unwrap_or(0);
        2 * most + 16 * self.graph.size() + (64 << 10)
    }

    /// The key of the subset that `class` leads to, which is empty if there is no move.
    pub fn successor<'s>(
        &self,
        scratch: &'s mut StepScratch,
        key: &[u8],
        class: usize,
    ) -> &'s [u8] {
        let StepScratch { key: next, members, expanding, .. } = scratch;
        members.clear();
        self.format.read(key, |member| members.push(member));
        self.format.write(self.expanders[0].successor(expanding, members, class), next);
        next
    }

    /// Calls `visit` with the position in `keys`, the class and the key of each successor that is
    /// not empty, in no fixed order. Hundreds of keys at once cost far less than each alone.
    pub fn successors(
        &self,
        scratch: &mut StepScratch,
        keys: &[&[u8]],
        mut visit: impl FnMut(usize, usize, &[u8]),
    ) {
        let StepScratch { key, members, words, starts, expanding, group } = scratch;
        let (format, class_count) = (self.format, self.class_count().max(1) as u32);
        // Cells are counted in 32 bits.
        let per_round = LANES.min((u32::MAX / class_count) as usize);
        for (first, keys) in (0..).step_by(per_round).zip(keys.chunks(per_round)) {
            let expander = self.choose(keys);
            let (fixed_len, packing) = (expander.key_len(), expander.packing());
            words.clear();
            starts.clear();
            if let Some(len) = fixed_len {
                words.resize(keys.len() * len, 0);
                keys.iter()
                    .zip(words.chunks_exact_mut(len))
                    .for_each(|(key, words)| format.read_bits(key, words));
            } else {
                starts.push(0);
                for key in keys {
                    members.clear();
                    format.read(key, |member| members.push(member));
                    packing.pack(members.iter().copied(), |_, word| words.push(word));
                    starts.push(words.len());
                }
            }
            let mut pass_on = |group: &mut Successors| {
                for successor in group.list() {
                    if fixed_len.is_some() {
                        format.write_bits(successor.key(group.words(), None), members, key);
                    } else {
                        expander.decode(successor.key(group.words(), None), members);
                        format.write(members, key);
                    }
                    let (source, class) =
                        (successor.cell / class_count, successor.cell % class_count);
                    visit(first + source as usize, class as usize, key);
                }
                Ok(())
            };
            let sources = Keys { words, fixed_len, starts };
            let outcome =
                expander.expand(expanding, sources, &mut SuccessorSink::new(group, &mut pass_on));
            debug_assert!(outcome.is_ok(), "only roaring and the sink can halt an expansion");
        }
    }

    /// The expander that should be cheapest for these keys, to judge by one of them.
    fn choose(&self, keys: &[&[u8]]) -> &Expander<'a> {
        let (plain, graph) = (&self.expanders[0], &self.graph);
        if keys.len() < FEW_SOURCES && !self.is_forced {
            return plain;
        }
        let mut average = AverageSubset { lanes: keys.len(), ..AverageSubset::default() };
        self.format.read(keys[keys.len() / 2], |member| {
            average.members += 1;
            average.edges += graph.edges(member).len();
            average.layers += graph.layers(member);
        });
        average.successors = average.edges.min(graph.class_count);
        let price = |expander: &&Expander<'_>| {
            // Making bytes of a list takes a step for each member.
            let per_successor = expander.key_len().unwrap_or(2 * average.members) * 4;
            expander.representation().price(graph, &average)
                + (average.successors * per_successor) as u64
        };
        self.expanders[usize::from(self.is_forced)..].iter().min_by_key(price).unwrap_or(plain)
    }

    /// Whether the subset has an accepting member.
    #[inline]
    pub fn is_accepting(&self, key: &[u8]) -> bool {
        if key.len() == self.format.bitset_len {
            return key.iter().zip(&self.accepting).any(|(bits, accepting)| bits & accepting != 0);
        }
        bytes::runs(key).flatten().any(|member| self.graph.accepting[member as usize])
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
        if let Some(equivalence) = &self.equivalence {
            members = equivalence.originals(&members);
            members.sort_unstable();
        }
        members.into_iter().map(NfaStateId::new).collect()
    }

    /// Replaces `key` by that of a reachable subset, given its NFA states in any order.
    pub(crate) fn key_of(&self, mut states: Vec<u32>, key: &mut Vec<u8>) {
        match &self.equivalence {
            Some(equivalence) => equivalence.to_groups(&mut states),
            None => states.sort_unstable(),
        }
        self.format.write(&states, key);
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
