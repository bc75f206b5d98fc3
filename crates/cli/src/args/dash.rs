//! `-` in the place of a path, which stands for standard input or standard output.

use std::io;
use std::path::Path;

use powerset_batch::JobInput;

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
