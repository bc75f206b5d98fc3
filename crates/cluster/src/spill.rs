//! The spill directory as one session sees it: the checkpoints that it found, and those it makes.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use powerset_convert::raw::KEY_VERSION;
use powerset_core::{Budget, Nfa};

use crate::error::{Error, Result};
use crate::fingerprint::fingerprint;
use crate::seed::Stores;
use crate::setup::Setup;
use crate::storage::{Disk, FILE_OVERHEAD, Folder, Store, list_folders};

#[derive(Debug)]
pub(crate) struct Spill {
    pub(crate) disk: Arc<Disk>,
    process: usize,
    resume: bool,
    /// All but the NFA that a checkpoint belongs to.
    options: Vec<u64>,
    /// Left by earlier runs on the session's NFAs, and not in use yet.
    found: Vec<Arc<Folder>>,
    in_use: Vec<Arc<Folder>>,
}

impl Spill {
    pub(crate) fn new(
        directory: &Path,
        setup: &Setup,
        complete: bool,
        budget: &Arc<Budget>,
    ) -> Result<Self> {
        fs::create_dir_all(directory).map_err(|error| Error::io("create", directory, error))?;
        let processes = setup.processes() as u64;
        Ok(Self {
            disk: Arc::new(Disk::new(directory, setup.max_disk, Arc::clone(budget))),
            process: setup.process(),
            resume: setup.resume,
            options: vec![KEY_VERSION.into(), complete.into(), setup.minimize.into(), processes],
            found: Vec::new(),
            in_use: Vec::new(),
        })
    }

    /// Takes the folders that earlier runs on `nfas` have left. Returns the number of workers of
    /// those to resume, or 0.
    pub(crate) fn find_checkpoints(&mut self, nfas: &[Nfa], expects_others: bool) -> Result<usize> {
        let folders = list_folders(self.disk.directory(), self.process)?;
        if folders.is_empty() {
            return Ok(0);
        }
        let mut wanted: Vec<u128> = nfas.iter().map(|nfa| self.fingerprint(nfa)).collect();
        let mut foreign = None;
        for (fingerprint, path) in folders {
            if let Some(section) = wanted.iter().position(|&it| it == fingerprint) {
                if let Some(folder) = Folder::adopt(path, fingerprint)? {
                    wanted.swap_remove(section);
                    self.found.push(Arc::new(folder));
                }
            } else if self.resume && !expects_others {
                let idle = Folder::adopt(path, fingerprint).ok().flatten();
                foreign =
                    idle.filter(Folder::is_checkpoint).map(|it| it.path().to_owned()).or(foreign);
            }
        }
        if let Some(path) = foreign.filter(|_| self.found.is_empty()) {
            return Err(Error::new(format!(
                "cannot resume: the checkpoint {} belongs to another input, other options or \
                 another number of processes",
                path.display()
            )));
        }
        let mut resumed = self.found.iter().filter(|_| self.resume);
        resumed.try_fold(0, |most, folder| Ok(most.max(folder.workers()?.unwrap_or(0))))
    }

    /// Whether there is a checkpoint to resume for `nfa`.
    pub(crate) fn can_resume(&self, nfa: &Nfa) -> bool {
        self.resume && self.position_of(nfa).is_some_and(|it| self.found[it].is_checkpoint())
    }

    /// The folder for `nfa`, and the stores of each of `threads` workers in it.
    pub(crate) fn open(&mut self, nfa: &Nfa, threads: usize) -> Result<(Arc<Folder>, Vec<Stores>)> {
        let folder = match self.position_of(nfa) {
            Some(position) => self.found.remove(position),
            None => Arc::new(Folder::create(
                self.disk.directory(),
                self.fingerprint(nfa),
                self.process,
            )?),
        };
        self.in_use.push(Arc::clone(&folder));
        if !self.resume || folder.workers()? != Some(threads) {
            folder.reset(threads)?;
        }
        self.disk.grow(FILE_OVERHEAD)?;
        let stores = |worker| {
            let [lasting, scratch] = ["states", "scratch"].map(|kind| {
                let path = folder.path().join(format!("worker-{worker}.{kind}"));
                Store::in_file(path, Arc::clone(&self.disk))
            });
            let stores = Stores { lasting: lasting?, scratch: scratch? };
            stores.scratch.trim().map(|()| stores)
        };
        let stores = (self.process * threads..(self.process + 1) * threads).map(stores);
        let stores = stores.collect::<Result<_>>()?;
        Ok((folder, stores))
    }

    /// The folder of the latest construction, if that could be resumed.
    pub(crate) fn checkpoint(&self) -> Option<&Path> {
        self.in_use.last().filter(|folder| folder.is_checkpoint()).map(|folder| folder.path())
    }

    /// Frees the space that a failed run would not need to resume.
    pub(crate) fn remove_scratch(&self) {
        for folder in &self.in_use {
            let names = folder.file_names().unwrap_or_default().into_iter();
            let useless =
                names.filter(|name| name.ends_with(".scratch") || name.ends_with(".draft"));
            // The failure that led here is the one to report.
            useless.for_each(|name| _ = folder.remove_file(&name));
        }
    }

    pub(crate) fn remove_all(&self) -> Result<()> {
        self.found.iter().chain(&self.in_use).try_for_each(|folder| folder.remove())
    }

    fn position_of(&self, nfa: &Nfa) -> Option<usize> {
        let fingerprint = (!self.found.is_empty()).then(|| self.fingerprint(nfa))?;
        self.found.iter().position(|folder| folder.fingerprint() == fingerprint)
    }

    fn fingerprint(&self, nfa: &Nfa) -> u128 {
        fingerprint(std::slice::from_ref(nfa), &self.options)
    }
}
