//! A line for each move.

use std::io::{self, Write};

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

    pub(crate) fn count(&self) -> u64 {
        self.moves.count()
    }

    /// Writes the moves of state `first`, and then those of the others in order.
    pub(crate) fn write(&self, out: &mut dyn Write, first: u32) -> io::Result<()> {
        if let Some(stream) = self.automaton.stream() {
            return super::streamed::write_moves(
                stream,
                self.names,
                self.symbols,
                &self.lines,
                out,
            );
        }
        if let (Some(stencil), Some(table)) = (&self.stencil, self.moves.dense_table()) {
            let append = |states: &[u32], text: &mut _| stencil.append_rows(&table, states, text);
            return self.moves.write_in_blocks(out, first, append);
        }
        self.moves.write_in_blocks(out, first, |states, text| {
            let mut moves = Vec::new();
            for (done, &state) in (1..).zip(states) {
                self.moves.push_those_of(state, &mut moves);
                if moves.len() >= MOVES_AT_A_TIME || done == states.len() {
                    match &self.stencil {
                        Some(stencil) => stencil.append_moves(&moves, text),
                        None => self.append(&moves, text),
                    }
                    moves.clear();
                }
            }
        })
    }

    fn append(&self, moves: &[Move], text: &mut Vec<u8>) {
        for next in moves {
            let [before, between, after] = &self.lines[next.text as usize];
            text.extend_from_slice(before.as_bytes());
            self.names.append(next.from, text);
            text.extend_from_slice(between.as_bytes());
            self.names.append(next.to, text);
            text.extend_from_slice(after.as_bytes());
        }
    }
}
