//! A scan whose matches Python takes as it needs them. The lazy DFA lives on the call's pool.

use std::path::PathBuf;
use std::sync::mpsc::{self, Sender};
use std::sync::{Mutex, PoisonError};

use powerset_batch::Error;
use powerset_convert::LazyDfa;
use powerset_core::AlphabetKind;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use super::automaton::{PyAutomaton, numbers};
use super::call::{Call, Task};

/// The number and the labels of some accepted lines.
type Matches = Vec<(u64, Vec<u32>)>;

#[pyclass(module = "powerset._native")]
pub struct Scan {
    /// The mutex is never locked. It only lets Python's threads share this.
    task: Mutex<Task<Matches>>,
    blocks: Sender<PyBackedBytes>,
}

#[pymethods]
impl Scan {
    /// Scans the file at `path` or, without one, the blocks that are fed.
    #[new]
    fn new(
        py: Python<'_>,
        call: &Call,
        automaton: PyAutomaton,
        path: Option<PathBuf>,
    ) -> PyResult<Self> {
        let (blocks, fed) = mpsc::channel::<PyBackedBytes>();
        let task = call.start(py, move |context, results| {
            let nfa = automaton.0.to_nfa(&context.budget)?;
            if nfa.alphabet().kind() == AlphabetKind::Bits {
                return Err(Error::new("an automaton over formulas reads no text"));
            }
            let lazy = LazyDfa::new(&nfa, &context.config())?;
            let mut scanner = lazy.scanner()?;
            if let Some(path) = path {
                return powerset_batch::scan(&mut scanner, path, |found| {
                    results.send(found.iter().map(|it| (it.line(), numbers(it.labels()))).collect())
                });
            }
            fed.iter().try_for_each(|block| {
                let mut found = Vec::new();
                scanner.feed(&block, |line, labels| found.push((line, numbers(labels))))?;
                results.send(found)
            })
        })?;
        Ok(Self { task: Mutex::new(task), blocks })
    }

    /// The matches in a block of whole lines.
    fn feed(&mut self, py: Python<'_>, block: PyBackedBytes) -> PyResult<Matches> {
        // If the work has ended, its error is the next message.
        let _ = self.blocks.send(block);
        Ok(self.next(py)?.unwrap_or_default())
    }

    /// The next matches in the file, or nothing at its end.
    fn next(&mut self, py: Python<'_>) -> PyResult<Option<Matches>> {
        self.task.get_mut().unwrap_or_else(PoisonError::into_inner).next(py)
    }
}
