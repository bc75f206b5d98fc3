//! The characters, numbers or bytes in each symbol, and the symbol of each such value.

use std::ops::RangeInclusive;

use crate::predicate::{self, Ranges, overlap};
use crate::rows::Rows;
use crate::{AlphabetKind, Error, SymbolId};

/// The names of an alphabet, parsed once.
#[derive(Debug)]
pub(super) struct ValueIndex {
    ranges_of_symbol: Rows<RangeInclusive<u32>>,
    in_order: Vec<(RangeInclusive<u32>, SymbolId)>,
}

impl ValueIndex {
    /// The `other` symbol gets the values that are left over, whatever its name.
    pub(super) fn new(
        kind: AlphabetKind,
        names: &[&str],
        other: Option<SymbolId>,
    ) -> Result<Self, Error> {
        let parse = |(name, symbol): (&&str, SymbolId)| match Some(symbol) == other {
            true => Ok(Ranges::new()),
            false => predicate::ranges_of(name, kind),
        };
        let symbols = (0..).map(SymbolId::new);
        let mut sets: Vec<Ranges> =
            names.iter().zip(symbols.clone()).map(parse).collect::<Result<_, _>>()?;
        if let Some(other) = other {
            let named = predicate::normalized(sets.concat());
            sets[other.index()] = predicate::complement(&named, kind.last_value());
        }
        let mut index = Self { ranges_of_symbol: Rows::default(), in_order: Vec::new() };
        for (set, symbol) in sets.into_iter().zip(symbols) {
            index.in_order.extend(set.iter().map(|range| (range.clone(), symbol)));
            index.ranges_of_symbol.push_row(set);
        }
        index.in_order.sort_by_key(|(range, _)| *range.start());
        match index.in_order.windows(2).find(|pair| pair[0].0.end() >= pair[1].0.start()) {
            Some(pair) => Err(overlap(names[pair[0].1.index()], names[pair[1].1.index()])),
            None => Ok(index),
        }
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.ranges_of_symbol.memory_bytes() + size_of_val(&*self.in_order)
    }

    pub(super) fn ranges(&self, symbol: SymbolId) -> &[RangeInclusive<u32>] {
        self.ranges_of_symbol.row(symbol.index())
    }

    pub(super) fn symbol(&self, value: u32) -> Option<SymbolId> {
        let place = self.in_order.partition_point(|(range, _)| *range.end() < value);
        self.in_order.get(place).filter(|(range, _)| range.contains(&value)).map(|entry| entry.1)
    }
}
