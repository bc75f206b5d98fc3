//! The bytes or characters that each symbol stands for, which writers of code and patterns need.

use std::ops::RangeInclusive;

use powerset_core::{Alphabet, AlphabetKind, SymbolId};

/// Inclusive ranges of bytes or code points, in order.
pub(crate) type Ranges = Vec<RangeInclusive<u32>>;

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
            AlphabetKind::Explicit => Self::of_names(alphabet, true, character)
                .or_else(|| Self::of_names(alphabet, false, byte)),
            _ => None,
        }
    }

    fn of_names(
        alphabet: &Alphabet,
        is_unicode: bool,
        value: fn(&str) -> Option<u32>,
    ) -> Option<Self> {
        let ranges = |symbol| match alphabet.other() == Some(symbol) {
            true => Some(Vec::new()),
            false => value(alphabet.name(symbol)).map(|value| vec![value..=value]),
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
        let mut ranges: Ranges = symbols.flat_map(|it| self.values[it.index()].clone()).collect();
        ranges.sort_unstable_by_key(|range| *range.start());
        let runs = ranges.chunk_by(|left, right| left.end() + 1 == *right.start());
        runs.map(|run| *run[0].start()..=*run[run.len() - 1].end()).collect()
    }

    pub(crate) fn complement(&self, ranges: &Ranges) -> Ranges {
        let past_last = if self.is_unicode { u32::from(char::MAX) + 1 } else { 256 };
        let starts = [0].into_iter().chain(ranges.iter().map(|range| range.end() + 1));
        let ends = ranges.iter().map(|range| *range.start()).chain([past_last]);
        starts
            .zip(ends)
            .filter(|(start, end)| start < end)
            .map(|(start, end)| start..=end - 1)
            .collect()
    }
}

fn character(name: &str) -> Option<u32> {
    name.parse::<char>().ok().map(u32::from)
}

/// Formats that have only plain symbols name a byte `a` or `\xc3`.
fn byte(name: &str) -> Option<u32> {
    let is_named = |&byte: &u8| match byte.is_ascii_graphic() {
        true => name.as_bytes() == [byte],
        false => name.starts_with(r"\x") && name == format!(r"\x{byte:02x}"),
    };
    (0..=u8::MAX).find(is_named).map(u32::from)
}
