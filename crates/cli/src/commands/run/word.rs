//! Words as they are typed, and the symbols that read them.

use std::borrow::Cow;
use std::collections::HashSet;

use powerset_core::raw::byte_name;
use powerset_core::{Alphabet, AlphabetKind, SymbolId, WideAutomaton};

use crate::failure::{Failure, Result};
use crate::terminal;

pub const EMPTY: &str = "ε";
/// A file of words can have thousands of different foreign tokens.
const MOST_WARNINGS: usize = 20;

/// A word before it meets an alphabet.
pub struct TypedWord<'a> {
    /// How the verdict names it.
    pub shown: Cow<'a, str>,
    pub bytes: Cow<'a, [u8]>,
    pub is_hex: bool,
    pub separator: Option<&'a str>,
}

impl TypedWord<'_> {
    /// The symbols that read it, unless some part of it is foreign.
    pub fn symbols(&self, alphabet: &Alphabet) -> Option<Vec<SymbolId>> {
        // The library would part numbers and formulas at commas; here that takes --separator.
        let is_text = !matches!(alphabet.kind(), AlphabetKind::Numbers | AlphabetKind::Bits);
        match self.separator {
            None if is_text || self.is_hex => alphabet.symbols_of(&*self.bytes),
            _ => alphabet.symbols_of(self.tokens(alphabet)),
        }
    }

    /// The value of each variable in each of its letters.
    pub fn letters(&self, wide: &WideAutomaton) -> Result<Vec<Vec<bool>>> {
        let tokens = self.tokens(wide.states().alphabet());
        tokens.iter().map(|token| Ok(wide.parse_letter(token)?)).collect()
    }

    /// A piece of text for each symbol, to show the working and to name what is foreign.
    pub fn tokens(&self, alphabet: &Alphabet) -> Vec<String> {
        let text = String::from_utf8_lossy(&self.bytes);
        let pieces: Vec<&str> = match self.separator {
            _ if text.is_empty() => Vec::new(),
            Some(" ") => text.split(' ').filter(|token| !token.is_empty()).collect(),
            Some(separator) => text.split(separator).collect(),
            None if self.is_hex && alphabet.kind() == AlphabetKind::Numbers => {
                return self.bytes.iter().map(u8::to_string).collect();
            }
            None if self.is_read_by_bytes(alphabet) => {
                return self.bytes.iter().copied().map(byte_name).collect();
            }
            None => text.split_inclusive(|_| true).collect(),
        };
        pieces.into_iter().map(String::from).collect()
    }

    /// An explicit alphabet can name bytes too, as `\xc3`.
    fn is_read_by_bytes(&self, alphabet: &Alphabet) -> bool {
        let Ok(text) = str::from_utf8(&self.bytes) else { return true };
        let is_foreign = |character| alphabet.symbol_of_token(character).is_none();
        match alphabet.kind() {
            AlphabetKind::Explicit => {
                text.split_inclusive(|_| true).any(is_foreign)
                    && alphabet.symbols_of(text).is_some()
            }
            kind => kind == AlphabetKind::Bytes,
        }
    }
}

/// The tokens that no symbol reads and that have been warned of.
#[derive(Default)]
pub struct ForeignTokens(HashSet<String>);

impl ForeignTokens {
    /// Warns of those in `word`. Fails on one that is not even of the alphabet's kind.
    pub fn note(&mut self, word: &TypedWord<'_>, alphabet: &Alphabet) -> Result<()> {
        if alphabet.kind() == AlphabetKind::Intervals && str::from_utf8(&word.bytes).is_err() {
            return Err(Failure::new("the word is not UTF-8, and the automaton reads characters"));
        }
        for token in word.tokens(alphabet) {
            let symbol = alphabet.try_symbol_of_token(&token).map_err(|error| {
                Failure::from(error)
                    .with_hint("put --separator S between symbols of several characters")
            })?;
            if symbol.is_none() && self.0.len() < MOST_WARNINGS && !self.0.contains(&token) {
                warn_of_foreign(&token, alphabet, word.separator);
                self.0.insert(token);
            }
        }
        Ok(())
    }
}

fn warn_of_foreign(token: &str, alphabet: &Alphabet, separator: Option<&str>) {
    let is_long = |symbol| alphabet.name(symbol).chars().nth(1).is_some();
    let has_long_tokens = !matches!(alphabet.kind(), AlphabetKind::Bytes | AlphabetKind::Intervals)
        && alphabet.symbols().any(is_long);
    let advice = match separator {
        None if has_long_tokens => "; symbols of several characters need --separator",
        _ => "",
    };
    terminal::warn(format_args!("`{token}` is not in the alphabet, so no move reads it{advice}"));
}
