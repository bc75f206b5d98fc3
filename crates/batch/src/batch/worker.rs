//! Runs the job for one file of a batch, unless the journal shows that its output is up to date.

use std::fs::{self, File, Metadata};
use std::hash::{Hash, Hasher};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use xxhash_rust::xxh3::Xxh3Default;

use super::committer::Pending;
use super::journal::{Journal, key_of};
use super::listing::{ListedFile, Listing};
use super::outcome::Done;
use super::settings::Batch;
use crate::commit::{Commit, Outlet};
use crate::error::Result;
use crate::figures::Figures;
use crate::job::{Job, JobOutput, Warnings};
use crate::memory;
use crate::pipeline::Pipeline;

/// A file that is done sooner cannot have taken much memory.
const BRIEF: Duration = Duration::from_millis(2);

pub struct Worker<'a> {
    batch: &'a Batch,
    /// The batch's pipeline, for jobs that share the memory by their forecasts.
    sharing: Pipeline,
    listing: &'a Listing,
    journal: Option<&'a Journal>,
    /// A hash of everything but the input that decides an output's bytes.
    fingerprint: u64,
    /// The process's peak memory when it was last asked for, which costs more than a tiny file.
    peak_memory: AtomicU64,
}

impl<'a> Worker<'a> {
    pub fn new(batch: &'a Batch, listing: &'a Listing, journal: Option<&'a Journal>) -> Self {
        let fingerprint = batch.pipeline.fingerprint(batch.folder_for_outputs().is_some());
        let sharing = batch.pipeline.clone().limits(batch.pipeline.limits.clone().with_bookings());
        Self { batch, sharing, listing, journal, fingerprint, peak_memory: memory::peak().into() }
    }

    /// A job that has the process to itself may get a `spilling` pipeline in place of the batch's.
    pub fn process(&self, file: &ListedFile, spilling: Option<&Pipeline>) -> Result<Pending> {
        let started = Instant::now();
        let (input, mirrored) = (self.listing.input(file), self.listing.output(file));
        let _span = tracing::info_span!("file", path = ?input).entered();
        let out_dir = self.batch.folder_for_outputs();
        let key = key_of(if out_dir.is_some() { &mirrored } else { &input });
        let output = out_dir.map(|folder| folder.join(mirrored));
        // Taken before the input is parsed, so that a change in between is seen next time.
        let digest = self.journal.and_then(|_| digest(&input));
        let stamp = |written: Option<Metadata>| Some(self.stamp(key, digest?, written));

        if let Some(figures) = self.recall(output.as_deref(), stamp) {
            let done = Done { output, figures, warnings: Warnings::default(), skipped: true };
            return Ok(Pending { done, commit: Commit::default(), key, stamp: None });
        }
        let job = Job::new(input).one_of_many();
        let job = output
            .clone()
            .map(Outlet::Mirrored)
            .map(JobOutput::to)
            .into_iter()
            .fold(job, Job::output);
        // A pipe has no size. It cannot be read again, so its job must not make way.
        let pipeline = if file.size > 0 { &self.sharing } else { &self.batch.pipeline };
        let pipeline = spilling.unwrap_or(pipeline);
        let drafted = job.draft(pipeline).map(|(finished, commit)| {
            (finished.figures_without_memory(), finished.warnings, commit)
        });
        if started.elapsed() > BRIEF {
            self.peak_memory.fetch_max(memory::peak(), Relaxed);
            // The budget has the job's memory back, so the system must too.
            self.batch.pipeline.limits.resident_in_use();
        }
        let (figures, warnings, commit) = drafted?;
        let figures = Figures { peak_memory_bytes: self.peak_memory.load(Relaxed), ..figures };
        let stamp = stamp(commit.metadata().map_err(powerset_io::Error::from)?);
        Ok(Pending { done: Done { output, figures, warnings, skipped: false }, commit, key, stamp })
    }

    /// The figures of the run that made `output` as it is now.
    fn recall(
        &self,
        output: Option<&Path>,
        stamp: impl Fn(Option<Metadata>) -> Option<u64>,
    ) -> Option<Figures> {
        let journal = self.journal.filter(|journal| journal.has_past())?;
        journal.recall(stamp(output.map(fs::metadata).transpose().ok()?)?)
    }

    /// Stands for one input becoming one output file under these options.
    fn stamp(&self, key: u64, digest: u64, written: Option<Metadata>) -> u64 {
        let written = written.map(|file| (file.len(), file.mtime(), file.mtime_nsec()));
        let mut hasher = Xxh3Default::new();
        (self.fingerprint, key, digest, written).hash(&mut hasher);
        hasher.finish()
    }
}

/// A hash of a file's bytes. A pipe has none, as it can be read only once.
fn digest(path: &Path) -> Option<u64> {
    let mut hasher = Xxh3Default::new();
    path.is_file().then_some(())?;
    io::copy(&mut File::open(path).ok()?, &mut hasher).ok()?;
    Some(hasher.digest())
}
