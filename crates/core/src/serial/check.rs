//! What a deserialized automaton must satisfy.

use std::fmt;

use crate::Error;
use crate::names::{Interner, Names};

/// Shown as `"field": cause`.
pub(super) struct Problem(String);

impl Problem {
    pub(super) fn new(field: &str, cause: impl fmt::Display) -> Self {
        Self(format!("\"{field}\": {cause}"))
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Each id is one of `count`.
pub(super) fn ids(
    field: &str,
    what: &'static str,
    ids: impl IntoIterator<Item = u32>,
    count: usize,
) -> Result<(), Problem> {
    let checked = ids.into_iter().try_for_each(|id| Error::check_id(what, id, count));
    checked.map_err(|error| Problem::new(field, error))
}

/// A list has an entry for each state.
pub(super) fn length(field: &str, length: usize, state_count: usize) -> Result<(), Problem> {
    if length == state_count {
        return Error::check_count("states", length).map_err(|error| Problem::new(field, error));
    }
    let cause = format!(
        "expected an entry for each of the {state_count} rows of transitions, found {length}"
    );
    Err(Problem::new(field, cause))
}

/// No name occurs twice.
pub(super) fn names(field: &str, names: &[impl AsRef<str>]) -> Result<Names, Problem> {
    let mut interner = Interner::default();
    for (index, name) in names.iter().map(AsRef::as_ref).enumerate() {
        if interner.intern(name) as usize != index {
            return Err(Problem::new(field, format!("the name {name:?} occurs twice")));
        }
    }
    Ok(interner.into())
}

/// The names of the states, if they have any.
pub(super) fn state_names(
    states: Option<Vec<String>>,
    state_count: usize,
) -> Result<Names, Problem> {
    length("states", states.as_ref().map_or(state_count, Vec::len), state_count)?;
    names("states", &states.unwrap_or_default())
}
