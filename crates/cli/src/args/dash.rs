//! `-` in the place of a path, which stands for standard input or standard output.

use std::io::{self, IsTerminal};
use std::path::Path;

use powerset_batch::{JobInput, JobOutput};

use crate::terminal::Inert;

pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call an input.
pub fn name_of(path: &Path) -> String {
    if is_dash(path) { "standard input".to_owned() } else { path.display().to_string() }
}

/// What a path argument asks to be read.
pub fn job_input(path: &Path) -> JobInput {
    if is_dash(path) { JobInput::stream(name_of(path), io::stdin()) } else { path.into() }
}

/// Where a path argument asks to write. Only a terminal gets control characters as escapes.
pub fn job_output(path: Option<&Path>) -> JobOutput {
    const NAME: &str = "standard output";
    match path.filter(|path| !is_dash(path)) {
        Some(path) => path.into(),
        None if io::stdout().is_terminal() => JobOutput::stream(NAME, Inert(io::stdout())),
        None => JobOutput::stream(NAME, io::stdout()),
    }
}
