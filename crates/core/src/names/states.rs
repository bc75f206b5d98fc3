//! The names of an automaton's states.

use std::borrow::Cow;

use super::interner::{Interner, Strings};
use crate::StateSet;

/// The first states may be [numbered](super::numbered), and the names of the others are spelled out.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    pub(super) prefix: Box<str>,
    pub(super) numbers: Vec<u32>,
    pub(super) spelled: Strings,
}

impl Names {
    pub(crate) fn memory_bytes(&self) -> usize {
        self.prefix.len() + self.numbers.capacity() * size_of::<u32>() + self.spelled.memory_bytes()
    }

    pub(crate) fn len(&self) -> usize {
        self.numbers.len() + self.spelled.len()
    }

    /// The name of a state; an automaton that stores no names calls its states `q0`, `q1`, ….
    #[inline]
    pub(crate) fn of_state(&self, id: u32) -> Cow<'_, str> {
        match self.numbers.get(id as usize) {
            Some(number) => format!("{}{number}", self.prefix).into(),
            None if self.len() == 0 => format!("q{id}").into(),
            None => self.spelled.get(id - self.numbers.len() as u32).into(),
        }
    }

    /// A set written with the names of its members: `{p,q}`, or `∅`.
    pub(crate) fn of_set(&self, set: &StateSet) -> String {
        if set.is_empty() {
            return "∅".to_owned();
        }
        let members = set.iter().map(|state| quote_if_ambiguous(self.of_state(state.as_u32())));
        format!("{{{}}}", Vec::from_iter(members).join(","))
    }
}

/// Tells the one state `1,2` from the two states `1` and `2`.
fn quote_if_ambiguous(name: Cow<'_, str>) -> Cow<'_, str> {
    let mut depth = 0_usize;
    let is_clear = name.chars().all(|c| {
        match c {
            '{' => depth += 1,
            '}' if depth > 0 => depth -= 1,
            ',' if depth > 0 => {}
            '}' | ',' | '"' => return false,
            _ => {}
        }
        true
    });
    if is_clear && depth == 0 && !name.is_empty() {
        return name;
    }
    format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\"")).into()
}

/// Takes on trust that the names are distinct.
impl<S: AsRef<str>> FromIterator<S> for Names {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut list = Self::default();
        names.into_iter().for_each(|name| _ = list.spelled.push(name.as_ref()));
        list
    }
}

impl From<Interner> for Names {
    fn from(interner: Interner) -> Self {
        Self { spelled: interner.into_names(), ..Self::default() }
    }
}

/// How the names are stored does not count.
impl PartialEq for Names {
    fn eq(&self, that: &Self) -> bool {
        let is_same = |id| self.of_state(id) == that.of_state(id);
        self.len() == that.len() && (0..self.len() as u32).all(is_same)
    }
}

impl Eq for Names {}
