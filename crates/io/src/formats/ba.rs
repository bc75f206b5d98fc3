//! BA: the start state, then `label,source->target` lines, then the accepting states.
//!
//! Without a start line, the first source starts. Without accepting lines, every state accepts.

use std::io::Write;

use powerset_core::{Nfa, NfaBuilder, NfaStateId};

use crate::bulk::{Cursor, LineShape, PlainMove, Scanner, prefix_of};
use crate::codec::{Codec, Likeness};
use crate::emit::{self, Lines, Sink, SpelledSymbols, StateNames};
use crate::error::excerpt;
use crate::source::{Source, end_of, first_lines, lines, take_line};
use crate::{Automaton, Error, Format, ReadOptions};

pub(super) const CODEC: Codec =
    Codec { detect, read: Some(read), scanner, write: Some(write), ..Codec::NONE };

const MOVE: &str = "a move such as `a,p->q`";

enum Item<'a> {
    State(&'a str),
    Move { label: &'a str, from: &'a str, to: &'a str },
}

/// What a line holds, or the part at fault and what was expected there.
#[inline]
fn parse_line(line: &str) -> Result<Item<'_>, (&str, &'static str)> {
    let position = |text: &str, wanted: u8| text.bytes().position(|byte| byte == wanted);
    let arrow = |text: &str| text.as_bytes().windows(2).position(|pair| pair == b"->");
    let Some(comma) = position(line, b',') else {
        return if arrow(line).is_some() { Err((line, MOVE)) } else { Ok(Item::State(line)) };
    };
    let (label, rest) = (&line[..comma], &line[comma + 1..]);
    let split = arrow(rest).ok_or((end_of(line), "`->` and a target state"))?;
    let (from, to) = (&rest[..split], &rest[split + 2..]);
    if label.is_empty() {
        return Err((label, "a label, since ba has no ε-moves"));
    }
    match [from, to].into_iter().find(|name| name.is_empty() || name.bytes().any(is_reserved)) {
        Some(name) => Err((name, "a state, without `,` or `>`")),
        None => Ok(Item::Move { label, from, to }),
    }
}

fn is_reserved(byte: u8) -> bool {
    matches!(byte, b',' | b'>')
}

fn is_comment(line: &str) -> bool {
    line.starts_with('%')
}

fn is_padded(name: &str) -> bool {
    name.trim().len() != name.len()
}

fn detect(text: &str) -> Likeness {
    let head = first_lines(text).filter(|line| !is_comment(line)).take(8).map(parse_line);
    if !head.clone().take(2).any(|item| matches!(item, Ok(Item::Move { .. }))) {
        return Likeness::No;
    }
    if head.clone().all(|item| item.is_ok()) { Likeness::Certain } else { Likeness::Maybe }
}

/// A move between numbered states, such as `a,q0->q1`.
struct BaLine {
    prefix: String,
}

fn scanner(head: &str, _: &ReadOptions) -> Option<Box<dyn Scanner>> {
    let source_of = |line| match parse_line(line) {
        Ok(Item::Move { from, .. }) => prefix_of(from),
        _ => None,
    };
    Some(Box::new(BaLine { prefix: first_lines(head).take(1000).find_map(source_of)? }))
}

impl LineShape for BaLine {
    fn prefix(&self) -> &str {
        &self.prefix
    }

    #[inline(always)]
    fn take(&self, line: &mut Cursor<'_>) -> Option<PlainMove> {
        let key = line.until(b',')?;
        line.expect(b",")?;
        let from = line.state(&self.prefix)?;
        line.expect(b"->")?;
        Some(PlainMove { from, key, to: line.state(&self.prefix)? })
    }

    fn text<'k>(&self, key: &'k str) -> Option<&'k str> {
        (!key.is_empty() && !is_comment(key)).then_some(key)
    }
}

fn read(source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    let mut builder = NfaBuilder::new();
    let mut first_accepting = None;
    let mut padded = None;
    let mut state = |builder: &mut NfaBuilder, name| {
        let known = builder.state_count();
        let state = builder.state(name);
        if state.index() == known && is_padded(name) {
            padded.get_or_insert(name);
        }
        state
    };
    let text = source.text();
    let is_item = |line: &&str| !is_comment(line) && !line.trim_ascii().is_empty();
    // Spaces that end a line are an editor's, unless the sources of moves end in spaces too.
    let keeps_spaces = memchr::memmem::find(text.as_bytes(), b" ->").is_some();
    let (mut rest, mut runs) = (text, source.take_runs());
    let check_order = |first_accepting: Option<&str>| {
        let why = "ba has one start state, and accepting states come last";
        first_accepting.map_or(Ok(()), |name| Err(source.expected(name, format!("{MOVE} ({why})"))))
    };
    while !rest.is_empty() {
        if let Some(run) = runs.take(&mut rest) {
            check_order(first_accepting)?;
            run.add_to(&mut builder, source.meter(), |builder, label| {
                Ok(Some(builder.symbol(label)))
            })?;
            continue;
        }
        let line = take_line(&mut rest);
        builder.make_room(1, line.len(), source.meter())?;
        if !is_item(&line) {
            continue;
        }
        let line = if keeps_spaces { line } else { line.trim_ascii_end() };
        match parse_line(line).map_err(|(found, what)| source.expected(found, what))? {
            Item::State(name) if builder.state_count() == 0 => _ = state(&mut builder, name),
            Item::State(name) => {
                first_accepting.get_or_insert(name);
                let accepting = state(&mut builder, name);
                builder.add_accepting(accepting);
            }
            Item::Move { label, from, to } => {
                check_order(first_accepting)?;
                let (from, to) = (state(&mut builder, from), state(&mut builder, to));
                let symbol = builder.symbol(label);
                builder.add_transition(from, symbol, to);
            }
        }
    }
    if builder.state_count() == 0 {
        return Err(source.expected(end_of(text), format!("a start state or {MOVE}")));
    }
    if builder.alphabet().is_empty()
        && let Some(line) =
            lines(text).filter(is_item).find(|line| line.trim().contains([' ', '\t']))
    {
        source
            .warn(line, format!("no line is {MOVE}, so this one was read as the name of a state"));
    }
    if let Some(name) = padded {
        source.warn(
            name,
            format!("in ba the spaces around `{}` are part of its name", excerpt(name)),
        );
    }
    if first_accepting.is_none() {
        for state in 0..builder.state_count() as u32 {
            builder.add_accepting(NfaStateId::new(state)).make_room(0, 0, source.meter())?;
        }
    }
    builder.add_start(NfaStateId::new(0)).sort_symbols();
    Ok(vec![builder.build()?])
}

fn write(automaton: Automaton<'_>, out: &mut Sink<'_>) -> Result<(), Error> {
    emit::refuse_epsilon(automaton, Format::Ba)?;
    let merged = emit::with_one_start(automaton, out.meter)?;
    let automaton = merged.as_ref().map_or(automaton, Automaton::from);

    let is_name = |name: &str| {
        !(name.is_empty() || is_comment(name) || name.contains([',', '-', '>']))
            && name.chars().all(emit::survives_in_line)
    };
    let rule = "a label is not empty, has no `,`, `-`, `>` or line break, and no `%` in front";
    let other = automaton.alphabet().other();
    let symbols = SpelledSymbols::new(automaton, Format::Ba, rule, |symbol, name| {
        (is_name(name) && Some(symbol) != other).then_some(name.into())
    })?;
    let names = StateNames::new(automaton, out.meter, |_, name| {
        (is_name(name) && !is_padded(name)).then(|| name.to_owned())
    })?;

    let start = automaton.start_states()[0];
    writeln!(out, "{}", names.text(start))?;
    let line = |label: &str| [format!("{label},"), "->".to_owned(), "\n".to_owned()];
    Lines::new(automaton, &names, &symbols, None, line).write(out, 0)?;
    if automaton.accepting_states().next().is_none() {
        // An empty list would make every state accept, so list one that cannot be reached.
        let is_taken = |name: &str| automaton.states().any(|it| automaton.state_name(it) == name);
        writeln!(out, "{}", emit::unused_name("unreachable", is_taken))?;
    }
    Ok(names.write_states(out, ("", "\n"), automaton, true)?)
}
