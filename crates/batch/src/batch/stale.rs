//! Removes the temporary files that a killed run left in the output folder.

use std::fs;
use std::path::Path;

use powerset_io::AtomicFile;
use rayon::prelude::*;
use walkdir::WalkDir;

use super::listing::Listing;

/// Returns a warning for each file that would not go.
///
/// Where other shards may be writing, only this shard's files are known to be stale.
pub fn clear(listing: &Listing, journal: &Path, folder_is_shared: bool) -> Vec<String> {
    let mut warnings = Vec::new();
    let Some(out_dir) = journal.parent() else { return warnings };
    let is_ours = |temporary: &Path| {
        let is_for = |target: &Path| {
            temporary.parent() == target.parent() && AtomicFile::is_temporary_of(temporary, target)
        };
        is_for(journal)
            || listing.files.par_iter().any(|file| is_for(&out_dir.join(listing.output(file))))
    };
    for entry in WalkDir::new(out_dir).into_iter().flatten() {
        let path = entry.path();
        if AtomicFile::is_temporary(path)
            && (!folder_is_shared || is_ours(path))
            && let Err(error) = fs::remove_file(path)
        {
            warnings.push(format!("cannot remove {}: {error}", path.display()));
        }
    }
    warnings
}
