//! Writing automata to files and to bytes, and the steps of the construction as text.

use std::io::{self, Write};
use std::mem;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use powerset_batch::{Explanation, JobOutput, Origin, OutputFormat};
use powerset_io::{Format, WriteOptions};
use pyo3::prelude::*;

use super::automaton::PyAutomaton;
use super::call::Call;
use super::error::{Result, parse};

/// How to write.
#[derive(Clone)]
#[pyclass(frozen, from_py_object, module = "powerset._native")]
pub struct Writing {
    format: Option<OutputFormat>,
    options: WriteOptions,
    att_write_symbols: Option<PathBuf>,
}

#[pymethods]
impl Writing {
    #[new]
    #[pyo3(signature = (
        *, format=None, syntax=None, jflap_labels=None, att_dialect=None, att_write_symbols=None,
        c_prefix=None,
    ))]
    fn new(
        py: Python<'_>,
        format: Option<&str>,
        syntax: Option<&str>,
        jflap_labels: Option<&str>,
        att_dialect: Option<&str>,
        att_write_symbols: Option<PathBuf>,
        c_prefix: Option<&str>,
    ) -> PyResult<Self> {
        let mut options = c_prefix.into_iter().fold(WriteOptions::new(), WriteOptions::c_prefix);
        options = parse(py, syntax)?.into_iter().fold(options, WriteOptions::pattern_syntax);
        options = parse(py, jflap_labels)?.into_iter().fold(options, WriteOptions::jflap_labels);
        options = parse(py, att_dialect)?.into_iter().fold(options, WriteOptions::att_dialect);
        Ok(Self { format: parse(py, format)?, options, att_write_symbols })
    }
}

impl Writing {
    /// Returns the warnings. An output whose format nothing names gets JSON.
    fn write(
        self,
        py: Python<'_>,
        call: &Call,
        automaton: PyAutomaton,
        output: JobOutput,
    ) -> PyResult<Vec<String>> {
        let Self { format, options, att_write_symbols } = self;
        let task = call.start(py, move |context, results| {
            let origin = Origin::none().writing(|_| options);
            let output = att_write_symbols.into_iter().fold(output, JobOutput::att_symbols);
            let target = output.target(format, &origin, 1)?;
            results.send(target.write(&[automaton.0], &context.budget)?)
        });
        task?.never_left_behind().only_result(py)
    }
}

#[pyfunction]
pub fn write_path(
    py: Python<'_>,
    call: &Call,
    writing: Writing,
    automaton: PyAutomaton,
    path: PathBuf,
) -> PyResult<Vec<String>> {
    writing.write(py, call, automaton, path.into())
}

/// Returns the bytes and the warnings.
#[pyfunction]
pub fn write_bytes(
    py: Python<'_>,
    call: &Call,
    writing: Writing,
    automaton: PyAutomaton,
) -> PyResult<(Vec<u8>, Vec<String>)> {
    let buffer = SharedBuffer::default();
    let output = JobOutput::stream("output", buffer.clone());
    let warnings = writing.write(py, call, automaton, output)?;
    Ok((mem::take(&mut *buffer.bytes()), warnings))
}

/// The steps as plain text, Markdown and LaTeX.
#[pyfunction]
pub fn explain(
    py: Python<'_>,
    call: &Call,
    automaton: PyAutomaton,
    complete: bool,
    max_steps: usize,
) -> PyResult<Vec<String>> {
    call.run(py, move |context| {
        let (nfa, config) =
            (automaton.0.to_nfa(&context.budget)?, context.config().complete(complete));
        let explanation = Explanation::new(&nfa, max_steps, &config)?;
        let as_text = |format| -> Result<String> {
            let mut text = Vec::new();
            explanation.write(&mut text, &nfa, format)?;
            Ok(String::from_utf8_lossy(&text).into_owned())
        };
        [Format::Table, Format::Markdown, Format::Latex].into_iter().map(as_text).collect()
    })
}

/// An output takes its stream for good, so this is how the bytes come back.
#[derive(Clone, Default)]
struct SharedBuffer(Arc<Mutex<Vec<u8>>>);

impl SharedBuffer {
    fn bytes(&self) -> MutexGuard<'_, Vec<u8>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Write for SharedBuffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut buffer = self.bytes();
        buffer.try_reserve(bytes.len())?;
        buffer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
