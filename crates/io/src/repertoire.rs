//! The bytes or characters that each symbol stands for, which writers of code and patterns need.

pub(crate) use powerset_core::raw::Ranges;
use powerset_core::raw::{complement, normalized, symbol_named_after};
use powerset_core::{Alphabet, AlphabetKind, SymbolId};

pub(crate) struct Repertoire {
    /// Whether the values are code points, which a text holds as UTF-8.
    pub(crate) is_unicode: bool,
    /// One entry for each symbol.
    pub(crate) values: Vec<Ranges>,
}

impl Repertoire {
    /// `None` if the symbols are not pieces of text: longer names, numbers or formulas.
    pub(crate) fn of(alphabet: &Alphabet) -> Option<Self> {
        match alphabet.kind() {
            kind @ (AlphabetKind::Bytes | AlphabetKind::Intervals) => {
                let ranges =
                    alphabet.symbols().map(|symbol| alphabet.ranges(symbol).map(Vec::from));
                let values = ranges.collect::<Option<_>>()?;
                Some(Self { is_unicode: kind == AlphabetKind::Intervals, values })
            }
            AlphabetKind::Explicit => {
                let character = |symbol| alphabet.name(symbol).parse::<char>().ok().map(u32::from);
                Self::of_names(alphabet, true, character).or_else(|| Self::of_named_bytes(alphabet))
            }
            _ => None,
        }
    }

    fn of_named_bytes(alphabet: &Alphabet) -> Option<Self> {
        let symbols = Vec::from_iter((0..=u8::MAX).map(|byte| symbol_named_after(byte, alphabet)));
        let byte = |symbol| Some(symbols.iter().position(|&it| it == Some(symbol))? as u32);
        Self::of_names(alphabet, false, byte)
    }

    fn of_names(
        alphabet: &Alphabet,
        is_unicode: bool,
        value: impl Fn(SymbolId) -> Option<u32>,
    ) -> Option<Self> {
        let ranges = |symbol| match alphabet.other() == Some(symbol) {
            true => Some(Vec::new()),
            false => value(symbol).map(|value| vec![value..=value]),
        };
        let values = alphabet.symbols().map(ranges).collect::<Option<_>>()?;
        let mut repertoire = Self { is_unicode, values };
        if let Some(other) = alphabet.other() {
            let named = repertoire.union(alphabet.symbols());
            repertoire.values[other.index()] = repertoire.complement(&named);
        }
        Some(repertoire)
    }

    pub(crate) fn union(&self, symbols: impl Iterator<Item = SymbolId>) -> Ranges {
        normalized(symbols.flat_map(|it| self.values[it.index()].clone()).collect())
    }

    pub(crate) fn complement(&self, ranges: &Ranges) -> Ranges {
        complement(ranges, if self.is_unicode { char::MAX.into() } else { u8::MAX.into() })
    }
}
