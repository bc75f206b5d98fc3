//! The subset construction.

use std::sync::Arc;

use powerset_core::{Dfa, DfaStateId, Nfa};

use crate::engine::{Built, Construction, Graph, Options};
use crate::limits::Guard;
use crate::{Config, Error};

/// The DFA with one state for each reachable, non-empty, ε-closed subset of `nfa`'s states.
///
/// States are numbered breadth-first in symbol order, so the result is the same on any number of
/// threads and with any [`Sets`](crate::Sets). The start state is always there, even if its subset
/// is empty. A state has the labels of all its members, or the least of them under
/// [`LabelMode::First`](powerset_core::LabelMode::First).
///
/// ```
/// use powerset_convert::{Config, determinize};
/// use powerset_core::NfaBuilder;
///
/// // The words that end with `a`.
/// let mut builder = NfaBuilder::new();
/// let (p, q) = (builder.state("p"), builder.state("q"));
/// let (a, b) = (builder.symbol("a"), builder.symbol("b"));
/// builder.add_start(p).add_accepting(q);
/// builder.add_transition(p, a, p).add_transition(p, b, p).add_transition(p, a, q);
///
/// let dfa = determinize(&builder.build()?, &Config::default())?;
/// assert_eq!(dfa.state_count(), 2);
/// assert!(dfa.accepts([b, a]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a limit is reached or the call is cancelled.
pub fn determinize(nfa: &Nfa, config: &Config) -> Result<Dfa, Error> {
    config.run(|guard| determinize_within(nfa, config, guard))
}

/// [`determinize`] as one step of a larger call, under that call's limits.
pub(crate) fn determinize_within(nfa: &Nfa, config: &Config, guard: &Guard) -> Result<Dfa, Error> {
    let _span = tracing::info_span!("determinize", nfa_states = nfa.state_count()).entered();
    let (graph, classes) = Graph::from_nfa(nfa, guard)?;
    let options = Options { complete: config.complete, sets: config.sets };
    let mut construction = Construction::new(Arc::new(graph), options, guard)?;
    tracing::info_span!("explore", classes = classes.count()).in_scope(|| {
        while construction.advance()? {}
        Ok(())
    })?;
    let subsets = config
        .keep_subsets
        .then(|| tracing::info_span!("subsets").in_scope(|| construction.subsets()));
    let subsets = subsets.transpose()?;

    let Built { table, accepting, labelling, memory: _memory } = construction.finish();
    let mut dfa = Dfa::from_raw(nfa.raw_alphabet(), classes, table, accepting, DfaStateId::new(0));
    dfa.set_raw_labelling(labelling);
    if let Some((subsets, _)) = subsets {
        dfa.set_raw_subsets(nfa, subsets);
    }
    Ok(dfa)
}
