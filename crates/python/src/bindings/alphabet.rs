//! An alphabet with its meaning, which the names of its symbols alone would lose.

use std::sync::Arc;

use powerset_core::{Alphabet, AlphabetKind, SymbolId};
use pyo3::prelude::*;

use super::error::{bad_input, choose, shielded};
use super::word::Word;

const KINDS: [(&str, AlphabetKind); 5] = [
    ("explicit", AlphabetKind::Explicit),
    ("bits", AlphabetKind::Bits),
    ("intervals", AlphabetKind::Intervals),
    ("numbers", AlphabetKind::Numbers),
    ("bytes", AlphabetKind::Bytes),
];

#[pyclass(frozen, name = "Alphabet", module = "powerset._native")]
pub struct PyAlphabet(pub Arc<Alphabet>);

#[pymethods]
impl PyAlphabet {
    #[new]
    fn new(py: Python<'_>, names: Vec<String>, kind: &str, other: Option<&str>) -> PyResult<Self> {
        shielded(py, || {
            let mut alphabet = Alphabet::new();
            for (index, name) in names.iter().enumerate() {
                if name.is_empty() {
                    return Err(bad_input(py, "'' stands for ε, so it cannot be in an alphabet"));
                }
                if alphabet.insert(name).index() != index {
                    return Err(bad_input(py, format_args!("the alphabet has '{name}' twice")));
                }
            }
            alphabet.set_kind(choose(py, "kind", kind, &KINDS)?);
            if let Some(name) = other
                && alphabet.insert_other(name).index() == names.len()
            {
                return Err(bad_input(py, format_args!("'{name}' is not in the alphabet")));
            }
            alphabet.validate().map_err(|error| bad_input(py, error))?;
            Ok(Self(Arc::new(alphabet)))
        })
    }

    #[getter]
    fn names(&self) -> Vec<&str> {
        self.0.symbols().map(|symbol| self.0.name(symbol)).collect()
    }

    #[getter]
    fn kind(&self) -> &'static str {
        KINDS.iter().find(|it| it.1 == self.0.kind()).map_or("unknown", |it| it.0)
    }

    #[getter]
    fn other(&self) -> Option<&str> {
        self.0.other().map(|symbol| self.0.name(symbol))
    }

    /// The first and last value of each range in the symbol called `name`.
    fn ranges(&self, name: &str) -> Option<Vec<(u32, u32)>> {
        let ranges = self.0.ranges(self.0.find(name)?)?;
        Some(ranges.iter().map(|range| (*range.start(), *range.end())).collect())
    }

    fn encode(&self, word: &Bound<'_, PyAny>) -> PyResult<Option<Vec<u32>>> {
        shielded(word.py(), || {
            let symbols = Word::from_python(word, &self.0)?.symbols(&self.0);
            Ok(symbols.map(|symbols| symbols.into_iter().map(SymbolId::as_u32).collect()))
        })
    }
}
