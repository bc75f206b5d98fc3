//! Running automata on words as programs have them: text, bytes, or the names of symbols.

use crate::bytes::symbol_named_after;
use crate::{Alphabet, AlphabetKind, Dfa, LabelId, Nfa, SymbolId};

/// Text, bytes or a list of tokens that an automaton over any alphabet can read.
///
/// | Alphabet | `&str` | `&[u8]` |
/// |---|---|---|
/// | Explicit | Each character names a symbol | As UTF-8 text |
/// | Intervals | Its characters | As UTF-8 text |
/// | Bytes | Its bytes in UTF-8 | Its bytes |
/// | Numbers | Numbers between spaces or commas | Each byte is a number |
/// | Bits | Assignments between commas | As UTF-8 text |
///
/// An explicit alphabet with names such as `\xc3` reads the bytes that it names.
///
/// In a list such as `["if", "then"]`, each item is one token for [`Alphabet::symbol_of_token`]. That is
/// the way to name symbols of several characters.
///
/// Only this crate can implement the trait.
pub trait Word: sealed::Sealed {}

impl<T: sealed::Sealed + ?Sized> Word for T {}

mod sealed {
    use crate::{Alphabet, SymbolId};

    pub trait Sealed {
        fn read(&self, alphabet: &Alphabet) -> Option<Vec<SymbolId>>;
    }
}

use sealed::Sealed;

impl Sealed for str {
    fn read(&self, alphabet: &Alphabet) -> Option<Vec<SymbolId>> {
        match alphabet.kind() {
            AlphabetKind::Bytes => self.as_bytes().read(alphabet),
            AlphabetKind::Numbers => {
                let numbers = self.split(|c: char| c == ',' || c.is_whitespace());
                read_tokens(numbers.filter(|token| !token.is_empty()), alphabet)
            }
            AlphabetKind::Bits => read_tokens(self.split_terminator(',').map(str::trim), alphabet),
            AlphabetKind::Intervals => read_tokens(self.split_inclusive(|_| true), alphabet),
            AlphabetKind::Explicit => read_tokens(self.split_inclusive(|_| true), alphabet)
                .or_else(|| read_named_bytes(self.as_bytes(), alphabet)),
        }
    }
}

impl Sealed for [u8] {
    fn read(&self, alphabet: &Alphabet) -> Option<Vec<SymbolId>> {
        match alphabet.kind() {
            AlphabetKind::Bytes | AlphabetKind::Numbers => {
                self.iter().map(|&byte| alphabet.symbol_of_value(byte.into())).collect()
            }
            _ => match str::from_utf8(self) {
                Ok(text) => text.read(alphabet),
                Err(_) => read_named_bytes(self, alphabet),
            },
        }
    }
}

impl Sealed for [&str] {
    fn read(&self, alphabet: &Alphabet) -> Option<Vec<SymbolId>> {
        read_tokens(self.iter().copied(), alphabet)
    }
}

impl Sealed for [String] {
    fn read(&self, alphabet: &Alphabet) -> Option<Vec<SymbolId>> {
        read_tokens(self.iter().map(String::as_str), alphabet)
    }
}

impl Sealed for String {
    fn read(&self, alphabet: &Alphabet) -> Option<Vec<SymbolId>> {
        self.as_str().read(alphabet)
    }
}

impl<T, const N: usize> Sealed for [T; N]
where
    [T]: Sealed,
{
    fn read(&self, alphabet: &Alphabet) -> Option<Vec<SymbolId>> {
        self.as_slice().read(alphabet)
    }
}

impl<T> Sealed for Vec<T>
where
    [T]: Sealed,
{
    fn read(&self, alphabet: &Alphabet) -> Option<Vec<SymbolId>> {
        self.as_slice().read(alphabet)
    }
}

impl<T: Sealed + ?Sized> Sealed for &T {
    fn read(&self, alphabet: &Alphabet) -> Option<Vec<SymbolId>> {
        T::read(self, alphabet)
    }
}

fn read_tokens<'a>(
    tokens: impl Iterator<Item = &'a str>,
    alphabet: &Alphabet,
) -> Option<Vec<SymbolId>> {
    tokens.map(|token| alphabet.symbol_of_token(token)).collect()
}

fn read_named_bytes(bytes: &[u8], alphabet: &Alphabet) -> Option<Vec<SymbolId>> {
    bytes.iter().map(|&byte| symbol_named_after(byte, alphabet)).collect()
}

impl Alphabet {
    /// The symbols that read `word`, unless some part of it is foreign to this alphabet.
    pub fn symbols_of(&self, word: impl Word) -> Option<Vec<SymbolId>> {
        word.read(self)
    }
}

impl Nfa {
    /// Whether it accepts `word`. A symbol that is not in the alphabet rejects.
    ///
    /// ```
    /// let mut builder = powerset_core::NfaBuilder::new();
    /// let (p, a) = (builder.state("p"), builder.symbol("a"));
    /// builder.add_start(p).add_accepting(p).add_transition(p, a, p);
    /// let nfa = builder.build()?;
    /// assert!(nfa.matches("aa") && nfa.matches(b"aa") && nfa.matches(["a", "a"]));
    /// assert!(!nfa.matches("az"));
    /// # Ok::<(), powerset_core::Error>(())
    /// ```
    pub fn matches(&self, word: impl Word) -> bool {
        self.match_labels(word).is_some()
    }

    /// The labels with which it accepts `word`, in order, or `None` if it rejects.
    pub fn match_labels(&self, word: impl Word) -> Option<Vec<LabelId>> {
        let end = self.run_from(self.start.iter(), self.alphabet.symbols_of(word)?);
        (!end.is_disjoint(&self.accepting)).then(|| self.labels_of_set(&end))
    }
}

impl Dfa {
    /// Whether it accepts `word`. A symbol that is not in the alphabet rejects.
    pub fn matches(&self, word: impl Word) -> bool {
        self.match_labels(word).is_some()
    }

    /// The labels with which it accepts `word`, in order, or `None` if it rejects.
    pub fn match_labels(&self, word: impl Word) -> Option<Vec<LabelId>> {
        let mut symbols = self.alphabet().symbols_of(word)?.into_iter();
        let end =
            symbols.try_fold(self.start_state(), |state, symbol| self.target(state, symbol))?;
        self.is_accepting(end).then(|| self.labels(end).to_vec())
    }
}
