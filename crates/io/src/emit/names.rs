//! The names of states, as one format spells them.

use std::collections::HashSet;
use std::io::{self, Write};

use super::digits::{self, digits};
use crate::automaton::View;
use crate::{Automaton, parallel};

/// How many states of a list one thread looks at in one go.
const BLOCK_STATES: usize = 1 << 13;

pub(crate) enum StateNames {
    Numbered(Numbering),
    Listed(Vec<Box<str>>),
}

/// A prefix and the state's id, except that `zero` and state 0 trade numbers.
#[derive(Clone, Copy)]
pub(crate) struct Numbering {
    pub(crate) prefix: &'static str,
    pub(crate) zero: u32,
}

impl Numbering {
    #[inline]
    pub(super) fn number(self, state: u32) -> u32 {
        if state == self.zero || state == 0 { self.zero - state } else { state }
    }
}

/// An item of a list of states: an id, or the outcome of reading one from a stream.
pub(crate) trait ListedState {
    fn append_name(self, names: &StateNames, text: &mut Vec<u8>) -> io::Result<()>;
}

impl ListedState for u32 {
    #[inline]
    fn append_name(self, names: &StateNames, text: &mut Vec<u8>) -> io::Result<()> {
        names.append(self, text);
        Ok(())
    }
}

impl ListedState for io::Result<u64> {
    #[inline]
    fn append_name(self, names: &StateNames, text: &mut Vec<u8>) -> io::Result<()> {
        self.map(|state| names.append_wide(state, text))
    }
}

impl StateNames {
    /// Each name as `spell` writes it. Names are no part of the language, so a state whose name it
    /// cannot write gets a new one, which is not that of another state or of a symbol.
    pub(crate) fn new(
        automaton: Automaton<'_>,
        mut spell: impl FnMut(u32, &str) -> Option<String>,
    ) -> Self {
        if matches!(automaton.view(), View::Dfa(dfa) if dfa.has_numbered_names()) {
            return Self::Numbered(Numbering { prefix: "q", zero: 0 });
        }
        let mut taken: Option<HashSet<_>> = None;
        let mut rename = |state: u32| {
            let taken = taken.get_or_insert_with(|| {
                automaton.states().map(|state| automaton.state_name(state)).collect()
            });
            let is_symbol = |name: &str| automaton.alphabet().find(name).is_some();
            unused_name(&format!("q{state}"), |name| taken.contains(name) || is_symbol(name))
        };
        let names = automaton.states().map(|state| {
            spell(state, &automaton.state_name(state)).unwrap_or_else(|| rename(state)).into()
        });
        Self::Listed(names.collect())
    }

    pub(crate) fn text(&self, state: u32) -> String {
        match self {
            Self::Numbered(numbering) => format!("{}{}", numbering.prefix, numbering.number(state)),
            Self::Listed(names) => names[state as usize].to_string(),
        }
    }

    /// Writes `before`, the name and `after` for each of the states.
    pub(crate) fn write_each(
        &self,
        out: &mut dyn Write,
        (before, after): (&str, &str),
        states: impl Iterator<Item = impl ListedState>,
    ) -> io::Result<()> {
        let mut text = Vec::new();
        for state in states {
            append_short(before, &mut text);
            state.append_name(self, &mut text)?;
            append_short(after, &mut text);
            if text.len() >= 1 << 16 {
                out.write_all(&text)?;
                text.clear();
            }
        }
        out.write_all(&text)
    }

    /// [`write_each`](Self::write_each) for all states, or only for those that accept.
    pub(crate) fn write_states(
        &self,
        out: &mut dyn Write,
        around: (&str, &str),
        automaton: Automaton<'_>,
        only_accepting: bool,
    ) -> io::Result<()> {
        if automaton.stream().is_some() {
            return self.write_each(out, around, automaton.streamed_states(only_accepting));
        }
        let fill = |block: usize, text: &mut Vec<u8>| {
            let (mut listed, mut count) = ([0; BLOCK_STATES], 0);
            for state in
                block * BLOCK_STATES..automaton.state_count().min((block + 1) * BLOCK_STATES)
            {
                // Which states accept is hard to predict, so the next overwrites one that does not.
                listed[count] = state as u32;
                count += usize::from(!only_accepting || automaton.is_accepting(state as u32));
            }
            for &state in &listed[..count] {
                append_short(around.0, text);
                self.append(state, text);
                append_short(around.1, text);
            }
        };
        parallel::stream(automaton.state_count().div_ceil(BLOCK_STATES), fill, out)
    }

    /// Like [`append`](Self::append), for a state of a stream.
    #[inline]
    pub(super) fn append_wide(&self, state: u64, text: &mut Vec<u8>) {
        let limit = u64::from(digits::LIMIT);
        if state < limit {
            return self.append(state as u32, text);
        }
        self.append_wide(state / limit, text);
        let (padded, len) = digits((state % limit) as u32);
        text.resize(text.len() + padded.len() - len, b'0');
        text.extend_from_slice(&padded[..len]);
    }

    #[inline]
    pub(crate) fn append(&self, state: u32, text: &mut Vec<u8>) {
        match self {
            Self::Listed(names) => text.extend_from_slice(names[state as usize].as_bytes()),
            Self::Numbered(numbering) if numbering.number(state) < digits::LIMIT => {
                let (padded, len) = digits(numbering.number(state));
                append_short(numbering.prefix, text);
                text.extend_from_slice(&padded);
                text.truncate(text.len() - padded.len() + len);
            }
            Self::Numbered(_) => text.extend_from_slice(self.text(state).as_bytes()),
        }
    }
}

/// For a byte or none, a loop beats a call to `memcpy`.
#[inline]
fn append_short(short: &str, text: &mut Vec<u8>) {
    short.bytes().for_each(|byte| text.push(byte));
}

/// `wish`, with as many underscores after it as make it free.
pub(crate) fn unused_name(wish: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut name = wish.to_owned();
    while is_taken(&name) {
        name.push('_');
    }
    name
}
