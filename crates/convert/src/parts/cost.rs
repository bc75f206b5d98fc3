//! Measures what each rule adds to the DFA of a rule set, without building that DFA.
//!
//! A rule's own size says little: `a.*b` has three states, but doubles the states of whatever it is
//! united with. So each rule is multiplied with a *probe*, the product of a few of the others.

use std::cmp::Reverse;

use powerset_core::raw::excerpt;
use powerset_core::{Budget, Dfa, Nfa};
use rayon::prelude::*;

use super::components::Parts;
use super::held::HeldDfa;
use super::product::{product, product_size};
use super::words::subset_dfa;
use crate::error::CostlyRules;
use crate::{Error, Limit, Sets};

const PROBE_RULES: usize = 16;
const PROBE_STATES: usize = 512;
/// A product with a probe is followed until it is this many times as large as its factors.
const MOST_GROWTH: usize = 16;
/// Beyond this many states it is followed only until it is twice as large.
const MANY_STATES: usize = 1 << 12;
const NAMED_RULES: usize = 5;
/// An error measures the largest rules, up to this many and with this many states in all.
const MEASURED_RULES: usize = 2048;
const MEASURED_STATES: usize = 1 << 18;
/// A rule whose subset DFA has this many more states than its NFA is not measured further.
const SPARE_STATES: usize = 2048;

/// One probe is made of even-numbered rules and one of odd-numbered rules. A rule is measured
/// against the other kind, so never against itself.
pub(crate) struct Probes([Option<HeldDfa>; 2]);

/// What a rule does to a probe.
#[derive(Clone, Copy)]
pub(crate) struct Growth {
    /// The states that it adds.
    pub(crate) added: usize,
    /// The size of the product, divided by the sum of its factors' sizes.
    pub(crate) factor: f64,
}

impl Probes {
    /// `rules` holds the DFA of each rule that has one.
    pub(crate) fn new(rules: &[Option<&Dfa>], budget: &Budget) -> Result<Self, Error> {
        let budget = &budget.aside(PROBE_STATES);
        let probe = |parity: usize| {
            let mut sample: Vec<&Dfa> = (rules.iter().skip(parity).step_by(2).flatten().copied())
                .filter(|dfa| dfa.state_count() <= PROBE_STATES)
                .collect();
            let step = sample.len().div_ceil(PROBE_RULES).max(1);
            sample = sample.into_iter().step_by(step).collect();
            sample.sort_by_key(|dfa| dfa.state_count());
            let mut probe: Option<HeldDfa> = None;
            for dfa in sample {
                match product(probe.as_deref().unwrap_or(dfa), dfa, budget) {
                    Err(error) if error.is_about_size() => {}
                    larger => probe = Some(larger?),
                }
            }
            Ok::<_, Error>(probe)
        };
        Ok(Self([probe(0)?, probe(1)?]))
    }

    pub(crate) fn growth(&self, rule: usize, dfa: &Dfa, budget: &Budget) -> Result<Growth, Error> {
        let Some(probe) = &self.0[1 - rule % 2] else {
            return Ok(Growth { added: dfa.state_count(), factor: 1.0 });
        };
        let sum = probe.state_count() + dfa.state_count();
        let most = (MOST_GROWTH * sum).min(MANY_STATES).max(2 * sum);
        let size = product_size(probe, dfa, most, budget)?.unwrap_or(most);
        Ok(Growth {
            added: size.saturating_sub(probe.state_count()),
            factor: size as f64 / sum as f64,
        })
    }
}

/// How far the DFA of a part had got when a limit was reached.
#[derive(Clone, Copy)]
pub(super) enum Known<'a> {
    Nothing,
    Built(&'a Dfa),
    Failed,
}

/// Adds to a limit error the rules of `nfa` that cost most, if it has several.
pub(crate) fn name_costly_rules(error: Error, nfa: &Nfa, budget: &Budget) -> Error {
    if !nfa.has_labels() || !error.is_about_size() {
        return error;
    }
    match Parts::new(nfa, budget) {
        Ok(parts) => costly_rules(error, &parts, &vec![Known::Nothing; parts.count()], budget),
        Err(_) => error,
    }
}

pub(super) fn costly_rules(
    error: Error,
    parts: &Parts<'_>,
    known: &[Known<'_>],
    budget: &Budget,
) -> Error {
    let mut suspects: Vec<usize> = (0..parts.count()).collect();
    suspects.retain(|&part| !parts.labels(part).is_empty());
    if error.limit().is_none() || suspects.len() < 2 {
        return error;
    }
    let size = |part: usize| match known[part] {
        Known::Nothing => parts.state_count(part),
        Known::Built(dfa) => dfa.state_count(),
        Known::Failed => usize::MAX,
    };
    suspects.sort_by_key(|&part| Reverse(size(part)));
    let mut states = 0;
    let is_affordable = |&&part: &&usize| {
        states += if let Known::Failed = known[part] { 0 } else { size(part) };
        states <= MEASURED_STATES
    };
    let affordable = suspects.iter().take_while(is_affordable).count();
    suspects.truncate(affordable.clamp(NAMED_RULES, MEASURED_RULES));
    // Without the time or memory for measuring, the sizes are all there is to go by.
    let has_time = !matches!(error.limit(), Some(Limit::Time(_)));
    let mut costs: Vec<usize> = suspects.iter().map(|&part| size(part)).collect();
    if has_time {
        let _ = measure(parts, &suspects, known, &mut costs, budget);
    }

    let mut ranking: Vec<(usize, usize)> = costs.into_iter().zip(suspects).collect();
    ranking.sort_by_key(|&(cost, part)| Reverse((cost, size(part))));
    // Rules that cost next to nothing beside the worst would only mislead.
    let least = ranking[0].0 / 8;
    let costly = ranking.iter().take_while(|&&(cost, _)| cost >= least);
    let mut labels = Vec::new();
    for &label in costly.flat_map(|&(_, part)| parts.labels(part)) {
        if labels.len() < NAMED_RULES && !labels.contains(&label) {
            labels.push(label);
        }
    }
    let names = labels.iter().map(|&label| parts.nfa.label_name(label).map(excerpt)).collect();
    Error { costly_rules: Some(Box::new(CostlyRules { labels, names })), ..error }
}

/// Replaces the cost of each of `suspects` by what it adds to a probe, or by `usize::MAX` if it is
/// too large alone. Those that it does not get to keep theirs.
fn measure(
    parts: &Parts<'_>,
    suspects: &[usize],
    known: &[Known<'_>],
    costs: &mut [usize],
    budget: &Budget,
) -> Result<(), Error> {
    let build = |&part: &usize| {
        let Known::Nothing = known[part] else { return Ok(None) };
        let budget = budget.aside(parts.state_count(part) + SPARE_STATES);
        match subset_dfa(&parts.nfa_of(&[part], &budget)?.0, Sets::Auto, &budget) {
            Err(error) if matches!(error.limit(), Some(Limit::States(_))) => Ok(None),
            built => built.map(Some),
        }
    };
    let known_dfa =
        |part: usize| if let Known::Built(dfa) = known[part] { Some(dfa) } else { None };
    let (mut built, mut too_large) = (Vec::new(), 0);
    for block in suspects.chunks(4 * rayon::current_num_threads()) {
        let dfas: Vec<Option<HeldDfa>> = block.par_iter().map(build).collect::<Result<_, _>>()?;
        for (&part, dfa) in block.iter().zip(dfas) {
            if dfa.is_none() && known_dfa(part).is_none() {
                (costs[built.len()], too_large) = (usize::MAX, too_large + 1);
            }
            if too_large == NAMED_RULES {
                return Ok(());
            }
            built.push(dfa);
        }
    }
    if too_large > 0 {
        return Ok(());
    }
    let dfas: Vec<Option<&Dfa>> = suspects
        .iter()
        .zip(&built)
        .map(|(&part, own)| own.as_deref().or(known_dfa(part)))
        .collect();
    let probes = Probes::new(&dfas, budget)?;
    costs.par_iter_mut().zip(&dfas).enumerate().try_for_each(|(rule, (cost, dfa))| {
        dfa.iter().try_for_each(|dfa| probes.growth(rule, dfa, budget).map(|it| *cost = it.added))
    })
}
