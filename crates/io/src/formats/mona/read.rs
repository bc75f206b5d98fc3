//! Reads the header, and joins its states to the nodes below it.

use std::collections::HashSet;
use std::iter::{empty, once};
use std::sync::Arc;

use powerset_core::raw::Rows;
use powerset_core::{MAX_VARIABLES, Nfa, NfaStateId, StateSet, WideAutomaton};

use super::{TITLE, TREE_TITLE, find_title, rows};
use crate::Error;
use crate::error::excerpt;
use crate::source::{Source, end_of, first_lines, take_line};

/// A diagram has room for no more states, or nodes.
const MAX_COUNT: u32 = i32::MAX as u32 - 1;

pub(super) fn read(source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    let text = source.text();
    let Some((start, title)) = find_title(text) else {
        let first = first_lines(text).next().unwrap_or(text);
        return Err(source.expected(first, format_args!("the line `{TITLE}`")));
    };
    if title == TREE_TITLE {
        return Err(source.error(title, "this is an automaton on trees, not on words"));
    }
    let mut header = Header { rest: &text[start + title.len()..], source };
    let variables = header.variables()?;
    let state_count = header.number("states:")?;
    let initial = header.values("initial:")?;
    let initial = header.id(initial, "state", state_count)?;
    let node_count = header.number("bdd nodes:")?;
    let statuses = header.list("final:", state_count, "states")?;
    let roots = header.list("behaviour:", state_count, "states")?;
    // Its root, its two rows of moves, and its place in a growing list of accepting states.
    header.source.hold(state_count as usize, 32)?;
    let (accepting, dont_care) = header.statuses(statuses)?;
    let roots = roots.map(|root| header.id(root, "node", node_count));
    let roots = roots.collect::<Result<Vec<u32>, _>>()?;
    let excess = header.values("bdd:")?;
    if !excess.is_empty() {
        return Err(header.source.expected(excess, "the end of the line"));
    }

    let mut rest = header.rest;
    let counts = rows::Counts { variables: variables.len() as u32, state_count, node_count };
    let (nodes, decisions) = rows::read(&mut rest, counts, source)?;
    if let Some((_, title)) = find_title(rest) {
        return Err(source.error(title, "a second automaton begins here; give each its own file"));
    }
    if let Some(first) = dont_care.first {
        let message = match dont_care.count {
            1 => "1 don't-care state was read as rejecting".to_owned(),
            count => format!("{count} don't-care states were read as rejecting"),
        };
        source.warn(first, message);
    }
    let moves = roots.iter().map(|_| []).collect();
    let start = once(NfaStateId::new(initial)).collect();
    let states = Nfa::from_raw(Arc::default(), empty(), moves, Rows::default(), start, accepting);
    let diagrams = roots.iter().map(|&root| [nodes[root as usize]]).collect();
    source.with_diagrams(WideAutomaton::from_raw(states, variables.into(), decisions, diagrams))
}

/// The lines before the nodes, which come in a fixed order.
struct Header<'s, 'a> {
    rest: &'a str,
    source: &'s Source<'a>,
}

/// The states of which MONA does not say whether they accept.
#[derive(Default)]
struct DontCare<'a> {
    first: Option<&'a str>,
    count: usize,
}

impl<'a> Header<'_, 'a> {
    /// What follows `key` on the next line that is not blank.
    fn values(&mut self, key: &str) -> Result<&'a str, Error> {
        self.rest = self.rest.trim_ascii_start();
        let line = take_line(&mut self.rest);
        match line.split_at_checked(key.len()) {
            Some((found, values)) if found.eq_ignore_ascii_case(key) => Ok(values.trim_ascii()),
            _ => Err(self.source.expected(line, format_args!("`{key}`"))),
        }
    }

    fn number(&mut self, key: &str) -> Result<u32, Error> {
        let word = self.values(key)?;
        let count = word.parse().ok().filter(|&count| count <= MAX_COUNT);
        count.ok_or_else(|| self.source.expected(word, format_args!("a count up to {MAX_COUNT}")))
    }

    /// One word for each of `count` things.
    fn list(
        &mut self,
        key: &str,
        count: u32,
        things: &str,
    ) -> Result<std::str::SplitAsciiWhitespace<'a>, Error> {
        let values = self.values(key)?;
        let mut words = values.split_ascii_whitespace();
        let found = words.clone().count();
        if found == count as usize {
            return Ok(words);
        }
        let message = format!("expected a value for each of the {count} {things}, found {found}");
        Err(self.source.error(words.nth(count as usize).unwrap_or(end_of(values)), message))
    }

    fn id(&self, word: &str, what: &str, count: u32) -> Result<u32, Error> {
        self.source.poll()?;
        let id = word.parse().ok().filter(|&id| id < count);
        id.ok_or_else(|| self.source.expected(word, rows::one_of(what, count)))
    }

    fn variables(&mut self) -> Result<Vec<Option<String>>, Error> {
        let line = self.rest.trim_ascii_start();
        let count = self.number("number of variables:")?;
        if count as usize > MAX_VARIABLES {
            let message = format!("{count} variables pass the limit of {MAX_VARIABLES}");
            return Err(self.source.error(line, message));
        }
        let names = self.list("variables:", count, "variables")?;
        self.source.hold(names.clone().map(|name| 96 + name.len()).sum(), 1)?;
        let mut seen = HashSet::new();
        if let Some(name) = names.clone().find(|&name| !seen.insert(name)) {
            let message = format!("two variables are called `{}`", excerpt(name));
            return Err(self.source.error(name, message));
        }
        // A letter has one bit for a variable of any order.
        let mut orders = self.list("orders:", count, "variables")?;
        if let Some(order) = orders.find(|order| !matches!(*order, "0" | "1" | "2")) {
            return Err(self.source.expected(order, "an order: 0, 1 or 2"));
        }
        Ok(names.map(|name| Some(name.to_owned())).collect())
    }

    fn statuses(
        &self,
        words: impl Iterator<Item = &'a str>,
    ) -> Result<(StateSet, DontCare<'a>), Error> {
        let (mut accepting, mut dont_care) = (Vec::new(), DontCare::default());
        for (word, state) in words.zip(0..) {
            match word {
                "1" => accepting.push(NfaStateId::new(state)),
                "-1" => {}
                "0" => {
                    dont_care.first.get_or_insert(word);
                    dont_care.count += 1;
                }
                _ => return Err(self.source.expected(word, "1, -1 or 0")),
            }
        }
        Ok((accepting.into_iter().collect(), dont_care))
    }
}
