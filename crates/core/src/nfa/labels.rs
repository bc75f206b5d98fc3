//! The labels of an NFA's accepting states.

use std::sync::Arc;

use crate::labels::Labelling;
use crate::{LabelId, LabelMode, Nfa, NfaStateId, StateSet};

impl Nfa {
    /// Whether it tells accepted words apart by labels.
    pub fn has_labels(&self) -> bool {
        self.labelling.is_some()
    }

    /// The labels of a state, in order. Only an accepting state has any, and it need not.
    #[inline]
    pub fn labels(&self, state: NfaStateId) -> &[LabelId] {
        self.raw_labelling().map_or(&[], |labelling| labelling.of(state.index()))
    }

    /// The labels of a word that leads to just these states, under the [mode](Self::label_mode).
    pub fn labels_of_set(&self, states: &StateSet) -> Vec<LabelId> {
        let mut labels = Vec::new();
        if let Some(labelling) = &self.labelling {
            labelling.merge(states.iter().map(NfaStateId::index), &mut labels);
        }
        labels
    }

    /// Every label that a state has or that has a name, in order.
    pub fn label_ids(&self) -> Vec<LabelId> {
        self.raw_labelling().map_or_else(Vec::new, Labelling::ids)
    }

    /// The name of a label, if it was given one. Labels are told apart by number alone.
    pub fn label_name(&self, label: LabelId) -> Option<&str> {
        self.raw_labelling()?.name(label)
    }

    /// Which labels a word has when it reaches several accepting states.
    pub fn label_mode(&self) -> LabelMode {
        self.raw_labelling().map_or(LabelMode::None, Labelling::mode)
    }

    /// The same automaton under another mode. Labels that the mode leaves out are gone for good.
    ///
    /// ```
    /// use powerset_core::{LabelId, LabelMode, NfaBuilder};
    ///
    /// let mut builder = NfaBuilder::new();
    /// let [keyword, word] = [0, 1].map(LabelId::new);
    /// let [p, q] = ["p", "q"].map(|name| builder.state(name));
    /// builder.add_start(p).add_start(q).add_label(p, word).add_label(q, keyword);
    /// let nfa = builder.build()?;
    /// assert_eq!(nfa.labels_of_set(nfa.start_states()), [keyword, word]);
    /// let lexer = nfa.with_label_mode(LabelMode::First);
    /// assert_eq!(lexer.labels_of_set(lexer.start_states()), [keyword]);
    /// # Ok::<(), powerset_core::Error>(())
    /// ```
    #[must_use]
    pub fn with_label_mode(mut self, mode: LabelMode) -> Self {
        self.set_raw_labelling(self.raw_labelling().and_then(|old| old.with_mode(mode)));
        self
    }

    #[doc(hidden)]
    #[inline]
    pub fn raw_labelling(&self) -> Option<&Labelling> {
        self.labelling.as_deref()
    }

    /// Takes on trust that it covers every state, and labels only accepting ones.
    #[doc(hidden)]
    pub fn set_raw_labelling(&mut self, labelling: Option<Labelling>) {
        self.labelling = labelling.map(Arc::new);
    }
}
