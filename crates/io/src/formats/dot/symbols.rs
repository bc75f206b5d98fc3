//! From the labels of edges to symbols.

use std::borrow::Cow;

use powerset_core::{Alphabet, NfaBuilder, SymbolId};

use super::graph::{Caption, Graph};
use crate::Error;
use crate::alternatives::alternatives;
use crate::quoting::quote;
use crate::source::Source;
use crate::symbol_list::{self, Item, OTHER};

/// How many symbols the ranges in distinct labels may stand for, beyond one for each byte.
pub(super) const MAX_RANGE_SYMBOLS: usize = 1 << 21;

/// The alphabet, as the labels build it up.
pub(super) struct Symbols<'b> {
    alphabet: Alphabet,
    /// Our own files list their alphabet, and quote every awkward symbol.
    is_declared: bool,
    other_name: String,
    left: &'b mut usize,
}

impl<'b> Symbols<'b> {
    pub(super) fn declared(
        graph: &Graph<'_>,
        left: &'b mut usize,
        source: &Source<'_>,
    ) -> Result<Self, Error> {
        let list = graph.setting("alphabet");
        let listed = list.as_ref().map_or("", |list| &list.text);
        // A symbol may itself be called `else`; the list has fewer primes in a row than this.
        let primes =
            if listed.contains(&quote(OTHER)) { listed.matches('\'').count() + 1 } else { 0 };
        let other_name = OTHER.to_owned() + &"'".repeat(primes);
        let mut symbols =
            Self { alphabet: Alphabet::new(), is_declared: list.is_some(), other_name, left };
        if let Some(list) = list.filter(|list| !list.text.is_empty()) {
            symbols.read(&list, source)?;
        }
        if let Some(kind) = graph.setting("alphabet_kind") {
            let known = symbol_list::kind_called(&kind.text);
            let expected = || source.expected(kind.span, "bits, bytes, intervals or numbers");
            symbols.alphabet.set_kind(known.ok_or_else(expected)?);
        }
        Ok(symbols)
    }

    /// What a label stands for; `None` is ε.
    pub(super) fn read(
        &mut self,
        label: &Caption<'_>,
        source: &Source<'_>,
    ) -> Result<Vec<Option<SymbolId>>, Error> {
        let is_quoted = label.text.starts_with('"') || label.text.contains(", \"");
        let is_exact = self.is_declared || is_quoted;
        let one_line: Cow<'_, str> = match is_exact {
            true => label.text.as_str().into(),
            false => label.text.trim().replace(",\n", ",").replace('\n', ",").into(),
        };
        let mut meaning = Vec::new();
        for piece in if is_exact { vec![&*one_line] } else { alternatives(&one_line) } {
            let items = match !is_exact && piece.contains([',', '"']) {
                true => vec![Item::Symbol(piece.to_owned())],
                false => {
                    symbol_list::parse(piece).map_err(|what| source.expected(label.span, what))?
                }
            };
            *self.left = self.left.checked_sub(items.len()).ok_or_else(|| {
                let message = format!("the ranges pass the limit of {MAX_RANGE_SYMBOLS} symbols");
                source.error(label.span, message)
            })?;
            meaning.extend(items.into_iter().map(|item| self.insert(item)));
        }
        if meaning.is_empty() {
            return Err(source.expected(label.span, "a symbol or ε"));
        }
        Ok(meaning)
    }

    fn insert(&mut self, item: Item) -> Option<SymbolId> {
        match item {
            Item::Epsilon => None,
            Item::Other => Some(self.alphabet.insert_other(&self.other_name)),
            Item::Symbol(name) => Some(self.alphabet.insert(&name)),
        }
    }

    pub(super) fn into_builder(self) -> NfaBuilder {
        let mut builder = NfaBuilder::with_alphabet(self.alphabet);
        if !self.is_declared {
            builder.sort_symbols();
        }
        builder
    }
}
