//! What accepting means beyond yes or no: which rules, tokens or report codes accepted.
//!
//! A DFA has far more states than different sets of labels, so each set is stored once and a state
//! holds its index. An automaton without labels has no [`Labelling`] at all.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::LabelId;
use crate::rows::{DistinctRows, Rows};

/// Which labels a word has when it reaches several accepting states.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LabelMode {
    /// The labels of them all.
    #[default]
    All,
    /// Only the least of those, as in a lexer, where the earliest rule wins.
    First,
    /// None: the word is accepted or not.
    None,
}

impl LabelMode {
    /// `all`, `first` or `none`.
    pub fn name(self) -> &'static str {
        match self {
            Self::All => "all",
            Self::First => "first",
            Self::None => "none",
        }
    }

    /// Turns the labels of the states that a word reaches into those of the word, in order.
    ///
    /// ```
    /// use powerset_core::{LabelId, LabelMode};
    ///
    /// let mut labels = [7, 2, 7].map(LabelId::new).to_vec();
    /// LabelMode::All.merge(&mut labels);
    /// assert_eq!(labels, [2, 7].map(LabelId::new));
    /// assert!(LabelMode::First.absorbs(&labels[..1], &labels[1..]));
    /// assert!(!LabelMode::All.absorbs(&labels[..1], &labels[1..]));
    /// ```
    pub fn merge(self, labels: &mut Vec<LabelId>) {
        labels.sort_unstable();
        labels.dedup();
        match self {
            Self::All => {}
            Self::First => labels.truncate(1),
            Self::None => labels.clear(),
        }
    }

    /// Whether [merging](Self::merge) `added` into `given`, which is in order, changes nothing.
    #[inline]
    pub fn absorbs(self, given: &[LabelId], added: &[LabelId]) -> bool {
        added.iter().all(|label| match self {
            Self::All => given.binary_search(label).is_ok(),
            Self::First => given.first().is_some_and(|least| least <= label),
            Self::None => true,
        })
    }
}

/// What an automaton knows of its labels apart from the states that have them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Legend {
    pub(crate) names: BTreeMap<LabelId, Box<str>>,
    pub(crate) keeps_first_only: bool,
}

impl Legend {
    /// The nodes of the tree may be half empty.
    pub(crate) fn memory_bytes(&self) -> usize {
        self.names.values().map(|name| name.len() + 2 * size_of::<(LabelId, Box<str>)>()).sum()
    }

    /// Takes over what `other` knows. A label that has a name already keeps it.
    pub(crate) fn absorb(&mut self, other: &Self) {
        self.keeps_first_only |= other.keeps_first_only;
        for (&label, name) in &other.names {
            self.names.entry(label).or_insert_with(|| name.clone());
        }
    }

    fn mode(&self) -> LabelMode {
        if self.keeps_first_only { LabelMode::First } else { LabelMode::All }
    }
}

/// The labels of every state of one automaton. Only accepting states have any.
#[derive(Clone, Debug)]
pub struct Labelling {
    pub(crate) legend: Arc<Legend>,
    /// Distinct and each sorted. The first is empty.
    sets: Rows<LabelId>,
    set_of_state: Vec<u32>,
}

impl Labelling {
    /// The labels of a state, in order.
    #[inline]
    pub fn of(&self, state: usize) -> &[LabelId] {
        self.sets.row(self.set_of_state[state] as usize)
    }

    /// The row of [`sets`](Self::sets) that a state has: equal for equal sets, and 0 for none.
    #[inline]
    pub fn set_index(&self, state: usize) -> u32 {
        self.set_of_state[state]
    }

    /// The different sets of labels.
    pub fn sets(&self) -> &Rows<LabelId> {
        &self.sets
    }

    /// How the labels of several states combine; never [`LabelMode::None`].
    pub fn mode(&self) -> LabelMode {
        self.legend.mode()
    }

    /// Replaces `labels` by those of a word that reaches all of `states`.
    pub fn merge(&self, states: impl IntoIterator<Item = usize>, labels: &mut Vec<LabelId>) {
        labels.clear();
        states.into_iter().for_each(|state| labels.extend_from_slice(self.of(state)));
        self.mode().merge(labels);
    }

    /// The labelling of an automaton whose states stand for `states`, one each. One that stands for
    /// no state of this automaton, as a new sink does, has no labels.
    pub fn select(&self, states: impl IntoIterator<Item = usize>) -> Self {
        let mut builder = self.builder();
        let mut new_indexes = vec![None; self.sets.row_count()];
        let set_of_state = states.into_iter().map(|state| {
            let old = self.set_of_state.get(state).map_or(0, |&set| set as usize);
            *new_indexes[old].get_or_insert_with(|| builder.intern(self.sets.row(old)))
        });
        let set_of_state = set_of_state.collect();
        builder.finish_with(set_of_state)
    }

    /// The same, with the names of only these labels.
    pub fn naming_only(self, labels: &[LabelId]) -> Self {
        let names = labels.iter().filter_map(|&it| Some((it, self.name(it)?.into()))).collect();
        Self { legend: Arc::new(Legend { names, ..*self.legend }), ..self }
    }

    /// Starts the labelling of another automaton, with the same names and mode.
    pub fn builder(&self) -> LabellingBuilder {
        LabellingBuilder::new(Arc::clone(&self.legend))
    }

    /// Starts the labelling of an automaton made of several, unless none of them has labels.
    pub fn joint_builder<'a>(
        parts: impl IntoIterator<Item = &'a Self>,
    ) -> Option<LabellingBuilder> {
        let mut parts = parts.into_iter();
        let mut legend = (*parts.next()?.legend).clone();
        parts.for_each(|part| legend.absorb(&part.legend));
        Some(LabellingBuilder::new(Arc::new(legend)))
    }

    /// Roughly the bytes that it takes, without the names.
    pub fn memory_bytes(&self) -> usize {
        size_of_val(&*self.set_of_state) + self.sets.memory_bytes()
    }

    /// The names of the labels that have one.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.legend.names.values().map(AsRef::as_ref)
    }

    /// Takes a row for each state, in any order and with repeats.
    pub(crate) fn from_rows(legend: Legend, rows: &Rows<LabelId>) -> Self {
        let mut builder = LabellingBuilder::new(Arc::new(legend));
        rows.iter().for_each(|labels| builder.push(labels));
        builder.finish()
    }

    pub(crate) fn with_mode(&self, mode: LabelMode) -> Option<Self> {
        let keeps_first_only = match mode {
            LabelMode::All => false,
            LabelMode::First => true,
            LabelMode::None => return None,
        };
        let legend = Legend { keeps_first_only, names: self.legend.names.clone() };
        Some(Self { legend: Arc::new(legend), ..self.clone() }.select(0..self.set_of_state.len()))
    }

    /// Every label that is used or named, in order.
    pub(crate) fn ids(&self) -> Vec<LabelId> {
        let all = self.sets.items.iter().chain(self.legend.names.keys());
        all.copied().collect::<BTreeSet<_>>().into_iter().collect()
    }

    pub(crate) fn name(&self, label: LabelId) -> Option<&str> {
        self.legend.names.get(&label).map(AsRef::as_ref)
    }
}

/// The order in which sets were first met does not count.
impl PartialEq for Labelling {
    fn eq(&self, that: &Self) -> bool {
        (&self.legend, self.set_of_state.len()) == (&that.legend, that.set_of_state.len())
            && (0..self.set_of_state.len()).all(|state| self.of(state) == that.of(state))
    }
}

/// Collects a [`Labelling`], and stores each set of labels once.
#[derive(Clone, Debug)]
pub struct LabellingBuilder {
    legend: Arc<Legend>,
    sets: DistinctRows<LabelId>,
    set_of_state: Vec<u32>,
    scratch: Vec<LabelId>,
}

impl LabellingBuilder {
    fn new(legend: Arc<Legend>) -> Self {
        let mut sets = DistinctRows::default();
        sets.intern(&[]);
        Self { legend, sets, set_of_state: Vec::new(), scratch: Vec::new() }
    }

    /// The index of the set that `labels` make under the mode. They may come in any order.
    pub fn intern(&mut self, labels: &[LabelId]) -> u32 {
        if labels.is_empty() {
            return 0;
        }
        labels.clone_into(&mut self.scratch);
        self.legend.mode().merge(&mut self.scratch);
        self.sets.intern(&self.scratch).0
    }

    /// The sets so far, by the indexes that [`intern`](Self::intern) gave.
    pub fn sets(&self) -> &Rows<LabelId> {
        &self.sets
    }

    /// Gives the next state these labels.
    pub fn push(&mut self, labels: &[LabelId]) {
        let set = self.intern(labels);
        self.set_of_state.push(set);
    }

    /// Roughly the bytes that it has allocated.
    pub fn memory_bytes(&self) -> usize {
        self.sets.allocated_bytes() + size_of::<u32>() * self.set_of_state.capacity()
    }

    /// The labelling of the states that were [pushed](Self::push).
    pub fn finish(self) -> Labelling {
        Labelling {
            legend: self.legend,
            sets: self.sets.into_rows(),
            set_of_state: self.set_of_state,
        }
    }

    /// The labelling that gives each state a set from [`intern`](Self::intern).
    pub fn finish_with(self, set_of_state: Vec<u32>) -> Labelling {
        Labelling { set_of_state, ..self.finish() }
    }
}
