//! A DFA that is too large for memory, as writers see it: blocks of states, in any number of passes.

use std::collections::BTreeSet;
use std::panic::RefUnwindSafe;
use std::sync::Arc;
use std::{fmt, io};

use super::Dfa;
use super::classes::SymbolClasses;
use super::table::Table;
use crate::labels::{Labelling, LabellingBuilder};
use crate::rows::Rows;
use crate::{DfaStateId, LabelId, Nfa};

/// Consecutive states. Ids have 64 bits.
#[derive(Clone, Debug, Default)]
pub struct StateBlock {
    /// The id of the first.
    pub first: u64,
    /// For each state, whether it accepts.
    pub accepting: Vec<bool>,
    /// For each state, its labels in order.
    pub labels: Rows<LabelId>,
    /// For each state, its `(class, target)` pairs by class. Only with [`Detail::Moves`].
    pub moves: Rows<(u32, u64)>,
}

/// How much of each state a pass needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// Whether it accepts, and its labels.
    Acceptance,
    /// Its moves too.
    Moves,
}

/// One pass over all states, in order.
pub type Blocks<'a> = Box<dyn Iterator<Item = io::Result<StateBlock>> + 'a>;

/// Where the states of a [`DfaStream`] are kept.
pub trait BlockSource: fmt::Debug + Send + Sync + RefUnwindSafe {
    /// Begins a pass.
    fn blocks(&self, detail: Detail) -> Blocks<'_>;
}

/// A DFA whose first state is the start, from which all others can be reached.
#[derive(Debug)]
pub struct DfaStream {
    outline: Dfa,
    state_count: u64,
    source: Arc<dyn BlockSource>,
}

impl DfaStream {
    /// A DFA with the alphabet and the names of labels that `nfa` has. [`survey`](Self::survey) it
    /// before it is written.
    pub fn new(
        nfa: &Nfa,
        classes: SymbolClasses,
        state_count: u64,
        source: Arc<dyn BlockSource>,
    ) -> Self {
        let table = Table::Sparse(Rows { offsets: vec![0, 0], items: Vec::new() });
        let mut outline =
            Dfa::from_raw(nfa.raw_alphabet(), classes, table, vec![false], DfaStateId::new(0));
        outline.set_raw_labelling(nfa.raw_labelling().map(|it| it.builder().finish_with(vec![0])));
        Self { outline, state_count, source }
    }

    /// The number of states.
    pub fn state_count(&self) -> u64 {
        self.state_count
    }

    /// A small DFA that answers for this one whatever is not about a particular state: it has the
    /// same alphabet, classes and labels, reads the same symbols, and accepts something if this one
    /// does. Its start state accepts alike. If there is only one state, it is the DFA itself.
    pub fn outline(&self) -> &Dfa {
        &self.outline
    }

    /// Begins a pass over the states.
    pub fn blocks(&self, detail: Detail) -> Blocks<'_> {
        self.source.blocks(detail)
    }

    /// Completes the [`outline`](Self::outline), from as many blocks as that takes.
    ///
    /// # Errors
    /// If the source fails.
    pub fn survey(&mut self) -> io::Result<()> {
        let mut is_read = vec![false; self.outline.class_count()];
        let (mut start, mut accepts, mut labels) = (None, false, BTreeSet::new());
        for block in self.blocks(Detail::Moves) {
            let block = block?;
            start.get_or_insert_with(|| (block.accepting[0], block.labels.row(0).to_vec()));
            block.moves.items.iter().for_each(|&(class, _)| is_read[class as usize] = true);
            accepts |= block.accepting.contains(&true);
            labels.extend(block.labels.items);
            if accepts && !self.outline.has_labels() && !is_read.contains(&false) {
                break;
            }
        }

        // The start state, then one that all its moves lead to, then one for each label.
        let mut states = Vec::from_iter(start);
        if self.state_count > 1 {
            states.push((accepts, Vec::new()));
            states.extend(labels.into_iter().map(|label| (true, vec![label])));
        }
        let read = (0..).zip(is_read).filter(|&(_, is_read)| is_read);
        let items = read.map(|(class, _)| (class, u32::from(self.state_count > 1))).collect();
        let mut moves = Rows { offsets: vec![0], items };
        states.iter().for_each(|_| moves.end_row());
        let mut labelling = self.outline.raw_labelling().map(Labelling::builder);
        if let Some(builder) = &mut labelling {
            states.iter().for_each(|(_, labels)| builder.push(labels));
        }
        self.outline.set_raw_labelling(labelling.map(LabellingBuilder::finish));
        self.outline.accepting = states.iter().map(|&(accepts, _)| accepts).collect();
        self.outline.table = Table::Sparse(moves);
        Ok(())
    }
}
