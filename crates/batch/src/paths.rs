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

/// Whether a file written at `output` would take the place of `other`. A device has no place.
pub fn would_replace(output: &Path, other: &Path) -> bool {
    resolve(output) == resolve(other) && output.metadata().map_or(true, |found| found.is_file())
}

/// The folder that holds `path`, which is `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
