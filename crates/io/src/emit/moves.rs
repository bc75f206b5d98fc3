//! The moves of an automaton in the order in which they are written: by source, symbol and target.

use std::io::{self, Write};

use powerset_core::raw::{NO_MOVE, Table};
use powerset_core::{Dfa, DfaStateId, Nfa, NfaStateId};

use super::symbols::SpelledSymbols;
use crate::automaton::View;
use crate::{Automaton, parallel};

/// About how many moves make a block.
const BLOCK_MOVES: usize = 1 << 14;
/// How many states are looked at to guess how many moves the others have.
const SAMPLE: usize = 64;

#[derive(Clone, Copy, Default)]
pub(crate) struct Move {
    pub(crate) from: u32,
    /// A position in the [`SpelledSymbols`]; the one after the last is ε.
    pub(crate) text: u32,
    pub(crate) to: u32,
}

pub(crate) struct Moves<'a> {
    automaton: Automaton<'a>,
    symbols: &'a SpelledSymbols<'a>,
    /// For a DFA, each text's position with its class, in order.
    columns: Vec<(u32, u32)>,
}

/// A DFA's table, in which a state has a move on most symbols, and symbols share classes.
pub(super) struct DenseTable<'a> {
    pub(super) width: usize,
    cells: &'a [u32],
    /// Each text's position with its class, in order.
    pub(super) columns: &'a [(u32, u32)],
}

impl DenseTable<'_> {
    #[inline]
    pub(super) fn row(&self, state: u32) -> &[u32] {
        &self.cells[state as usize * self.width..][..self.width]
    }
}

impl<'a> Moves<'a> {
    pub(crate) fn new(automaton: Automaton<'a>, symbols: &'a SpelledSymbols<'a>) -> Self {
        let mut columns = Vec::new();
        if let View::Dfa(dfa) = automaton.view() {
            for symbol in dfa.alphabet().symbols() {
                let class = dfa.class_of(symbol).as_u32();
                columns.extend(symbols.positions(symbol).iter().map(|&text| (text, class)));
            }
            columns.sort_unstable();
        }
        Self { automaton, symbols, columns }
    }

    pub(super) fn count(&self) -> u64 {
        self.row_lengths(self.automaton.states()).map(|length| length as u64).sum()
    }

    fn row_lengths(&self, states: impl Iterator<Item = u32>) -> impl Iterator<Item = usize> {
        let mut row = Vec::new();
        states.map(move |state| {
            row.clear();
            self.push_those_of(state, &mut row);
            row.len()
        })
    }

    /// A guess at the moves of [`SAMPLE`] states.
    fn of_sample(&self) -> usize {
        let stride = (self.automaton.state_count() / SAMPLE).max(1);
        self.row_lengths(self.automaton.states().step_by(stride).take(SAMPLE)).sum()
    }

    /// `None` if listing the moves is faster than visiting every cell.
    pub(super) fn dense_table(&self) -> Option<DenseTable<'_>> {
        let View::Dfa(dfa) = self.automaton.view() else { return None };
        let Table::Dense { width, cells } = dfa.raw_table() else { return None };
        let is_worth_it = 2 * self.of_sample() >= SAMPLE * self.columns.len().max(4 * width);
        is_worth_it.then_some(DenseTable { width: *width, cells, columns: &self.columns })
    }

    fn states_in_a_block(&self) -> usize {
        if self.automaton.state_count() < SAMPLE {
            return SAMPLE;
        }
        (BLOCK_MOVES * SAMPLE / self.of_sample().max(SAMPLE)).max(1)
    }

    /// Writes what `append` makes of each block of states: `first`, and then the others in order.
    pub(crate) fn write_in_blocks(
        &self,
        out: &mut dyn Write,
        first: u32,
        append: impl Fn(&[u32], &mut Vec<u8>) + Sync,
    ) -> io::Result<()> {
        let state_count = self.automaton.state_count();
        let block_states = self.states_in_a_block();
        let format_block = |block: usize, text: &mut Vec<u8>| {
            let positions = block * block_states..state_count.min((block + 1) * block_states);
            let state_at = |position: usize| match position as u32 {
                0 => first,
                position => position - u32::from(position <= first),
            };
            append(&positions.map(state_at).collect::<Vec<_>>(), text);
        };
        parallel::stream(state_count.div_ceil(block_states), format_block, out)
    }

    #[inline]
    pub(crate) fn push_those_of(&self, state: u32, moves: &mut Vec<Move>) {
        match self.automaton.view() {
            View::Nfa(nfa) => self.push_of_nfa(nfa, state, moves),
            View::Dfa(dfa) => self.push_of_dfa(dfa, state, moves),
        }
    }

    fn push_of_nfa(&self, nfa: &Nfa, from: u32, moves: &mut Vec<Move>) {
        let (state, row_start) = (NfaStateId::new(from), moves.len());
        for &(symbol, to) in nfa.transitions(state) {
            let texts = self.symbols.positions(symbol).iter();
            moves.extend(texts.map(|&text| Move { from, text, to: to.as_u32() }));
        }
        sort(&mut moves[row_start..]);
        let (text, silent) = (self.symbols.end(), nfa.epsilon_targets(state).iter());
        moves.extend(silent.map(|to| Move { from, text, to: to.as_u32() }));
    }

    #[inline]
    fn push_of_dfa(&self, dfa: &Dfa, from: u32, moves: &mut Vec<Move>) {
        // Walking the alphabet beats sorting unless it is far longer than a row.
        if let Table::Dense { width, cells } = dfa.raw_table()
            && self.columns.len() <= 256.max(8 * width)
        {
            let row = &cells[from as usize * width..][..*width];
            let all = self.columns.iter().map(|&(text, class)| Move {
                from,
                text,
                to: row[class as usize],
            });
            if row.iter().fold(true, |is_full, &to| is_full & (to != NO_MOVE)) {
                return moves.extend(all);
            }
            // Which cells are empty is hard to predict, so the next move overwrites such a one.
            let mut end = moves.len();
            moves.resize(end + self.columns.len(), Move::default());
            for next in all {
                moves[end] = next;
                end += usize::from(next.to != NO_MOVE);
            }
            return moves.truncate(end);
        }
        let row_start = moves.len();
        dfa.class_transitions(DfaStateId::new(from)).for_each(|(class, to)| {
            let texts = dfa.class_symbols(class).iter().flat_map(|&it| self.symbols.positions(it));
            texts.for_each(|&text| moves.push(Move { from, text, to: to.as_u32() }));
        });
        sort(&mut moves[row_start..]);
    }
}

/// The stable sort keeps targets in order, and merges the sorted runs that classes are.
#[inline]
fn sort(row: &mut [Move]) {
    if !row.is_sorted_by_key(|next| next.text) {
        row.sort_by_key(|next| next.text);
    }
}
