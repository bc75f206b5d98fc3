//! DFA minimization.
//!
//! Equivalent states are found in two stages. [`Fingerprints`] are fast and parallel, and usually
//! give the answer, which one exact pass confirms. Where they do not (a deep automaton, or a hash
//! collision), Hopcroft's algorithm finishes from the groups that they left. The fingerprints get
//! a bounded number of passes, so the worst case is Hopcroft's O(m log n).

mod fingerprints;
mod hopcroft;
mod leaders;
mod quotient;

use fingerprints::Fingerprints;
use leaders::{DEAD, STATES_PER_TASK};
use powerset_core::Dfa;
use powerset_core::raw::Table;
use rayon::prelude::*;

use crate::limits::Guard;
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
    config.run(|guard| minimize_dfa_within(dfa, config.complete, guard))
}

/// [`minimize_dfa`] as one step of a larger call, under that call's limits.
pub(crate) fn minimize_dfa_within(dfa: &Dfa, complete: bool, guard: &Guard) -> Result<Dfa, Error> {
    let _span = tracing::info_span!("merge", states = dfa.state_count()).entered();
    let _leaders_held = guard.reserve(dfa.state_count() * size_of::<u32>())?;
    quotient::build(dfa, &find_leaders(dfa, guard)?, complete, guard)
}

fn find_leaders(dfa: &Dfa, guard: &Guard) -> Result<Vec<u32>, Error> {
    let mut fingerprints = Fingerprints::new(dfa, guard)?;
    loop {
        fingerprints.deepen(guard)?;
        let leaders = fingerprints.leaders();
        if is_stable(dfa, &leaders) {
            return Ok(leaders);
        }
        if !fingerprints.is_worth_deepening(&leaders) {
            drop(fingerprints);
            return hopcroft::refine(dfa, leaders, guard);
        }
    }
}

/// Whether every state moves to the same groups as its leader.
fn is_stable(dfa: &Dfa, leaders: &[u32]) -> bool {
    let live_moves = |state: usize| {
        let moves = dfa.raw_table().row(state).map(|(class, to)| (class, leaders[to as usize]));
        moves.filter(|&(_, leader)| leader != DEAD)
    };
    let group = |&to: &u32| leaders.get(to as usize).copied().unwrap_or(DEAD);
    leaders.par_iter().enumerate().with_min_len(STATES_PER_TASK).all(|(state, &leader)| {
        match dfa.raw_table() {
            _ if leader == DEAD => live_moves(state).next().is_none(),
            _ if leader as usize == state => true,
            Table::Dense { width, cells } => {
                let groups = |state: usize| cells[state * width..][..*width].iter().map(group);
                groups(state).eq(groups(leader as usize))
            }
            Table::Sparse(_) => live_moves(state).eq(live_moves(leader as usize)),
        }
    })
}
