//! Finds the inputs of a batch.
//!
//! A path that cannot be listed or read still becomes an input, so that it fails as one file
//! among many and is in the report.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{self, Path, PathBuf};

use powerset_io::{AtomicFile, Format};
use walkdir::WalkDir;

use super::journal::BOOKKEEPING;
use super::listing::{ListedFile, Listing, Standing};
use super::settings::Batch;
use crate::error::{Error, Result};
use crate::job::JobInput;
use crate::paths::resolve;

/// Lists the inputs of `batch`, which uses up any stream that names some.
pub fn discover(batch: &mut Batch) -> Result<Listing> {
    let mut finder = Finder {
        listing: Listing::new(batch.pipeline.output_format),
        base: batch.base.as_deref(),
        out_dir: batch.out_dir.as_deref().map(resolve),
    };
    std::mem::take(&mut batch.inputs).iter().try_for_each(|path| finder.add(path))?;
    batch.lists.iter_mut().try_for_each(|list| finder.add_listed(list))?;
    finder.listing.complete(inspect);
    Ok(finder.listing)
}

struct Finder<'a> {
    listing: Listing,
    base: Option<&'a Path>,
    out_dir: Option<PathBuf>,
}

impl Finder<'_> {
    fn add_listed(&mut self, list: &mut JobInput) -> Result<()> {
        let name = list.name();
        let unreadable = |error| Error::io(format!("read {name}"), error);
        for line in BufReader::new(list.open().map_err(unreadable)?).split(b'\n') {
            let line = line.map_err(unreadable)?;
            let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line);
            let line = line.strip_suffix(b"\r").unwrap_or(line);
            // `find -print0` ends each path with a zero byte.
            let paths = line.split(|&byte| byte == 0).filter(|path| !path.trim_ascii().is_empty());
            paths.map(OsStr::from_bytes).try_for_each(|path| self.add(path.as_ref()))?;
        }
        Ok(())
    }

    fn add(&mut self, path: &Path) -> Result<()> {
        let mirror = self.base.map(|base| below(base, path)).transpose()?.unwrap_or_default();
        if path.is_dir() {
            self.add_folder(path, &mirror);
        } else {
            self.listing.add(path, mirror.parent().unwrap_or(&mirror), Standing::Certain);
        }
        Ok(())
    }

    fn add_folder(&mut self, root: &Path, mirror: &Path) {
        let Self { listing, out_dir, .. } = self;
        let mut add = |path: &Path, standing| {
            let subfolder = path.parent().and_then(|folder| folder.strip_prefix(root).ok());
            listing.add(path, &mirror.join(subfolder.unwrap_or(Path::new(""))), standing);
        };
        let entries = WalkDir::new(root).min_depth(1).follow_links(true).into_iter();
        for entry in entries.filter_entry(|entry| {
            let path = entry.path();
            match entry.file_type().is_dir() {
                true => !is_hidden(path) && Some(resolve(path)) != *out_dir,
                false => !is_bookkeeping(path),
            }
        }) {
            match entry {
                Ok(entry) if entry.file_type().is_dir() => {}
                Ok(entry) if entry.file_type().is_file() && !is_hidden(entry.path()) => {
                    add(entry.path(), standing_by_extension(entry.path()));
                }
                Ok(entry) => add(entry.path(), Standing::PassedOver),
                // What a link to its own ancestor leads to is being listed already.
                Err(error) if error.loop_ancestor().is_some() => {}
                Err(error) => match error.path().unwrap_or(root) {
                    path if path != root && is_hidden(path) => {}
                    path => add(path, Standing::Certain),
                },
            }
        }
    }
}

/// `path` relative to `base`, as they are written or else as they resolve.
fn below(base: &Path, path: &Path) -> Result<PathBuf> {
    let relative = |locate: fn(&Path) -> PathBuf| {
        let rest = locate(path).strip_prefix(locate(base)).ok()?.to_owned();
        (!rest.components().any(|part| part == path::Component::ParentDir)).then_some(rest)
    };
    let absolute = |path: &Path| path::absolute(path).unwrap_or_default();
    relative(absolute).or_else(|| relative(resolve)).ok_or_else(|| {
        Error::new(format!("{} is not inside {}", path.display(), base.display()))
            .with_hint("give {base} a folder that holds every input")
    })
}

fn inspect(path: &Path, file: &mut ListedFile) {
    if let Ok(metadata) = path.metadata() {
        (file.size, file.inode) = (metadata.len(), metadata.ino());
    }
    // A pipe has no size, and can be read only once.
    let claims_mona = Format::from_path(path) == Some(Format::Mona) && file.size > 0;
    if file.standing == Standing::Doubtful || claims_mona {
        let detected = powerset_io::detect_path(path);
        file.is_misnamed = claims_mona && !matches!(detected, Ok(Some(Format::Mona)));
        // A file that cannot be read may be an automaton, so it is not passed over in silence.
        if file.standing == Standing::Doubtful && matches!(detected, Ok(None)) {
            file.standing = Standing::PassedOver;
        }
    }
}

fn standing_by_extension(path: &Path) -> Standing {
    use Format::{Csv, Json, Markdown, Mona, Tsv};
    match Format::from_path(path).filter(|format| format.is_readable()) {
        None | Some(Csv | Json | Markdown | Mona | Tsv) => Standing::Doubtful,
        Some(_) => Standing::Certain,
    }
}

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_bytes().starts_with(b"."))
}

fn is_bookkeeping(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().as_bytes();
    name.starts_with(BOOKKEEPING.as_bytes()) || AtomicFile::is_temporary(path)
}
