//! The moves of an automaton in the order in which they are written: by source, symbol and target.

use std::io;
use std::ops::Range;

use powerset_core::raw::{NO_MOVE, Table};
use powerset_core::{AlphabetKind, Dfa, DfaStateId, Meter, Nfa, NfaStateId, Stop};

use super::Sink;
use super::symbols::SpelledSymbols;
use crate::Automaton;
use crate::automaton::View;

/// About how many moves make a block.
const BLOCK_MOVES: usize = 1 << 14;
/// How many states are looked at to guess how many moves the others have.
const SAMPLE: usize = 64;
/// The scratch in which a move is listed and sorted, or a column is spelled.
pub(super) const BYTES_PER_MOVE: usize = 36;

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

    pub(super) fn count(&self, meter: &Meter<'_>) -> Result<u64, Stop> {
        let _row = meter.budget().reserve(self.most_in_a_row() * BYTES_PER_MOVE)?;
        let lengths = self.row_lengths(self.automaton.states());
        lengths.map(|length| meter.spend(length).map(|()| length as u64)).sum()
    }

    /// A bound on the moves of one state, where each byte of a class has its own.
    fn most_in_a_row(&self) -> usize {
        let View::Nfa(nfa) = self.automaton.view() else { return self.columns.len() };
        if nfa.alphabet().kind() != AlphabetKind::Bytes {
            return self.automaton.widest_row();
        }
        let length = |state| match nfa.transitions(state) {
            few @ ([] | [_] | [_, _]) => 256 * few.len(),
            row => row.iter().map(|&(on, _)| self.symbols.positions(on).len()).sum(),
        };
        nfa.states().map(|it| length(it) + nfa.epsilon_targets(it).len()).max().unwrap_or(0)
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

    /// Writes what `append` makes of the states: `first`, and then the others in order. It takes
    /// states until it has made the bytes that it is given. No line has over `line_bytes`.
    pub(crate) fn write_in_blocks(
        &self,
        out: &mut Sink<'_>,
        first: u32,
        line_bytes: usize,
        append: impl Fn(States<'_>, &mut Vec<u8>, usize) + Sync,
    ) -> io::Result<()> {
        let state_count = self.automaton.state_count();
        let row_bytes = (self.most_in_a_row() + 1).saturating_mul(line_bytes + BYTES_PER_MOVE);
        out.meter.budget().check_room(row_bytes)?;
        let expected = |bytes: usize| match state_count {
            ..SAMPLE => SAMPLE,
            _ => BLOCK_MOVES.min(bytes / line_bytes) * SAMPLE / self.of_sample().max(SAMPLE),
        };
        out.write_blocks(state_count, row_bytes, expected, |positions, text, bytes| {
            append(States { positions, first }, text, bytes);
        })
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

/// The states of a block that are still to be written.
pub(crate) struct States<'a> {
    positions: &'a mut Range<usize>,
    first: u32,
}

impl Iterator for States<'_> {
    type Item = u32;

    #[inline]
    fn next(&mut self) -> Option<u32> {
        let position = self.positions.next()? as u32;
        Some(if position == 0 { self.first } else { position - u32::from(position <= self.first) })
    }
}

/// The stable sort keeps targets in order, and merges the sorted runs that classes are.
#[inline]
fn sort(row: &mut [Move]) {
    if !row.is_sorted_by_key(|next| next.text) {
        row.sort_by_key(|next| next.text);
    }
}
