//! The names of states, as one format spells them.

use std::collections::HashSet;
use std::io::{self, Write};
use std::ops::Range;

use powerset_core::{Meter, Stop};

use super::Sink;
use super::digits::{self, digits};
use crate::Automaton;
use crate::automaton::View;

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

impl StateNames {
    /// Each name as `spell` writes it. Names are no part of the language, so a state whose name it
    /// cannot write gets a new one, which is not that of another state or of a symbol.
    pub(crate) fn new(
        automaton: Automaton<'_>,
        meter: &Meter<'_>,
        mut spell: impl FnMut(u32, &str) -> Option<String>,
    ) -> Result<Self, Stop> {
        if matches!(automaton.view(), View::Dfa(dfa) if dfa.has_numbered_names()) {
            return Ok(Self::Numbered(Numbering { prefix: "q", zero: 0 }));
        }
        let mut names = Vec::new();
        meter.grow(&mut names, automaton.state_count())?;
        let (mut taken, mut unspelled) = (HashSet::new(), Vec::new());
        for state in automaton.states() {
            let name = automaton.state_name(state);
            let spelled = spell(state, &name);
            meter.hold(16 + spelled.as_ref().map_or(2 * name.len() + 96, String::len))?;
            unspelled.extend(spelled.is_none().then_some(state));
            names.push(spelled.unwrap_or_default().into_boxed_str());
        }
        // Only a name that starts as a new one does can be in its way.
        for state in automaton.states().take_while(|_| !unspelled.is_empty()) {
            let name = automaton.state_name(state);
            if name.starts_with('q') {
                meter.hold(96 + name.len())?;
                taken.insert(name);
            }
        }
        let is_taken =
            |name: &str| taken.contains(name) || automaton.alphabet().find(name).is_some();
        for state in unspelled {
            names[state as usize] = unused_name(&format!("q{state}"), is_taken).into();
        }
        Ok(Self::Listed(names))
    }

    /// A bound on the length of a name.
    pub(crate) fn longest(&self) -> usize {
        let Self::Listed(names) = self else { return 12 };
        names.iter().map(|name| name.len()).max().unwrap_or(0)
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
        states: impl Iterator<Item = io::Result<u64>>,
    ) -> io::Result<()> {
        let mut text = Vec::new();
        for state in states {
            append_short(before, &mut text);
            self.append(state?, &mut text);
            append_short(after, &mut text);
            if text.len() >= 1 << 15 {
                out.write_all(&text)?;
                text.clear();
            }
        }
        out.write_all(&text)
    }

    /// [`write_each`](Self::write_each) for all states, or only for those that accept.
    pub(crate) fn write_states(
        &self,
        out: &mut Sink<'_>,
        around: (&str, &str),
        automaton: Automaton<'_>,
        only_accepting: bool,
    ) -> io::Result<()> {
        if automaton.stream().is_some() {
            return self.write_each(out, around, automaton.streamed_states(only_accepting));
        }
        let each = around.0.len() + self.longest() + around.1.len();
        let in_a_block = |bytes: usize| (bytes / each.max(1)).clamp(1, BLOCK_STATES);
        let fill = |states: &mut Range<usize>, text: &mut Vec<u8>, _| {
            let (mut listed, mut count) = ([0; BLOCK_STATES], 0);
            for state in std::mem::take(states) {
                // Which states accept is hard to predict, so the next overwrites one that does not.
                listed[count] = state as u32;
                count += usize::from(!only_accepting || automaton.is_accepting(state as u32));
            }
            for &state in &listed[..count] {
                append_short(around.0, text);
                self.append(state.into(), text);
                append_short(around.1, text);
            }
        };
        out.write_blocks(automaton.state_count(), each, in_a_block, fill)
    }

    /// Only the states of a stream have ids beyond 32 bits.
    #[inline]
    pub(crate) fn append(&self, state: u64, text: &mut Vec<u8>) {
        let numbering = match self {
            Self::Listed(names) => return text.extend_from_slice(names[state as usize].as_bytes()),
            Self::Numbered(numbering) => numbering,
        };
        let number = u32::try_from(state).map_or(state, |state| numbering.number(state).into());
        append_short(numbering.prefix, text);
        append_number(number, text);
    }
}

#[inline]
fn append_number(number: u64, text: &mut Vec<u8>) {
    if number >= digits::LIMIT.into() {
        return append_long_number(number, text);
    }
    let (padded, len) = digits(number as u32);
    text.extend_from_slice(&padded);
    text.truncate(text.len() - padded.len() + len);
}

#[inline(never)]
fn append_long_number(number: u64, text: &mut Vec<u8>) {
    let limit = u64::from(digits::LIMIT);
    append_number(number / limit, text);
    let (padded, len) = digits((number % limit) as u32);
    text.resize(text.len() + padded.len() - len, b'0');
    text.extend_from_slice(&padded[..len]);
}

/// States in memory, as a list like those that are read from a stream.
pub(crate) fn listed(
    states: impl IntoIterator<Item = u32>,
) -> impl Iterator<Item = io::Result<u64>> {
    states.into_iter().map(|state| Ok(state.into()))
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
