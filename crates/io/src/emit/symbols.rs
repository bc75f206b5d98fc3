//! The symbols of an automaton, as one format spells them.
//!
//! These formats know only plain symbols. So that another program finds a move for each byte, a
//! class of bytes is taken apart: `[ab\x00]` becomes `\x00`, `a` and `b`.

use std::borrow::Cow;

use powerset_core::raw::{Rows, byte_names};
use powerset_core::{Alphabet, AlphabetKind, SymbolId};

use super::limits::cannot_hold;
use crate::error::excerpt;
use crate::{Automaton, Error, Format};

pub(crate) struct SpelledSymbols<'a> {
    /// One for each symbol, or for each byte. `None` is left out of the file.
    texts: Vec<Option<Cow<'a, str>>>,
    /// For each symbol, its positions in `texts`.
    texts_of_symbol: Rows<u32>,
}

impl<'a> SpelledSymbols<'a> {
    /// Each symbol as `spell` writes it. One that it cannot write is left out if no move reads it.
    ///
    /// # Errors
    /// If a move does read it. `rule` says what the format allows.
    pub(crate) fn new(
        automaton: Automaton<'a>,
        format: Format,
        rule: &str,
        spell: impl for<'n> Fn(SymbolId, &'n str) -> Option<Cow<'n, str>>,
    ) -> Result<Self, Error> {
        let alphabet = automaton.alphabet();
        let spelled = Self::spell(alphabet, spell);
        if spelled.first_missing(alphabet.symbols()).is_some() {
            // What `else` stands for depends on every other symbol, read or not.
            let used = automaton.used_symbols();
            let needs_all = alphabet.other().is_some_and(|other| used[other.index()]);
            let needed = alphabet.symbols().filter(|symbol| needs_all || used[symbol.index()]);
            if let Some(lost) = spelled.first_missing(needed) {
                let is_other = alphabet.other() == Some(lost);
                let rule = if is_other { "it stands for every other symbol" } else { rule };
                let what = format!("the symbol `{}` ({rule})", excerpt(alphabet.name(lost)));
                return Err(cannot_hold(format, what, "json holds every automaton"));
            }
        }
        Ok(spelled)
    }

    /// Like [`new`](Self::new), but leaves out whatever cannot be written.
    pub(crate) fn spell(
        alphabet: &'a Alphabet,
        spell: impl for<'n> Fn(SymbolId, &'n str) -> Option<Cow<'n, str>>,
    ) -> Self {
        if alphabet.kind() != AlphabetKind::Bytes {
            let count = alphabet.len();
            return Self {
                texts: alphabet.symbols().map(|id| spell(id, alphabet.name(id))).collect(),
                texts_of_symbol: Rows {
                    offsets: (0..=count).collect(),
                    items: (0..count as u32).collect(),
                },
            };
        }
        let holder = |byte: u8| alphabet.symbol_of_value(byte.into());
        let spell_byte = |byte: u8| {
            let spelled = |name: String| Some(spell(holder(byte)?, &name)?.into_owned().into());
            byte_names(byte).find_map(spelled)
        };
        let held = (0..=u8::MAX).filter_map(|byte| Some((holder(byte)?.index(), u32::from(byte))));
        Self {
            texts: (0..=u8::MAX).map(spell_byte).collect(),
            texts_of_symbol: Rows::group(alphabet.len(), held),
        }
    }

    /// The first of `symbols` that could not be written.
    pub(crate) fn first_missing(
        &self,
        mut symbols: impl Iterator<Item = SymbolId>,
    ) -> Option<SymbolId> {
        symbols.find(|&symbol| self.positions(symbol).iter().any(|&at| self.text(at).is_none()))
    }

    /// All that could be written, in order.
    pub(crate) fn texts(&self) -> impl Iterator<Item = &str> + Clone {
        self.texts.iter().flatten().map(Cow::as_ref)
    }

    /// The texts that together stand for a symbol.
    pub(crate) fn texts_of(&self, symbol: SymbolId) -> impl Iterator<Item = &str> + Clone {
        self.positions(symbol).iter().filter_map(|&position| self.text(position))
    }

    /// The texts of the symbols that some move of `automaton` reads, or else of the others.
    pub(crate) fn texts_that(&self, automaton: Automaton<'_>, are_read: bool) -> Vec<&str> {
        let symbols = automaton.alphabet().symbols().zip(automaton.used_symbols());
        symbols
            .filter(|&(_, is_read)| is_read == are_read)
            .flat_map(|(it, _)| self.texts_of(it))
            .collect()
    }

    pub(crate) fn text(&self, position: u32) -> Option<&str> {
        self.texts[position as usize].as_deref()
    }

    pub(super) fn positions(&self, symbol: SymbolId) -> &[u32] {
        self.texts_of_symbol.row(symbol.index())
    }

    /// The position after the last, which stands for ε.
    pub(super) fn end(&self) -> u32 {
        self.texts.len() as u32
    }
}
