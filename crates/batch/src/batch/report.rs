//! The report: one line of JSON for each input, written as that input ends.

use std::fs::{File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::outcome::Outcome;
use crate::error::{Error, Result};

pub struct ReportFile {
    file: File,
    path: PathBuf,
    /// The bytes of its whole lines; or else the write that failed. The jobs go on without it.
    length: io::Result<u64>,
}

impl ReportFile {
    pub fn create(path: &Path) -> Result<Self> {
        let failed = |error| unwritable(path, &error);
        let file = File::options().append(true).create(true).open(path).map_err(failed)?;
        if file.metadata().map_err(failed)?.is_file() {
            // Some network file systems have no locks, which is no reason to stop.
            if let Err(TryLockError::WouldBlock) = file.try_lock() {
                return Err(Error::new("another batch is writing this report")
                    .about(path.display())
                    .with_hint("give each shard its own --report, and join them with `cat`"));
            }
            file.set_len(0).map_err(failed)?;
        }
        Ok(Self { file, path: path.to_owned(), length: Ok(0) })
    }

    pub fn add(&mut self, outcome: &Outcome) {
        let Ok(length) = self.length else { return };
        let line = outcome.to_json() + "\n";
        self.length = self.file.write_all(line.as_bytes()).map(|()| length + line.len() as u64);
        if self.length.is_err() {
            // What is there should still parse.
            let _ = self.file.set_len(length);
        }
    }

    /// Fails if a line is missing.
    pub fn finish(self, sync: bool) -> Result<()> {
        let Self { file, path, length } = self;
        let must_sync = sync && file.metadata().is_ok_and(|found| found.is_file());
        let finished = length.and_then(|_| if must_sync { file.sync_data() } else { Ok(()) });
        finished.map_err(|error| unwritable(&path, &error))
    }
}

fn unwritable(path: &Path, error: &io::Error) -> Error {
    Error::io(format!("write the report {}", path.display()), error)
}
