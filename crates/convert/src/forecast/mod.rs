//! Tells how many states a DFA has at least, without building it.
//!
//! Nearly all the time of a batch goes to the few inputs that can never finish. The [`lookout`]
//! stops their constructions early, when an [`inquiry`] proves more subsets than the limits have
//! [`room`] for. There are three kinds of [`prover`]: [`symbolic`] counts regular families of subsets
//! exactly, [`choices`] multiplies what is independent, and [`sampling`] bounds any others by random
//! walks. docs/forecast.md has the argument.

mod bundle;
mod choices;
mod count;
mod inquiry;
mod lookout;
mod outline;
mod prover;
mod room;
mod sampling;
mod size;
mod symbolic;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use inquiry::{Scope, inquire};
pub use lookout::refuse_if_hopeless;
pub(crate) use lookout::{Lookout, with_hindsight};
use powerset_core::{Budget, Nfa};
pub use room::RoomBeyond;
use size::Size;

use crate::engine::Graph;
use crate::{Config, Error, Forecast};

/// The effort of a first look, which spares building a DFA that is plainly too large.
const GLANCE_EFFORT: u64 = 1 << 22;
/// The effort of building, and then of a thorough inquiry.
const FULL_EFFORT: u64 = 1 << 29;

/// The number of states that [`determinize`](crate::determinize) would give: exactly where that is
/// cheap to find, else a lower bound, whose chance of being wrong is below 2⁻⁴⁰.
///
/// It takes a few seconds at most, and is the same on every run and any number of threads. Tight
/// limits on states or memory only make the bound weaker.
///
/// ```
/// use powerset_convert::{Config, NfaBuilder, forecast};
///
/// // The 100th symbol from the end is `a`.
/// let mut builder = NfaBuilder::new();
/// let (a, b) = (builder.symbol("a"), builder.symbol("b"));
/// let states: Vec<_> = (0..=100).map(|_| builder.add_state()).collect();
/// builder.add_start(states[0]).add_accepting(states[100]);
/// builder.add_transition(states[0], a, states[0]).add_transition(states[0], b, states[0]);
/// builder.add_transition(states[0], a, states[1]);
/// for pair in states[1..].windows(2) {
///     builder.add_transition(pair[0], a, pair[1]).add_transition(pair[0], b, pair[1]);
/// }
///
/// let size = forecast(&builder.build()?, &Config::default())?;
/// assert_eq!(size.to_string(), "at least 1.2 × 10³⁰ states");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If time runs out or the call is cancelled.
pub fn forecast(nfa: &Nfa, config: &Config) -> Result<Forecast, Error> {
    config.run(|budget| {
        let size = match Graph::from_nfa(nfa, budget) {
            Ok((graph, _)) => measure(&Arc::new(graph), budget)?,
            Err(error) if error.is_about_size() => Size::START,
            Err(error) => return Err(error),
        };
        Ok(size.forecast())
    })
}

fn measure(graph: &Arc<Graph<'_>>, budget: &Budget) -> Result<Size, Error> {
    let improve = |mut size: Size, effort: u64| {
        let outcome = inquire(graph, Scope { wanted: size.states, effort }, budget, |findings| {
            size = size.max(findings.proved);
            effort
        });
        match outcome {
            Ok(findings) => Ok(size.max(findings.proved)),
            Err(error) if error.is_about_size() => Ok(size),
            Err(error) => Err(error),
        }
    };
    let mut size = improve(Size::START, GLANCE_EFFORT)?;
    if !size.is_exact && size.states <= count::MOST_STATES as f64 {
        size = size.max(count::count(graph, FULL_EFFORT, budget)?);
    }
    if size.is_exact { Ok(size) } else { improve(size, FULL_EFFORT) }
}
