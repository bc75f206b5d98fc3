//! State diagrams: start arrows, double circles, and one edge for each pair of states.

use std::fmt::{self, Write as _};
use std::io::Write;

use powerset_core::SymbolId;

use crate::emit::Sink;
use crate::{Automaton, Error, label_list, symbol_list};

/// Graphviz fails on a quoted string of over 16,384 bytes, but joins shorter ones.
const LONGEST_PART: usize = 4000;

pub(super) fn write(automaton: Automaton<'_>, out: &mut Sink<'_>) -> Result<(), Error> {
    let alphabet = automaton.alphabet();
    writeln!(out, "digraph {{\n  rankdir=LR;")?;
    // The edges alone would lose the order of the symbols, and those on no edge.
    let symbols: Vec<SymbolId> = alphabet.symbols().collect();
    writeln!(out, "  alphabet={};", Quoted(&symbol_list::join(alphabet, &symbols, false)))?;
    if let Some(kind) = symbol_list::kind_name(automaton) {
        writeln!(out, "  alphabet_kind=\"{kind}\";")?;
    }
    if automaton.has_labels() {
        writeln!(out, "  accepts_with={};", Quoted(&label_list::legend(automaton)))?;
    }
    writeln!(out, "  node [shape=circle];")?;

    let start_states = automaton.start_states();
    // A marker without an arrow tells readers not to guess a start state.
    for marker in 0..start_states.len().max(1) {
        writeln!(out, "  __start{marker} [shape=none, label=\"\", width=0, height=0];")?;
    }
    for state in automaton.states() {
        let shape = if automaton.is_accepting(state) { ", shape=doublecircle" } else { "" };
        write!(out, "  s{state} [label={}{shape}", Quoted(&automaton.state_name(state)))?;
        if let labels @ [_, ..] = automaton.labels(state) {
            write!(out, ", xlabel={}", Quoted(&label_list::join(automaton, labels)))?;
        }
        writeln!(out, "];")?;
    }
    for (marker, state) in start_states.iter().enumerate() {
        writeln!(out, "  __start{marker} -> s{state};")?;
    }
    for state in automaton.states() {
        write_edges(automaton, state, out)?;
    }
    Ok(writeln!(out, "}}")?)
}

fn write_edges(automaton: Automaton<'_>, state: u32, out: &mut dyn Write) -> Result<(), Error> {
    let reading = automaton.symbol_moves(state).into_iter();
    let mut moves: Vec<(u32, Option<SymbolId>)> = reading.map(|(on, to)| (to, Some(on))).collect();
    moves.extend(automaton.epsilon_targets(state).iter().map(|to| (to.as_u32(), None)));
    moves.sort_unstable();
    for edge in moves.chunk_by(|a, b| a.0 == b.0) {
        let symbols: Vec<SymbolId> = edge.iter().filter_map(|&(_, on)| on).collect();
        let text = symbol_list::join(automaton.alphabet(), &symbols, symbols.len() < edge.len());
        writeln!(out, "  s{state} -> s{} [label={}];", edge[0].0, Quoted(&text))?;
    }
    Ok(())
}

/// A DOT string that Graphviz shows as exactly this text.
pub(super) struct Quoted<'a>(pub(super) &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for (index, c) in self.0.chars().enumerate() {
            if index > 0 && index.is_multiple_of(LONGEST_PART / "&#127;".len()) {
                f.write_str("\" + \"")?;
            }
            match c {
                '"' | '\\' => write!(f, "\\{c}")?,
                '\n' => f.write_str("\\n")?,
                '&' => f.write_str("&amp;")?,
                _ if c.is_control() => write!(f, "&#{};", u32::from(c))?,
                _ => f.write_char(c)?,
            }
        }
        f.write_char('"')
    }
}
