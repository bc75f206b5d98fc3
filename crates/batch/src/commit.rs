//! The one way in which outputs reach their places.
//!
//! Before any work, [`check`] finds outputs that cannot be written, or would replace an input or
//! each other. A [`Commit`] then has each one written under a temporary name and closed. Only when
//! all are whole does it replace anything, so a failure leaves the earlier results as they were.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use powerset_io::AtomicFile;

use crate::error::{Error, Result};
use crate::paths::{folder_of, has_a_place, resolve};

/// Where bytes go.
pub enum Outlet {
    File(PathBuf),
    /// A file whose folders are made if they are missing.
    Mirrored(PathBuf),
    Stream(String, Box<dyn Write + Send>),
}

/// Outputs that are written and closed, and not yet visible. Dropping it leaves nothing behind.
#[derive(Default)]
pub struct Commit {
    files: Vec<(PathBuf, AtomicFile)>,
    /// Removed, in order, just before the new files appear.
    obsolete: Vec<PathBuf>,
    /// The reader of a stream has seen enough, which is no reason to lose the files.
    closed_pipe: Option<Error>,
    checkpoint: Option<Box<Checkpoint>>,
}

/// Is told whether the outputs are on the disk, to remove the checkpoint or else point to it.
type Checkpoint = dyn FnOnce(Result<()>) -> Result<()> + Send;

/// Fails unless all `outputs` can be written, and differ from each other and from `inputs`.
pub fn check(outputs: &[&Path], inputs: &[PathBuf]) -> Result<()> {
    if outputs.is_empty() {
        return Ok(());
    }
    let inputs: HashSet<_> = inputs.iter().map(|path| resolve(path)).collect();
    let mut taken = HashSet::new();
    for &path in outputs {
        let refuse = |why| {
            Err(Error::new(why)
                .about(path.display())
                .with_hint("give each output a file of its own"))
        };
        if has_a_place(path) && inputs.contains(&resolve(path)) {
            return refuse("is the input, which this would replace");
        }
        if has_a_place(path) && !taken.insert(resolve(path)) {
            return refuse("this would replace another output");
        }
        fs::metadata(folder_of(path)).map_err(|error| {
            Error::io(format!("write {}", path.display()), error)
                .with_hint("create its folder first")
        })?;
        AtomicFile::check(path)?;
    }
    Ok(())
}

impl Commit {
    /// Has `write` fill one more output. Files appear in the order in which they were added.
    pub fn add(
        &mut self,
        outlet: Outlet,
        write: impl FnOnce(&mut dyn Write) -> Result<()>,
    ) -> Result<()> {
        let written = match outlet {
            Outlet::File(path) => self.add_file(AtomicFile::create(&path)?, path, write),
            Outlet::Mirrored(path) => self.add_file(create_with_folders(&path)?, path, write),
            Outlet::Stream(name, mut stream) => write(&mut stream).and_then(|()| {
                stream.flush().map_err(|error| Error::io(format!("write {name}"), error))
            }),
        };
        match written {
            Err(failure) if failure.is_closed_pipe() => self.closed_pipe = Some(failure),
            written => written?,
        }
        Ok(())
    }

    pub fn add_bytes(&mut self, outlet: Outlet, bytes: &[u8]) -> Result<()> {
        let action = format!("write {}", outlet.name());
        self.add(outlet, |out| out.write_all(bytes).map_err(|error| Error::io(action, error)))
    }

    pub fn remove(&mut self, obsolete: PathBuf) {
        self.obsolete.push(obsolete);
    }

    /// Makes the outputs durable, and only then calls `checkpoint`.
    #[cfg(feature = "cluster")]
    pub fn outlast(&mut self, checkpoint: impl FnOnce(Result<()>) -> Result<()> + Send + 'static) {
        self.checkpoint = Some(Box::new(checkpoint));
    }

    pub fn has_checkpoint(&self) -> bool {
        self.checkpoint.is_some()
    }

    /// The size and times that the first file will have.
    pub fn metadata(&self) -> io::Result<Option<fs::Metadata>> {
        self.files.first().map(|(_, file)| file.metadata()).transpose()
    }

    /// Whether [`finish`](Self::finish) would wait for the disk.
    pub fn needs_sync(&self) -> bool {
        self.files.iter().any(|(_, file)| self.has_checkpoint() || file.needs_sync())
    }

    /// Puts on the disk `all` files, or those for which something else is about to be given up.
    pub fn sync(&mut self, all: bool) -> Result<()> {
        let all = all || self.has_checkpoint() || !self.obsolete.is_empty();
        let mut files = self.files.iter_mut().filter(|(_, file)| all || file.needs_sync());
        Ok(files.try_for_each(|(_, file)| file.sync())?)
    }

    /// Puts every file in place.
    pub fn finish(self) -> Result<()> {
        self.finish_if(Ok(()))
    }

    /// The same, unless the work that `went` into them has failed.
    pub fn finish_if(mut self, went: Result<()>) -> Result<()> {
        let replaced = went.and_then(|()| self.replace());
        match self.checkpoint {
            Some(checkpoint) => checkpoint(replaced)?,
            None => replaced?,
        }
        self.closed_pipe.map_or(Ok(()), Err)
    }

    fn add_file(
        &mut self,
        mut file: AtomicFile,
        path: PathBuf,
        write: impl FnOnce(&mut dyn Write) -> Result<()>,
    ) -> Result<()> {
        write(&mut file)?;
        file.close()?;
        self.files.push((path, file));
        Ok(())
    }

    fn replace(&mut self) -> Result<()> {
        self.sync(false)?;
        for path in self.obsolete.iter().filter(|path| path.exists()) {
            fs::remove_file(path)
                .map_err(|it| Error::io(format!("remove {}", path.display()), it))?;
        }
        let (paths, files): (Vec<_>, Vec<_>) = self.files.drain(..).unzip();
        files.into_iter().try_for_each(AtomicFile::commit)?;
        let durable = paths.iter().filter(|path| self.has_checkpoint() && has_a_place(path));
        SyncedFolders::default().sync_those_of(durable.map(PathBuf::as_path))
    }
}

impl Outlet {
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::File(path) | Self::Mirrored(path) => Some(path),
            Self::Stream(..) => None,
        }
    }

    /// What messages call it.
    pub fn name(&self) -> String {
        match self {
            Self::File(path) | Self::Mirrored(path) => path.display().to_string(),
            Self::Stream(name, _) => name.clone(),
        }
    }
}

impl std::fmt::Debug for Outlet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?}", self.name())
    }
}

fn create_with_folders(path: &Path) -> Result<AtomicFile> {
    match (AtomicFile::create(path), path.parent()) {
        (Err(error), Some(folder)) if error.io_error_kind() == Some(io::ErrorKind::NotFound) => {
            create_folder(folder)?;
            Ok(AtomicFile::create(path)?)
        }
        (created, _) => Ok(created?),
    }
}

pub fn create_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(|it| Error::io(format!("create {}", folder.display()), it))
}

/// The folders whose own names are known to be on the disk.
#[derive(Default)]
pub struct SyncedFolders(HashSet<PathBuf>);

impl SyncedFolders {
    /// Makes the names of `files` durable, and those of the folders above them, which may be new.
    pub fn sync_those_of<'a>(&mut self, files: impl Iterator<Item = &'a Path>) -> Result<()> {
        let folders: HashSet<_> =
            files.filter_map(|file| resolve(file).parent().map(Path::to_owned)).collect();
        for folder in &folders {
            let failed = |error| Error::io(format!("sync {}", folder.display()), error);
            sync_folder(folder).map_err(failed)?;
            let unknown = folder.ancestors().take_while(|&it| self.0.insert(it.to_owned()));
            // Far enough up, the folders are not ours to open, and were not made by us.
            let _ = unknown.filter_map(Path::parent).try_for_each(sync_folder);
        }
        Ok(())
    }
}

fn sync_folder(folder: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, Unsupported};
    match File::open(folder)?.sync_all() {
        // Some network file systems cannot sync a folder.
        Err(error) if matches!(error.kind(), InvalidInput | Unsupported) => Ok(()),
        synced => synced,
    }
}
