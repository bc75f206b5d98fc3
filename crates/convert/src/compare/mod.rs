//! Questions about languages, answered without building whole DFAs.
//!
//! Each is a search for the first word on which two automata differ: by [`antichains`] between two
//! NFAs, or in [`lockstep`] if one is deterministic. A long search takes [`turns`] with another way
//! to the answer: the [`shortcut`] through minimal DFAs or, for `verify`, a [`certificate`].

mod antichains;
mod certificate;
mod difference;
mod lockstep;
mod moves;
mod operands;
mod search;
mod shortcut;
mod trail;
mod turns;
mod verdict;

pub use difference::Side;
use difference::{EQUIVALENCE, INCLUSION, Sides};
use operands::{dfa_of, drop_unmatched_labels, nfa_of};
use powerset_core::raw::Rows;
use powerset_core::{Budget, Dfa, Nfa, NfaStateId, StateSet, SymbolId};
pub use verdict::{Counterexample, Verdict};

use crate::common_alphabet::over_common_alphabet;
use crate::{Config, Error, threads};

/// Whether two NFAs accept the same words. If not, the verdict has the first word that shows it.
///
/// Symbols are matched by what they mean, as in [`Nfa::with_common_alphabet`]. If both automata have
/// labels, each word must also have the same labels in both; they are matched by number.
///
/// ```
/// use powerset_convert::{Config, Side, equivalent};
/// use powerset_core::NfaBuilder;
///
/// let mut builder = NfaBuilder::new();
/// let (p, a) = (builder.state("p"), builder.symbol("a"));
/// builder.add_start(p).add_accepting(p);
/// let empty_word = builder.clone().build()?;
/// builder.add_transition(p, a, p);
/// let any_word = builder.build()?;
///
/// let verdict = equivalent(&empty_word, &any_word, &Config::default())?;
/// let counterexample = verdict.counterexample().unwrap();
/// assert_eq!(counterexample.word(), ["a"]);
/// assert_eq!(counterexample.accepted_by(), Side::Right);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a limit is reached, the call is cancelled, or the alphabets
/// [cannot be reconciled](Error::is_irreconcilable).
pub fn equivalent(left: &Nfa, right: &Nfa, config: &Config) -> Result<Verdict, Error> {
    config.run_sized(threads::size_of(left) + threads::size_of(right), |budget| {
        compare([left, right], EQUIVALENCE, budget)
    })
}

/// Whether `right` accepts every word that `left` accepts. If not, the verdict has the first word
/// that only `left` accepts.
///
/// Symbols are matched as by [`equivalent`]. If both automata have labels, `right` must also give
/// each word every label that `left` gives it.
///
/// # Errors
/// If a limit is reached, the call is cancelled, or the alphabets
/// [cannot be reconciled](Error::is_irreconcilable).
pub fn included(left: &Nfa, right: &Nfa, config: &Config) -> Result<Verdict, Error> {
    config.run_sized(threads::size_of(left) + threads::size_of(right), |budget| {
        compare([left, right], INCLUSION, budget)
    })
}

/// Whether `nfa` accepts every word over its own alphabet, whatever the labels. If not, the verdict
/// has the first word that it rejects.
///
/// This asks whether all words, as the [`Side::Left`] of the verdict, are [`included`] in `nfa`.
///
/// ```
/// use powerset_convert::{Config, NfaBuilder, universal};
///
/// let mut builder = NfaBuilder::new();
/// let (p, a, b) = (builder.state("p"), builder.symbol("a"), builder.symbol("b"));
/// builder.add_start(p).add_accepting(p).add_transition(p, a, p);
/// let verdict = universal(&builder.clone().build()?, &Config::default())?;
/// assert_eq!(verdict.counterexample().unwrap().word(), ["b"]);
///
/// builder.add_transition(p, b, p);
/// assert!(universal(&builder.build()?, &Config::default())?.holds());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a limit is reached or the call is cancelled.
pub fn universal(nfa: &Nfa, config: &Config) -> Result<Verdict, Error> {
    config.run_sized(threads::size_of(nfa), |budget| {
        let _held = budget.reserve(nfa.alphabet().len() * size_of::<u64>())?;
        let only = NfaStateId::new(0);
        let loops = Rows::from_iter([nfa.alphabet().symbols().map(|symbol| (symbol, only))]);
        let (names, set) = (std::iter::empty(), StateSet::from_iter([only]));
        let all =
            Nfa::from_raw(nfa.raw_alphabet(), names, loops, Rows::default(), set.clone(), set);
        compare([&all, nfa], INCLUSION, budget)
    })
}

/// Checks that a DFA accepts the same words as an NFA, which is the [`Side::Left`] of the verdict.
///
/// The answer rests on no code of the subset construction or of minimization, so it is a real check
/// of their results. It usually takes longer than they did. Symbols are matched as by
/// [`equivalent`]. Labels always count, so a DFA that has lost its labels fails.
///
/// # Errors
/// If a limit is reached, the call is cancelled, or the alphabets
/// [cannot be reconciled](Error::is_irreconcilable).
pub fn verify(nfa: &Nfa, dfa: &Dfa, config: &Config) -> Result<Verdict, Error> {
    config.run_sized(threads::size_of(nfa) + dfa.state_count() as u64, |budget| {
        let _span = tracing::info_span!("verify").entered();
        if nfa.alphabet() == dfa.alphabet() {
            return Ok(Verdict::new(certificate::search(nfa, dfa, budget)?, nfa.alphabet()));
        }
        let (dfa, _copy) = nfa_of(dfa, budget)?;
        let ([left, right], _held) = over_common_alphabet([nfa, &dfa], budget)?;
        let difference = match dfa_of(&right, budget)? {
            Some((dfa, _held)) => certificate::search(&left, &dfa, budget)?,
            // Two of its symbols mean the same.
            None => shortcut::search([&left, &right], EQUIVALENCE, budget)?,
        };
        Ok(Verdict::new(difference, left.alphabet()))
    })
}

/// The first word that `left` accepts and `right` does not. They have one alphabet and no labels.
pub(crate) fn first_word_outside(
    left: &Nfa,
    right: &Nfa,
    budget: &Budget,
) -> Result<Option<Vec<SymbolId>>, Error> {
    Ok(shortcut::search([left, right], INCLUSION, budget)?.map(|difference| difference.word))
}

/// Whether none of `sides` has a word, or a label for one, that the other lacks.
fn compare(operands: [&Nfa; 2], sides: Sides, budget: &Budget) -> Result<Verdict, Error> {
    let _span = tracing::info_span!("compare").entered();
    let (mut operands, _held) = over_common_alphabet(operands, budget)?;
    let _copy = drop_unmatched_labels(&mut operands, budget)?;
    let [left, right] = &operands;
    Ok(Verdict::new(shortcut::search([left, right], sides, budget)?, left.alphabet()))
}
