//! Builds the minimal DFA of one rule, or proves that it is too large without building it.

use std::sync::Arc;

use powerset_core::{Budget, Nfa};

use super::test_words::tells_apart_more_than;
use crate::determinize::Determinization;
use crate::minimize::Minimization;
use crate::minimize::dfa::minimize_dfa_within;
use crate::parts::HeldDfa;
use crate::{Config, Error, Limit, Method};

/// Simulation takes time for each pair of a state and a move. It is tried only if there are at most
/// this many pairs for each state of the state limit.
const PAIRS_PER_STATE: u64 = 1 << 15;

/// The minimal DFA, or `None` if that has more than `most` states.
///
/// Fails at the state limit if it can neither be built nor be shown to be too large.
pub(super) fn dfa_within(
    nfa: &Nfa,
    most: usize,
    budget: &Budget,
) -> Result<Option<HeldDfa>, Error> {
    let by = |method| Minimization::new(nfa, &Config::default().method(method), budget).finish();
    let minimal = match explore(nfa, most, budget) {
        Ok(Exploration::TooLarge) => return Ok(None),
        Ok(Exploration::Finished(dfa)) => minimize_dfa_within(&dfa, false, budget)?,
        Ok(Exploration::OutOfReach) => {
            return Err(budget.reached(Limit::States(budget.most_states())).into());
        }
        Err(error) if !error.is_about_size() => return Err(error),
        // The on-the-fly method would take far longer than these to give up.
        _ => match by(Method::Simulation) {
            Err(error) if error.is_about_size() => by(Method::Reversal)?.into_dfa(),
            outcome => outcome?.into_dfa(),
        },
    };
    (minimal.state_count() <= most).then(|| HeldDfa::new(minimal, budget)).transpose()
}

enum Exploration {
    Finished(Box<HeldDfa>),
    TooLarge,
    Inconclusive,
    /// Inconclusive, and the NFA is too large for other methods to be worth trying.
    OutOfReach,
}

fn explore(nfa: &Nfa, most: usize, budget: &Budget) -> Result<Exploration, Error> {
    let mut work = Determinization::new(nfa, &Config::default(), budget)?;
    let graph = Arc::clone(work.construction.graph());
    let mut is_stopped_after =
        |count: usize| match work.construction.advance_while(|found, _| found <= count) {
            Err(error) if matches!(error.limit(), Some(Limit::States(_))) => Ok(true),
            outcome => outcome,
        };
    if is_stopped_after(most)? {
        let limit = budget.most_states();
        if limit >= most as u64 && tells_apart_more_than(most, &graph, budget)? {
            return Ok(Exploration::TooLarge);
        }
        if limit <= most as u64 || is_stopped_after(most.saturating_mul(3))? {
            let pairs = (graph.state_count() as u64).saturating_mul(graph.size() as u64);
            let is_in_reach = pairs <= limit.saturating_mul(PAIRS_PER_STATE);
            return Ok(if is_in_reach {
                Exploration::Inconclusive
            } else {
                Exploration::OutOfReach
            });
        }
    }
    Ok(Exploration::Finished(Box::new(HeldDfa::new(work.finish(), budget)?)))
}
