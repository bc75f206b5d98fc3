//! Finds the rules that make the DFA explode: alone, or by multiplying the states of the others.

use powerset_core::Dfa;
use rayon::prelude::*;

use super::doubts::Doubts;
use super::finding::FindingKind::Explosive;
use super::finding::{Evidence, Finding};
use crate::Error;
use crate::limits::Guard;
use crate::parts::{HeldDfa, Probes};
use crate::rule_sets::rules::Rules;
use crate::rule_sets::size::dfa_within;

/// No DFA of up to this many states has exploded, nor has one that is about as large as its NFA.
const MODEST_STATES: usize = 10_000;
const MODEST_RATIO: usize = 2;
/// Rules that only add their own states have a factor of about 1, and `a.*b` has 2.
const LEAST_FACTOR: f64 = 1.5;

/// The most states that a DFA may have before it counts as exploded.
pub(super) fn modest_size(nfa_states: usize) -> usize {
    MODEST_STATES.max(MODEST_RATIO * nfa_states)
}

/// `whole` is the size of the whole DFA if that is modest.
pub(super) fn findings(
    rules: &Rules<'_>,
    whole: &Result<Option<usize>, Error>,
    guard: &Guard,
) -> Result<Vec<Finding>, Error> {
    if whole.as_ref().is_ok_and(|size| size.is_some_and(|size| size <= MODEST_STATES)) {
        return Ok(Vec::new());
    }
    let build = |rule: usize| -> Result<Result<HeldDfa, usize>, Error> {
        guard.poll()?;
        let (nfa, _memory) = rules.language_of(&[rule], guard)?;
        let most = modest_size(nfa.state_count());
        Ok(dfa_within(&nfa, most, guard)?.ok_or(most))
    };
    let built: Vec<_> = (0..rules.count()).into_par_iter().with_max_len(1).map(build).collect();
    let dfas: Vec<Option<&Dfa>> =
        built.iter().map(|it| it.as_ref().ok()?.as_deref().ok()).collect();
    let probes = match whole {
        Ok(Some(_)) => Ok(None),
        Ok(None) => Probes::new(&dfas, guard).map(Some),
        Err(error) => Err(error.clone()),
    };

    let evidence = |rule: usize| -> Result<Option<Evidence>, Error> {
        let dfa = match built[rule].as_ref().map_err(Error::clone)? {
            Ok(dfa) => dfa,
            Err(most) => return Ok(Some(Evidence::MoreStatesThan(*most as u64))),
        };
        let Some(probes) = probes.as_ref().map_err(Error::clone)? else { return Ok(None) };
        let factor = probes.growth(rule, dfa, guard)?.factor;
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
