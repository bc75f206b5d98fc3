//! One view of both kinds of automata, so that each format needs one writer.

use std::borrow::Cow;
use std::io;
use std::ops::Range;

use powerset_core::raw::{Detail, DfaStream, Labelling, Rows, StateBlock, reached_along};
use powerset_core::{
    Alphabet, AlphabetKind, Dfa, DfaStateId, LabelId, LabelMode, Meter, Nfa, NfaStateId, Stop,
    SymbolId, WideAutomaton,
};

use crate::Format;

/// An [`Nfa`] or a [`Dfa`], borrowed for writing. References to either convert into it.
#[derive(Clone, Copy, Debug)]
pub struct Automaton<'a>(
    View<'a>,
    /// For a DFA that is not in memory. The view is then only its outline.
    Option<&'a DfaStream>,
    /// For a wide automaton. The view is then its [stand-in](crate::wide::stand_in).
    Option<&'a WideAutomaton>,
);

#[derive(Clone, Copy, Debug)]
pub(crate) enum View<'a> {
    Nfa(&'a Nfa),
    Dfa(&'a Dfa),
}

impl<'a> From<&'a Nfa> for Automaton<'a> {
    fn from(nfa: &'a Nfa) -> Self {
        Self(View::Nfa(nfa), None, None)
    }
}

impl<'a> From<&'a Dfa> for Automaton<'a> {
    fn from(dfa: &'a Dfa) -> Self {
        Self(View::Dfa(dfa), None, None)
    }
}

impl<'a> Automaton<'a> {
    /// A DFA that is read in passes. Only formats that [stream](crate::Format::raw_streams) take it.
    #[doc(hidden)]
    pub fn raw_streamed(stream: &'a DfaStream) -> Self {
        Self(View::Dfa(stream.outline()), Some(stream).filter(|it| it.state_count() > 1), None)
    }

    pub(crate) fn of_wide(wide: &'a WideAutomaton, stand_in: &'a Nfa) -> Self {
        Self(View::Nfa(stand_in), None, Some(wide))
    }

    pub(crate) fn wide(self) -> Option<&'a WideAutomaton> {
        self.2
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

    /// A bound on what a writer of `format` holds without charging for it: its spelling of the
    /// symbols and labels, the moves of one state, and a flag for each state.
    pub(crate) fn scratch_bytes(self, format: Format) -> usize {
        // JSON borrows the names, and spells them straight into the stream.
        let (each, copies) = if format == Format::Json { (64, 1) } else { (256, 8) };
        let spelled = |name: &str| each + copies * name.len();
        let alphabet = self.alphabet();
        let symbols: usize = alphabet.symbols().map(|it| spelled(alphabet.name(it))).sum();
        let labels = self.labelling().filter(|_| format.holds_labels()).map_or(0, |labels| {
            let sets = labels.sets();
            let longest = sets.iter().map(<[_]>::len).max().unwrap_or(0);
            labels.names().map(spelled).sum::<usize>() + 8 * sets.items.len() + each * longest
        });
        let states = match self.0 {
            View::Nfa(nfa) => 8 * (nfa.start_states().len() + nfa.accepting_states().len()),
            View::Dfa(_) => 0,
        };
        symbols + labels + states + 32 * self.widest_row() + self.state_count()
    }

    /// A bound on the moves of one state.
    pub(crate) fn widest_row(self) -> usize {
        let View::Nfa(nfa) = self.0 else { return self.alphabet().len() };
        let length = |state| nfa.transitions(state).len() + nfa.epsilon_targets(state).len();
        nfa.states().map(length).max().unwrap_or(0)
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
            || self.2.is_some_and(|wide| wide.decisions().len() > 50_000)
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

    fn labelling(self) -> Option<&'a Labelling> {
        match self.0 {
            View::Nfa(nfa) => nfa.raw_labelling(),
            View::Dfa(dfa) => dfa.raw_labelling(),
        }
    }

    pub(crate) fn has_labels(self) -> bool {
        self.labelling().is_some()
    }

    /// A DFA's labels are merged already, so for it this only records how.
    pub(crate) fn label_mode(self) -> LabelMode {
        self.labelling().map_or(LabelMode::None, Labelling::mode)
    }

    /// The labels of an accepting state, in order.
    pub(crate) fn labels(self, state: u32) -> &'a [LabelId] {
        self.labelling().map_or(&[], |labels| labels.of(state as usize))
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

    /// For each state, the states that its moves lead to, each once.
    pub(crate) fn successors(self, meter: &Meter<'_>) -> Result<Rows<u32>, Stop> {
        meter.hold(12 * self.state_count())?;
        let (mut rows, mut last_source) = (Rows::default(), vec![u32::MAX; self.state_count()]);
        rows.offsets.reserve_exact(self.state_count());
        let widest = self.widest_row().min(self.state_count());
        for from in self.states() {
            meter.grow(&mut rows.items, widest)?;
            self.for_each_successor(from, |to| {
                if std::mem::replace(&mut last_source[to as usize], from) != from {
                    rows.items.push(to);
                }
            });
            rows.end_row();
            meter.spend(rows.row(from as usize).len())?;
        }
        Ok(rows)
    }

    /// For each state, whether it lies on the way to an accepting one; and if `must_be_reached`,
    /// from a start state.
    pub(crate) fn live_states(
        self,
        must_be_reached: bool,
        meter: &Meter<'_>,
    ) -> Result<Vec<bool>, Stop> {
        let meter = Meter::new(meter.budget());
        let targets = &self.successors(&meter)?;
        meter.hold(targets.memory_bytes() + 10 * self.state_count())?;
        let reached = must_be_reached.then(|| reached_along(targets, self.start_states()));
        let is_reached = |&state: &u32| reached.as_ref().is_none_or(|it| it[state as usize]);
        let turned = |from| targets.row(from as usize).iter().map(move |&to| (to as usize, from));
        let sources =
            Rows::group(self.state_count(), self.states().filter(is_reached).flat_map(turned));
        Ok(reached_along(&sources, self.accepting_states().filter(is_reached)))
    }

    pub(crate) fn has_moves(self, state: u32) -> bool {
        match self.0 {
            View::Nfa(nfa) => {
                !(nfa.transitions(NfaStateId::new(state)).is_empty()
                    && self.epsilon_targets(state).is_empty())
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
