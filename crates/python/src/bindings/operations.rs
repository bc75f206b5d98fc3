//! The calls that make one automaton from others, or compare two.

use std::sync::Arc;

use powerset_batch::Error;
use powerset_convert::{Config, Counterexample, Method, Side};
use powerset_core::{LabelId, Naming, Nfa, NfaBuilder};
use pyo3::prelude::*;

use super::automaton::{Automaton, PyAutomaton};
use super::call::Call;
use super::error::{Result, choose};
use super::word::{Speller, Word};

pub const NAMINGS: [(&str, Naming); 3] =
    [("ids", Naming::Ids), ("subsets", Naming::Subsets), ("letters", Naming::Letters)];

#[pyfunction]
pub fn determinize(
    py: Python<'_>,
    call: &Call,
    automaton: PyAutomaton,
    complete: bool,
    names: &str,
    keep_subsets: bool,
) -> PyResult<PyAutomaton> {
    let naming = choose(py, "names", names, &NAMINGS)?;
    call.run(py, move |context| {
        let config = context.config().complete(complete);
        let config = config.keep_subsets(keep_subsets || naming == Naming::Subsets);
        let mut dfa = powerset_convert::determinize(&*automaton.0.to_nfa(context)?, &config)?;
        dfa.set_naming(naming);
        Ok(dfa.into())
    })
}

#[pyfunction]
pub fn minimize(
    py: Python<'_>,
    call: &Call,
    automaton: PyAutomaton,
    complete: bool,
    method: &str,
) -> PyResult<PyAutomaton> {
    let method = choose_method(py, method)?;
    call.run(py, move |context| {
        let config = context.config().complete(complete).method(method);
        Ok(PyAutomaton::from(match &automaton.0 {
            Automaton::Nfa(nfa) => powerset_convert::minimize(nfa, &config)?.into_dfa(),
            Automaton::Dfa(dfa) => powerset_convert::minimize_dfa(dfa, &config)?,
        }))
    })
}

pub fn choose_method(py: Python<'_>, name: &str) -> PyResult<Method> {
    choose(py, "method", name, &Vec::from_iter(Method::ALL.iter().map(|&it| (it.name(), it))))
}

#[pyfunction]
pub fn complement(py: Python<'_>, call: &Call, automaton: PyAutomaton) -> PyResult<PyAutomaton> {
    call.run(py, move |context| {
        Ok(powerset_convert::complement(&*automaton.0.to_nfa(context)?, &context.config())?.into())
    })
}

/// An operation from one automaton to an NFA.
#[pyfunction]
pub fn transform(
    py: Python<'_>,
    call: &Call,
    operation: &str,
    automaton: PyAutomaton,
) -> PyResult<PyAutomaton> {
    type Operation = fn(&Nfa, &Config) -> Result<Nfa>;
    let operations: [(&str, Operation); 4] = [
        ("star", |nfa, _| Ok(nfa.star())),
        ("reverse", |nfa, _| Ok(nfa.reverse())),
        ("trim", |nfa, _| Ok(nfa.trim())),
        ("remove_epsilon", |nfa, config| Ok(powerset_convert::remove_epsilon(nfa, config)?)),
    ];
    let operation = choose(py, "operation", operation, &operations)?;
    call.run(py, move |context| {
        Ok(operation(&*automaton.0.to_nfa(context)?, &context.config())?.into())
    })
}

/// An operation from several automata to an NFA.
#[pyfunction]
pub fn combine(
    py: Python<'_>,
    call: &Call,
    operation: &str,
    first: PyAutomaton,
    others: Vec<PyAutomaton>,
) -> PyResult<PyAutomaton> {
    type Operation = fn(Arc<Nfa>, &[Arc<Nfa>], &Config) -> Result<Arc<Nfa>>;
    let operations: [(&str, Operation); 3] = [
        ("union", |first, others, _| {
            Ok(Arc::new(Nfa::union_all([&first].into_iter().chain(others).map(|it| &**it))?))
        }),
        ("concat", |first, others, _| {
            others.iter().try_fold(first, |left, right| Ok(Arc::new(left.try_concat(right)?)))
        }),
        ("intersect", |first, others, config| {
            others.iter().try_fold(first, |left, right| {
                Ok(Arc::new(powerset_convert::intersect(&left, right, config)?))
            })
        }),
    ];
    let operation = choose(py, "operation", operation, &operations)?;
    call.run(py, move |context| {
        let others: Vec<_> = others.iter().map(|it| it.0.to_nfa(context)).collect::<Result<_>>()?;
        Ok(PyAutomaton(Automaton::Nfa(operation(
            first.0.to_nfa(context)?,
            &others,
            &context.config(),
        )?)))
    })
}

/// Nothing if the relation holds. Else a word, whether the left side accepts it, and its label.
#[pyfunction]
pub fn compare(
    py: Python<'_>,
    call: &Call,
    left: PyAutomaton,
    right: PyAutomaton,
    both_ways: bool,
) -> PyResult<Option<(Word, bool, Option<u32>)>> {
    call.run(py, move |context| {
        let (left, right) = (left.0.to_nfa(context)?, right.0.to_nfa(context)?);
        let decide =
            if both_ways { powerset_convert::equivalent } else { powerset_convert::included };
        let verdict = decide(&left, &right, &context.config())?;
        let Some(found) = verdict.counterexample() else { return Ok(None) };
        let (is_left, label) = (found.accepted_by() == Side::Left, found.label());
        Ok(Some((word_of(found, &left, &right)?, is_left, label.map(LabelId::as_u32))))
    })
}

/// A counterexample names symbols of the common alphabet, which says whether they make up text.
fn word_of(found: &Counterexample, left: &Nfa, right: &Nfa) -> Result<Word> {
    let without_states = |nfa: &Nfa| NfaBuilder::with_alphabet(nfa.alphabet().clone()).build();
    let (both, _) = Nfa::try_with_common_alphabet(&without_states(left)?, &without_states(right)?)?;
    let symbols: Option<Vec<_>> = found.word().iter().map(|it| both.alphabet().find(it)).collect();
    let symbols = symbols.ok_or_else(|| Error::bug("a counterexample has a foreign symbol"))?;
    Ok(Speller::new(both.alphabet()).example(&symbols))
}
