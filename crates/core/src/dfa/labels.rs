//! The labels of a DFA's accepting states.

use crate::labels::Labelling;
use crate::{Dfa, DfaStateId, LabelId};

impl Dfa {
    /// Whether it tells accepted words apart by labels.
    pub fn has_labels(&self) -> bool {
        self.labelling.is_some()
    }

    /// The labels of the words that end in `state`, in order. Only an accepting state has any.
    #[inline]
    pub fn labels(&self, state: DfaStateId) -> &[LabelId] {
        self.raw_labelling().map_or(&[], |labelling| labelling.of(state.index()))
    }

    /// Every label that a state has or that has a name, in order.
    pub fn label_ids(&self) -> Vec<LabelId> {
        self.raw_labelling().map_or_else(Vec::new, Labelling::ids)
    }

    /// The name of a label, if it was given one. Labels are told apart by number alone.
    pub fn label_name(&self, label: LabelId) -> Option<&str> {
        self.raw_labelling()?.name(label)
    }

    /// The same states, which now only accept or not.
    #[must_use]
    pub fn without_labels(mut self) -> Self {
        self.labelling = None;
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
        self.labelling = labelling.map(Box::new);
    }
}
