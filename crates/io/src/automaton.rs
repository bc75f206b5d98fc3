//! One view of both kinds of automata, so that each format needs one writer.

use std::borrow::Cow;
use std::io;
use std::ops::Range;

use powerset_core::raw::{Detail, DfaStream, StateBlock};
use powerset_core::{
    Alphabet, AlphabetKind, Dfa, DfaStateId, LabelId, LabelMode, Nfa, NfaStateId, SymbolId,
};

/// An [`Nfa`] or a [`Dfa`], borrowed for writing. References to either convert into it.
#[derive(Clone, Copy, Debug)]
pub struct Automaton<'a>(
    View<'a>,
    /// For a DFA that is not in memory. The view is then only its outline.
    Option<&'a DfaStream>,
);

#[derive(Clone, Copy, Debug)]
pub(crate) enum View<'a> {
    Nfa(&'a Nfa),
    Dfa(&'a Dfa),
}

impl<'a> From<&'a Nfa> for Automaton<'a> {
    fn from(nfa: &'a Nfa) -> Self {
        Self(View::Nfa(nfa), None)
    }
}

impl<'a> From<&'a Dfa> for Automaton<'a> {
    fn from(dfa: &'a Dfa) -> Self {
        Self(View::Dfa(dfa), None)
    }
}

impl<'a> Automaton<'a> {
    /// A DFA that is read in passes. Only formats that [stream](crate::Format::raw_streams) take it.
    #[doc(hidden)]
    pub fn raw_streamed(stream: &'a DfaStream) -> Self {
        Self(View::Dfa(stream.outline()), Some(stream).filter(|it| it.state_count() > 1))
    }

    pub(crate) fn stream(self) -> Option<&'a DfaStream> {
        self.1
    }

    /// The ids of the stream's states, or only of those that accept.
    pub(crate) fn streamed_states(
        self,
        only_accepting: bool,
    ) -> impl Iterator<Item = io::Result<u64>> {
        let blocks = self.1.into_iter().flat_map(|stream| stream.blocks(Detail::Acceptance));
        blocks.flat_map(move |block| {
            let (block, error) = match block {
                Ok(block) => (block, None),
                Err(error) => (StateBlock::default(), Some(Err(error))),
            };
            let states = (block.first..).zip(block.accepting);
            let listed = states.filter(move |&(_, accepts)| accepts || !only_accepting);
            listed.map(|(state, _)| Ok(state)).chain(error)
        })
    }

    pub(crate) fn view(self) -> View<'a> {
        self.0
    }

    /// Copies a DFA move by move, so it suits only formats for small automata.
    pub(crate) fn to_nfa(self) -> Cow<'a, Nfa> {
        match self.0 {
            View::Nfa(nfa) => Cow::Borrowed(nfa),
            View::Dfa(dfa) => Cow::Owned(dfa.into()),
        }
    }

    pub(crate) fn alphabet(self) -> &'a Alphabet {
        match self.0 {
            View::Nfa(nfa) => nfa.alphabet(),
            View::Dfa(dfa) => dfa.alphabet(),
        }
    }

    pub(crate) fn state_count(self) -> usize {
        match self.0 {
            View::Nfa(nfa) => nfa.state_count(),
            View::Dfa(dfa) => dfa.state_count(),
        }
    }

    /// Whether its text could take a megabyte, which makes it worth starting threads.
    pub(crate) fn may_be_long(self) -> bool {
        let moves = match self.0 {
            View::Nfa(nfa) => nfa.transition_count(),
            View::Dfa(dfa) => dfa.state_count() as u64 * dfa.alphabet().len() as u64,
        };
        self.1.is_some()
            || moves > 50_000
            || (self.alphabet().kind() == AlphabetKind::Bytes && self.state_count() > 200)
    }

    pub(crate) fn states(self) -> Range<u32> {
        0..self.state_count() as u32
    }

    pub(crate) fn state_name(self, state: u32) -> Cow<'a, str> {
        match self.0 {
            View::Nfa(nfa) => nfa.state_name(NfaStateId::new(state)),
            View::Dfa(dfa) => dfa.state_name(DfaStateId::new(state)),
        }
    }

    pub(crate) fn start_states(self) -> Vec<u32> {
        match self.0 {
            View::Nfa(nfa) => nfa.start_states().iter().map(NfaStateId::as_u32).collect(),
            View::Dfa(dfa) => vec![dfa.start_state().as_u32()],
        }
    }

    #[inline]
    pub(crate) fn is_accepting(self, state: u32) -> bool {
        match self.0 {
            View::Nfa(nfa) => nfa.accepting_states().contains(NfaStateId::new(state)),
            View::Dfa(dfa) => dfa.is_accepting(DfaStateId::new(state)),
        }
    }

    pub(crate) fn accepting_states(self) -> impl Iterator<Item = u32> + Clone {
        self.states().filter(move |&state| self.is_accepting(state))
    }

    pub(crate) fn has_labels(self) -> bool {
        match self.0 {
            View::Nfa(nfa) => nfa.has_labels(),
            View::Dfa(dfa) => dfa.has_labels(),
        }
    }

    /// A DFA's labels are merged already, so for it this only records how.
    pub(crate) fn label_mode(self) -> LabelMode {
        match self.0 {
            View::Nfa(nfa) => nfa.label_mode(),
            View::Dfa(dfa) => dfa.raw_labelling().map_or(LabelMode::None, |labels| labels.mode()),
        }
    }

    /// The labels of an accepting state, in order.
    pub(crate) fn labels(self, state: u32) -> &'a [LabelId] {
        match self.0 {
            View::Nfa(nfa) => nfa.labels(NfaStateId::new(state)),
            View::Dfa(dfa) => dfa.labels(DfaStateId::new(state)),
        }
    }

    /// Every label that a state has or that has a name, in order.
    pub(crate) fn label_ids(self) -> Vec<LabelId> {
        match self.0 {
            View::Nfa(nfa) => nfa.label_ids(),
            View::Dfa(dfa) => dfa.label_ids(),
        }
    }

    pub(crate) fn label_name(self, label: LabelId) -> Option<&'a str> {
        match self.0 {
            View::Nfa(nfa) => nfa.label_name(label),
            View::Dfa(dfa) => dfa.label_name(label),
        }
    }

    /// For each symbol, whether some move reads it.
    pub(crate) fn used_symbols(self) -> Vec<bool> {
        let mut used = vec![false; self.alphabet().len()];
        match self.0 {
            View::Nfa(nfa) => {
                let moves = nfa.states().flat_map(|state| nfa.transitions(state));
                moves.for_each(|(symbol, _)| used[symbol.index()] = true);
                used
            }
            View::Dfa(dfa) => {
                let moves = dfa.states().flat_map(|state| dfa.class_transitions(state));
                moves.for_each(|(class, _)| used[class.index()] = true);
                dfa.alphabet().symbols().map(|symbol| used[dfa.class_of(symbol).index()]).collect()
            }
        }
    }

    /// Calls `visit` for each state that a move leads to from `state`, perhaps more than once.
    pub(crate) fn for_each_successor(self, state: u32, mut visit: impl FnMut(u32)) {
        match self.0 {
            View::Nfa(nfa) => {
                let state = NfaStateId::new(state);
                let targets = nfa.transitions(state).iter().map(|(_, to)| to);
                targets.chain(nfa.epsilon_targets(state)).for_each(|to| visit(to.as_u32()));
            }
            View::Dfa(dfa) => {
                dfa.class_transitions(DfaStateId::new(state))
                    .for_each(|(_, to)| visit(to.as_u32()));
            }
        }
    }

    pub(crate) fn has_moves(self, state: u32) -> bool {
        match self.0 {
            View::Nfa(nfa) => {
                let state = NfaStateId::new(state);
                !(nfa.transitions(state).is_empty() && nfa.epsilon_targets(state).is_empty())
            }
            View::Dfa(dfa) => dfa.class_transitions(DfaStateId::new(state)).next().is_some(),
        }
    }

    /// The moves out of a state that read a symbol, ordered by symbol and then target.
    pub(crate) fn symbol_moves(self, state: u32) -> Vec<(SymbolId, u32)> {
        match self.0 {
            View::Nfa(nfa) => {
                let moves = nfa.transitions(NfaStateId::new(state));
                moves.iter().map(|&(on, to)| (on, to.as_u32())).collect()
            }
            View::Dfa(dfa) => {
                dfa.transitions(DfaStateId::new(state)).map(|(on, to)| (on, to.as_u32())).collect()
            }
        }
    }

    pub(crate) fn epsilon_targets(self, state: u32) -> &'a [NfaStateId] {
        match self.0 {
            View::Nfa(nfa) => nfa.epsilon_targets(NfaStateId::new(state)),
            View::Dfa(_) => &[],
        }
    }

    pub(crate) fn has_epsilon(self) -> bool {
        matches!(self.0, View::Nfa(nfa) if nfa.epsilon_count() > 0)
    }
}
