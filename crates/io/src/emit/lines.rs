//! A line for each move.

use std::io::{self, Write};

use super::digits;
use super::moves::{Move, Moves};
use super::names::StateNames;
use super::stencil::{Line, Stencils};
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
    stencils: Option<Stencils>,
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
        let lines: Vec<Line> = texts.map(|text| text.map(&line).unwrap_or_default()).collect();
        let stencils = match *names {
            StateNames::Numbered(numbering)
                if automaton.state_count() <= digits::LIMIT as usize =>
            {
                Stencils::new(&lines, numbering)
            }
            _ => None,
        };
        Self { automaton, symbols, moves: Moves::new(automaton, symbols), names, lines, stencils }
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
        self.moves.write_in_blocks(out, first, |states, text| {
            let mut moves = Vec::new();
            for (done, &state) in (1..).zip(states) {
                self.moves.push_those_of(state, &mut moves);
                if moves.len() >= MOVES_AT_A_TIME || done == states.len() {
                    match &self.stencils {
                        Some(stencils) => stencils.append(&moves, text),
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
