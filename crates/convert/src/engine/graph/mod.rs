//! An NFA as the engine reads it: by symbol class, and without names.

mod classes;
mod epsilon_order;
mod transform;
mod twins;

use std::borrow::Cow;
use std::sync::OnceLock;

use powerset_core::raw::{Labelling, Rows, SymbolClasses};
use powerset_core::{Nfa, NfaStateId, SymbolId};
pub(super) use twins::Twins;

use crate::limits::Guard;
use crate::{Error, Reservation};

/// A class and a target. A class is a symbol of the graph's smaller alphabet, so that an NFA whose
/// symbols all differ can lend its moves instead of copying them.
pub(crate) type Edge = (SymbolId, NfaStateId);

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
    memory: Reservation,
}

impl<'a> Graph<'a> {
    /// The graph of `nfa`, with the same state ids, and the classes that label its edges.
    pub(crate) fn from_nfa(nfa: &'a Nfa, guard: &Guard) -> Result<(Self, SymbolClasses), Error> {
        let _span = tracing::info_span!("classes").entered();
        let _working = guard.reserve(nfa.state_count() * 20 + nfa.epsilon_count() as usize * 4)?;
        let (classes, moves) = classes::merge_symbols(nfa, guard)?;
        let epsilon = (nfa.epsilon_count() > 0).then(|| {
            let mut rows = Rows::default();
            for state in nfa.states() {
                rows.items.extend(nfa.epsilon_targets(state).iter().map(|target| target.as_u32()));
                rows.end_row();
            }
            rows
        });
        let mut accepting = vec![false; nfa.state_count()];
        nfa.accepting_states().iter().for_each(|state| accepting[state.index()] = true);
        let start = nfa.start_states().iter().map(NfaStateId::as_u32).collect();
        drop(_working);
        let mut graph = Self::new(classes.count(), moves, epsilon, start, accepting, guard)?;
        graph.labelling = nfa.raw_labelling().map(Cow::Borrowed);
        Ok((graph, classes))
    }

    pub(crate) fn new(
        class_count: usize,
        moves: Cow<'a, Rows<Edge>>,
        epsilon: Option<Rows<u32>>,
        start: Vec<u32>,
        accepting: Vec<bool>,
        guard: &Guard,
    ) -> Result<Self, Error> {
        let epsilon = epsilon.filter(|rows| !rows.items.is_empty());
        let owned = if let Cow::Owned(rows) = &moves { bytes_of(rows) } else { 0 };
        let memory =
            guard.reserve(owned + epsilon.as_ref().map_or(0, bytes_of) + accepting.len())?;
        Ok(Self {
            class_count,
            moves,
            epsilon,
            start,
            accepting,
            labelling: None,
            target_words: OnceLock::new(),
            memory,
        })
    }

    /// The same graph with a copy of whatever it borrowed.
    pub(super) fn into_owned(self, guard: &Guard) -> Result<Graph<'static>, Error> {
        let Self { class_count, moves, epsilon, start, accepting, labelling, memory, .. } = self;
        drop(memory);
        Graph::new(class_count, Cow::Owned(moves.into_owned()), epsilon, start, accepting, guard)?
            .with_labelling(labelling.map(Cow::into_owned), guard)
    }

    /// Gives labels to a graph that has none.
    pub(crate) fn with_labelling(
        mut self,
        labelling: Option<Labelling>,
        guard: &Guard,
    ) -> Result<Self, Error> {
        let bytes =
            self.memory.bytes() as usize + labelling.as_ref().map_or(0, Labelling::memory_bytes);
        guard.resize(&mut self.memory, bytes)?;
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
    fn arrivals(&self) -> impl Iterator<Item = u32> {
        let epsilon_targets = self.epsilon.iter().flat_map(|rows| rows.items.iter().copied());
        let targets = self.moves.items.iter().map(|(_, target)| target.as_u32());
        self.start.iter().copied().chain(targets).chain(epsilon_targets)
    }

    /// Whether each state has one way in at most, as in a word list. One word alone then leads to
    /// it, so no two words lead to the same non-empty subset.
    pub(super) fn is_forest(&self) -> bool {
        let mut entered = vec![0_u64; self.words()];
        self.arrivals().all(|state| {
            let (word, bit) = (&mut entered[state as usize / 64], 1 << (state % 64));
            *word ^= bit;
            *word & bit != 0
        })
    }

    /// The words in a bitset of the states.
    pub(super) fn words(&self) -> usize {
        self.state_count().div_ceil(64).max(1)
    }

    /// Roughly the words that it takes to have, for each class, a bitset of just its targets.
    pub(super) fn target_words(&self) -> usize {
        *self.target_words.get_or_init(|| {
            // Counts the distinct edges among those into about one state in eight.
            let edges = self.moves.items.iter().map(|&(class, to)| (class, to.as_u32()));
            let sampled: foldhash::HashSet<_> =
                edges.filter(|(_, to)| to.wrapping_mul(0x9e37_79b9) >> 29 == 0).collect();
            sampled.len() * 8 / 64 + self.class_count / 2
        })
    }

    /// The accepting states, one bit each.
    pub(super) fn accepting_bits(&self) -> Vec<u64> {
        let word =
            |flags: &[bool]| flags.iter().rfold(0, |word, &flag| word << 1 | u64::from(flag));
        self.accepting.chunks(64).map(word).collect()
    }

    /// The ε-closure of the start states.
    pub(crate) fn start_subset(&self) -> Vec<u32> {
        let mut members = self.start.clone();
        if self.epsilon.is_some() {
            let mut seen = vec![false; self.state_count()];
            members.iter().for_each(|&state| seen[state as usize] = true);
            let mut next = 0;
            while let Some(&state) = members.get(next) {
                let targets = self.epsilon_targets(state).iter();
                members.extend(
                    targets.filter(|&&to| !std::mem::replace(&mut seen[to as usize], true)),
                );
                next += 1;
            }
        }
        members
    }

    /// Whether `state` moves exactly as the state before it does, with every target one higher.
    pub(super) fn repeats_previous(&self, state: u32) -> bool {
        let Some(previous) = state.checked_sub(1) else { return false };
        let shifted = self.edges(previous).iter().map(|&(class, to)| (class, to.as_u32() + 1));
        shifted.eq(self.edges(state).iter().map(|&(class, to)| (class, to.as_u32())))
            && (self.epsilon_targets(previous).iter().map(|to| to + 1))
                .eq(self.epsilon_targets(state).iter().copied())
    }
}

fn bytes_of<T>(rows: &Rows<T>) -> usize {
    size_of_val(&rows.offsets[..]) + size_of_val(&rows.items[..])
}
