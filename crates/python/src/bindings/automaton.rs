//! The automaton behind each `powerset.Nfa` and `powerset.Dfa`, and what can be read off it.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use powerset_batch::Error;
use powerset_core::{Alphabet, Dfa, DfaStateId, LabelId, Nfa, NfaStateId, SymbolId};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use super::alphabet::PyAlphabet;
use super::call::{Call, Context};
use super::error::Result;

/// It never changes, so clones share it, and other threads can hold it without the lock.
#[derive(Clone, PartialEq)]
#[pyclass(frozen, from_py_object, name = "Automaton", module = "powerset._native")]
pub struct PyAutomaton(pub Automaton);

#[derive(Clone, PartialEq)]
pub enum Automaton {
    Nfa(Arc<Nfa>),
    Dfa(Arc<Dfa>),
}

/// A move by the names of its source, its symbol unless it is an ε-move, and its target.
type NamedMove<'a> = (Cow<'a, str>, Option<&'a str>, Cow<'a, str>);

/// Evaluates an expression that reads the same for both kinds of automaton.
macro_rules! either {
    ($automaton:expr, $it:ident => $expression:expr) => {
        match $automaton {
            Automaton::Nfa($it) => $expression,
            Automaton::Dfa($it) => $expression,
        }
    };
}

impl Automaton {
    /// Copies a DFA, since the algorithms take NFAs.
    pub fn to_nfa(&self, context: &Context) -> Result<Arc<Nfa>> {
        match self {
            Self::Nfa(nfa) => Ok(Arc::clone(nfa)),
            Self::Dfa(dfa) => {
                let nfa = dfa.to_nfa(&context.budget);
                Ok(Arc::new(
                    nfa.map_err(|stop| powerset_batch::Error::stopped(stop, "copying a DFA"))?,
                ))
            }
        }
    }

    pub fn for_writing(&self) -> powerset_io::Automaton<'_> {
        either!(self, it => (&**it).into())
    }

    pub fn alphabet(&self) -> &Alphabet {
        either!(self, it => it.alphabet())
    }

    pub fn state_count(&self) -> usize {
        either!(self, it => it.state_count())
    }

    /// The moves out of a state, in order. Those without a symbol come first.
    pub fn moves(&self, state: u32) -> Vec<(Option<SymbolId>, u32)> {
        match self {
            Self::Nfa(nfa) => {
                let state = NfaStateId::new(state);
                let silent = nfa.epsilon_targets(state).iter().map(|to| (None, to.as_u32()));
                let others = nfa.transitions(state).iter().map(|&(on, to)| (Some(on), to.as_u32()));
                silent.chain(others).collect()
            }
            Self::Dfa(dfa) => {
                let moves = dfa.transitions(DfaStateId::new(state));
                moves.map(|(on, to)| (Some(on), to.as_u32())).collect()
            }
        }
    }

    /// At least its states and moves together, without a scan of a DFA's table.
    fn size(&self) -> u64 {
        let states = self.state_count() as u64;
        match self {
            Self::Nfa(nfa) => states + nfa.transition_count(),
            Self::Dfa(dfa) => states * (1 + dfa.alphabet().len() as u64),
        }
    }

    fn states(&self) -> Range<u32> {
        0..self.state_count() as u32
    }

    fn state_name(&self, state: u32) -> Cow<'_, str> {
        match self {
            Self::Nfa(nfa) => nfa.state_name(NfaStateId::new(state)),
            Self::Dfa(dfa) => dfa.state_name(DfaStateId::new(state)),
        }
    }

    fn labels(&self, state: u32) -> &[LabelId] {
        match self {
            Self::Nfa(nfa) => nfa.labels(NfaStateId::new(state)),
            Self::Dfa(dfa) => dfa.labels(DfaStateId::new(state)),
        }
    }
}

impl From<Nfa> for PyAutomaton {
    fn from(nfa: Nfa) -> Self {
        Self(Automaton::Nfa(Arc::new(nfa)))
    }
}

impl From<Dfa> for PyAutomaton {
    fn from(dfa: Dfa) -> Self {
        Self(Automaton::Dfa(Arc::new(dfa)))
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
        py.detach(|| either!(&self.0, it => it.transition_count()))
    }

    fn alphabet(&self) -> PyAlphabet {
        PyAlphabet(either!(&self.0, it => it.raw_alphabet()))
    }

    fn start(&self) -> Vec<(u32, Cow<'_, str>)> {
        let states = match &self.0 {
            Automaton::Nfa(nfa) => nfa.start_states().iter().map(NfaStateId::as_u32).collect(),
            Automaton::Dfa(dfa) => vec![dfa.start_state().as_u32()],
        };
        states.into_iter().map(|state| (state, self.0.state_name(state))).collect()
    }

    /// A byte for each state.
    fn accepting(&self, py: Python<'_>) -> Vec<u8> {
        py.detach(|| match &self.0 {
            Automaton::Nfa(nfa) => {
                nfa.states().map(|state| nfa.accepting_states().contains(state).into()).collect()
            }
            Automaton::Dfa(dfa) => {
                dfa.states().map(|state| dfa.is_accepting(state).into()).collect()
            }
        })
    }

    fn label_names(&self) -> Vec<(u32, Option<&str>)> {
        either!(&self.0, it => {
            it.label_ids().into_iter().map(|label| (label.as_u32(), it.label_name(label))).collect()
        })
    }

    fn state_names(&self, first: usize, count: usize) -> Vec<Cow<'_, str>> {
        self.block(first, count).map(|state| self.0.state_name(state)).collect()
    }

    fn state_labels(&self, first: usize, count: usize) -> Vec<Vec<u32>> {
        self.block(first, count).map(|state| numbers(self.0.labels(state))).collect()
    }

    /// Nothing, unless this is a DFA that has kept its subsets.
    fn subsets(&self, first: usize, count: usize) -> Vec<Vec<Cow<'_, str>>> {
        let Automaton::Dfa(dfa) = &self.0 else { return Vec::new() };
        let subsets = self.block(first, count).map_while(|it| dfa.subset(DfaStateId::new(it)));
        subsets
            .map(|set| set.iter().filter_map(|member| dfa.member_name(member)).collect())
            .collect()
    }

    fn moves(&self, first: usize, count: usize) -> Vec<NamedMove<'_>> {
        let (automaton, alphabet) = (&self.0, self.0.alphabet());
        let moves = self.block(first, count).flat_map(|from| {
            automaton.moves(from).into_iter().map(move |(on, to)| {
                let symbol = on.map(|symbol| alphabet.name(symbol));
                (automaton.state_name(from), symbol, automaton.state_name(to))
            })
        });
        moves.collect()
    }

    fn is_empty(&self, py: Python<'_>) -> PyResult<bool> {
        self.ask(py, |automaton| either!(automaton, it => it.is_empty()))
    }

    fn is_finite(&self, py: Python<'_>) -> PyResult<bool> {
        self.ask(py, |automaton| either!(automaton, it => it.is_finite()))
    }

    fn is_complete(&self, py: Python<'_>) -> PyResult<bool> {
        self.ask(py, |automaton| either!(automaton, it => it.is_complete()))
    }

    fn is_deterministic(&self, py: Python<'_>) -> PyResult<bool> {
        self.ask(py, |it| !matches!(it, Automaton::Nfa(nfa) if !nfa.is_deterministic()))
    }

    fn equals(&self, py: Python<'_>, other: Self) -> PyResult<bool> {
        self.ask(py, move |automaton| *automaton == other.0)
    }

    /// The serde form, which later releases go on reading.
    fn to_json(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let automaton = self.0.clone();
        Call::UNLIMITED.run(py, move |_| {
            either!(automaton, it => serde_json::to_vec(&*it)).map_err(Error::new)
        })
    }
}

impl PyAutomaton {
    fn block(&self, first: usize, count: usize) -> impl Iterator<Item = u32> {
        self.0.states().skip(first).take(count)
    }

    fn ask(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&Automaton) -> bool + Send + 'static,
    ) -> PyResult<bool> {
        let automaton = self.0.clone();
        Call::run_linear(py, automaton.size(), move || Ok(question(&automaton)))
    }
}

/// The automaton of a pickle. All of it is checked.
#[pyfunction]
pub fn from_json(py: Python<'_>, json: PyBackedBytes, is_dfa: bool) -> PyResult<PyAutomaton> {
    Call::UNLIMITED.run(py, move |_| {
        let parsed = match is_dfa {
            true => serde_json::from_slice::<Dfa>(&json).map(PyAutomaton::from),
            false => serde_json::from_slice::<Nfa>(&json).map(PyAutomaton::from),
        };
        let automaton = parsed.map_err(|error| Error::new(error).about("damaged pickle"))?;
        automaton.0.alphabet().validate().map_err(|it| Error::new(it).about("damaged pickle"))?;
        Ok(automaton)
    })
}

pub fn numbers(labels: &[LabelId]) -> Vec<u32> {
    labels.iter().map(|label| label.as_u32()).collect()
}
