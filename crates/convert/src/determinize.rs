//! The subset construction.

use std::sync::Arc;

use powerset_core::raw::SymbolClasses;
use powerset_core::{Budget, Dfa, Nfa, StateSet};

use crate::engine::{Construction, Graph, SOLO_WORK};
use crate::forecast::{Lookout, with_hindsight};
use crate::parts::name_costly_rules;
use crate::{Config, Error, Reservation, threads};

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
/// If a limit is reached, a [forecast](Config::forecast) shows that one would be, or the call is
/// cancelled.
pub fn determinize(nfa: &Nfa, config: &Config) -> Result<Dfa, Error> {
    config.run_sized(threads::size_of(nfa), |budget| {
        let explain = |error| name_costly_rules(with_hindsight(error, nfa, budget), nfa, budget);
        determinize_within(nfa, config, budget)
            .or_else(|error| threads::enter(budget, || Err(explain(error))))
    })
}

/// [`determinize`] as one step of a larger call, under that call's limits.
pub(crate) fn determinize_within(
    nfa: &Nfa,
    config: &Config,
    budget: &Budget,
) -> Result<Dfa, Error> {
    let _span = tracing::info_span!("determinize", nfa_states = nfa.state_count()).entered();
    let mut work = Determinization::new(nfa, config, budget)?;
    work.explore()?;
    Ok(work.finish())
}

/// A [`Construction`], and what it takes to make a [`Dfa`] of its result.
pub(crate) struct Determinization<'a> {
    nfa: &'a Nfa,
    classes: SymbolClasses,
    pub(crate) construction: Construction<'a>,
    pub(crate) lookout: Lookout<'a>,
    keep_subsets: bool,
    budget: &'a Budget,
    subsets: Option<(Vec<StateSet>, Reservation)>,
}

impl<'a> Determinization<'a> {
    pub(crate) fn new(nfa: &'a Nfa, config: &Config, budget: &'a Budget) -> Result<Self, Error> {
        let (graph, classes) = Graph::from_nfa(nfa, budget)?;
        let (graph, keep_subsets) = (Arc::new(graph), config.keep_subsets);
        let lookout = Lookout::of_result(nfa, &graph, config, budget);
        let construction = Construction::new(graph, config.engine_options(), budget)?;
        Ok(Self { nfa, classes, construction, lookout, keep_subsets, budget, subsets: None })
    }

    /// Does all the work that can reach a limit.
    pub(crate) fn explore(&mut self) -> Result<(), Error> {
        let span = tracing::info_span!("explore", classes = self.classes.count()).entered();
        if !threads::is_outside() {
            self.lookout.finish(&mut self.construction)?;
        } else if self.construction.advance_while(|_, work| work < SOLO_WORK)? {
            drop(span);
            return threads::enter(self.budget, || self.explore());
        }
        drop(span);
        if self.keep_subsets {
            let _span = tracing::info_span!("subsets").entered();
            self.subsets = Some(self.construction.subsets()?);
        }
        Ok(())
    }

    pub(crate) fn finish(self) -> Dfa {
        let (mut dfa, _memory) =
            self.construction.finish().into_dfa(self.nfa.raw_alphabet(), self.classes);
        if let Some((subsets, _)) = self.subsets {
            dfa.set_raw_subsets(self.nfa, subsets);
        }
        dfa
    }
}
