//! The working behind a verdict: active sets and paths, as text.

use std::borrow::Cow;
use std::fmt::{self, Formatter};

use powerset_core::raw::Rows;
use powerset_core::{Alphabet, AlphabetKind, Configuration, Nfa, StateSet, SymbolId};

use super::word::{EMPTY, TypedWord};

/// Configurations show no more of the rest of a word, or their line would grow with its square.
const MOST_SHOWN_TOKENS: usize = 32;

/// One word on its way through an automaton.
pub struct Working<'a> {
    /// It has a symbol for each token.
    pub nfa: Cow<'a, Nfa>,
    pub from: &'a StateSet,
    pub symbols: Vec<SymbolId>,
    tokens: Vec<String>,
    separator: &'a str,
}

impl<'a> Working<'a> {
    /// A token that `nfa` has no symbol for becomes one without moves, or with those of `else`.
    pub fn new(nfa: &'a Nfa, from: &'a StateSet, word: &TypedWord<'a>) -> Self {
        let (own, tokens) = (nfa.alphabet(), word.tokens(nfa.alphabet()));
        let mut wider = own.clone();
        wider.set_kind(AlphabetKind::Explicit);
        let symbol = |token: &String| {
            let known = own.symbol_of_token(token).filter(|&symbol| Some(symbol) != own.other());
            known.unwrap_or_else(|| wider.insert(token))
        };
        let symbols = tokens.iter().map(symbol).collect();
        let nfa = if wider.len() == own.len() {
            Cow::Borrowed(nfa)
        } else {
            Cow::Owned(widen(nfa, wider))
        };
        Self { nfa, from, symbols, tokens, separator: word.separator.unwrap_or_default() }
    }

    pub fn write_trace(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { nfa, from, symbols, tokens, .. } = self;
        let heads = || ["start"].into_iter().chain(tokens.iter().map(String::as_str));
        let width = heads().map(|head| head.chars().count()).max().unwrap_or(0);
        for (head, active) in heads().zip(nfa.trace(from, symbols)) {
            writeln!(f, "  {head:width$}  {}", nfa.set_name(&active))?;
        }
        let Some(path) = nfa.accepting_path(from, symbols) else { return Ok(()) };
        let show = |step: &Configuration| {
            let rest = self.rest(step.position());
            format!("⟨{}, {rest}⟩", nfa.state_name(step.state()))
        };
        writeln!(f, "  {}", path.iter().map(show).collect::<Vec<_>>().join(" ⊢ "))
    }

    pub fn write_paths(&self, most: usize, f: &mut Formatter<'_>) -> fmt::Result {
        let mut paths = self.nfa.paths(self.from, &self.symbols).peekable();
        if paths.peek().is_none() {
            return writeln!(f, "  no path reads the whole word");
        }
        paths.by_ref().take(most).try_for_each(|path| self.write_path(&path, f))?;
        match paths.next() {
            Some(_) => writeln!(f, "  … and more; --max-paths shows more than {most}"),
            None => Ok(()),
        }
    }

    /// What is left of the word after `position` tokens.
    fn rest(&self, position: usize) -> String {
        match &self.tokens[position..] {
            [] => EMPTY.to_owned(),
            rest if rest.len() > MOST_SHOWN_TOKENS => {
                rest[..MOST_SHOWN_TOKENS].join(self.separator) + "…"
            }
            rest => rest.join(self.separator),
        }
    }

    fn write_path(&self, path: &[Configuration], f: &mut Formatter<'_>) -> fmt::Result {
        let mut end = path[0];
        write!(f, "  {}", self.nfa.state_name(end.state()))?;
        for &next in &path[1..] {
            let reads = next.position() > end.position();
            let token = if reads { &self.tokens[end.position()] } else { EMPTY };
            write!(f, " -{token}→ {}", self.nfa.state_name(next.state()))?;
            end = next;
        }
        let accepts = self.nfa.accepting_states().contains(end.state());
        writeln!(f, "{}", if accepts { "  (accepts)" } else { "" })
    }
}

/// `nfa` over its own symbols and some more, which move as its `else` symbol does.
fn widen(nfa: &Nfa, wider: Alphabet) -> Nfa {
    let (own, mut replacements) = (nfa.alphabet(), Rows::default());
    for symbol in own.symbols() {
        replacements.items.push(symbol);
        if Some(symbol) == own.other() {
            replacements.items.extend(wider.symbols().skip(own.len()));
        }
        replacements.end_row();
    }
    nfa.raw_relabel(&wider.into(), &replacements)
}
