//! The plain way to group rules: each goes into the first bin that has room for it.

use powerset_core::{Budget, Dfa};
use rayon::prelude::*;

use super::bin::Bin;
use crate::Error;
use crate::parts::product_size;

pub(super) fn pack(dfas: &[&Dfa], most: usize, budget: &Budget) -> Result<Vec<Bin>, Error> {
    let mut bins: Vec<Bin> = Vec::new();
    for member in 0..dfas.len() {
        if !place(member, &mut bins, dfas, most, budget)? {
            bins.push(Bin::of_one(member, dfas, budget)?);
        }
    }
    Ok(bins)
}

/// Says whether one of `bins` had room.
fn place(
    member: usize,
    bins: &mut [Bin],
    dfas: &[&Dfa],
    most: usize,
    budget: &Budget,
) -> Result<bool, Error> {
    let first = bins.par_iter().enumerate().find_map_first(|(position, bin)| {
        let size = product_size(&bin.dfa, dfas[member], most, budget).transpose();
        size.map(|size| size.map(|_| position))
    });
    first.map_or(Ok(false), |position| bins[position?].try_add(&[member], dfas, most, budget))
}
