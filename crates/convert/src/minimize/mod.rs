//! Minimal DFAs, even where the subset construction explodes.
//!
//! Each method is an [`attempt`] at some DFA of the language, and they [`race`]. The winner's DFA
//! goes through [`dfa`] minimization, which also makes it canonical. [`minimization`] puts the method
//! for NFAs with independent parts beside that race.

mod attempt;
pub(crate) mod dfa;
mod head_start;
mod level_sizes;
mod minimization;
mod minimized;
mod on_the_fly;
mod race;
mod ranking;
mod reversal;
mod runner;
mod simulated;
mod subsets;
mod tracks;

pub use dfa::minimize_dfa;
pub(crate) use minimization::Minimization;
pub use minimized::Minimized;
pub(crate) use on_the_fly::OnTheFly;
use powerset_core::Nfa;

use crate::{Config, Error, threads};

/// The minimal DFA of an NFA's language, in the canonical form that [`minimize_dfa`] describes.
///
/// The subset DFA is often far larger than the minimal one, so several methods take turns and the
/// first to finish wins, unless [`Config::method`] forces one. The state limit holds for every
/// automaton that a method builds on the way. Every method keeps each word's labels.
///
/// ```
/// use powerset_convert::{Config, minimize};
/// use powerset_core::NfaBuilder;
///
/// // An `a` among the last 60 symbols: 2⁶⁰ subsets, but only the latest `a` matters.
/// let mut builder = NfaBuilder::new();
/// let (a, b, start) = (builder.symbol("a"), builder.symbol("b"), builder.add_state());
/// let after: Vec<_> = (0..60).map(|_| builder.add_state()).collect();
/// builder.add_start(start).add_transition(start, a, after[0]);
/// for symbol in [a, b] {
///     builder.add_transition(start, symbol, start);
///     for pair in after.windows(2) {
///         builder.add_transition(pair[0], symbol, pair[1]);
///     }
/// }
/// for &state in &after {
///     builder.add_accepting(state);
/// }
///
/// let minimized = minimize(&builder.build()?, &Config::default())?;
/// assert_eq!(minimized.dfa().state_count(), 61);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the call is cancelled or runs out of time, or every method reaches a limit.
pub fn minimize(nfa: &Nfa, config: &Config) -> Result<Minimized, Error> {
    config.run_sized(threads::size_of(nfa), |budget| {
        let _span = tracing::info_span!("minimize", nfa_states = nfa.state_count()).entered();
        Minimization::new(nfa, config, budget).naming_costly_rules().finish()
    })
}
