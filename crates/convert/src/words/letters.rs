//! The letters in each symbol, and words made of them.

use std::fmt;
use std::ops::RangeInclusive;

use powerset_core::raw::escape_invalid;
use powerset_core::{Alphabet, AlphabetKind, Budget, Meter, SymbolId};
use smallvec::{SmallVec, smallvec};

use crate::Error;

/// A character, byte or number, or else the number of a symbol. Words are in this order.
pub(super) type Letter = u32;

/// The letters of a symbol, in order.
pub(super) fn letters(
    alphabet: &Alphabet,
    symbol: SymbolId,
) -> SmallVec<[RangeInclusive<Letter>; 2]> {
    let Some(ranges) = alphabet.ranges(symbol) else {
        return smallvec![symbol.as_u32()..=symbol.as_u32()];
    };
    if alphabet.kind() != AlphabetKind::Intervals {
        return ranges.into();
    }
    // The surrogates between these two are no characters.
    let around_surrogates = |range: &RangeInclusive<u32>| {
        [*range.start()..=*range.end().min(&0xd7ff), *range.start().max(&0xe000)..=*range.end()]
    };
    ranges.iter().flat_map(around_surrogates).filter(|range| !range.is_empty()).collect()
}

pub(super) fn length(range: &RangeInclusive<Letter>) -> u64 {
    u64::from(range.end() - range.start()) + 1
}

/// A word of a language. It displays as its [bytes](Self::as_bytes), with `\xff` for any that are
/// not UTF-8.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct AcceptedWord {
    symbols: Box<[SymbolId]>,
    bytes: Box<[u8]>,
}

impl AcceptedWord {
    fn new(alphabet: &Alphabet, word: &[(SymbolId, Letter)]) -> Self {
        let symbols: Box<[SymbolId]> = word.iter().map(|&(symbol, _)| symbol).collect();
        let letters = word.iter().map(|&(_, letter)| letter);
        let has_ranges = symbols.first().is_some_and(|&first| alphabet.ranges(first).is_some());
        let bytes = match alphabet.kind() {
            _ if !has_ranges => alphabet.example_bytes(&symbols),
            AlphabetKind::Bytes => letters.map(|letter| letter as u8).collect(),
            AlphabetKind::Intervals => String::from_iter(letters.filter_map(char::from_u32)).into(),
            _ => Vec::from_iter(letters.map(|letter| letter.to_string())).join(" ").into(),
        };
        Self { symbols, bytes: bytes.into() }
    }

    /// The symbols that read it.
    pub fn symbols(&self) -> &[SymbolId] {
        &self.symbols
    }

    /// Its bytes over an alphabet of bytes, and otherwise its text in UTF-8, with the separators
    /// of [`Alphabet::example_text`].
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }
}

impl fmt::Display for AcceptedWord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&escape_invalid(&self.bytes))
    }
}

/// Words that count against the memory limit.
pub(super) struct WordList<'a> {
    pub(super) words: Vec<AcceptedWord>,
    alphabet: &'a Alphabet,
    meter: Meter<'a>,
}

impl<'a> WordList<'a> {
    pub(super) fn new(alphabet: &'a Alphabet, budget: &'a Budget) -> Self {
        Self { words: Vec::new(), alphabet, meter: Meter::new(budget) }
    }

    pub(super) fn push(&mut self, word: &[(SymbolId, Letter)]) -> Result<(), Error> {
        let word = AcceptedWord::new(self.alphabet, word);
        self.meter.hold(size_of_val(&*word.symbols) + word.bytes.len() + 32)?;
        self.meter.push(&mut self.words, word)?;
        Ok(self.meter.budget().poll()?)
    }
}
