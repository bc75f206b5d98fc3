//! Reading automata from files, bytes and patterns.

use std::io::Cursor;
use std::num::NonZero;
use std::path::PathBuf;

use powerset_batch::{Budget, JobInput, OutputFormat, SymbolChanges};
use powerset_core::LabelMode;
use powerset_io::{AttSymbols, ReadOptions};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use super::automaton::{Automaton, PyAutomaton};
use super::call::Call;
use super::error::{choose, exception, parse, shielded, worded};

const LABEL_MODES: [(&str, LabelMode); 3] =
    [("all", LabelMode::All), ("first", LabelMode::First), ("none", LabelMode::None)];

/// The automata, the line of each rule, and each warning with its line.
type Content = (Vec<PyAutomaton>, Vec<usize>, Vec<(String, Option<usize>)>);

/// How to read.
#[derive(Clone)]
#[pyclass(frozen, from_py_object, module = "powerset._native")]
pub struct Reading {
    options: ReadOptions,
    pub section: Option<NonZero<usize>>,
    pub changes: SymbolChanges,
}

#[pymethods]
impl Reading {
    #[new]
    #[pyo3(signature = (
        *, format=None, section=None, start=Vec::new(), accept=Vec::new(), epsilon=Vec::new(),
        strict=false, labels=None, r#match=None, bytes=false, skip_unsupported=false, syntax=None,
        jflap_labels=None, att_dialect=None, att_acceptor=false, att_symbols=None, att_labels=None,
        erase=Vec::new(),
    ))]
    #[expect(clippy::too_many_arguments, reason = "they are keyword arguments")]
    fn new(
        py: Python<'_>,
        format: Option<&str>,
        section: Option<NonZero<usize>>,
        start: Vec<String>,
        accept: Vec<String>,
        epsilon: Vec<String>,
        strict: bool,
        labels: Option<&str>,
        r#match: Option<&str>,
        bytes: bool,
        skip_unsupported: bool,
        syntax: Option<&str>,
        jflap_labels: Option<&str>,
        att_dialect: Option<&str>,
        att_acceptor: bool,
        att_symbols: Option<PathBuf>,
        att_labels: Option<&str>,
        erase: Vec<String>,
    ) -> PyResult<Self> {
        let format = parse(py, format)?.map(OutputFormat::format);
        let labels = labels.map(|it| choose(py, "labels", it, &LABEL_MODES)).transpose()?;
        let att_symbols = att_symbols.map(|path| read_symbols(py, path)).transpose()?;
        let mut options = ReadOptions::new().strict(strict).att_acceptor(att_acceptor);
        options = options.unicode(!bytes).skip_unsupported(skip_unsupported);
        options = format.into_iter().fold(options, ReadOptions::format);
        options = start.into_iter().fold(options, ReadOptions::start);
        options = accept.into_iter().fold(options, ReadOptions::accept);
        options = epsilon.into_iter().fold(options, ReadOptions::epsilon);
        options = labels.into_iter().fold(options, ReadOptions::label_mode);
        options = att_symbols.into_iter().fold(options, ReadOptions::att_symbols);
        options = parse(py, r#match)?.into_iter().fold(options, ReadOptions::match_mode);
        options = parse(py, syntax)?.into_iter().fold(options, ReadOptions::pattern_syntax);
        options = parse(py, jflap_labels)?.into_iter().fold(options, ReadOptions::jflap_labels);
        options = parse(py, att_dialect)?.into_iter().fold(options, ReadOptions::att_dialect);
        options = parse(py, att_labels)?.into_iter().fold(options, ReadOptions::att_labels);
        let changes = erase.into_iter().fold(SymbolChanges::new(), SymbolChanges::erase);
        Ok(Self { options, section, changes })
    }
}

impl Reading {
    /// The memory limit bounds the input, so the library's own cap, which has no keyword, gives way.
    pub fn options(self, budget: &Budget) -> ReadOptions {
        self.options.max_size(budget.memory().limit().max(2 << 30)).budget(budget.clone())
    }

    fn read(self, py: Python<'_>, call: &Call, input: JobInput) -> PyResult<Content> {
        call.run(py, move |context| {
            let (section, changes) = (self.section, self.changes.clone());
            let (document, origin) = input.read(&self.options(&context.budget).diagrams(true))?;
            let warnings = document.warnings().iter().map(|it| (worded(&it.message()), it.line()));
            let (mut warnings, rule_lines) =
                (Vec::from_iter(warnings), origin.rule_lines().to_vec());
            let mut automata = origin.pick_section(Automaton::all_in(document), section)?;
            let idle = changes.apply(&mut automata, &context.budget)?;
            warnings.extend(idle.into_iter().map(|warning| (warning, None)));
            Ok((automata.into_iter().map(PyAutomaton::from).collect(), rule_lines, warnings))
        })
    }
}

fn read_symbols(py: Python<'_>, path: PathBuf) -> PyResult<AttSymbols> {
    let file = path.as_os_str().into_py_any(py)?;
    let read = || py.detach(|| AttSymbols::read_path(&path));
    shielded(py, || read().map_err(|error| exception(py, &error.into(), Some(&file))))
}

#[pyfunction]
pub fn read_path(
    py: Python<'_>,
    call: &Call,
    reading: Reading,
    path: PathBuf,
) -> PyResult<Content> {
    reading.read(py, call, path.into())
}

/// Messages call the input `name`, whose extension counts as a file's would.
#[pyfunction]
pub fn read_bytes(
    py: Python<'_>,
    call: &Call,
    reading: Reading,
    name: String,
    content: PyBackedBytes,
) -> PyResult<Content> {
    reading.read(py, call, JobInput::stream(name, Cursor::new(content)))
}

#[pyfunction]
pub fn read_patterns(
    py: Python<'_>,
    call: &Call,
    reading: Reading,
    patterns: Vec<String>,
) -> PyResult<Content> {
    reading.read(py, call, JobInput::patterns(patterns))
}
