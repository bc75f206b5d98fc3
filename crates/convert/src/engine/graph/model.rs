//! The flat arrays of a graph, and the facts about it that choosing a representation needs.

use std::borrow::Cow;
use std::sync::OnceLock;

use powerset_core::raw::{Labelling, Rows, SymbolClasses, WorkingSet, bits};
use powerset_core::{Budget, Nfa, NfaStateId, SymbolId};

use super::classes::{self, Edge};
use crate::engine::key::mix;
use crate::{Error, Reservation};

pub(crate) struct Graph<'a> {
    pub(crate) class_count: usize,
    /// Each row is sorted and has no repeats.
    pub(crate) moves: Cow<'a, Rows<Edge>>,
    /// `None` if there is no ε-move.
    pub(crate) epsilon: Option<Rows<u32>>,
    /// Distinct states, not yet ε-closed.
    pub(crate) start: Vec<u32>,
    pub(crate) accepting: Vec<bool>,
    pub(crate) labelling: Option<Cow<'a, Labelling>>,
    target_words: OnceLock<usize>,
    layer_count: OnceLock<usize>,
    memory: Reservation,
}

impl<'a> Graph<'a> {
    /// The graph of `nfa`, with the same state ids, and the classes that label its edges.
    pub(crate) fn from_nfa(nfa: &'a Nfa, budget: &Budget) -> Result<(Self, SymbolClasses), Error> {
        let _span = tracing::info_span!("classes").entered();
        let _working = budget.reserve(nfa.state_count() * 20 + nfa.epsilon_count() as usize * 4)?;
        let (classes, moves) = classes::merge_symbols(nfa, budget)?;
        let epsilon_targets = |state| nfa.epsilon_targets(state).iter().map(|to| to.as_u32());
        let epsilon =
            (nfa.epsilon_count() > 0).then(|| nfa.states().map(epsilon_targets).collect());
        let mut accepting = vec![false; nfa.state_count()];
        nfa.accepting_states().iter().for_each(|state| accepting[state.index()] = true);
        let start = nfa.start_states().iter().map(NfaStateId::as_u32).collect();
        drop(_working);
        let mut graph = Self::new(classes.count(), moves, epsilon, start, accepting, budget)?;
        graph.labelling = nfa.raw_labelling().map(Cow::Borrowed);
        Ok((graph, classes))
    }

    pub(crate) fn new(
        class_count: usize,
        moves: Cow<'a, Rows<Edge>>,
        epsilon: Option<Rows<u32>>,
        start: Vec<u32>,
        accepting: Vec<bool>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let epsilon = epsilon.filter(|rows| !rows.items.is_empty());
        let owned = if let Cow::Owned(rows) = &moves { rows.memory_bytes() } else { 0 };
        let memory = budget
            .reserve(owned + epsilon.as_ref().map_or(0, Rows::memory_bytes) + accepting.len())?;
        Ok(Self {
            class_count,
            moves,
            epsilon,
            start,
            accepting,
            labelling: None,
            target_words: OnceLock::new(),
            layer_count: OnceLock::new(),
            memory,
        })
    }

    /// The same graph with a copy of whatever it borrowed.
    pub(in crate::engine) fn into_owned(self, budget: &Budget) -> Result<Graph<'static>, Error> {
        let Self { class_count, moves, epsilon, start, accepting, labelling, memory, .. } = self;
        drop(memory);
        Graph::new(class_count, Cow::Owned(moves.into_owned()), epsilon, start, accepting, budget)?
            .with_labelling(labelling.map(Cow::into_owned), budget)
    }

    /// Gives labels to a graph that has none.
    pub(crate) fn with_labelling(
        mut self,
        labelling: Option<Labelling>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let bytes =
            self.memory.bytes() as usize + labelling.as_ref().map_or(0, Labelling::memory_bytes);
        budget.resize(&mut self.memory, bytes)?;
        self.labelling = labelling.map(Cow::Owned);
        Ok(self)
    }

    pub(crate) fn state_count(&self) -> usize {
        self.accepting.len()
    }

    pub(crate) fn epsilon_count(&self) -> usize {
        self.epsilon.as_ref().map_or(0, |rows| rows.items.len())
    }

    /// States and edges together: what one pass over the graph costs.
    pub(crate) fn size(&self) -> usize {
        self.state_count() + self.moves.items.len() + self.epsilon_count()
    }

    #[inline]
    pub(crate) fn edges(&self, state: u32) -> &[Edge] {
        self.moves.row(state as usize)
    }

    /// The targets of one state on one class, in order.
    #[inline]
    pub(crate) fn targets(&self, state: u32, class: usize) -> impl Iterator<Item = u32> {
        let edges = self.edges(state);
        let from_class = edges[edges.partition_point(|edge| edge.0.index() < class)..].iter();
        from_class.take_while(move |edge| edge.0.index() == class).map(|edge| edge.1.as_u32())
    }

    #[inline]
    pub(crate) fn epsilon_targets(&self, state: u32) -> &[u32] {
        self.epsilon.as_ref().map_or(&[], |rows| rows.row(state as usize))
    }

    /// Every `(source, class, target)`, by source.
    pub(crate) fn all_edges(&self) -> impl Iterator<Item = (u32, SymbolId, u32)> + Clone {
        (0..self.state_count() as u32).flat_map(move |source| {
            self.edges(source).iter().map(move |&(class, target)| (source, class, target.as_u32()))
        })
    }

    /// Every ε-move as `(source, target)`, by source.
    pub(crate) fn all_epsilon_edges(&self) -> impl Iterator<Item = (u32, u32)> + Clone {
        (0..self.state_count() as u32).flat_map(move |source| {
            self.epsilon_targets(source).iter().map(move |&target| (source, target))
        })
    }

    /// The start states and the target of every edge and ε-move: each state once for each way in.
    pub(super) fn arrivals(&self) -> impl Iterator<Item = u32> {
        let epsilon_targets = self.epsilon.iter().flat_map(|rows| rows.items.iter().copied());
        let targets = self.moves.items.iter().map(|(_, target)| target.as_u32());
        self.start.iter().copied().chain(targets).chain(epsilon_targets)
    }

    /// Whether each state has one way in at most, as in a word list. One word alone then leads to
    /// it, so no two words lead to the same non-empty subset.
    pub(in crate::engine) fn is_forest(&self) -> bool {
        let ways_in = self.start.len() + self.moves.items.len() + self.epsilon_count();
        ways_in <= self.state_count() && {
            let mut entered = vec![0_u8; self.state_count()];
            self.arrivals().for_each(|state| entered[state as usize] = 1);
            entered.iter().map(|&it| u32::from(it)).sum::<u32>() as usize == ways_in
        }
    }

    /// The words in a bitset of the states.
    pub(in crate::engine) fn words(&self) -> usize {
        self.state_count().div_ceil(64).max(1)
    }

    /// Roughly the words that it takes to have, for each class, a bitset of just its targets.
    pub(in crate::engine) fn target_words(&self) -> usize {
        *self.target_words.get_or_init(|| {
            // Counts the distinct edges among those into one state in eight, by their hashes.
            let mut seen = vec![0_u64; self.moves.items.len() / 64 + 1];
            let bit_count = seen.len() as u64 * 64;
            for &(class, to) in &self.moves.items {
                if to.as_u32().wrapping_mul(0x9e37_79b9) >> 29 == 0 {
                    let hash = mix(u64::from(class.as_u32()) << 32 | u64::from(to.as_u32()));
                    let bit = ((u128::from(hash) * u128::from(bit_count)) >> 64) as usize;
                    bits::insert(&mut seen, bit);
                }
            }
            (bits::count(&seen) * 8 / 64 + self.class_count / 2)
                .clamp(1, self.words() * self.class_count.max(1))
        })
    }

    /// The accepting states, one bit each.
    pub(in crate::engine) fn accepting_bits(&self) -> Vec<u64> {
        let (whole, rest) = bytemuck::cast_slice::<bool, u8>(&self.accepting).as_chunks::<64>();
        let mut last = [0; 64];
        last[..rest.len()].copy_from_slice(rest);
        // The product gathers the lowest bit of each byte in the top byte.
        let byte =
            |flags: &[u8; 8]| u64::from_le_bytes(*flags).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        let word = |flags: &[u8; 64]| {
            flags.as_chunks().0.iter().rfold(0, |word, flags| word << 8 | byte(flags))
        };
        // The spare word is for callers that shift the bits.
        let mut words = Vec::with_capacity(self.words() + 1);
        words.extend(whole.iter().chain([&last]).take(self.words()).map(word));
        words
    }

    /// The ε-closure of the start states.
    pub(crate) fn start_subset(&self) -> Vec<u32> {
        self.closure(self.start.clone())
    }

    /// Some distinct states, and then those that ε-moves lead to from them.
    pub(super) fn closure(&self, states: Vec<u32>) -> Vec<u32> {
        let Some(epsilon) = &self.epsilon else { return states };
        let targets = |state| epsilon.row(state as usize).iter().copied();
        WorkingSet::closure(self.state_count(), states, targets).into_members()
    }

    /// The most edges that `state` has on any one class.
    pub(in crate::engine) fn layers(&self, state: u32) -> usize {
        let (mut previous, mut layer, mut layers) = (None, 0, 0);
        for &(class, _) in self.edges(state) {
            layer = if previous.replace(class) == Some(class) { layer + 1 } else { 1 };
            layers = layers.max(layer);
        }
        layers
    }

    /// The [`layers`](Self::layers) of all states together.
    pub(in crate::engine) fn layer_count(&self) -> usize {
        *self
            .layer_count
            .get_or_init(|| (0..self.state_count() as u32).map(|state| self.layers(state)).sum())
    }
}
