//! The report: one line of JSON for each input, written as that input ends.

use std::fs::{File, TryLockError};
use std::io::{self, Write};
use std::os::fd::IntoRawFd;
use std::path::{Path, PathBuf};

use super::outcome::Outcome;
use crate::error::{Error, Kind, Result};
use crate::paths::is_inherited;

pub struct ReportFile {
    file: File,
    path: PathBuf,
    /// The write that failed. The jobs go on without the report.
    written: io::Result<()>,
    /// The bytes of its whole lines, if the file is the report's alone.
    length: Option<u64>,
}

impl ReportFile {
    pub fn create(path: &Path) -> Result<Self> {
        let failed = |error| unwritable(path, error);
        let file = File::options().append(true).create(true).open(path).map_err(failed)?;
        let is_ours = file.metadata().map_err(failed)?.is_file() && !is_inherited(path);
        if is_ours {
            // Some network file systems have no locks, which is no reason to stop.
            if let Err(TryLockError::WouldBlock) = file.try_lock() {
                return Err(Error::new("another batch is writing this report")
                    .about(path.display())
                    .with_hint("give each shard its own {report}, and join them with `cat`"));
            }
            file.set_len(0).map_err(failed)?;
        }
        Ok(Self { file, path: path.to_owned(), written: Ok(()), length: is_ours.then_some(0) })
    }

    pub fn add(&mut self, outcome: &Outcome) {
        if self.written.is_err() {
            return;
        }
        let line = outcome.to_json() + "\n";
        self.written = self.file.write_all(line.as_bytes());
        match (&self.written, &mut self.length) {
            (Ok(()), Some(length)) => *length += line.len() as u64,
            // What is there should still parse.
            (Err(_), Some(length)) => _ = self.file.set_len(*length),
            (_, None) => {}
        }
    }

    /// Fails if a line is missing.
    pub fn finish(self, sync: bool) -> Result<()> {
        let Self { file, path, written, length } = self;
        let must_sync = sync && length.is_some();
        let synced = written.and_then(|()| if must_sync { file.sync_data() } else { Ok(()) });
        synced.and_then(|()| close(file)).map_err(|error| unwritable(&path, error))
    }
}

#[expect(unsafe_code, reason = "dropping a `File` ignores what `close` reports")]
fn close(file: File) -> io::Result<()> {
    // SAFETY: the descriptor was ours, and nothing uses it again.
    if unsafe { libc::close(file.into_raw_fd()) } == 0 {
        Ok(())
    } else {
        Err(io::Error::last_os_error())
    }
}

/// Even a closed pipe is a failure here, since its reader cannot know how the batch ended.
fn unwritable(path: &Path, error: io::Error) -> Error {
    Error::io(format!("write the report {}", path.display()), error).of_kind(Kind::Other)
}
