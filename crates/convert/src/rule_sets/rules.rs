//! The rules of a labelled NFA, each as an automaton of its own.

use powerset_core::raw::Rows;
use powerset_core::{Budget, LabelId, Nfa};

use crate::parts::Parts;
use crate::{Error, Reservation};

/// Rules are numbered in the order of their labels. The number after the last stands for the words
/// that are accepted by a state without a label.
pub(super) struct Rules<'a> {
    parts: Parts<'a>,
    pub(super) labels: Vec<LabelId>,
    parts_of: Rows<usize>,
}

impl<'a> Rules<'a> {
    pub(super) fn new(nfa: &'a Nfa, budget: &Budget) -> Result<Self, Error> {
        let (parts, labels) = (Parts::new(nfa, budget)?, nfa.label_ids());
        let rule_of = |label: &LabelId| labels.partition_point(|other| other < label);
        let rules_of = |part: usize| {
            let unlabelled = parts.accepts_without_label(part).then_some(labels.len());
            parts.labels(part).iter().map(rule_of).chain(unlabelled).map(move |rule| (rule, part))
        };
        let parts_of = Rows::group(labels.len() + 1, (0..parts.count()).flat_map(rules_of));
        Ok(Self { parts, labels, parts_of })
    }

    pub(super) fn count(&self) -> usize {
        self.labels.len()
    }

    pub(super) fn number_of(&self, label: LabelId) -> usize {
        self.labels.partition_point(|&other| other < label)
    }

    pub(super) fn accept_without_label(&self) -> bool {
        !self.parts_of.row(self.count()).is_empty()
    }

    /// The words that any of some rules match, with their labels. `rules` are in order.
    pub(super) fn nfa_of(
        &self,
        rules: &[usize],
        budget: &Budget,
    ) -> Result<(Nfa, Reservation), Error> {
        let mut parts: Vec<usize> =
            rules.iter().flat_map(|&rule| self.parts_of.row(rule)).copied().collect();
        parts.sort_unstable();
        parts.dedup();
        let is_wanted = |label: Option<LabelId>| {
            let rule = label.map_or(self.count(), |label| self.number_of(label));
            rules.binary_search(&rule).is_ok()
        };
        self.parts.nfa_of_labels(&parts, is_wanted, budget)
    }

    /// Like [`nfa_of`](Self::nfa_of), without labels.
    pub(super) fn language_of(
        &self,
        rules: &[usize],
        budget: &Budget,
    ) -> Result<(Nfa, Reservation), Error> {
        let (mut nfa, memory) = self.nfa_of(rules, budget)?;
        nfa.set_raw_labelling(None);
        Ok((nfa, memory))
    }
}
