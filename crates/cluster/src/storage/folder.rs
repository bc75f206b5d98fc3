//! The folder in the spill directory that holds the files of one construction in one process.
//!
//! Its name says whose it is, and a lock that it is in use, so any number of runs can share a spill
//! directory. It counts as a checkpoint for as long as it has its `header` file.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::xxh3_64;

use crate::error::{Error, Result};
use crate::varint::{Cursor, Put};

const MAGIC: &[u8] = b"powerset checkpoint\n";
/// Raise it when the layout of any file changes.
const VERSION: u64 = 1;
const HEADER: &str = "header";
/// No less than the header takes, or any file beside its content.
pub(crate) const FILE_OVERHEAD: u64 = 64;

#[derive(Debug)]
pub(crate) struct Folder {
    path: PathBuf,
    /// Stands for the input and the options.
    fingerprint: u128,
    _lock: File,
}

/// The folders of process number `process` in a spill directory, each with its fingerprint.
pub(crate) fn list_folders(directory: &Path, process: usize) -> Result<Vec<(u128, PathBuf)>> {
    let entries = fs::read_dir(directory).map_err(|it| Error::io("read", directory, it))?;
    let parse = |path: PathBuf| {
        let mut parts = path.file_name()?.to_str()?.strip_prefix("powerset-")?.split('-');
        let fingerprint = parts.next().filter(|digits| digits.len() == 32)?;
        let fingerprint = u128::from_str_radix(fingerprint, 16).ok()?;
        (parts.next()?.parse() == Ok(process)).then_some((fingerprint, path))
    };
    let mut folders: Vec<_> = entries.filter_map(|entry| parse(entry.ok()?.path())).collect();
    folders.sort();
    Ok(folders)
}

impl Folder {
    /// Makes a folder that no other run uses.
    pub(crate) fn create(directory: &Path, fingerprint: u128, process: usize) -> Result<Self> {
        let mut copy = 0;
        loop {
            let path = directory.join(format!("powerset-{fingerprint:032x}-{process}-{copy}"));
            match fs::create_dir(&path) {
                Err(error) if error.kind() != io::ErrorKind::AlreadyExists => {
                    return Err(Error::io("create", &path, error));
                }
                Err(_) => {}
                Ok(()) => {
                    if let Some(folder) = Self::adopt(path, fingerprint)? {
                        return Ok(folder);
                    }
                }
            }
            copy += 1;
        }
    }

    /// Takes a folder that exists, unless a running process has it.
    pub(crate) fn adopt(path: PathBuf, fingerprint: u128) -> Result<Option<Self>> {
        let lock = match File::open(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            opened => opened.map_err(|error| Error::io("open", &path, error))?,
        };
        // Some network file systems have no locks; the run then goes without.
        let is_taken = matches!(lock.try_lock(), Err(TryLockError::WouldBlock));
        Ok((!is_taken).then_some(Self { path, fingerprint, _lock: lock }))
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn fingerprint(&self) -> u128 {
        self.fingerprint
    }

    pub(crate) fn is_checkpoint(&self) -> bool {
        self.path.join(HEADER).exists()
    }

    /// The number of workers whose files it holds, if it is a checkpoint.
    pub(crate) fn workers(&self) -> Result<Option<usize>> {
        let header = self.is_checkpoint().then(|| self.read(HEADER)).transpose()?;
        Ok(header.map(|header| Cursor(&header).index()))
    }

    /// Empties it, and makes it the checkpoint of a construction that has not begun.
    pub(crate) fn reset(&self, workers: usize) -> Result<()> {
        self.clear()?;
        let mut header = Vec::new();
        header.put(workers as u64);
        self.write(HEADER, &header, true)
    }

    pub(crate) fn remove(&self) -> Result<()> {
        self.clear()?;
        fs::remove_dir(&self.path).map_err(|error| Error::io("remove", &self.path, error))
    }

    pub(crate) fn file_names(&self) -> Result<Vec<String>> {
        let entries = fs::read_dir(&self.path).map_err(|it| Error::io("read", &self.path, it))?;
        Ok(entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok()).collect())
    }

    pub(crate) fn remove_file(&self, name: &str) -> Result<()> {
        let path = self.path.join(name);
        match fs::remove_file(&path) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                Err(Error::io("remove", &path, error))
            }
            _ => Ok(()),
        }
    }

    /// Writes a file that appears whole or not at all, with a version and a checksum.
    pub(crate) fn write(&self, name: &str, content: &[u8], sync: bool) -> Result<()> {
        let (draft, path) = (self.path.join(format!("{name}.draft")), self.path.join(name));
        let mut head = MAGIC.to_vec();
        head.put_fixed(VERSION, 8);
        head.put_fixed(self.checksum(content), 8);
        let write = || {
            let mut file = File::create(&draft)?;
            file.write_all(&head)?;
            file.write_all(content)?;
            if sync {
                file.sync_data()?;
            }
            fs::rename(&draft, &path)?;
            if sync { File::open(&self.path)?.sync_all() } else { Ok(()) }
        };
        write().map_err(|error| Error::io("write", &path, error))
    }

    /// The content of a file from [`write`](Self::write).
    pub(crate) fn read(&self, name: &str) -> Result<Vec<u8>> {
        let path = self.path.join(name);
        let bytes = fs::read(&path).map_err(|error| Error::io("read", &path, error))?;
        let Some(mut cursor) = bytes.strip_prefix(MAGIC).filter(|it| it.len() >= 16).map(Cursor)
        else {
            return Err(Error::damaged(&path, "does not begin as it should"));
        };
        let (version, checksum) = (cursor.fixed(8), cursor.fixed(8));
        if version != VERSION {
            return Err(Error::new(format!(
                "{} is a checkpoint of version {version}, and this program reads version \
                 {VERSION}; start again without resuming",
                path.display()
            )));
        }
        if checksum != self.checksum(cursor.0) {
            return Err(Error::damaged(&path, "fails its checksum"));
        }
        Ok(cursor.0.to_vec())
    }

    /// It covers the fingerprint, so a file of another construction fails it.
    fn checksum(&self, content: &[u8]) -> u64 {
        xxh3_64(content) ^ xxh3_64(&self.fingerprint.to_le_bytes())
    }

    /// The header goes first, so that a kill on the way leaves no half of a checkpoint.
    fn clear(&self) -> Result<()> {
        self.remove_file(HEADER)?;
        self.file_names()?.iter().try_for_each(|name| self.remove_file(name))
    }
}
