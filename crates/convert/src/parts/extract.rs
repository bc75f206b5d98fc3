//! Copies some parts into an NFA of their own, with one stem of at most two states for them all.

use powerset_core::raw::Rows;
use powerset_core::{Budget, LabelId, Nfa, NfaStateId, StateSet, SymbolId};

use super::components::{Entry, Parts};
use super::stem::Activity;
use crate::{Error, Reservation};

impl Parts<'_> {
    /// The union of some distinct parts, with the alphabet and labels of the whole.
    pub(crate) fn nfa_of(
        &self,
        parts: &[usize],
        budget: &Budget,
    ) -> Result<(Nfa, Reservation), Error> {
        self.extract(parts, |when| when, None, budget)
    }

    /// Like [`nfa_of`](Self::nfa_of), but states accept only with the labels that are wanted. `None`
    /// asks about the states that accept without one.
    pub(crate) fn nfa_of_labels(
        &self,
        parts: &[usize],
        is_wanted: impl Fn(Option<LabelId>) -> bool,
        budget: &Budget,
    ) -> Result<(Nfa, Reservation), Error> {
        self.extract(parts, |when| when, Some(&is_wanted), budget)
    }

    /// Like [`nfa_of`](Self::nfa_of), but the parts are entered at the start only.
    pub(super) fn anchored_nfa_of(
        &self,
        parts: &[usize],
        budget: &Budget,
    ) -> Result<(Nfa, Reservation), Error> {
        self.extract(parts, |_| Activity::AtStart, None, budget)
    }

    fn extract(
        &self,
        parts: &[usize],
        retime: fn(Activity) -> Activity,
        is_wanted: Option<&dyn Fn(Option<LabelId>) -> bool>,
        budget: &Budget,
    ) -> Result<(Nfa, Reservation), Error> {
        let nfa = self.nfa;
        let members = parts.iter().flat_map(|&part| self.states.row(part));
        let members = members.map(|&state| NfaStateId::new(state));
        let state_count = members.clone().count() + 2;
        let entry_count: usize = parts.iter().map(|&part| self.entries.row(part).len()).sum();
        let degree = |state| nfa.transitions(state).len() + nfa.epsilon_targets(state).len();
        let move_count = members.clone().map(degree).sum::<usize>() + nfa.alphabet().len();
        let memory = budget.reserve(24 * state_count + 8 * move_count + 24 * entry_count)?;

        let moves = Rows::with_capacity(state_count, move_count + entry_count);
        let mut copy = CopiedStates { moves, ..CopiedStates::default() };
        let mut entries = Vec::with_capacity(entry_count);
        for &part in parts {
            let (states, first) = (self.states.row(part), copy.moves.row_count());
            let is_range = (states[states.len() - 1] - states[0]) as usize == states.len() - 1;
            let renumber = |state: NfaStateId| {
                let place = if is_range {
                    (state.as_u32() - states[0]) as usize
                } else {
                    states.partition_point(|&other| other < state.as_u32())
                };
                NfaStateId::new((first + place) as u32)
            };
            states.iter().for_each(|&it| self.copy_state(NfaStateId::new(it), renumber, &mut copy));
            entries.extend(
                self.entries.row(part).iter().map(|&Entry { when, symbol, target }| {
                    (retime(when), symbol, renumber(target))
                }),
            );
        }
        entries.sort_unstable();
        entries.dedup();

        let mut start = StateSet::new();
        for entries in entries.chunk_by(|left, right| left.0 == right.0) {
            let (stem, first_move) = (copy.next_state(), copy.moves.items.len());
            let silent = entries.iter().filter(|entry| entry.1.is_none()).map(|entry| entry.2);
            copy.moves.items.extend(entries.iter().filter_map(|&(_, on, to)| Some((on?, to))));
            if entries[0].0 == Activity::Always {
                copy.epsilon.items.extend(silent);
                copy.moves.items.extend(nfa.alphabet().symbols().map(|symbol| (symbol, stem)));
                copy.moves.items[first_move..].sort();
            } else {
                start.extend(silent);
            }
            if copy.moves.items.len() > first_move {
                start.insert(stem);
                copy.end_state();
            }
        }

        let CopiedStates { moves, epsilon, mut accepting } = copy;
        let is_wanted = |label| is_wanted.is_none_or(|is_wanted| is_wanted(label));
        accepting.retain(|&(_, original)| match nfa.labels(original) {
            [] => is_wanted(None),
            labels => labels.iter().any(|&label| is_wanted(Some(label))),
        });
        let labelling = nfa.raw_labelling().map(|whole| {
            let (mut builder, mut sets) = (whole.builder(), vec![0; moves.row_count()]);
            let mut labels = Vec::new();
            for &(copy, original) in &accepting {
                labels.clear();
                labels.extend(nfa.labels(original).iter().filter(|&&it| is_wanted(Some(it))));
                sets[copy.index()] = builder.intern(&labels);
            }
            builder.finish_with(sets)
        });
        let accepting = accepting.iter().map(|&(copy, _)| copy).collect();
        let names = std::iter::empty();
        let mut union = Nfa::from_raw(nfa.raw_alphabet(), names, moves, epsilon, start, accepting);
        union.set_raw_labelling(labelling);
        Ok((union, memory))
    }

    /// Moves into the stem are left out: their targets are always active anyway.
    #[inline]
    fn copy_state(
        &self,
        state: NfaStateId,
        renumber: impl Fn(NfaStateId) -> NfaStateId,
        copy: &mut CopiedStates,
    ) {
        let varies = |state: NfaStateId| self.activities[state.index()] == Activity::Varies;
        if self.accepting[state.index()] {
            copy.accepting.push((copy.next_state(), state));
        }
        if varies(state) {
            let reading = self.nfa.transitions(state).iter().filter(|&&(_, to)| varies(to));
            copy.moves.items.extend(reading.map(|&(symbol, to)| (symbol, renumber(to))));
            let silent = self.nfa.epsilon_targets(state).iter().filter(|&&to| varies(to));
            copy.epsilon.items.extend(silent.map(|&to| renumber(to)));
        }
        copy.end_state();
    }
}

#[derive(Default)]
struct CopiedStates {
    moves: Rows<(SymbolId, NfaStateId)>,
    epsilon: Rows<NfaStateId>,
    /// Each copy that accepts, and its original.
    accepting: Vec<(NfaStateId, NfaStateId)>,
}

impl CopiedStates {
    fn next_state(&self) -> NfaStateId {
        NfaStateId::new(self.moves.row_count() as u32)
    }

    fn end_state(&mut self) {
        self.moves.end_row();
        self.epsilon.end_row();
    }
}
