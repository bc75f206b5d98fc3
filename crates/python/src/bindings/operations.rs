//! The calls that make one automaton from others, or compare two.

use powerset_batch::{Error, Operation, SymbolChanges};
use powerset_convert::{Counterexample, Method, Side};
use powerset_core::{AlphabetKind, LabelId, Naming, Nfa, NfaBuilder};
use pyo3::prelude::*;

use super::automaton::{Automaton, PyAutomaton};
use super::call::Call;
use super::error::{Result, choose};
use super::word::{Speller, Word};

pub const NAMINGS: [(&str, Naming); 3] =
    [("ids", Naming::Ids), ("subsets", Naming::Subsets), ("letters", Naming::Letters)];

const OPERATIONS: [(&str, Operation); 8] = [
    ("union", Operation::Union),
    ("concat", Operation::Concat),
    ("intersect", Operation::Intersect),
    ("complement", Operation::Complement),
    ("star", Operation::Star),
    ("reverse", Operation::Reverse),
    ("trim", Operation::Trim),
    ("remove_epsilon", Operation::RemoveEpsilon),
];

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
        Ok(automaton.0.determinize(&config)?.with_naming(naming).into())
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
        Ok(automaton.0.minimize(&config)?.0.into())
    })
}

pub fn choose_method(py: Python<'_>, name: &str) -> PyResult<Method> {
    choose(py, "method", name, &Vec::from_iter(Method::ALL.iter().map(|&it| (it.name(), it))))
}

#[pyfunction]
pub fn operate(
    py: Python<'_>,
    call: &Call,
    operation: &str,
    operands: Vec<PyAutomaton>,
) -> PyResult<PyAutomaton> {
    let operation = choose(py, "operation", operation, &OPERATIONS)?;
    let operands = Vec::from_iter(operands.into_iter().map(|it| it.0));
    call.run(py, move |context| Ok(operation.apply(&operands, &context.config())?.into()))
}

/// An NFA, and a warning for each track that it does not have.
#[pyfunction]
pub fn erase(
    py: Python<'_>,
    call: &Call,
    automaton: PyAutomaton,
    tracks: Vec<String>,
) -> PyResult<(PyAutomaton, Vec<String>)> {
    let changes = tracks.into_iter().fold(SymbolChanges::new(), SymbolChanges::erase);
    call.run(py, move |context| {
        let mut nfa = match automaton.0 {
            wide @ Automaton::Wide(_) => wide,
            plain => Automaton::Nfa(plain.to_nfa(&context.budget)?),
        };
        let warnings = changes.apply(std::slice::from_mut(&mut nfa), &context.budget)?;
        Ok((nfa.into(), warnings))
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
        let (left, right) = (left.0, right.0);
        let decide = if both_ways { Automaton::equivalent } else { Automaton::included };
        let verdict = decide(&left, &right, &context.config())?;
        let Some(found) = verdict.counterexample() else { return Ok(None) };
        let (is_left, label) = (found.accepted_by() == Side::Left, found.label());
        Ok(Some((word_of(found, &left, &right)?, is_left, label.map(LabelId::as_u32))))
    })
}

/// A counterexample names symbols of the common alphabet, which says whether they make up text.
fn word_of(found: &Counterexample, left: &Automaton, right: &Automaton) -> Result<Word> {
    let reads_variables = |it: &Automaton| {
        it.as_wide().is_some()
            || (it.alphabet().kind() == AlphabetKind::Bits && !it.alphabet().is_empty())
    };
    if reads_variables(left) || reads_variables(right) {
        return Ok(Word::Tokens(found.example().to_vec()));
    }
    let without_states = |it: &Automaton| NfaBuilder::with_alphabet(it.alphabet().clone()).build();
    let (both, _) = Nfa::try_with_common_alphabet(&without_states(left)?, &without_states(right)?)?;
    let symbols: Option<Vec<_>> = found.word().iter().map(|it| both.alphabet().find(it)).collect();
    let symbols = symbols.ok_or_else(|| Error::bug("a counterexample has a foreign symbol"))?;
    Ok(Speller::new(both.alphabet()).example(&symbols))
}
