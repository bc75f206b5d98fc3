//! The minterms of sets of ranges, found in one pass over their bounds.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use foldhash::HashMap;

use super::effort::{Effort, UNWATCHED};
use super::ranges::Ranges;
use super::refusal::{MAX_MINTERMS, Refusal};
use crate::rows::Rows;
use crate::{Error, SymbolId};

/// Minterms, in the order of their least values.
#[derive(Default)]
pub(crate) struct ValueMinterms {
    pub(crate) values: Vec<Ranges>,
    /// For each minterm, the sets that hold it.
    pub(super) holders: Rows<u32>,
}

/// The values in each minterm of `sets`, and the minterms in each set.
pub(crate) fn split_ranges(
    sets: &[Ranges],
    last: u32,
) -> Result<(Vec<Ranges>, Rows<SymbolId>), Error> {
    let bytes = sets.iter().map(|set| size_of_val::<[RangeInclusive<u32>]>(set)).sum();
    let minterms =
        sweep(sets, last, &Effort::new(bytes, UNWATCHED)).map_err(|it| it.explain(&[]))?;
    Ok((minterms.values, minterms_held(&minterms.holders, sets.len())))
}

/// Splits the values up to `last`. Those that no set holds make a minterm too.
pub(super) fn sweep(
    sets: &[Ranges],
    last: u32,
    effort: &Effort<'_>,
) -> Result<ValueMinterms, Refusal> {
    // At each of its bounds, a set is entered or left.
    let mut bounds: Vec<(u32, u32)> = Vec::new();
    for (set, index) in sets.iter().zip(0..) {
        for range in set {
            bounds.push((*range.start(), index));
            bounds.extend((*range.end() < last).then(|| (range.end() + 1, index)));
        }
    }
    bounds.sort_unstable();
    let mut bounds = bounds.into_iter().peekable();
    let mut minterms = ValueMinterms::default();
    let mut minterm_of: HashMap<Vec<u32>, usize> = HashMap::default();
    let mut inside = BTreeSet::new();
    let mut next_start = Some(0);
    while let Some(start) = next_start {
        while let Some((_, set)) = bounds.next_if(|&(value, _)| value == start) {
            if !inside.remove(&set) {
                inside.insert(set);
            }
        }
        effort.spend(1 + inside.len())?;
        let holders = inside.iter().copied().collect();
        let minterm = *minterm_of.entry(holders).or_insert_with_key(|holders| {
            effort.keep(MINTERM_BYTES + 4 * size_of_val(&holders[..]));
            minterms.holders.items.extend(holders);
            minterms.holders.end_row();
            minterms.values.push(Ranges::new());
            minterms.values.len() - 1
        });
        if minterm == MAX_MINTERMS {
            return Err(Refusal::Minterms);
        }
        next_start = bounds.peek().map(|&(value, _)| value);
        minterms.values[minterm].push(start..=next_start.map_or(last, |next| next - 1));
    }
    Ok(minterms)
}

/// About what a minterm takes beside its holders, its name included.
const MINTERM_BYTES: usize = 256;

/// Turns the holders of each minterm into the minterms of each of `count` holders.
pub(super) fn minterms_held(holders: &Rows<u32>, count: usize) -> Rows<SymbolId> {
    let pairs = (0..holders.row_count()).flat_map(|minterm| {
        let symbol = SymbolId::new(minterm as u32);
        holders.row(minterm).iter().map(move |&holder| (holder as usize, symbol))
    });
    Rows::group(count, pairs)
}
