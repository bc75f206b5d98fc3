//! The complement of a language.

use powerset_core::{Dfa, Nfa};

use crate::determinize::determinize;
use crate::{Config, Error};

/// Accepts the words over `nfa`'s alphabet that `nfa` rejects.
///
/// This is the complete subset DFA with accepting and rejecting states swapped. Swapping them in an
/// NFA, or in a DFA with missing moves, would give another language. The result has no labels.
///
/// ```
/// use powerset_convert::{Config, complement};
/// use powerset_core::NfaBuilder;
///
/// let mut builder = NfaBuilder::new();
/// let (p, q, a) = (builder.state("p"), builder.state("q"), builder.symbol("a"));
/// builder.add_start(p).add_transition(p, a, q).add_accepting(q);
/// let dfa = complement(&builder.build()?, &Config::default())?;
/// assert!(dfa.accepts([]) && !dfa.accepts([a]) && dfa.accepts([a, a]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a limit is reached or the call is cancelled.
pub fn complement(nfa: &Nfa, config: &Config) -> Result<Dfa, Error> {
    let mut dfa = determinize(nfa, &config.clone().complete(true))?.without_labels();
    dfa.raw_accepting_mut().iter_mut().for_each(|accepts| *accepts = !*accepts);
    Ok(dfa)
}
