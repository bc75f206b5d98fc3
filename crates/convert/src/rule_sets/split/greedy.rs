//! Fills one bin at a time with the rules that multiply it least.
//!
//! A rule's *price* in a bin is the states that it adds there, divided by the states that it adds to
//! a probe of the whole set. So a bin attracts the rules that share its prefixes and loops, above
//! all those that would cost much elsewhere.
//!
//! Measuring every rule after every addition would take too long. What a rule adds seldom falls as
//! the bin grows, so only those that were cheapest are measured again, and several join at once.

use powerset_core::{Budget, Dfa};
use rayon::prelude::*;

use super::bin::Bin;
use crate::Error;
use crate::parts::{Probes, product_size};

/// The states that one round of measuring may visit, and the rules that it measures regardless.
const STATES_PER_ROUND: usize = 1 << 17;
const FEWEST_MEASURED: usize = 12;
/// Rules join together if their prices are within this factor of the lowest.
const PRICE_RANGE: f64 = 1.5;

struct Candidate {
    member: usize,
    /// As last measured, and 0 before that.
    added: usize,
    price: f64,
}

struct Packer<'a> {
    dfas: &'a [&'a Dfa],
    /// What each rule adds to a probe.
    weights: Vec<usize>,
    most: usize,
    budget: &'a Budget,
}

pub(super) fn pack(dfas: &[&Dfa], most: usize, budget: &Budget) -> Result<Vec<Bin>, Error> {
    let probes = Probes::new(&Vec::from_iter(dfas.iter().copied().map(Some)), budget)?;
    let weight =
        |(member, dfa): (usize, &&Dfa)| Ok(probes.growth(member, dfa, budget)?.added.max(1));
    let weights = dfas.par_iter().enumerate().map(weight).collect::<Result<Vec<_>, Error>>()?;
    let packer = Packer { dfas, weights, most, budget };

    let mut waiting: Vec<usize> = (0..dfas.len()).collect();
    waiting.sort_by_key(|&member| std::cmp::Reverse(packer.weights[member]));
    let (mut bins, mut is_placed) = (Vec::new(), vec![false; dfas.len()]);
    while let [seed, ref others @ ..] = waiting[..] {
        let bin = packer.fill(seed, others)?;
        bin.members.iter().for_each(|&member| is_placed[member] = true);
        waiting.retain(|&member| !is_placed[member]);
        bins.push(bin);
    }
    Ok(bins)
}

impl Packer<'_> {
    fn fill(&self, seed: usize, others: &[usize]) -> Result<Bin, Error> {
        let mut bin = Bin::of_one(seed, self.dfas, self.budget)?;
        let unmeasured = |&member: &usize| Candidate { member, added: 0, price: 0.0 };
        let mut candidates: Vec<Candidate> = others.iter().map(unmeasured).collect();
        while !candidates.is_empty() {
            let mut measured = self.measure_first(&mut candidates, &bin)?;
            if measured.is_empty() {
                // None of these fits, and those next in line are much like them, so skip ahead.
                candidates.drain(..candidates.len() / 2);
                continue;
            }
            measured.sort_by(|left, right| left.price.total_cmp(&right.price));
            let joined = self.add_cheapest(&measured, &mut bin)?;
            candidates.extend(measured.drain(joined..));
            let room = self.most - bin.dfa.state_count();
            candidates.retain(|candidate| candidate.added <= room);
            candidates.sort_by(|left, right| left.price.total_cmp(&right.price));
        }
        Ok(bin)
    }

    /// Takes some candidates from the front, and returns those that fit with their prices.
    fn measure_first(
        &self,
        candidates: &mut Vec<Candidate>,
        bin: &Bin,
    ) -> Result<Vec<Candidate>, Error> {
        let (size, mut states) = (bin.dfa.state_count(), 0);
        let is_affordable = |candidate: &&Candidate| {
            states += size + candidate.added.max(self.dfas[candidate.member].state_count());
            states <= STATES_PER_ROUND
        };
        let count = candidates.iter().take_while(is_affordable).count().max(FEWEST_MEASURED);
        let measure = |Candidate { member, .. }| {
            let larger = product_size(&bin.dfa, self.dfas[member], self.most, self.budget)?;
            Ok(larger.map(|larger| {
                let added = larger.saturating_sub(size);
                Candidate { member, added, price: added as f64 / self.weights[member] as f64 }
            }))
        };
        let first = candidates.par_drain(..count.min(candidates.len()));
        first.map(measure).filter_map(Result::transpose).collect()
    }

    /// Adds some candidates from the front, and says how many.
    fn add_cheapest(&self, measured: &[Candidate], bin: &mut Bin) -> Result<usize, Error> {
        let size = bin.dfa.state_count();
        let room = (self.most - size).min(size);
        let (mut members, mut sums) = (Vec::new(), vec![0]);
        for candidate in measured {
            let sum = sums[members.len()] + candidate.added;
            let is_cheap = candidate.price <= PRICE_RANGE * measured[0].price || sum <= room / 16;
            if !members.is_empty() && (sum > room || !is_cheap) {
                break;
            }
            members.push(candidate.member);
            sums.push(sum);
        }
        // Rules that are cheap one by one may still multiply each other.
        while !members.is_empty() {
            let expected = size + sums[members.len()] * 9 / 8;
            if bin.try_add(&members, self.dfas, expected.min(self.most), self.budget)? {
                break;
            }
            members.truncate(members.len() / 2);
        }
        Ok(members.len())
    }
}
