//! JSON: the serde form of powerset-core, laid out with a line for each field and each state.

use std::io::{self, Write};

use powerset_core::{Dfa, Nfa, WideAutomaton};
use serde::{Deserialize, Serialize};
use serde_json::ser::Formatter;

use super::tree;
use crate::automaton::View;
use crate::codec::{Codec, Likeness};
use crate::emit::Sink;
use crate::json_text::parse;
use crate::source::{Source, count_of};
use crate::{Automaton, Error};

pub(super) const CODEC: Codec =
    Codec { detect, read: Some(read), write: Some(write), ..Codec::NONE };

/// A move takes about this much text in the other formats, and this much memory while it is read.
const BYTES_OF_A_MOVE: u64 = 20;

fn detect(text: &str) -> Likeness {
    let has = |word: &str| memchr::memmem::find(text.as_bytes(), word.as_bytes()).is_some();
    match text.trim_start().strip_prefix('{').map(str::trim_start) {
        Some(rest) if rest.starts_with('"') && has("\"powerset-automaton\"") => Likeness::Evident,
        _ => tree::json::detect(text),
    }
}

/// The fields that say how to read the others, wherever they stand.
#[derive(Deserialize)]
#[serde(expecting = "an object that describes an automaton")]
struct Head {
    format: Option<String>,
    #[serde(rename = "type")]
    kind: Option<String>,
}

fn read(source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    let is_named = memchr::memmem::find(source.text().as_bytes(), b"\"format\"").is_some();
    if !is_named || !source.text().trim_start().starts_with('{') {
        return tree::json::read(source);
    }
    let head: Head = parse(source)?;
    if !head.format.is_some_and(|format| format.to_ascii_lowercase().starts_with("powerset")) {
        return tree::json::read(source);
    }
    if head.kind.as_deref() == Some("wide") {
        // A decision is a short list, and is held twice.
        source.hold(3, parsing_bytes(source.text()))?;
        let wide: WideAutomaton = parse(source)?;
        return source.with_diagrams(wide);
    }
    source.meter().hold(parsing_bytes(source.text()))?;
    if !head.kind.is_some_and(|kind| kind.eq_ignore_ascii_case("dfa")) {
        return Ok(vec![parse(source)?]);
    }
    let dfa: Dfa = parse(source)?;
    let (moves, limit) = (dfa.transition_count(), source.options().max_size);
    if moves > limit / BYTES_OF_A_MOVE {
        return Err(Error::too_large(format!(
            "written out symbol by symbol, its {moves} moves pass the size limit of {limit} bytes"
        )));
    }
    // Each move stands in a growing list and then in its row. Subsets can make long names.
    source.hold(moves as usize, 32)?;
    dfa.states().try_for_each(|state| source.hold(1, 48 + 2 * dfa.state_name(state).len()))?;
    Ok(vec![Nfa::from(&dfa)])
}

/// The most that it takes to parse a text of powerset's own, whose lists grow by doubling.
fn parsing_bytes(text: &str) -> usize {
    // A list is a pair or a row. Each further member is a number or a string.
    let (lists, commas) = (count_of(b'[', text), count_of(b',', text));
    let subsets = text.find("\"subsets\"").map_or(0, |at| count_of(b'[', &text[at..]));
    let (mut quotes, mut strings) = (memchr::memchr_iter(b'"', text.as_bytes()), 0);
    while let Some((open, close)) = quotes.next().zip(quotes.find(|&at| !is_escaped(&text[..at]))) {
        strings += 96 + 3 * (close - open);
    }
    16 * lists + 12 * commas.saturating_sub(2 * lists) + 96 * subsets + strings
}

fn is_escaped(before: &str) -> bool {
    (before.len() - before.trim_end_matches('\\').len()) % 2 == 1
}

fn write(automaton: Automaton<'_>, out: &mut Sink<'_>) -> Result<(), Error> {
    let mut serializer = serde_json::Serializer::with_formatter(&mut *out, LineBreaker::default());
    match (automaton.stream(), automaton.view()) {
        _ if let Some(wide) = automaton.wide() => wide.serialize(&mut serializer),
        (Some(stream), _) => stream.serialize(&mut serializer),
        (None, View::Nfa(nfa)) => nfa.serialize(&mut serializer),
        (None, View::Dfa(dfa)) => dfa.serialize(&mut serializer),
    }
    .map_err(io::Error::from)?;
    Ok(writeln!(out)?)
}

/// Starts a line for each outer field, and for each list in a list that is one of those fields.
#[derive(Default)]
struct LineBreaker {
    depth: usize,
    has_rows: bool,
}

impl Formatter for LineBreaker {
    fn begin_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        // Counts twice, so that the lists in an inner object are not taken for rows.
        self.depth += if self.depth == 0 { 1 } else { 2 };
        out.write_all(b"{")
    }

    fn end_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth = self.depth.saturating_sub(2);
        out.write_all(if self.depth == 0 { b"\n}" } else { b"}" })
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        out.write_all(match (self.depth, first) {
            (1, true) => b"\n  ",
            (1, false) => b",\n  ",
            (_, true) => b"",
            (_, false) => b", ",
        })
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }

    fn begin_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth += 1;
        self.has_rows |= self.depth == 3;
        out.write_all(if self.depth == 3 { b"\n    [" } else { b"[" })
    }

    fn end_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth -= 1;
        out.write_all(if self.depth == 1 && std::mem::take(&mut self.has_rows) {
            b"\n  ]"
        } else {
            b"]"
        })
    }
}
