//! The automaton behind each `powerset.Nfa` and `powerset.Dfa`, and what can be read off it.

use std::borrow::Cow;

pub use powerset_batch::AnyAutomaton as Automaton;
use powerset_batch::Error;
use powerset_core::{
    AlphabetKind, Budget, Dfa, DfaStateId, LabelId, Nfa, NfaBuilder, NfaStateId, Stop, SymbolId,
    WideAutomaton,
};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use super::alphabet::PyAlphabet;
use super::call::Call;
use super::error::Result;

/// It never changes, so clones share it, and other threads can hold it without the lock.
#[derive(Clone, PartialEq)]
#[pyclass(frozen, from_py_object, name = "Automaton", module = "powerset._native")]
pub struct PyAutomaton(pub Automaton);

/// A move by the names of its source, its symbol unless it is an ε-move, and its target.
type NamedMove<'a> = (Cow<'a, str>, Option<&'a str>, Cow<'a, str>);

/// Evaluates an expression that reads the same for an NFA and a DFA. Of diagrams, it sees the states.
macro_rules! either {
    ($automaton:expr, $it:ident => $expression:expr) => {
        match Form::of($automaton) {
            Form::Nfa($it) => $expression,
            Form::Dfa($it) => $expression,
        }
    };
}

/// What holds the states of an automaton.
enum Form<'a> {
    Nfa(&'a Nfa),
    Dfa(&'a Dfa),
}

impl<'a> Form<'a> {
    fn of(automaton: &'a Automaton) -> Self {
        match automaton {
            Automaton::Nfa(nfa) => Self::Nfa(nfa),
            Automaton::Dfa(dfa) => Self::Dfa(dfa),
            Automaton::Wide(wide) => Self::Nfa(wide.states()),
        }
    }
}

/// The moves on symbols out of a state, in order, after those without a symbol.
pub fn moves_of(automaton: &Automaton, state: u32) -> Vec<(Option<SymbolId>, u32)> {
    match Form::of(automaton) {
        Form::Nfa(nfa) => {
            let state = NfaStateId::new(state);
            let silent = nfa.epsilon_targets(state).iter().map(|to| (None, to.as_u32()));
            let others = nfa.transitions(state).iter().map(|&(on, to)| (Some(on), to.as_u32()));
            silent.chain(others).collect()
        }
        Form::Dfa(dfa) => {
            let moves = dfa.transitions(DfaStateId::new(state));
            moves.map(|(on, to)| (Some(on), to.as_u32())).collect()
        }
    }
}

impl<T: Into<Automaton>> From<T> for PyAutomaton {
    fn from(automaton: T) -> Self {
        Self(automaton.into())
    }
}

/// Methods that take `first` and `count` cover those states, so that Python can handle signals
/// between blocks of a large automaton.
#[pymethods]
impl PyAutomaton {
    #[getter]
    fn state_count(&self) -> usize {
        self.0.state_count()
    }

    #[getter]
    fn symbol_count(&self) -> usize {
        self.0.alphabet().len()
    }

    fn transition_count(&self, py: Python<'_>) -> u64 {
        py.detach(|| self.0.transition_count())
    }

    fn alphabet(&self) -> PyAlphabet {
        PyAlphabet(either!(&self.0, it => it.raw_alphabet()))
    }

    fn start(&self) -> Vec<(u32, Cow<'_, str>)> {
        let states = match Form::of(&self.0) {
            Form::Nfa(nfa) => nfa.start_states().iter().map(NfaStateId::as_u32).collect(),
            Form::Dfa(dfa) => vec![dfa.start_state().as_u32()],
        };
        states.into_iter().map(|state| (state, self.state_name(state))).collect()
    }

    /// A byte for each state.
    fn accepting(&self, py: Python<'_>) -> Vec<u8> {
        py.detach(|| match Form::of(&self.0) {
            Form::Nfa(nfa) => {
                nfa.states().map(|state| nfa.accepting_states().contains(state).into()).collect()
            }
            Form::Dfa(dfa) => dfa.states().map(|state| dfa.is_accepting(state).into()).collect(),
        })
    }

    fn label_names(&self) -> Vec<(u32, Option<&str>)> {
        either!(&self.0, it => {
            it.label_ids().into_iter().map(|label| (label.as_u32(), it.label_name(label))).collect()
        })
    }

    fn state_names(&self, first: usize, count: usize) -> Vec<Cow<'_, str>> {
        self.block(first, count).map(|state| self.state_name(state)).collect()
    }

    fn state_labels(&self, first: usize, count: usize) -> Vec<Vec<u32>> {
        self.block(first, count).map(|state| numbers(self.labels(state))).collect()
    }

    /// Nothing, unless this is a DFA that has kept its subsets.
    fn subsets(&self, first: usize, count: usize) -> Vec<Vec<Cow<'_, str>>> {
        let block = self.block(first, count);
        match &self.0 {
            Automaton::Nfa(_) => Vec::new(),
            Automaton::Dfa(dfa) => (block.map_while(|it| dfa.subset(DfaStateId::new(it))))
                .map(|set| set.iter().filter_map(|member| dfa.member_name(member)).collect())
                .collect(),
            Automaton::Wide(dfa) => (block.map_while(|it| dfa.subset(NfaStateId::new(it))))
                .map(|set| set.iter().filter_map(|member| dfa.member_name(member)).collect())
                .collect(),
        }
    }

    fn moves(&self, first: usize, count: usize) -> Vec<NamedMove<'_>> {
        let alphabet = self.0.alphabet();
        let moves = self.block(first, count).flat_map(|from| {
            moves_of(&self.0, from).into_iter().map(move |(on, to)| {
                let symbol = on.map(|symbol| alphabet.name(symbol));
                (self.state_name(from), symbol, self.state_name(to))
            })
        });
        moves.collect()
    }

    fn is_empty(&self, py: Python<'_>) -> PyResult<bool> {
        self.ask(py, |automaton| match automaton {
            Automaton::Wide(wide) => Ok(wide.to_formulas(&Budget::new())?.is_empty()),
            _ => Ok(either!(automaton, it => it.is_empty())),
        })
    }

    fn is_finite(&self, py: Python<'_>) -> PyResult<bool> {
        self.ask(py, |automaton| match automaton {
            Automaton::Wide(wide) => Ok(wide.to_formulas(&Budget::new())?.is_finite()),
            _ => Ok(either!(automaton, it => it.is_finite())),
        })
    }

    fn is_complete(&self, py: Python<'_>) -> PyResult<bool> {
        self.ask(py, |automaton| match automaton {
            Automaton::Wide(wide) => wide.is_complete(&Budget::new()).map_err(stopped),
            _ => Ok(either!(automaton, it => it.is_complete())),
        })
    }

    fn is_deterministic(&self, py: Python<'_>) -> PyResult<bool> {
        self.ask(py, |automaton| match automaton {
            Automaton::Nfa(nfa) => Ok(nfa.is_deterministic()),
            Automaton::Dfa(_) => Ok(true),
            Automaton::Wide(wide) => Ok(wide.to_dfa(&Budget::new()).map_err(stopped)?.is_some()),
        })
    }

    #[getter]
    fn has_diagrams(&self) -> bool {
        self.0.as_wide().is_some()
    }

    fn variables(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        let names = |wide: &WideAutomaton| wide.variable_names().map(String::from).collect();
        self.ask(py, move |automaton| match automaton {
            Automaton::Wide(wide) => Ok(names(wide)),
            _ if automaton.alphabet().kind() != AlphabetKind::Bits => Ok(Vec::new()),
            _ => {
                let symbols = NfaBuilder::with_alphabet(automaton.alphabet().clone()).build()?;
                Ok(names(&WideAutomaton::from_formulas(&symbols, &Budget::new())?))
            }
        })
    }

    /// The same automaton with minterms for its diagrams.
    fn over_minterms(&self, py: Python<'_>, is_dfa: bool) -> PyResult<Self> {
        let automaton = self.0.clone();
        Call::UNLIMITED.run(py, move |context| {
            let nfa = automaton.to_nfa(&context.budget)?;
            Ok(if is_dfa { Dfa::try_from(&*nfa)?.into() } else { Self(Automaton::Nfa(nfa)) })
        })
    }

    fn equals(&self, py: Python<'_>, other: Self) -> PyResult<bool> {
        self.ask(py, move |automaton| Ok(*automaton == other.0))
    }

    /// The serde form, which later releases go on reading.
    fn to_json(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let automaton = self.0.clone();
        Call::UNLIMITED.run(py, move |_| {
            match &automaton {
                Automaton::Wide(wide) => serde_json::to_vec(&**wide),
                _ => either!(&automaton, it => serde_json::to_vec(it)),
            }
            .map_err(Error::new)
        })
    }
}

impl PyAutomaton {
    fn block(&self, first: usize, count: usize) -> impl Iterator<Item = u32> {
        (0..self.0.state_count() as u32).skip(first).take(count)
    }

    fn state_name(&self, state: u32) -> Cow<'_, str> {
        match Form::of(&self.0) {
            Form::Nfa(nfa) => nfa.state_name(NfaStateId::new(state)),
            Form::Dfa(dfa) => dfa.state_name(DfaStateId::new(state)),
        }
    }

    fn labels(&self, state: u32) -> &[LabelId] {
        match Form::of(&self.0) {
            Form::Nfa(nfa) => nfa.labels(NfaStateId::new(state)),
            Form::Dfa(dfa) => dfa.labels(DfaStateId::new(state)),
        }
    }

    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&Automaton) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let (automaton, states) = (self.0.clone(), self.0.state_count() as u64);
        // At least its states and moves together, without a scan of a DFA's table.
        let steps = match &automaton {
            Automaton::Nfa(nfa) => states + nfa.transition_count(),
            Automaton::Dfa(dfa) => states * (1 + dfa.alphabet().len() as u64),
            Automaton::Wide(_) => u64::MAX,
        };
        Call::run_linear(py, steps, move || question(&automaton))
    }
}

fn stopped(stop: Stop) -> Error {
    Error::stopped(stop, "comparing the moves")
}

/// The automaton of a pickle. All of it is checked.
#[pyfunction]
pub fn from_json(
    py: Python<'_>,
    json: PyBackedBytes,
    is_dfa: bool,
    has_diagrams: bool,
) -> PyResult<PyAutomaton> {
    Call::UNLIMITED.run(py, move |_| {
        let parsed = match is_dfa {
            _ if has_diagrams => {
                serde_json::from_slice::<WideAutomaton>(&json).map(PyAutomaton::from)
            }
            true => serde_json::from_slice::<Dfa>(&json).map(PyAutomaton::from),
            false => serde_json::from_slice::<Nfa>(&json).map(PyAutomaton::from),
        };
        let automaton = parsed.map_err(|error| Error::new(error).about("damaged pickle"))?;
        automaton.0.alphabet().validate().map_err(|it| Error::new(it).about("damaged pickle"))?;
        if is_dfa && automaton.0.as_wide().is_some_and(|wide| !wide.is_dfa()) {
            return Err(Error::new("damaged pickle: it holds no DFA"));
        }
        Ok(automaton)
    })
}

pub fn numbers(labels: &[LabelId]) -> Vec<u32> {
    labels.iter().map(|label| label.as_u32()).collect()
}
