//! The subset construction step by step, even where the whole DFA is too large to build.

use std::io::Write;

use powerset_convert::first_steps;
use powerset_convert::{Config, Limit, determinize};
use powerset_core::{Budget, Dfa, Naming, Nfa};
use powerset_io::Format;

/// A DFA of up to this size is built whole, so that its size can be told. Of a larger one, only the
/// steps that are shown are taken.
const MOST_COUNTED_STATES: u64 = 10_000;

/// The first steps of the construction for one NFA.
#[derive(Debug)]
pub struct Explanation {
    dfa: Dfa,
    max_steps: usize,
    is_whole: bool,
    budget: Budget,
}

impl Explanation {
    /// Takes at least `max_steps` steps.
    ///
    /// # Errors
    /// If even those pass a limit.
    pub fn new(
        nfa: &Nfa,
        max_steps: usize,
        config: &Config,
    ) -> Result<Self, powerset_convert::Error> {
        let counted =
            MOST_COUNTED_STATES.max(max_steps as u64).min(config.get_budget().most_states());
        let config = config.clone().keep_subsets(true);
        let (mut dfa, is_whole) = match determinize(nfa, &config.clone().max_states(counted)) {
            Err(error) if matches!(error.limit(), Some(Limit::States(_) | Limit::Memory(_))) => {
                let first = first_steps(nfa, max_steps, &config)?;
                let is_whole = first.state_count() <= max_steps;
                (first, is_whole)
            }
            whole => (whole?, true),
        };
        dfa.set_naming(Naming::Letters);
        Ok(Self { dfa, max_steps, is_whole, budget: config.get_budget().clone() })
    }

    /// Writes them as [`powerset_io::write_explanation`] does. `nfa` is the one that it was made of.
    ///
    /// # Errors
    /// The same.
    pub fn write(
        &self,
        out: impl Write,
        nfa: &Nfa,
        format: Format,
    ) -> Result<(), powerset_io::Error> {
        powerset_io::Steps::new(nfa, &self.dfa, self.max_steps)
            .whole(self.is_whole)
            .budget(self.budget.clone().without_timeout())
            .write(out, format)
    }
}
