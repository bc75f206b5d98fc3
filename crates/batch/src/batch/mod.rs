//! Many jobs in one process.
//!
//! A batch is listed ([`discover`], [`listing`]), checked ([`clashes`]) and cut down to its
//! [`shard`] before any work starts. Then [`schedule`] hands each file to the [`worker`], which runs
//! its job unless the [`journal`] shows it done. [`committer`] puts the outputs in place, and every
//! [`outcome`] goes to the caller and the [`report`].

mod clashes;
mod committer;
mod discover;
mod journal;
mod listing;
mod outcome;
mod report;
mod schedule;
mod settings;
mod shard;
mod stale;
mod summary;
mod worker;

use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::{fmt, fs};

use journal::Journal;
use listing::{Listing, Standing};
pub use outcome::{Outcome, Status};
use report::ReportFile;
pub use settings::Batch;
pub use shard::Shard;
pub use summary::Summary;
use worker::Worker;

use crate::error::{Error, Result};
use crate::pipeline::Pipeline;

/// A batch whose inputs are listed and checked, and which is ready to run.
#[must_use]
pub struct Plan {
    batch: Batch,
    listing: Listing,
    /// For the jobs that run out of memory, if they may go on on disk. The others never do.
    spilling: Option<Pipeline>,
}

impl Batch {
    /// Does every job, and calls `on_outcome` as each one ends. See [`Plan::run`].
    ///
    /// # Errors
    /// Those of [`plan`](Self::plan) and [`Plan::run`].
    pub fn run(self, on_outcome: impl FnMut(&Outcome) + Send) -> Result<Summary> {
        self.plan()?.run(on_outcome)
    }

    /// Lists the inputs and writes nothing, for a caller who wants to know their number first.
    ///
    /// # Errors
    /// If the format cannot be written, a list cannot be read, an input is outside the
    /// [base](Self::base), two inputs would share an output, or an output or the report would
    /// replace an input.
    pub fn plan(mut self) -> Result<Plan> {
        let _span = tracing::info_span!("list").entered();
        self.pipeline.output_format.map_or(Ok(()), |to| to.format().check_writable())?;
        let mut listing = discover::discover(&mut self)?;
        clashes::check(&mut listing, &self)?;
        if let Some(shard) = self.shard {
            shard.select(&mut listing.files, |file| file.size);
        }
        let spilling = self.take_spilling()?;
        Ok(Plan { batch: self, listing, spilling })
    }

    /// Splits off the pipeline that goes on on disk, if there is one.
    fn take_spilling(&mut self) -> Result<Option<Pipeline>> {
        #[cfg(feature = "cluster")]
        if let Some(setup) = self.pipeline.beyond_memory.take() {
            if setup.get_hosts().is_some() {
                return Err(Error::new(
                    "a batch spreads over machines by shards, and not by hosts",
                ));
            }
            let setup = setup.resume(self.resume).shares_spill_dir(true);
            return Ok(Some(self.pipeline.clone().beyond_memory(setup)));
        }
        Ok(None)
    }
}

impl Plan {
    /// The number of jobs. A file that proves to hold no automaton will have no outcome.
    pub fn job_count(&self) -> usize {
        self.listing.files.len()
    }

    /// Does every job, and calls `on_outcome` as each one ends: from any thread, one call at a time.
    ///
    /// A job that fails is an outcome like any other. One that runs out of memory while others are
    /// running, or whose forecast does not fit beside theirs, is first tried again at the end, alone.
    /// Only then does a job go on on disk.
    ///
    /// # Errors
    /// If the output folder or the report cannot be made, or the batch is cancelled. What was
    /// finished by then need not be done again by a batch that [resumes](Batch::resume).
    pub fn run(self, mut on_outcome: impl FnMut(&Outcome) + Send) -> Result<Summary> {
        let Self { batch, listing, spilling } = &self;
        let limits = &batch.pipeline.limits;
        let mut summary = Summary { passed_over: listing.passed_over.len(), ..Summary::default() };
        let journal = batch.out_dir.as_deref().map(|it| open_journal(it, batch)).transpose()?;
        if let Some(journal) = journal.as_ref().filter(|_| batch.resume) {
            summary.warnings = stale::clear(listing, journal.path(), batch.shard.is_some());
        }
        let mut report = batch.report.as_deref().map(ReportFile::create).transpose()?;
        let _held = limits.reserve_resident("listing the files")?;

        let conclude = Mutex::new(|index: usize, result: Result<_>| {
            let file = &listing.files[index];
            match &result {
                Err(failure) if failure.is_cancelled() => {}
                Err(it) if it.is_not_an_automaton() && file.standing == Standing::Doubtful => {
                    summary.passed_over += 1;
                }
                _ => {
                    let outcome = Outcome::new(listing.input(file), result);
                    on_outcome(&outcome);
                    report.iter_mut().for_each(|report| report.add(&outcome));
                    summary.add(&outcome);
                }
            }
        });
        let conclude =
            |index, result| conclude.lock().unwrap_or_else(PoisonError::into_inner)(index, result);
        let worker = Worker::new(batch, listing, journal.as_ref());
        let (worker, files) = (&worker, &listing.files);
        let spill =
            spilling.as_ref().map(|it| move |index: usize| worker.process(&files[index], Some(it)));
        committer::with_committer(journal.as_ref(), batch.sync, &conclude, |committer| {
            schedule::run(
                listing.files.len(),
                || limits.is_cancelled(),
                |index| worker.process(&listing.files[index], None),
                spill.as_ref().map(|spill| spill as _),
                |index, result| committer.submit(index, result),
            );
        })?;

        if limits.is_cancelled() {
            return Err(Error::cancelled("the batch was cancelled"));
        }
        summary.warnings.extend(journal.and_then(|journal| journal.warning()));
        summary.report_failure = report.and_then(|report| report.finish(batch.sync).err());
        Ok(summary)
    }
}

impl fmt::Debug for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Plan").field("job_count", &self.job_count()).finish_non_exhaustive()
    }
}

fn open_journal(folder: &Path, batch: &Batch) -> Result<Journal> {
    fs::create_dir_all(folder)
        .and_then(|()| Journal::open(folder, batch.shard, batch.resume))
        .map_err(|error| Error::io(format!("write to {}", folder.display()), error))
}
