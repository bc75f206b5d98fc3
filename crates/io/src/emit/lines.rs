//! A line for each move.

use std::io;

use powerset_core::{Meter, Stop};

use super::Sink;
use super::digits;
use super::moves::{Move, Moves};
use super::names::StateNames;
use super::stencil::{Line, Stencil, stencil};
use super::symbols::SpelledSymbols;
use crate::Automaton;

/// So many stay in the fastest cache between being listed and being formatted.
const MOVES_AT_A_TIME: usize = 1 << 10;

/// How one format writes the moves of one automaton.
pub(crate) struct Lines<'a> {
    automaton: Automaton<'a>,
    symbols: &'a SpelledSymbols<'a>,
    moves: Moves<'a>,
    names: &'a StateNames,
    /// One for each text of a symbol, and then one for ε.
    lines: Vec<Line>,
    stencil: Option<Box<dyn Stencil>>,
}

impl<'a> Lines<'a> {
    /// `line` is given the text of each symbol, and `epsilon`, which an ε-move needs.
    pub(crate) fn new(
        automaton: Automaton<'a>,
        names: &'a StateNames,
        symbols: &'a SpelledSymbols<'a>,
        epsilon: Option<&str>,
        line: impl Fn(&str) -> Line,
    ) -> Self {
        let texts = (0..symbols.end()).map(|position| symbols.text(position)).chain([epsilon]);
        let lines: Vec<_> = texts.map(|text| text.map(&line)).collect();
        let stencil = match *names {
            StateNames::Numbered(numbering)
                if automaton.state_count() <= digits::LIMIT as usize =>
            {
                stencil(&lines, numbering)
            }
            _ => None,
        };
        let lines = lines.into_iter().map(Option::unwrap_or_default).collect();
        Self { automaton, symbols, moves: Moves::new(automaton, symbols), names, lines, stencil }
    }

    pub(crate) fn count(&self, meter: &Meter<'_>) -> Result<u64, Stop> {
        self.moves.count(meter)
    }

    /// Writes the moves of state `first`, and then those of the others in order.
    pub(crate) fn write(&self, out: &mut Sink<'_>, first: u32) -> io::Result<()> {
        let Self { automaton, symbols, names, lines, .. } = self;
        let longest = lines.iter().map(|line| line.iter().map(String::len).sum()).max();
        let line_bytes = longest.unwrap_or(0) + 2 * names.longest() + 1;
        if let Some(stream) = automaton.stream() {
            return super::streamed::write_moves(stream, names, symbols, lines, line_bytes, out);
        }
        if let (Some(stencil), Some(table)) = (&self.stencil, self.moves.dense_table()) {
            let row_bytes = line_bytes * table.columns.len().max(1);
            return self.moves.write_in_blocks(out, first, line_bytes, |states, text, bytes| {
                stencil.append_rows(&table, states.take(2 * bytes / row_bytes + 1), text);
            });
        }
        self.moves.write_in_blocks(out, first, line_bytes, |mut states, text, bytes| {
            let (mut moves, at_a_time) = (Vec::new(), MOVES_AT_A_TIME.min(bytes / line_bytes));
            while text.len() < bytes {
                moves.clear();
                while moves.len() <= at_a_time
                    && let Some(state) = states.next()
                {
                    self.moves.push_those_of(state, &mut moves);
                }
                match &self.stencil {
                    _ if moves.is_empty() => break,
                    Some(stencil) => stencil.append_moves(&moves, text),
                    None => self.append(&moves, text),
                }
            }
        })
    }

    fn append(&self, moves: &[Move], text: &mut Vec<u8>) {
        for next in moves {
            let line = &self.lines[next.text as usize];
            append_line(line, self.names, next.from.into(), next.to.into(), text);
        }
    }
}

#[inline]
pub(super) fn append_line(line: &Line, names: &StateNames, from: u64, to: u64, text: &mut Vec<u8>) {
    text.extend_from_slice(line[0].as_bytes());
    names.append(from, text);
    text.extend_from_slice(line[1].as_bytes());
    names.append(to, text);
    text.extend_from_slice(line[2].as_bytes());
}
