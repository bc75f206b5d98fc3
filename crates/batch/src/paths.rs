//! Tells when two paths lead to one file.

use std::path::{Component, Path, PathBuf};

/// The absolute path without links, `.` or `..`. Its last parts need not exist yet.
pub fn resolve(path: &Path) -> PathBuf {
    if let Ok(real) = path.canonicalize() {
        return real;
    }
    let mut parts = path.components();
    let Some(last) = parts.next_back() else { return std::env::current_dir().unwrap_or_default() };
    let mut folder = resolve(parts.as_path());
    match last {
        Component::ParentDir => _ = folder.pop(),
        Component::CurDir => {}
        _ => folder.push(last),
    }
    folder.canonicalize().unwrap_or(folder)
}

/// Whether a file written at `output` would take the place of `other`.
pub fn would_replace(output: &Path, other: &Path) -> bool {
    resolve(output) == resolve(other) && has_a_place(output)
}

/// Whether writing to `output` makes a file there. A device or a pipe only takes the bytes.
pub fn has_a_place(output: &Path) -> bool {
    output.metadata().map_or(true, |found| found.is_file())
}

/// Whether `path` names a file that the process was given open, as `/dev/stdout` does.
pub fn is_inherited(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|it| path.starts_with(it))
}

/// The folder that holds `path`, which is `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
