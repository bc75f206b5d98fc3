//! Writes a section in the part of the format that Mata's own reader takes.

use std::borrow::Cow;
use std::io::{self, Write};

use powerset_core::{AlphabetKind, Meter, Stop};

use super::lex::{needs_quotes, quoted};
use crate::emit::{self, Lines, Sink, SpelledSymbols, StateNames};
use crate::{Automaton, Error, Format};

/// Keeps the longest list within the limit on the length of a line.
const NAMES_IN_A_LINE: usize = 1 << 22;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Mata,
    Vtf,
}

pub(super) fn write(
    automaton: Automaton<'_>,
    dialect: Dialect,
    out: &mut Sink<'_>,
) -> Result<(), Error> {
    let alphabet = automaton.alphabet();
    let (format, header, alphabet_key) = match dialect {
        Dialect::Mata => (Format::Mata, "@NFA-explicit", "%Alphabet-enum"),
        Dialect::Vtf => (Format::Vtf, "@NFA", "%Alphabet"),
    };
    let symbols = SpelledSymbols::new(automaton, format, "a name has no line break", |_, name| {
        spell(name, needs_quotes(name))
    })?;
    let epsilon = match dialect {
        Dialect::Mata => emit::unused_name("eps", |name| alphabet.find(name).is_some()),
        Dialect::Vtf => "()".to_owned(),
    };
    let states = SpelledStates::new(automaton, dialect, AlphabetKind::Explicit, out.meter)?;

    writeln!(out, "{header}")?;
    let declares_epsilon = dialect == Dialect::Mata && automaton.has_epsilon();
    write!(out, "{alphabet_key}")?;
    // Mata reads ε as one more symbol, and refuses a symbol that is not listed.
    let extra = declares_epsilon.then_some(epsilon.as_str());
    for symbol in symbols.texts().chain(extra) {
        write!(out, " {symbol}")?;
    }
    writeln!(out)?;
    if let Some(other) = alphabet.other().and_then(|other| symbols.texts_of(other).next()) {
        writeln!(out, "%Other {other}")?;
    }
    if declares_epsilon {
        writeln!(out, "%Epsilon {epsilon}")?;
    }
    states.write_keys(out)?;
    let line = |label: &str| [String::new(), format!(" {label} "), "\n".to_owned()];
    Ok(Lines::new(automaton, &states.names, &symbols, Some(&epsilon), line).write(out, 0)?)
}

fn spell(name: &str, in_quotes: bool) -> Option<Cow<'_, str>> {
    let fits_a_line = !name.contains(['\n', '\r', '\0']);
    fits_a_line.then(|| if in_quotes { quoted(name).into() } else { name.into() })
}

pub(super) struct SpelledStates<'a> {
    automaton: Automaton<'a>,
    pub(super) names: StateNames,
    dialect: Dialect,
    /// Mata takes a quoted name in a key and in a move for two different states. So such a state
    /// gets a plain name, and an `%Alias`, which Mata ignores, gives back the real one.
    aliases: Vec<(u32, String)>,
}

impl<'a> SpelledStates<'a> {
    pub(super) fn new(
        automaton: Automaton<'a>,
        dialect: Dialect,
        kind: AlphabetKind,
        meter: &Meter<'_>,
    ) -> Result<Self, Stop> {
        let mut aliases = Vec::new();
        let names = StateNames::new(automaton, meter, |state, name| {
            let in_quotes = needs_quotes(name)
                || !name.chars().all(emit::survives_in_line)
                || matches!(name, "true" | "false")
                || (kind != AlphabetKind::Explicit && name.contains('['));
            let spelled = spell(name, in_quotes)?.into_owned();
            if in_quotes && dialect == Dialect::Mata {
                aliases.push((state, spelled));
                return None;
            }
            Some(spelled)
        })?;
        Ok(Self { automaton, names, dialect, aliases })
    }

    pub(super) fn write_keys(&self, out: &mut dyn Write) -> io::Result<()> {
        for (state, name) in &self.aliases {
            writeln!(out, "%Alias {} {name}", self.names.text(*state))?;
        }
        if self.has_unmarked_name() || self.has_unmentioned_state() {
            let key = if self.dialect == Dialect::Mata { "%States-enum" } else { "%States" };
            self.write_list(out, key, emit::listed(self.automaton.states()))?;
        }
        self.write_list(out, "%Initial", emit::listed(self.automaton.start_states()))?;
        match self.automaton.stream() {
            Some(_) => self.write_list(out, "%Final", self.automaton.streamed_states(true)),
            None => self.write_list(out, "%Final", emit::listed(self.automaton.accepting_states())),
        }
    }

    fn write_list(
        &self,
        out: &mut dyn Write,
        key: &str,
        states: impl Iterator<Item = io::Result<u64>>,
    ) -> io::Result<()> {
        let mut states = states.peekable();
        loop {
            out.write_all(key.as_bytes())?;
            self.names.write_each(out, (" ", ""), states.by_ref().take(NAMES_IN_A_LINE))?;
            writeln!(out)?;
            if states.peek().is_none() {
                return Ok(());
            }
        }
    }

    /// Without a list of the states, Mata knows them only by a `q` before a number.
    fn has_unmarked_name(&self) -> bool {
        let StateNames::Listed(names) = &self.names else { return false };
        let is_marked =
            |name: &str| name.strip_prefix('q').is_some_and(|it| it.parse::<u64>().is_ok());
        self.dialect == Dialect::Mata && !names.iter().all(|name| is_marked(name))
    }

    /// Whether a state would be lost without a list of all of them.
    fn has_unmentioned_state(&self) -> bool {
        let automaton = self.automaton;
        let is_listed = |state| automaton.is_accepting(state) || automaton.has_moves(state);
        let mut is_mentioned: Vec<bool> = automaton.states().map(is_listed).collect();
        automaton.start_states().into_iter().for_each(|state| is_mentioned[state as usize] = true);
        // The scan of all moves is needed only for a dead end.
        if is_mentioned.contains(&false) {
            for state in automaton.states() {
                automaton.for_each_successor(state, |to| is_mentioned[to as usize] = true);
            }
        }
        is_mentioned.contains(&false)
    }
}
