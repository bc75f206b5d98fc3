//! DFA minimization, with which every method ends.
//!
//! [`fingerprints`] group the states quickly and in parallel, and usually rightly. Rounds of
//! [`moore`]'s algorithm confirm that, and mend what is not. If a DFA is too deep for a bounded
//! number of both, [`hopcroft`]'s algorithm finishes, so the worst case is its O(m log n). The
//! [`quotient`] then has a state for each group, and its equal [`columns`] are merged.

mod columns;
mod fingerprints;
mod group_table;
mod hopcroft;
mod moore;
mod quotient;
mod sample;
mod states;

use powerset_core::{Budget, Dfa, DfaStateId};
use quotient::Quotient;
use states::{DEAD, output};

use crate::{Config, Error};

/// The minimal DFA with the same language.
///
/// It has no unreachable state and, unless [`Config::complete`] asks for the sink, no state that
/// accepts nothing; the empty language has one state. States are numbered breadth-first in symbol
/// order and symbols that move alike share a class, so the result depends only on the language
/// and the ordered alphabet. State names and subsets are not kept.
///
/// Every word keeps its labels: states are merged only if each word takes them to equal sets.
///
/// ```
/// use powerset_convert::{Config, minimize_dfa};
/// use powerset_core::DfaBuilder;
///
/// let mut builder = DfaBuilder::new();
/// let (p, q, a) = (builder.state("p"), builder.state("q"), builder.symbol("a"));
/// builder.set_start(p).add_accepting(p).add_accepting(q);
/// builder.add_transition(p, a, q).add_transition(q, a, p);
/// assert_eq!(minimize_dfa(&builder.build()?, &Config::default())?.state_count(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a limit is reached or the call is cancelled.
pub fn minimize_dfa(dfa: &Dfa, config: &Config) -> Result<Dfa, Error> {
    let size = dfa.state_count() as u64 * (dfa.class_count() as u64 + 1);
    config.run_sized(size, |budget| minimize_dfa_within(dfa, config.complete, budget))
}

/// [`minimize_dfa`] as one step of a larger call, under that call's limits.
pub(crate) fn minimize_dfa_within(
    dfa: &Dfa,
    complete: bool,
    budget: &Budget,
) -> Result<Dfa, Error> {
    let _span = tracing::info_span!("merge", states = dfa.state_count()).entered();
    let _leaders_held = budget.reserve(dfa.state_count() * size_of::<u32>())?;
    let mut leaders = tracing::debug_span!("fingerprints")
        .in_scope(|| fingerprints::likely_groups(dfa, budget))?;
    let strays =
        tracing::debug_span!("moore").in_scope(|| moore::refine(dfa, &mut leaders, budget))?;
    if let Some(strays) = strays {
        hopcroft::refine(dfa, &mut leaders, &strays, budget)?;
    }

    let Quotient { mut table, leaders, held: _held } =
        Quotient::new(dfa, leaders, complete, budget)?;
    budget.check_states(leaders.len() as u64)?;
    let classes = columns::merge(dfa, &mut table, leaders.len(), budget)?;
    let accepts = |&leader: &u32| leader != DEAD && output(dfa, leader as usize) != 0;
    let accepting = leaders.iter().map(accepts).collect();
    let mut minimal =
        Dfa::from_raw(dfa.raw_alphabet(), classes, table, accepting, DfaStateId::new(0));
    if let Some(labelling) = dfa.raw_labelling() {
        budget.check_room(2 * labelling.memory_bytes())?;
        minimal.set_raw_labelling(Some(labelling.select(leaders.iter().map(|&it| it as usize))));
    }
    Ok(minimal)
}
