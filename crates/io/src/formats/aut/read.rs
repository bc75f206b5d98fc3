//! Reads each system of a text, and holds it to the counts in its header.

use powerset_core::{Message, Meter, Nfa, NfaBuilder, NfaStateId};

use super::keywords::{END_OF_SYSTEM, SILENT, after_des};
use crate::bulk::{Cursor, LineShape, PlainMove, Runs, Scanner};
use crate::meanings::{Meaning, Meanings, add_move};
use crate::source::{Source, count_of, first_lines, take_line};
use crate::{Error, ReadOptions};

const HEADER: &str = "a header such as `des (0, 5, 3)`";
const MOVE: &str = "a move such as `(0, \"a\", 1)`";

pub(super) fn read(source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    let mut systems = source.text().split(END_OF_SYSTEM);
    let first = systems.next();
    let systems = first.into_iter().chain(systems.filter(|text| !text.trim_ascii().is_empty()));
    let mut runs = source.take_runs();
    systems.map(|text| source.section(|source| read_system(text, &mut runs, source))).collect()
}

fn read_system<'a>(
    text: &'a str,
    runs: &mut Runs<'a>,
    source: &mut Source<'a>,
) -> Result<Nfa, Error> {
    let mut rest = text.trim_ascii_start();
    let header = take_line(&mut rest).trim_ascii_end();
    let [start, moves, states] =
        after_des(header).and_then(triple).ok_or_else(|| source.expected(header, HEADER))?;
    let declared_moves = number(moves, "the number of moves", source)?;
    let mut system =
        System::new(number(states, "the number of states", source)?, text, source.meter())?;
    let start = system.state(start, source)?;
    system.builder.add_start(start);

    let mut found_moves = 0;
    while !rest.is_empty() {
        if let Some(run) = runs.take(&mut rest) {
            found_moves += run.moves().len() as u64;
            let System { builder, actions, .. } = &mut system;
            run.add_to(builder, source.meter(), |builder, text| {
                actions.meaning(text, builder, source)
            })?;
            continue;
        }
        let line = take_line(&mut rest).trim_ascii();
        system.builder.make_room(1, line.len(), source.meter())?;
        if line.is_empty() {
            continue;
        }
        let [from, action, to] = triple(line).ok_or_else(|| source.expected(line, MOVE))?;
        let (from, to) = (system.state(from, source)?, system.state(to, source)?);
        let meaning = system.actions.meaning(action, &mut system.builder, source)?;
        add_move(&mut system.builder, from, meaning, to);
        found_moves += 1;
    }
    if found_moves != declared_moves {
        let doubt = if found_moves < declared_moves { "; is the file cut short?" } else { "" };
        let message = format!("the header counts {declared_moves} moves, not {found_moves}{doubt}");
        return Err(source.error(moves, message));
    }
    system.finish(source)
}

struct System<'a> {
    builder: NfaBuilder,
    declared_states: u64,
    /// Then a state's number is its id.
    has_every_state: bool,
    actions: Actions<'a>,
}

struct Actions<'a> {
    meanings: Meanings<'a>,
    /// Where each of the [`SILENT`] actions first stands.
    silent: Vec<&'a str>,
}

impl<'a> System<'a> {
    fn new(declared_states: u64, text: &str, meter: &'a Meter<'a>) -> Result<Self, Error> {
        let mut builder = NfaBuilder::new();
        // A header may promise any number, so states are made ahead only if the text could name them.
        let line_count = count_of(b'\n', text) as u64;
        let has_every_state = declared_states <= 1024 + 2 * line_count;
        if has_every_state {
            for number in 0..declared_states {
                builder.make_room(0, 0, meter)?;
                builder.state(&number.to_string());
            }
        }
        let actions = Actions { meanings: Meanings::new(meter), silent: Vec::new() };
        Ok(Self { builder, declared_states, has_every_state, actions })
    }

    #[inline]
    fn state(&mut self, text: &str, source: &Source<'_>) -> Result<NfaStateId, Error> {
        let count = self.declared_states;
        match number(text, "the number of a state", source)? {
            state if state >= count => {
                Err(source.expected(text, format!("a state below the header's count of {count}")))
            }
            state if self.has_every_state => Ok(NfaStateId::new(state as u32)),
            state => Ok(self.builder.state(&state.to_string())),
        }
    }

    fn finish(mut self, source: &mut Source<'_>) -> Result<Nfa, Error> {
        if let [_, second] = self.actions.silent[..] {
            let message = Message::template(
                "both `i` and `tau` were read as ε, but CADP means only `i` and mCRL2 \
                           only `tau`; name the silent one with {epsilon}",
            );
            source.warn(second, message);
        }
        for state in 0..self.builder.state_count() as u32 {
            self.builder.add_accepting(NfaStateId::new(state)).make_room(0, 0, source.meter())?;
        }
        self.builder.sort_symbols();
        Ok(self.builder.build()?)
    }
}

impl<'a> Actions<'a> {
    #[inline]
    fn meaning(
        &mut self,
        text: &'a str,
        builder: &mut NfaBuilder,
        source: &Source<'_>,
    ) -> Result<Meaning, Error> {
        // There are no escapes, so quotes inside the outer ones are part of the action.
        let action = match text.strip_prefix('"') {
            Some(rest) => rest.strip_suffix('"').unwrap_or_default(),
            None => text,
        };
        self.meanings.meaning(action, || {
            if action.is_empty() {
                return Err(source.expected(text, "an action, bare or between double quotes"));
            }
            // To name one of the silent actions is to say that the other is an ordinary one.
            let is_chosen = SILENT.iter().any(|name| source.options().is_named_epsilon(name));
            if SILENT.contains(&action) && !is_chosen {
                self.silent.push(action);
                return Ok(None);
            }
            Ok(Some(builder.symbol(action)))
        })
    }
}

/// A move such as `(0,"a",1)` or `(0, "a", 1)`, between states that the header allows.
struct AutLine {
    state_count: u32,
}

pub(super) fn scanner(head: &str, _: &ReadOptions) -> Option<Box<dyn Scanner>> {
    let [_, _, states] = triple(after_des(first_lines(head).next()?)?)?;
    Some(Box::new(AutLine { state_count: states.parse().ok()? }))
}

impl LineShape for AutLine {
    #[inline(always)]
    fn take(&self, line: &mut Cursor<'_>) -> Option<PlainMove> {
        let from = line.state("(")?;
        line.expect(b",")?;
        let key = line.until_last(b',')?;
        line.expect(b", ").or_else(|| line.expect(b","))?;
        let to = line.number()?;
        line.expect(b")")?;
        (from.max(to) < self.state_count).then_some(PlainMove { from, key, to })
    }

    fn text<'k>(&self, key: &'k str) -> Option<&'k str> {
        Some(key.trim_ascii())
    }

    fn forbids(&self, line: &str) -> bool {
        line.contains(END_OF_SYSTEM)
    }
}

/// The parts of `(first, middle, last)`. The middle one may hold commas.
#[inline]
fn triple(text: &str) -> Option<[&str; 3]> {
    let inside = text.strip_prefix('(')?.strip_suffix(')')?;
    let first = inside.bytes().position(|byte| byte == b',')?;
    let last = inside.bytes().rposition(|byte| byte == b',').filter(|&last| last > first)?;
    Some([&inside[..first], &inside[first + 1..last], &inside[last + 1..]].map(str::trim_ascii))
}

#[inline]
fn number(text: &str, what: &str, source: &Source<'_>) -> Result<u64, Error> {
    text.parse().map_err(|_| {
        if text.contains('/') && text.starts_with(|c: char| c.is_ascii_digit()) {
            let message = "this is a probabilistic system, not an automaton: \
                           a distribution stands in the place of a state";
            return source.error(text, message);
        }
        source.expected(text, what)
    })
}
