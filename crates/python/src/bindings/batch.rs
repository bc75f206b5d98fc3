//! A batch of files, with a call back to Python as each job ends.

use std::path::PathBuf;

use powerset_batch::{Batch, Figures, Outcome, Pipeline, Shard, Summary};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use super::call::Call;
use super::error::{bad_input, choose, exception, parse, worded};
use super::operations::{NAMINGS, choose_method};
use super::read::Reading;

enum Event {
    Outcome(Box<Outcome>),
    Summary(Box<Summary>),
}

/// Returns the warnings about the batch as a whole.
#[pyfunction]
#[pyo3(signature = (
    call, reading, on_outcome, *, inputs, out_dir, base, report, resume, shard, to, minimize, method,
    complete, names, verify,
))]
#[expect(clippy::too_many_arguments, reason = "they are keyword arguments")]
pub fn batch(
    call: &Call,
    reading: Reading,
    on_outcome: &Bound<'_, PyAny>,
    inputs: Vec<PathBuf>,
    out_dir: Option<PathBuf>,
    base: Option<PathBuf>,
    report: Option<PathBuf>,
    resume: bool,
    shard: Option<(usize, usize)>,
    to: Option<&str>,
    minimize: bool,
    method: &str,
    complete: bool,
    names: Option<&str>,
    verify: bool,
) -> PyResult<Vec<String>> {
    let py = on_outcome.py();
    let refuse = || bad_input(py, "shard must be (i, n) with i from 0 to n-1, like (0, 8)");
    let shard =
        shard.map(|(index, count)| Shard::new(index, count).ok_or_else(refuse)).transpose()?;
    let naming = names.map(|names| choose(py, "names", names, &NAMINGS)).transpose()?;
    let mut pipeline = Pipeline::new().minimize(minimize).complete(complete).verify(verify);
    pipeline =
        naming.into_iter().fold(pipeline.method(choose_method(py, method)?), Pipeline::naming);
    pipeline = reading.section.into_iter().fold(pipeline, Pipeline::section);
    pipeline = pipeline.symbol_changes(reading.changes.clone());
    if let Some(format) = parse::<powerset_batch::OutputFormat>(py, to)? {
        pipeline = pipeline.output_format(format);
    }

    let task = call.start(py, move |context, events| {
        let pipeline = pipeline.reading(reading.options(&context.budget));
        let mut batch = Batch::new(pipeline.limits(context.limits.clone())).resume(resume);
        batch = inputs.into_iter().fold(batch, Batch::input);
        batch = out_dir.into_iter().fold(batch, Batch::out_dir);
        batch = base.into_iter().fold(batch, Batch::base);
        batch = report.into_iter().fold(batch, Batch::report);
        batch = shard.into_iter().fold(batch, Batch::shard);
        // A caller who has left has also cancelled the batch.
        let summary = batch.run(|it| _ = events.send(Event::Outcome(Box::new(it.clone()))))?;
        events.send(Event::Summary(Box::new(summary)))
    });
    let (mut task, mut summary) = (task?.never_left_behind(), Box::default());
    while let Some(event) = task.next(py)? {
        match event {
            Event::Outcome(outcome) => tell(on_outcome, &outcome).inspect_err(|_| task.stop(py))?,
            Event::Summary(last) => summary = last,
        }
    }
    match summary.check() {
        // A job that fails is an outcome. Only a report that could not be written is an exception.
        Err(error) if error.os_error().is_some() => Err(exception(py, &error, None)),
        _ => Ok(summary.warnings().to_vec()),
    }
}

fn tell(on_outcome: &Bound<'_, PyAny>, outcome: &Outcome) -> PyResult<()> {
    let py = on_outcome.py();
    let input = outcome.input().as_os_str().into_py_any(py)?;
    let error = outcome.error().map(|error| exception(py, error, Some(&input)));
    let (status, figures) = (outcome.status().name(), outcome.figures().map(Figures::to_json));
    let warnings = Vec::from_iter(outcome.warning_messages().iter().map(worded));
    on_outcome.call1((input, status, outcome.output(), figures, warnings, error)).map(drop)
}
