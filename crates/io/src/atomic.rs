//! Files that appear whole or not at all.
//!
//! The bytes go to a temporary file beside the target, which is then renamed over it. A file that
//! replaces another is synced first: a disk may store the rename before the bytes, and a power cut
//! in between would lose both versions. A new file is not, as that costs more than converting a
//! small automaton.

use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::fs::{self, File, OpenOptions};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock};

use crate::Error;
use crate::reserve::SpaceAhead;

const SUFFIX: &str = ".powerset-tmp";
/// Leaves room in a file name of 255 bytes for what a temporary file adds.
const MAX_STEM: usize = 200;
const MAX_LINKS: usize = 40;

/// Held for reading while a temporary file is made, so that none escapes being abandoned.
static IS_ABANDONED: RwLock<bool> = RwLock::new(false);
/// The temporary files of this process.
static LIVE: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

fn live() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    LIVE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// An unbuffered file that takes its place only on [`commit`](Self::commit). Dropped without that,
/// it leaves nothing behind, and a file that was there stays as it was.
///
/// A symbolic link is followed, and a replaced file keeps its permissions. What cannot be replaced,
/// such as `/dev/stdout`, `/dev/null` or a named pipe, is written directly.
///
/// ```
/// use std::io::Write;
///
/// # let folder = tempfile::tempdir()?;
/// let path = folder.path().join("report.txt");
/// let mut file = powerset_io::AtomicFile::create(&path)?;
/// writeln!(file, "done")?;
/// assert!(!path.exists());
/// file.commit()?;
/// assert!(path.exists());
/// # Ok::<(), powerset_io::Error>(())
/// ```
#[derive(Debug)]
pub struct AtomicFile {
    /// Until it is closed.
    file: Option<File>,
    target: PathBuf,
    temporary: Option<PathBuf>,
    /// Whether a file was at the target.
    replaces: bool,
    /// Whether all that has been written is on the disk.
    is_synced: bool,
    space: SpaceAhead,
}

impl AtomicFile {
    /// Starts a file that will be at `path`.
    ///
    /// # Errors
    /// If the folder is missing or cannot be written, or `path` is a folder or a read-only file.
    pub fn create(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::open(path).map_err(|error| Error::from(error).in_file(path.display()))
    }

    /// Tells whether [`create`](Self::create) would succeed, and leaves nothing behind. Pipes and
    /// devices pass untried, since opening one can block, or end its reader.
    ///
    /// # Errors
    /// Those of `create`.
    pub fn check(path: impl AsRef<Path>) -> Result<(), Error> {
        let is_special = fs::metadata(&path).is_ok_and(|it| !it.is_file() && !it.is_dir());
        if is_special { Ok(()) } else { Self::create(path).map(drop) }
    }

    /// The size and times of what has been written, which [`commit`](Self::commit) keeps.
    ///
    /// # Errors
    /// If the operating system does not tell.
    pub fn metadata(&self) -> io::Result<fs::Metadata> {
        match &self.file {
            Some(file) => file.metadata(),
            None => fs::metadata(self.temporary.as_ref().unwrap_or(&self.target)),
        }
    }

    /// Whether it will replace a file, and has yet to be [synced](Self::sync) for that.
    pub fn needs_sync(&self) -> bool {
        self.replaces && !self.is_synced
    }

    /// Ends writing and frees the file's descriptor. It can still be synced and committed.
    ///
    /// # Errors
    /// If some bytes were lost. NFS and quotas may tell that only now.
    pub fn close(&mut self) -> Result<(), Error> {
        let flushed = self.flush();
        flushed.and(self.file.take().map_or(Ok(()), close)).map_err(|error| self.failure(error))
    }

    /// Waits until what has been written is on the disk. [`commit`](Self::commit) does that itself
    /// where it replaces a file.
    ///
    /// # Errors
    /// If the disk does not take it.
    pub fn sync(&mut self) -> Result<(), Error> {
        use io::ErrorKind::{InvalidInput, Unsupported};
        let synced = match (&self.file, &self.temporary) {
            (Some(file), _) => file.sync_all(),
            (None, Some(path)) => {
                let reopened =
                    OpenOptions::new().write(true).open(path).or_else(|_| File::open(path));
                reopened.and_then(|file| file.sync_all())
            }
            (None, None) => Ok(()),
        };
        match synced {
            // Pipes, devices and some file systems have nothing to sync.
            Err(error) if !matches!(error.kind(), InvalidInput | Unsupported) => {
                return Err(self.failure(error));
            }
            _ => self.is_synced = true,
        }
        Ok(())
    }

    /// Puts the file in place. If it replaces another, even a power cut leaves one of the two whole.
    ///
    /// # Errors
    /// If it cannot be closed, synced or renamed.
    pub fn commit(mut self) -> Result<(), Error> {
        self.close()?;
        if self.needs_sync() {
            self.sync()?;
        }
        let Some(temporary) = &self.temporary else { return Ok(()) };
        fs::rename(temporary, &self.target).map_err(|error| self.failure(error))?;
        live().remove(temporary);
        self.temporary = None;
        Ok(())
    }

    /// Removes every uncommitted file of this process, and makes later ones fail. Call it from an
    /// ordinary thread just before exiting on Ctrl-C.
    pub fn abandon_all() {
        *IS_ABANDONED.write().unwrap_or_else(PoisonError::into_inner) = true;
        for temporary in live().iter() {
            // Nothing more can be done for a file that will not go.
            let _ = fs::remove_file(temporary);
        }
    }

    /// Whether `path` is named as a temporary file is. One that outlives its process is stale.
    pub fn is_temporary(path: impl AsRef<Path>) -> bool {
        temporary_stem(path.as_ref()).is_some()
    }

    /// Whether `path` is named as a temporary file for `target` is, in whatever folder.
    pub fn is_temporary_of(path: impl AsRef<Path>, target: impl AsRef<Path>) -> bool {
        let name = target.as_ref().file_name().unwrap_or_default();
        temporary_stem(path.as_ref()) == Some(&stem(name))
    }

    fn failure(&self, error: io::Error) -> Error {
        Error::from(error).in_file(self.target.display())
    }

    fn open(path: &Path) -> io::Result<Self> {
        // Otherwise `out/` would make a temporary file beside `out`, and fail only at the end.
        if path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        let (target, existing) = follow_links(path)?;
        if let Some(existing) = &existing {
            // Also fails for a folder or a read-only file, as a shell's `>` would.
            let file = OpenOptions::new().append(true).open(&target)?;
            if !existing.is_file() {
                return Ok(Self {
                    file: Some(file),
                    target,
                    temporary: None,
                    replaces: false,
                    is_synced: false,
                    space: SpaceAhead::default(),
                });
            }
        }
        let name = target.file_name().ok_or(io::ErrorKind::InvalidFilename)?;
        // Random, because processes on several machines may share the folder.
        let tag = RandomState::new().hash_one(name);
        let name = OsString::from(format!(".{}.{tag:016x}{SUFFIX}", stem(name)));
        let temporary = target.with_file_name(name);

        let is_abandoned = IS_ABANDONED.read().unwrap_or_else(PoisonError::into_inner);
        if *is_abandoned {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let file = File::create_new(&temporary)?;
        live().insert(temporary.clone());
        drop(is_abandoned);

        let atomic = Self {
            file: Some(file),
            target,
            temporary: Some(temporary),
            replaces: existing.is_some(),
            is_synced: false,
            space: SpaceAhead::default(),
        };
        if let Some((file, existing)) = atomic.file.as_ref().zip(existing) {
            file.set_permissions(existing.permissions())?;
        }
        Ok(atomic)
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut file = self.file.as_ref().ok_or_else(|| io::Error::other("the file is closed"))?;
        self.is_synced = false;
        match self.temporary {
            Some(_) => self.space.write(file, bytes),
            None => file.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.as_ref().map_or(Ok(()), |file| self.space.release(file))
    }
}

impl Drop for AtomicFile {
    fn drop(&mut self) {
        if let Some(temporary) = &self.temporary {
            let _ = fs::remove_file(temporary);
            live().remove(temporary);
        }
    }
}

#[cfg(unix)]
#[expect(unsafe_code, reason = "dropping a `File` ignores what `close` reports")]
fn close(file: File) -> io::Result<()> {
    // SAFETY: the descriptor was ours, and nothing uses it again.
    match unsafe { libc::close(std::os::fd::IntoRawFd::into_raw_fd(file)) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

#[cfg(not(unix))]
fn close(_: File) -> io::Result<()> {
    Ok(())
}

/// Where `path` leads, and what is there already.
fn follow_links(path: &Path) -> io::Result<(PathBuf, Option<fs::Metadata>)> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        match fs::symlink_metadata(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok((path, None)),
            Ok(link) if link.is_symlink() && !is_descriptor(&path) => {
                path = path.with_file_name(fs::read_link(&path)?);
            }
            found => return Ok((path, Some(found?))),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// Whether a link stands for an open file, as `/dev/stdout` does. Its owner expects the bytes in
/// that very file, not in a new one of the same name.
fn is_descriptor(link: &Path) -> bool {
    let folder = link.parent().and_then(|folder| folder.canonicalize().ok());
    folder.is_some_and(|folder| folder.starts_with("/proc") && folder.ends_with("fd"))
}

fn stem(name: &OsStr) -> String {
    let name = name.to_string_lossy();
    name[..name.floor_char_boundary(MAX_STEM)].to_owned()
}

fn temporary_stem(path: &Path) -> Option<&str> {
    let name = path.file_name()?.to_str()?.strip_prefix('.')?.strip_suffix(SUFFIX)?;
    Some(name.rsplit_once('.')?.0)
}
