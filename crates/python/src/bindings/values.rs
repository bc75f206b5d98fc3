//! Automata from Python values. Any hashable value is a state or a symbol, and `str` names it.

use powerset_core::{Dfa, LabelId, NfaBuilder, NfaStateId, SymbolId};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString, PyTuple};

use super::alphabet::PyAlphabet;
use super::automaton::PyAutomaton;
use super::call::Call;
use super::error::{bad_input, shielded};

/// Iterating over a list runs no Python code, so signals and other threads get a turn this often.
const MOVES_IN_A_TURN: u64 = 1 << 18;

type Value<'py> = Bound<'py, PyAny>;

/// The keys of the dictionary that `from_values` takes.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Parts<'py> {
    transitions: Value<'py>,
    start: Vec<Value<'py>>,
    accepting: Vec<Value<'py>>,
    states: Option<Vec<Value<'py>>>,
    alphabet: Option<Bound<'py, PyAlphabet>>,
    state_labels: Vec<(Value<'py>, u32)>,
    label_names: Vec<(u32, String)>,
    /// The tuples and frozensets that were taken for several states. It grows as `transitions` is read.
    taken_apart: Bound<'py, PyList>,
}

/// The ids of the values that have been seen as states, or as symbols.
struct Ids<'py> {
    noun: &'static str,
    known: Bound<'py, PyDict>,
    /// By id. Two values that differ must not become one because `str` gives them one name.
    values: Vec<Option<Value<'py>>>,
    /// The argument that has listed all there are, if one has.
    listed_in: Option<&'static str>,
}

struct Assembly<'py> {
    builder: NfaBuilder,
    states: Ids<'py>,
    symbols: Ids<'py>,
}

#[pyfunction]
pub fn from_values(py: Python<'_>, parts: Parts<'_>, is_dfa: bool) -> PyResult<PyAutomaton> {
    let (builder, move_count) = shielded(py, || Assembly::collect(parts))?;
    Call::run_linear(py, builder.state_count() as u64 + move_count, move || {
        let nfa = builder.build()?;
        Ok(if is_dfa { Dfa::try_from(&nfa)?.into() } else { nfa.into() })
    })
}

impl<'py> Assembly<'py> {
    /// Also counts the moves.
    fn collect(parts: Parts<'py>) -> PyResult<(NfaBuilder, u64)> {
        let py = parts.transitions.py();
        let (states, symbols) = (Ids::new(py, "state"), Ids::new(py, "symbol"));
        let mut this = Self { builder: NfaBuilder::new(), states, symbols };
        if let Some(alphabet) = &parts.alphabet {
            this.builder.alphabet_mut().clone_from(&alphabet.get().0);
            this.symbols.listed_in = Some("alphabet");
        } else {
            this.builder.sort_symbols();
        }
        if let Some(states) = &parts.states {
            states.iter().try_for_each(|state| this.state(state).map(drop))?;
            this.states.listed_in = Some("states");
        }
        for state in &parts.start {
            let state = this.state(state)?;
            this.builder.add_start(state);
        }
        let mut move_count = 0;
        for transition in parts.transitions.try_iter()? {
            this.add_transition(&transition?)?;
            move_count += 1;
            if move_count % MOVES_IN_A_TURN == 0 {
                py.detach(|| ());
                py.check_signals()?;
            }
        }
        for state in &parts.accepting {
            let state = this.state(state)?;
            this.builder.add_accepting(state);
        }
        for (state, label) in &parts.state_labels {
            let state = this.state(state)?;
            this.builder.add_label(state, LabelId::new(*label));
        }
        for (label, name) in &parts.label_names {
            this.builder.name_label(LabelId::new(*label), name);
        }
        for value in &parts.taken_apart {
            if this.states.known.contains(&value)? {
                let advice = "put it in a list for the one, or list its members for the others";
                let message = format!("{value:?} could be one state or several; {advice}");
                return Err(bad_input(py, message));
            }
        }
        Ok((this.builder, move_count))
    }

    fn add_transition(&mut self, transition: &Value<'py>) -> PyResult<()> {
        let [from, symbol, to] = triple(transition)?;
        let (from, to) = (self.state(&from)?, self.state(&to)?);
        let is_silent =
            symbol.is_none() || (symbol.is_instance_of::<PyString>() && symbol.is_empty()?);
        if is_silent {
            self.builder.add_epsilon(from, to);
            return Ok(());
        }
        let symbol = self.symbols.id(&symbol, |name, may_add| match may_add {
            true => Some(self.builder.symbol(name).as_u32()),
            false => self.builder.alphabet().find(name).map(SymbolId::as_u32),
        })?;
        self.builder.add_transition(from, SymbolId::new(symbol), to);
        Ok(())
    }

    fn state(&mut self, value: &Value<'py>) -> PyResult<NfaStateId> {
        let add = |name: &str, may_add: bool| may_add.then(|| self.builder.state(name).as_u32());
        self.states.id(value, add).map(NfaStateId::new)
    }
}

impl<'py> Ids<'py> {
    fn new(py: Python<'py>, noun: &'static str) -> Self {
        Self { noun, known: PyDict::new(py), values: Vec::new(), listed_in: None }
    }

    /// For a value that is new, `look_up` gets its name and whether it may add it.
    fn id(
        &mut self,
        value: &Value<'py>,
        look_up: impl FnOnce(&str, bool) -> Option<u32>,
    ) -> PyResult<u32> {
        if let Some(id) = self.known.get_item(value)? {
            return id.extract();
        }
        let (py, noun, name) = (value.py(), self.noun, value.str()?);
        let Some(id) = look_up(name.to_str()?, self.listed_in.is_none()) else {
            let list = self.listed_in.unwrap_or_default();
            return Err(bad_input(py, format_args!("the {noun} {value:?} is not in `{list}`")));
        };
        self.values.resize(self.values.len().max(id as usize + 1), None);
        if let Some(other) = self.values[id as usize].replace(value.clone()) {
            let message =
                format!("the {noun}s {other:?} and {value:?} would both be named {name:?}");
            return Err(bad_input(py, message));
        }
        self.known.set_item(value, id)?;
        Ok(id)
    }
}

/// A string of three characters is not one, and neither is a set, which has no order.
fn triple<'py>(transition: &Value<'py>) -> PyResult<[Value<'py>; 3]> {
    let is_ordered = transition.is_instance_of::<PyTuple>()
        || transition.is_instance_of::<PyList>()
        || transition.hasattr("__array__")?;
    if !is_ordered || transition.len()? != 3 {
        let message = format!("a transition is (source, symbol, target), not {transition:?}");
        return Err(PyTypeError::new_err(message));
    }
    let item = |index: usize| match transition.cast::<PyTuple>() {
        Ok(tuple) => tuple.get_item(index),
        Err(_) => transition.get_item(index),
    };
    Ok([item(0)?, item(1)?, item(2)?])
}
