//! What a batch is asked to do: its inputs, its output folder and its bookkeeping.

use std::path::{Path, PathBuf};

use super::shard::Shard;
use crate::job::JobInput;
use crate::pipeline::Pipeline;

/// A job for each automaton in some files and folders.
///
/// The jobs share the current rayon pool, largest first. While some are waiting, each thread works
/// on its own; once none is, idle threads join those still running.
#[derive(Debug)]
#[must_use]
pub struct Batch {
    pub(super) pipeline: Pipeline,
    pub(super) inputs: Vec<PathBuf>,
    pub(super) lists: Vec<JobInput>,
    pub(super) base: Option<PathBuf>,
    pub(super) out_dir: Option<PathBuf>,
    write_outputs: bool,
    pub(super) report: Option<PathBuf>,
    pub(super) resume: bool,
    pub(super) shard: Option<Shard>,
    pub(super) sync: bool,
}

impl Batch {
    /// A batch without inputs yet, whose jobs follow `pipeline`.
    pub fn new(pipeline: Pipeline) -> Self {
        Self {
            pipeline,
            inputs: Vec::new(),
            lists: Vec::new(),
            base: None,
            out_dir: None,
            write_outputs: true,
            report: None,
            resume: false,
            shard: None,
            sync: false,
        }
    }

    /// Adds a file, or a folder to search for automata.
    pub fn input(mut self, path: impl Into<PathBuf>) -> Self {
        self.inputs.push(path.into());
        self
    }

    /// Adds the paths in a file or stream, each ended by a newline or a zero byte.
    pub fn inputs_from(mut self, list: impl Into<JobInput>) -> Self {
        self.lists.push(list.into());
        self
    }

    /// Mirrors every input from this folder down, so that single files keep their subfolders.
    /// Default: a file's output goes at the top, and a folder's tree is mirrored from the folder.
    pub fn base(mut self, folder: impl Into<PathBuf>) -> Self {
        self.base = Some(folder.into());
        self
    }

    /// Where the outputs and the journal go. Default: nothing is written.
    pub fn out_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.out_dir = Some(folder.into());
        self
    }

    /// With `false`, the output folder gets only the journal, which has the figures. Default: on.
    pub fn write_outputs(mut self, write: bool) -> Self {
        self.write_outputs = write;
        self
    }

    /// Starts this file afresh, and adds a [line of JSON](crate::Outcome::to_json) as each job ends.
    pub fn report(mut self, path: impl Into<PathBuf>) -> Self {
        self.report = Some(path.into());
        self
    }

    /// Skips the inputs whose output is up to date, and clears stale temporary files. Default: off.
    pub fn resume(mut self, resume: bool) -> Self {
        self.resume = resume;
        self
    }

    /// Does only this part of the inputs. Default: all.
    pub fn shard(mut self, shard: Shard) -> Self {
        self.shard = Some(shard);
        self
    }

    /// Makes each output and its line in the journal durable before the job is reported, so that a
    /// power cut loses neither. Default: only an output that replaces a file is synced.
    pub fn sync(mut self, sync: bool) -> Self {
        self.sync = sync;
        self
    }

    /// The folder that outputs are written to, if any are.
    pub(super) fn folder_for_outputs(&self) -> Option<&Path> {
        self.out_dir.as_deref().filter(|_| self.write_outputs)
    }
}
