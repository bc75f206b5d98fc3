//! The minterms of sets of ranges, found in one pass over their bounds.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::allowance::Allowance;
use super::ranges::Ranges;
use super::refusal::{MAX_MINTERMS, Refusal};
use crate::rows::{DistinctRows, Rows};
use crate::{Error, Meter, SymbolId};

/// Minterms, in the order of their least values.
pub(crate) struct ValueMinterms {
    pub(crate) values: Vec<Ranges>,
    /// For each minterm, the sets that hold it.
    pub(super) holders: Rows<u32>,
}

/// The values in each minterm of `sets`, and the minterms in each set. `meter` is left holding
/// enough for them and their names.
pub(crate) fn split_ranges(
    sets: &[Ranges],
    last: u32,
    meter: &Meter<'_>,
) -> Result<(Vec<Ranges>, Rows<SymbolId>), Error> {
    let bytes = sets.iter().map(|set| size_of_val::<[RangeInclusive<u32>]>(set)).sum();
    let allowance = Allowance::new(bytes, meter.budget());
    let minterms = sweep(sets, last, &allowance).map_err(|it| it.explain(&[]))?;
    let held = allowance.meter.held();
    drop(allowance);
    meter.hold(held)?;
    Ok((minterms.values, minterms_held(&minterms.holders, sets.len())))
}

/// Splits the values up to `last`. Those that no set holds make a minterm too.
pub(super) fn sweep(
    sets: &[Ranges],
    last: u32,
    allowance: &Allowance<'_>,
) -> Result<ValueMinterms, Refusal> {
    // At each of its bounds, a set is entered or left.
    let range_count: usize = sets.iter().map(Vec::len).sum();
    allowance.meter.hold(range_count * RANGE_BYTES + sets.len() * SET_BYTES)?;
    let mut bounds: Vec<(u32, u32)> = Vec::with_capacity(2 * range_count);
    for (set, index) in sets.iter().zip(0..) {
        for range in set {
            bounds.push((*range.start(), index));
            bounds.extend((*range.end() < last).then(|| (range.end() + 1, index)));
        }
    }
    bounds.sort_unstable();
    let mut bounds = bounds.into_iter().peekable();
    let (mut values, mut holders) = (Vec::new(), DistinctRows::default());
    let mut inside = BTreeSet::new();
    let mut next_start = Some(0);
    while let Some(start) = next_start {
        while let Some((_, set)) = bounds.next_if(|&(value, _)| value == start) {
            if !inside.remove(&set) {
                inside.insert(set);
            }
        }
        allowance.spend(1 + inside.len())?;
        let (minterm, is_new) = holders.intern(&Vec::from_iter(inside.iter().copied()));
        let minterm = minterm as usize;
        if is_new {
            allowance.meter.hold(MINTERM_BYTES + inside.len() * HOLDER_BYTES)?;
            values.push(Ranges::new());
        }
        if minterm == MAX_MINTERMS {
            return Err(Refusal::Minterms);
        }
        next_start = bounds.peek().map(|&(value, _)| value);
        values[minterm].push(start..=next_start.map_or(last, |next| next - 1));
    }
    Ok(ValueMinterms { values, holders: holders.into_rows() })
}

/// About what a minterm takes beside its holders, its name included.
const MINTERM_BYTES: usize = 256;
/// The two bounds of a range, and the pieces of minterms that they start, with their spelling.
const RANGE_BYTES: usize = 96;
const SET_BYTES: usize = 48;
/// An entry in a growing list of holders, and in the lists that are made of it.
const HOLDER_BYTES: usize = 16;

/// Turns the holders of each minterm into the minterms of each of `count` holders.
pub(super) fn minterms_held(holders: &Rows<u32>, count: usize) -> Rows<SymbolId> {
    let pairs = (0..holders.row_count()).flat_map(|minterm| {
        let symbol = SymbolId::new(minterm as u32);
        holders.row(minterm).iter().map(move |&holder| (holder as usize, symbol))
    });
    Rows::group(count, pairs)
}
