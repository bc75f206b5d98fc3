//! Finds the rules that make the DFA explode: alone, or by multiplying the states of the others.

use powerset_core::{Budget, Dfa};
use rayon::prelude::*;

use super::doubts::Doubts;
use super::finding::FindingKind::Explosive;
use super::finding::{Evidence, Finding};
use crate::parts::{HeldDfa, Probes, with_product};
use crate::rule_sets::rules::Rules;
use crate::rule_sets::size::dfa_within;
use crate::{Error, Limit};

/// No DFA of up to this many states has exploded, nor has one that is about as large as its NFA.
const MODEST_STATES: usize = 10_000;
const MODEST_RATIO: usize = 2;
/// By default, a rule may take this many states to be decided, or a modest size if that is more.
const STATES_PER_RULE: usize = 4 * MODEST_STATES;
/// Rules that only add their own states have a factor of about 1, and `a.*b` has 2.
const LEAST_FACTOR: f64 = 1.5;

/// The most states that a DFA may have before it counts as exploded.
pub(super) fn modest_size(nfa_states: usize) -> usize {
    MODEST_STATES.max(MODEST_RATIO * nfa_states)
}

/// `limit` is the caller's own on states.
pub(super) fn findings(
    rules: &Rules<'_>,
    limit: Option<usize>,
    budget: &Budget,
) -> Result<Vec<Finding>, Error> {
    let build = |rule: usize| -> Result<Result<HeldDfa, usize>, Error> {
        budget.poll()?;
        let (nfa, _memory) = rules.language_of(&[rule], budget)?;
        let most = modest_size(nfa.state_count());
        let budget = &budget.aside(limit.unwrap_or(STATES_PER_RULE.max(most)));
        Ok(dfa_within(&nfa, most, budget)?.ok_or(most))
    };
    let built: Vec<_> = (0..rules.count()).into_par_iter().with_max_len(1).map(build).collect();
    let dfas: Vec<Option<&Dfa>> =
        built.iter().map(|it| it.as_ref().ok()?.as_deref().ok()).collect();
    let probes = is_whole_modest(&dfas, limit, budget)
        .and_then(|is_modest| (!is_modest).then(|| Probes::new(&dfas, budget)).transpose());

    let evidence = |rule: usize| -> Result<Option<Evidence>, Error> {
        let dfa = match built[rule].as_ref().map_err(Error::clone)? {
            Ok(dfa) => dfa,
            Err(most) => return Ok(Some(Evidence::MoreStatesThan(*most as u64))),
        };
        let Some(probes) = probes.as_ref().map_err(Error::clone)? else { return Ok(None) };
        let factor = probes.growth(rule, dfa, budget)?.factor;
        Ok((factor >= LEAST_FACTOR).then(|| Evidence::Factor((100.0 * factor).round() as u32)))
    };
    let finding = |rule: usize| {
        let (mut doubts, label) = (Doubts::default(), rules.labels[rule]);
        Ok(match doubts.settle(&[Explosive], evidence(rule))? {
            Some(evidence) => evidence.map(|it| Finding::new(Explosive, label, Vec::new(), it)),
            None => doubts.into_finding(label),
        })
    };
    (0..rules.count()).into_par_iter().map(finding).filter_map(Result::transpose).collect()
}

/// Whether the rules that have a DFA fit in one of modest size, so that multiplying does no harm.
fn is_whole_modest(
    dfas: &[Option<&Dfa>],
    limit: Option<usize>,
    budget: &Budget,
) -> Result<bool, Error> {
    let dfas: Vec<&Dfa> = dfas.iter().flatten().copied().collect();
    if dfas.is_empty() {
        return Ok(true);
    }
    let budget = &budget.aside(MODEST_STATES.min(limit.unwrap_or(usize::MAX)));
    match with_product(&dfas, budget, &|_| Ok(true)) {
        Err(error) if error.limit() == Some(Limit::States(MODEST_STATES as u64)) => Ok(false),
        outcome => outcome,
    }
}
