//! From what a person types to the symbol that reads it, and back.

use std::borrow::Cow;

use powerset_core::{Alphabet, AlphabetKind, SymbolId};

use crate::Error;

/// Translates between the tokens of a word and the symbols of an alphabet of any kind.
///
/// It is [`Alphabet::symbol_of_token`] and [`Alphabet::example`], with a reason for each bad token.
///
/// ```
/// use powerset_io::{ReadOptions, TokenMap, read};
///
/// let text = "@NFA-intervals\n%Initial p\n%Final q\np [a-z] q\n";
/// let nfa = read(text.as_bytes(), "example", &ReadOptions::new())?.into_nfa()?;
/// let tokens = TokenMap::new(nfa.alphabet())?;
/// let letter = tokens.symbol("k")?.unwrap();
/// assert!(nfa.accepts([letter]));
/// assert_eq!(tokens.example(letter), "a");
/// # Ok::<(), powerset_io::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct TokenMap<'a> {
    alphabet: &'a Alphabet,
}

impl<'a> TokenMap<'a> {
    /// Prepares to look tokens up in `alphabet`.
    ///
    /// # Errors
    /// If the names in an alphabet of characters or numbers are not disjoint ranges.
    pub fn new(alphabet: &'a Alphabet) -> Result<Self, Error> {
        if alphabet.kind() != AlphabetKind::Bits {
            alphabet.validate()?;
        }
        Ok(Self { alphabet })
    }

    /// The symbol that reads `token`, if any does.
    ///
    /// # Errors
    /// If the token is not of the alphabet's kind, or does not settle which symbol is meant.
    pub fn symbol(&self, token: &str) -> Result<Option<SymbolId>, Error> {
        Ok(self.alphabet.try_symbol_of_token(token)?)
    }

    /// A token that `symbol` reads: one character or number if the alphabet has them, and
    /// otherwise its name.
    ///
    /// # Panics
    /// If the symbol is not in the alphabet.
    pub fn example(&self, symbol: SymbolId) -> Cow<'a, str> {
        self.alphabet.example(symbol).into()
    }
}
