//! Alphabets whose symbols are sets, which must not overlap: making one, and checking one.

use std::ops::RangeInclusive;

use crate::error::Kind;
use crate::predicate::{Partition, normalized, spell_ranges, split_ranges};
use crate::{Alphabet, AlphabetKind, Budget, Error, Meter, SymbolId};

impl Alphabet {
    /// The fewest symbols from which each of `sets` can be made, and the symbols of each set.
    ///
    /// The symbols cover every character, number or byte, in the order of their least values.
    ///
    /// ```
    /// use powerset_core::{Alphabet, AlphabetKind};
    ///
    /// let sets = [vec![10..=55], vec![50..=99]];
    /// let (alphabet, symbols) = Alphabet::from_ranges(AlphabetKind::Numbers, &sets)?;
    /// let names: Vec<_> = symbols[0].iter().map(|&symbol| alphabet.name(symbol)).collect();
    /// assert_eq!(names, ["[10-49]", "[50-55]"]);
    /// # Ok::<(), powerset_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `kind` has no ranges, a range passes its last value, or there are over 131,072 symbols.
    pub fn from_ranges(
        kind: AlphabetKind,
        sets: &[Vec<RangeInclusive<u32>>],
    ) -> Result<(Self, Vec<Vec<SymbolId>>), Error> {
        Self::from_ranges_within(kind, sets, &Meter::new(&Budget::new().start()))
    }

    /// Like [`from_ranges`](Self::from_ranges), and leaves `meter` holding enough for the result.
    ///
    /// # Errors
    /// The same, or if the budget [stops](Error::stop) the work.
    pub fn from_ranges_within(
        kind: AlphabetKind,
        sets: &[Vec<RangeInclusive<u32>>],
        meter: &Meter<'_>,
    ) -> Result<(Self, Vec<Vec<SymbolId>>), Error> {
        let (last, what) = (kind.last_value(), kind.describe());
        if !kind.has_values() {
            return Err(Error(Kind::Predicate(format!("{what} have no ranges"))));
        }
        meter.hold(sets.iter().map(|set| size_of_val(set) + size_of_val(&**set)).sum())?;
        let sets: Vec<_> = sets.iter().cloned().map(normalized).collect();
        if let Some(range) = sets.iter().flatten().find(|range| *range.end() > last) {
            let message = format!("{what} end at {last}, and a range goes to {}", range.end());
            return Err(Error(Kind::Predicate(message)));
        }
        let (minterms, symbols) = split_ranges(&sets, last, meter)?;
        let mut alphabet: Self = minterms.iter().map(|values| spell_ranges(values, kind)).collect();
        alphabet.set_kind(kind);
        Ok((alphabet, (0..sets.len()).map(|set| symbols.row(set).to_vec()).collect()))
    }

    /// Checks that the names say what the [kind](Self::kind) promises.
    ///
    /// # Errors
    /// If a name is no class, range or formula of that kind, or two symbols overlap.
    pub fn validate(&self) -> Result<(), Error> {
        match self.kind {
            AlphabetKind::Explicit => Ok(()),
            AlphabetKind::Bits => Partition::of_names(self).map(drop),
            _ => self.values().map(drop),
        }
    }
}
