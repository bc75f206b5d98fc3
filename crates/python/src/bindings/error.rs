//! From the libraries' errors to the exceptions of `powerset._errors`.

use std::fmt;

use powerset_batch::{Budget, Error, Limit, Message};
use powerset_core::Setting;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::pool::catch_panic;

/// The result of work that does not touch Python.
pub type Result<T> = std::result::Result<T, Error>;

/// The exception for an error about `file`, or about no file.
pub fn exception(py: Python<'_>, error: &Error, file: Option<&Py<PyAny>>) -> PyErr {
    let limit = error.limit().and_then(|limit| match limit {
        Limit::States(states) => Some(("max_states", states.into_py_any(py).ok()?)),
        Limit::Memory(bytes) => Some(("max_memory", bytes.into_py_any(py).ok()?)),
        Limit::Time(time) => Some(("timeout", time.as_secs_f64().into_py_any(py).ok()?)),
        Limit::Size => Some(("size", py.None())),
        _ => None,
    });
    let (place, code) = ((file, error.line(), error.column()), error.os_error());
    let (message, hint) = (worded(error.message()), error.advice().map(worded));
    made_by(py, "from_native", (message, hint, place, code, limit))
}

/// The text of `message`, with options as keywords.
pub fn worded(message: &Message) -> String {
    message.worded(|setting: &Setting| {
        let keyword = match setting.name() {
            "from" | "to" => "format".to_owned(),
            name => name.replace('-', "_"),
        };
        match setting.value().filter(|_| !setting.has_placeholder()) {
            Some(value) => format!("`{keyword}='{value}'`"),
            None => format!("`{keyword}`"),
        }
    })
}

/// An `InputError` about no file.
pub fn bad_input(py: Python<'_>, message: impl fmt::Display) -> PyErr {
    exception(py, &Error::new(message), None)
}

/// The exception for a panic.
pub fn bug(py: Python<'_>, message: &str) -> PyErr {
    made_by(py, "Error", (format!("internal error: {message}; please report it, with the input"),))
}

/// Runs `work` on this thread. PyO3 would turn its panic into an exception that no `except` expects.
pub fn shielded<T>(py: Python<'_>, work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_panic(work).map_err(|message| bug(py, &message))?
}

/// For what is allocated outside the algorithms, where a failure would end the process.
pub fn check_room(budget: &Budget, bytes: u64, activity: &str) -> Result<()> {
    let bytes = usize::try_from(bytes).unwrap_or(usize::MAX);
    budget.check_room(bytes).map_err(|stop| Error::stopped(stop, activity))
}

/// The value that `name` stands for, of those that an `option` can have.
pub fn choose<T: Copy>(
    py: Python<'_>,
    option: &str,
    name: &str,
    choices: &[(&str, T)],
) -> PyResult<T> {
    choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or_else(|| {
        let names = Vec::from_iter(choices.iter().map(|choice| format!("'{}'", choice.0)));
        bad_input(py, format_args!("{option} must be one of {}, not '{name}'", names.join(", ")))
    })
}

/// The value of an option that the libraries can parse, if it was given.
pub fn parse<T: std::str::FromStr<Err: fmt::Display>>(
    py: Python<'_>,
    name: Option<&str>,
) -> PyResult<Option<T>> {
    name.map(str::parse).transpose().map_err(|error| bad_input(py, error))
}

fn made_by<'py>(
    py: Python<'py>,
    maker: &str,
    arguments: impl pyo3::call::PyCallArgs<'py>,
) -> PyErr {
    let made = py.import("powerset._errors").and_then(|it| it.call_method1(maker, arguments));
    made.map_or_else(|error| error, PyErr::from_value)
}
