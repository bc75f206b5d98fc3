//! The moves of an automaton as the bytes of an array, so that NumPy is not needed to build this.
//!
//! Numbers are little-endian, and -1 stands for ε or for a missing move. Those that come in have 32
//! bits. `powerset._arrays` has checked them with better messages, but nothing here relies on that.

use std::sync::Arc;

use powerset_batch::{Budget, Error, Message};
use powerset_core::raw::{NO_MOVE, SymbolClasses, Table};
use powerset_core::{Dfa, DfaStateId, NfaBuilder, NfaStateId, SymbolId};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyByteArray;

use super::alphabet::PyAlphabet;
use super::automaton::{Automaton, PyAutomaton, moves_of};
use super::call::Call;
use super::error::{Result, bug, check_room, exception, shielded};

/// Signals are handled each time that this many cells have been filled.
const CELLS_IN_A_TURN: usize = 1 << 22;
/// One stray number in an array can ask for billions of states.
const BYTES_PER_STATE: u64 = 64;

/// A DFA's table of targets by state and symbol, or an NFA's rows of source, symbol and target.
/// Also returns the bytes in a cell.
#[pyfunction]
pub fn to_array(
    py: Python<'_>,
    automaton: PyAutomaton,
) -> PyResult<(Bound<'_, PyByteArray>, usize)> {
    let PyAutomaton(automaton) = &automaton;
    let (states, symbols) = (automaton.state_count(), automaton.alphabet().len());
    let width = if i32::try_from(states.max(symbols)).is_ok() { 4 } else { 8 };
    let cell_count = match automaton {
        Automaton::Nfa(nfa) => nfa.transition_count().saturating_mul(3),
        Automaton::Dfa(_) => states as u64 * symbols as u64,
        Automaton::Wide(_) => return Err(bug(py, "diagrams have no array")),
    };
    let bytes = cell_count.saturating_mul(width as u64);
    check_size(bytes).map_err(|error| exception(py, &error, None))?;
    let fill = |bytes: &mut [u8]| match width {
        4 => fill::<4>(py, automaton, bytes),
        _ => fill::<8>(py, automaton, bytes),
    };
    Ok((shielded(py, || PyByteArray::new_with(py, bytes as usize, fill))?, width))
}

fn fill<const WIDTH: usize>(
    py: Python<'_>,
    automaton: &Automaton,
    bytes: &mut [u8],
) -> PyResult<()> {
    let mut cells = bytes.as_chunks_mut::<WIDTH>().0.iter_mut();
    let mut states = 0..automaton.state_count() as u32;
    while cells.len() > 0 {
        py.detach(|| {
            let left_after_turn = cells.len().saturating_sub(CELLS_IN_A_TURN);
            while cells.len() > left_after_turn {
                let state = states.next().expect("each cell belongs to a state");
                for_each_cell(automaton, state, |number| {
                    let cell = cells.next().expect("the array has room for every move");
                    cell.copy_from_slice(&number.map_or(-1, i64::from).to_le_bytes()[..WIDTH]);
                });
            }
        });
        py.check_signals()?;
    }
    Ok(())
}

fn for_each_cell(automaton: &Automaton, state: u32, mut put: impl FnMut(Option<u32>)) {
    if let Automaton::Dfa(dfa) = automaton {
        for symbol in dfa.alphabet().symbols() {
            put(dfa.target(DfaStateId::new(state), symbol).map(DfaStateId::as_u32));
        }
        return;
    }
    for (symbol, target) in moves_of(automaton, state) {
        [Some(state), symbol.map(SymbolId::as_u32), Some(target)].into_iter().for_each(&mut put);
    }
}

#[pyfunction]
pub fn nfa_from_rows(
    py: Python<'_>,
    rows: PyBackedBytes,
    state_count: u32,
    start: PyBackedBytes,
    accepting: PyBackedBytes,
    alphabet: &PyAlphabet,
) -> PyResult<PyAutomaton> {
    let alphabet = Arc::clone(&alphabet.0);
    Call::UNLIMITED.run(py, move |_| {
        check_size(u64::from(state_count) * BYTES_PER_STATE)?;
        let mut builder = NfaBuilder::with_alphabet((*alphabet).clone());
        (0..state_count).for_each(|_| _ = builder.add_state());
        numbers(&start).for_each(|state| _ = builder.add_start(NfaStateId::new(state)));
        numbers(&accepting).for_each(|state| _ = builder.add_accepting(NfaStateId::new(state)));
        for row in rows.as_chunks().0.as_chunks().0 {
            let [from, symbol, to] = row.map(u32::from_le_bytes);
            let (from, to) = (NfaStateId::new(from), NfaStateId::new(to));
            match symbol {
                NO_MOVE => builder.add_epsilon(from, to),
                _ => builder.add_transition(from, SymbolId::new(symbol), to),
            };
        }
        Ok(builder.build()?.into())
    })
}

#[pyfunction]
pub fn dfa_from_table(
    py: Python<'_>,
    table: PyBackedBytes,
    state_count: u32,
    start: u32,
    accepting: PyBackedBytes,
    alphabet: &PyAlphabet,
) -> PyResult<PyAutomaton> {
    let alphabet = Arc::clone(&alphabet.0);
    Call::UNLIMITED.run(py, move |_| {
        check_size(u64::from(state_count) * BYTES_PER_STATE)?;
        let (cells, width) = (Vec::from_iter(numbers(&table)), alphabet.len());
        let targets = cells.iter().copied().filter(|&cell| cell != NO_MOVE);
        let mut states = targets.chain(numbers(&accepting)).chain([start]);
        if cells.len() != state_count as usize * width || states.any(|it| it >= state_count) {
            return Err(Error::new("the table does not fit its states and alphabet"));
        }
        let mut accepts = vec![false; state_count as usize];
        numbers(&accepting).for_each(|state| accepts[state as usize] = true);
        let (classes, table) = (SymbolClasses::singletons(width), Table::Dense { width, cells });
        Ok(Dfa::from_raw(alphabet, classes, table, accepts, DfaStateId::new(start)).into())
    })
}

fn numbers(bytes: &[u8]) -> impl Iterator<Item = u32> {
    bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes)
}

fn check_size(bytes: u64) -> Result<()> {
    let checked = check_room(&Budget::new(), bytes, "making arrays");
    checked.map_err(|error| {
        error.with_advice(Message::plain(format!("they would take {bytes} bytes")))
    })
}
