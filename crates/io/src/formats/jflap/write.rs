//! Writes a .jff file in the form that JFLAP 7 saves.

use std::fmt::{self, Write as _};
use std::io::Write;
use std::ops::RangeInclusive;

use powerset_core::{AlphabetKind, Message, SymbolId};

use super::label::{JflapLabels, Passage};
use super::layout;
use crate::emit::Sink;
use crate::error::excerpt;
use crate::{Automaton, Error};

pub(super) fn write(automaton: Automaton<'_>, out: &mut Sink<'_>) -> Result<(), Error> {
    let labels = labels(automaton, out.options.jflap_labels)?;
    let mut names = automaton.states().map(|state| automaton.state_name(state));
    if let Some(name) = names.find(|name| !is_xml(name)) {
        let name = excerpt(&name);
        return Err(Error::new(format!("XML cannot hold the control character in state `{name}`")));
    }
    // JFLAP has exactly one initial state, so a new one leads to the start states by ε-moves.
    let starts = automaton.start_states();
    let new_start = (starts.len() != 1).then_some(automaton.states().end);
    let positions = layout::positions(automaton, new_start.is_some(), out.meter)?;
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8" standalone="no"?>"#)?;
    writeln!(out, "<structure>\n\t<type>fa</type>\n\t<automaton>")?;
    for (state, position) in automaton.states().zip(positions) {
        let marks = [starts == [state], automaton.is_accepting(state)];
        write_state(out, state, &automaton.state_name(state), position, marks)?;
    }
    if let Some(id) = new_start {
        write_state(out, id, "start", layout::FIRST, [true, false])?;
        starts.iter().try_for_each(|&start| write_transition(out, id, "", start))?;
    }
    for state in automaton.states() {
        for target in automaton.epsilon_targets(state) {
            write_transition(out, state, "", target.as_u32())?;
        }
        for (symbol, target) in automaton.symbol_moves(state) {
            for label in &labels[symbol.index()] {
                write_transition(out, state, label, target)?;
            }
        }
    }
    Ok(writeln!(out, "\t</automaton>\n</structure>")?)
}

fn write_state(
    out: &mut dyn Write,
    id: u32,
    name: &str,
    (x, y): (u64, u64),
    [is_initial, is_final]: [bool; 2],
) -> std::io::Result<()> {
    writeln!(out, "\t\t<state id=\"{id}\" name=\"{}\">", Escaped(name))?;
    writeln!(out, "\t\t\t<x>{x}.0</x>\n\t\t\t<y>{y}.0</y>")?;
    if is_initial {
        writeln!(out, "\t\t\t<initial/>")?;
    }
    if is_final {
        writeln!(out, "\t\t\t<final/>")?;
    }
    writeln!(out, "\t\t</state>")
}

fn write_transition(out: &mut dyn Write, from: u32, label: &str, to: u32) -> std::io::Result<()> {
    writeln!(out, "\t\t<transition>\n\t\t\t<from>{from}</from>\n\t\t\t<to>{to}</to>")?;
    match label {
        "" => writeln!(out, "\t\t\t<read/>")?,
        _ => writeln!(out, "\t\t\t<read>{}</read>", Escaped(label))?,
    }
    writeln!(out, "\t\t</transition>")
}

/// The labels for each symbol that some move reads.
fn labels(automaton: Automaton<'_>, mode: JflapLabels) -> Result<Vec<Vec<String>>, Error> {
    let alphabet = automaton.alphabet();
    let is_used = automaton.used_symbols();
    let is_classes = alphabet.kind() == AlphabetKind::Intervals;
    if is_classes {
        alphabet.validate()?;
    }
    let labels_of = |symbol: SymbolId| {
        let name = alphabet.name(symbol);
        let labels = match alphabet.ranges(symbol).filter(|_| is_classes) {
            _ if !is_used[symbol.index()] => Ok(Vec::new()),
            _ if alphabet.other() == Some(symbol) => Err("it has no label for every other symbol"),
            Some(ranges) => ranges.iter().cloned().map(range_label).collect(),
            None => explicit_label(name, mode).map(|label| vec![label]),
        };
        labels.map_err(|why| {
            let what = format!("JFLAP cannot hold the symbol `{}`: ", excerpt(name));
            Error::new(Message::plain(what).then(why))
        })
    };
    alphabet.symbols().map(labels_of).collect()
}

/// An error is a [template](Message::template).
fn explicit_label(name: &str, mode: JflapLabels) -> Result<String, &'static str> {
    let reads_back = mode.read(name) == [Passage::Token(name)] && !mode.is_negated_class(name);
    match name.parse::<char>() {
        _ if !is_xml(name) => Err("XML has no such character"),
        // JFLAP fails on a lone bracket, and people take a lone λ for ε.
        Ok(only) if JflapLabels::Literal.doubt(name).is_some() => Ok(format!("[{only}-{only}]")),
        Ok(_) => Ok(name.to_owned()),
        Err(_) if reads_back => Ok(name.to_owned()),
        Err(_) if mode == JflapLabels::Tokens => Err("it would not be read back as one token"),
        Err(_) => Err("it reads a label character by character; \
                       `{jflap-labels=tokens}` writes such symbols all the same"),
    }
}

fn range_label(range: RangeInclusive<u32>) -> Result<String, &'static str> {
    // JFLAP's characters are UTF-16 units.
    let bound = |code| char::from_u32(code).filter(|c| c.len_utf16() == 1);
    let label = match (bound(*range.start()), bound(*range.end())) {
        (Some(low), Some(high)) if low == high => {
            return explicit_label(&low.to_string(), JflapLabels::Literal);
        }
        (Some(low), Some(high)) => Some(format!("[{low}-{high}]")),
        _ => None,
    };
    label.filter(|label| is_xml(label)).ok_or("a range in it ends at a character that JFLAP lacks")
}

fn is_xml(text: &str) -> bool {
    text.chars().all(|c| matches!(c, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..))
}

struct Escaped<'a>(&'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            // A parser would change or drop some of these, and a terminal would obey others.
            _ if character.is_control() || character == '\u{feff}' => {
                write!(f, "&#{};", u32::from(character))
            }
            _ => f.write_char(character),
        })
    }
}
