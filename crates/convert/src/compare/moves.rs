//! NFAs as the searches read them: side by side in one numbering, and with one *letter* for each
//! group of symbols that move alike. Letters are in the order of their first symbols.
//!
//! The engine has its own version of this. That is deliberate: `verify` must not inherit its faults.

use foldhash::HashSet;
use powerset_core::raw::Rows;
use powerset_core::{Budget, LabelId, Nfa, NfaStateId, SymbolId};

use super::difference::Answer;
use crate::collections::{Buckets, WorkingSet};
use crate::{Error, Reservation};

/// These cover the tables while they are made, and then a search's scratch space.
const BYTES_PER_MOVE: usize = 32;
const BYTES_PER_STATE: usize = 64;
const BYTES_PER_SYMBOL: usize = 192;

pub(super) struct Moves<'a> {
    /// The first symbol of each letter.
    pub(super) symbols: Vec<SymbolId>,
    /// Each NFA, and the number that its first state has here.
    nfas: Vec<(&'a Nfa, u32)>,
    /// The start states of each NFA.
    starts: Vec<Vec<u32>>,
    /// Each state's `(letter, target)` pairs.
    moves: Rows<(u32, u32)>,
    epsilon: Rows<u32>,
    accepting: Vec<bool>,
    _held: Reservation,
}

impl<'a> Moves<'a> {
    /// The NFAs have one alphabet. Symbols with different `tag`s never share a letter.
    pub(super) fn new(
        nfas: &[&'a Nfa],
        tag: impl Fn(SymbolId) -> u32,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let alphabet = nfas[0].alphabet();
        let bytes = |nfa: &&Nfa| {
            nfa.transition_count() as usize * BYTES_PER_MOVE + nfa.state_count() * BYTES_PER_STATE
        };
        let held = budget
            .reserve(nfas.iter().map(bytes).sum::<usize>() + alphabet.len() * BYTES_PER_SYMBOL)?;
        let (mut placed, mut starts, mut accepting) = (Vec::new(), Vec::new(), Vec::new());
        let (mut by_symbol, mut epsilon) = (Rows::default(), Rows::default());
        for nfa in nfas {
            budget.poll()?;
            let offset = accepting.len() as u32;
            placed.push((*nfa, offset));
            let id = |state: NfaStateId| offset + state.as_u32();
            starts.push(nfa.start_states().iter().map(id).collect());
            for state in nfa.states() {
                accepting.push(nfa.accepting_states().contains(state));
                let moves = nfa.transitions(state).iter();
                by_symbol.push_row(moves.map(|&(symbol, to)| (symbol.as_u32(), id(to))));
                epsilon.push_row(nfa.epsilon_targets(state).iter().copied().map(id));
            }
        }

        let all_moves = (0..accepting.len()).flat_map(|from| {
            by_symbol.row(from).iter().map(move |&(on, to)| (on as usize, (from as u32, to)))
        });
        let columns = Rows::group(alphabet.len(), all_moves);
        drop(by_symbol);
        budget.poll()?;
        let mut seen = HashSet::default();
        let column = |symbol: SymbolId| columns.row(symbol.index());
        let is_first = |&symbol: &SymbolId| seen.insert((tag(symbol), column(symbol)));
        let symbols: Vec<SymbolId> = alphabet.symbols().filter(is_first).collect();
        let kept_moves = (0..).zip(&symbols).flat_map(|(letter, &symbol)| {
            column(symbol).iter().map(move |&(from, to)| (from as usize, (letter, to)))
        });
        let moves = Rows::group(accepting.len(), kept_moves);
        Ok(Self { symbols, nfas: placed, starts, moves, epsilon, accepting, _held: held })
    }

    pub(super) fn state_count(&self) -> usize {
        self.accepting.len()
    }

    pub(super) fn start(&self, nfa: usize) -> &[u32] {
        &self.starts[nfa]
    }

    /// What one of the NFAs says of a word that takes it to `states`. `labels` is scratch space.
    pub(super) fn answer<'l>(
        &self,
        nfa: usize,
        states: &[u32],
        labels: &'l mut Vec<LabelId>,
    ) -> Answer<'l> {
        if !states.iter().any(|&state| self.accepting[state as usize]) {
            return None;
        }
        let (nfa, offset) = self.nfas[nfa];
        let Some(labelling) = nfa.raw_labelling() else { return Some(&[]) };
        labelling.merge(states.iter().map(|&state| (state - offset) as usize), labels);
        Some(labels)
    }

    /// The first word that has these letters.
    pub(super) fn word(&self, letters: &[u32]) -> Vec<SymbolId> {
        letters.iter().map(|&letter| self.symbols[letter as usize]).collect()
    }

    /// Room for the targets of a [`step`](Self::step).
    pub(super) fn buckets(&self) -> Buckets {
        Buckets::new(self.symbols.len())
    }

    /// Groups the targets of `states` by letter.
    pub(super) fn step(&self, states: &[u32], targets: &mut Buckets) {
        targets.fill(states.iter().flat_map(|&state| self.moves.row(state as usize)).copied());
    }

    /// Makes `closure` the ε-closure of `states`.
    pub(super) fn close(&self, states: &[u32], closure: &mut WorkingSet) {
        closure.close(states, Some(&self.epsilon).filter(|rows| !rows.items.is_empty()));
    }
}
