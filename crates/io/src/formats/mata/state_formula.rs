//! The values of `%Initial` and `%Final`: a list of states, or a formula such as `!p & !q`.
//!
//! A state belongs to the set if the formula holds when that state alone is true.

use std::collections::HashSet;

use powerset_core::{NfaStateId, Stop};

use super::lex::Token;
use crate::Error;
use crate::source::{Source, end_of};

const MAX_DEPTH: usize = 256;

/// The listed states, or all but those. What "all" is, is known only at the end of the section.
#[derive(Default)]
pub(super) struct States {
    listed: Vec<NfaStateId>,
    is_complement: bool,
}

impl States {
    pub(super) fn one(state: NfaStateId) -> Self {
        Self { listed: vec![state], is_complement: false }
    }

    pub(super) fn all_if(condition: bool) -> Self {
        Self { listed: Vec::new(), is_complement: condition }
    }

    pub(super) fn members(self, state_count: usize) -> Vec<NfaStateId> {
        if !self.is_complement {
            return self.listed;
        }
        let excluded: HashSet<NfaStateId> = self.listed.into_iter().collect();
        let all = (0..state_count as u32).map(NfaStateId::new);
        all.filter(|state| !excluded.contains(state)).collect()
    }

    pub(super) fn union(sets: impl IntoIterator<Item = Self>) -> Self {
        let mut included = Vec::new();
        let mut excluded: Option<HashSet<NfaStateId>> = None;
        for Self { listed, is_complement } in sets {
            if is_complement {
                let is_excluded = |state: &_| excluded.as_ref().is_none_or(|it| it.contains(state));
                excluded = Some(listed.into_iter().filter(is_excluded).collect());
            } else {
                included.extend(listed);
            }
        }
        let Some(mut excluded) = excluded else {
            return Self { listed: included, is_complement: false };
        };
        included.iter().for_each(|state| _ = excluded.remove(state));
        Self { listed: excluded.into_iter().collect(), is_complement: true }
    }

    fn complement(self) -> Self {
        Self { is_complement: !self.is_complement, ..self }
    }
}

/// Evaluates the values of one key; `atom` gives the meaning of a name.
pub(super) fn evaluate<'a>(
    tokens: &[Token<'a>],
    atom: &mut dyn FnMut(Token<'a>) -> Result<States, Stop>,
    source: &Source<'_>,
) -> Result<States, Error> {
    if !tokens.iter().any(|token| token.is_operator()) {
        let (mut listed, mut all_states) = (Vec::new(), None);
        source.meter().grow(&mut listed, tokens.len())?;
        for states in tokens.iter().copied().map(atom) {
            match states? {
                all @ States { is_complement: true, .. } => all_states = Some(all),
                one => listed.extend(one.listed),
            }
        }
        return Ok(all_states.unwrap_or(States { listed, is_complement: false }));
    }
    // Each name becomes a set in a growing list.
    source.check_room(tokens.len(), 2 * size_of::<States>())?;
    let end = tokens.last().map_or("", |last| end_of(last.0));
    let mut parser = Parser { tokens, end, atom, source };
    let states = parser.disjunction(0)?;
    match parser.tokens.first() {
        Some(stray) => Err(source.expected(stray.0, "`&`, `|` or the end of the formula")),
        None => Ok(states),
    }
}

struct Parser<'p, 'a> {
    tokens: &'p [Token<'a>],
    end: &'a str,
    atom: &'p mut dyn FnMut(Token<'a>) -> Result<States, Stop>,
    source: &'p Source<'p>,
}

impl<'a> Parser<'_, 'a> {
    fn disjunction(&mut self, depth: usize) -> Result<States, Error> {
        let mut terms = vec![self.conjunction(depth)?];
        while self.eat("|") {
            terms.push(self.conjunction(depth)?);
        }
        Ok(States::union(terms))
    }

    fn conjunction(&mut self, depth: usize) -> Result<States, Error> {
        let mut factors = vec![self.factor(depth)?];
        let names_states = |states: &States| !states.is_complement && !states.listed.is_empty();
        let mut has_named = names_states(&factors[0]);
        while self.eat("&") {
            let place = self.next_text();
            let factor = self.factor(depth)?;
            if names_states(&factor) && std::mem::replace(&mut has_named, true) {
                let message = "a conjunction of states belongs to an alternating automaton, \
                               not an NFA; join alternatives with `|`";
                return Err(self.source.error(place, message));
            }
            factors.push(factor);
        }
        Ok(States::union(factors.into_iter().map(States::complement)).complement())
    }

    fn factor(&mut self, depth: usize) -> Result<States, Error> {
        if depth > MAX_DEPTH {
            let message = format!("the formula is nested deeper than the limit of {MAX_DEPTH}");
            return Err(self.source.error(self.next_text(), message));
        }
        if self.eat("!") {
            return Ok(self.factor(depth + 1)?.complement());
        }
        if self.eat("(") {
            let inner = self.disjunction(depth + 1)?;
            let unclosed = self.next_text();
            return if self.eat(")") {
                Ok(inner)
            } else {
                Err(self.source.expected(unclosed, "`)`"))
            };
        }
        match self.tokens {
            [name, rest @ ..] if !name.is_operator() => {
                self.tokens = rest;
                Ok((self.atom)(*name)?)
            }
            _ => Err(self.source.expected(self.next_text(), "a state")),
        }
    }

    fn next_text(&self) -> &'a str {
        self.tokens.first().map_or(self.end, |token| token.0)
    }

    fn eat(&mut self, operator: &str) -> bool {
        let is_next = self.next_text() == operator;
        self.tokens = &self.tokens[usize::from(is_next)..];
        is_next
    }
}
