//! The totals of a batch, and whether it succeeded as a whole.

use super::outcome::{Outcome, Status};
use crate::error::{Error, Kind, Result};

/// The totals of a batch that ran to its end. [`check`](Self::check) tells whether all went well.
#[derive(Clone, Debug, Default)]
pub struct Summary {
    /// By [`Status`].
    pub(super) counts: [usize; 4],
    pub(super) passed_over: usize,
    pub(super) warnings: Vec<String>,
    /// The kind of failure that stands for them all.
    pub(super) worst: Option<Kind>,
    pub(super) report_failure: Option<Error>,
}

impl Summary {
    /// How many jobs ended this way.
    pub fn count(&self, status: Status) -> usize {
        self.counts[status as usize]
    }

    /// How many files in the folders hold no automaton.
    pub fn passed_over(&self) -> usize {
        self.passed_over
    }

    /// Trouble with the journal or with stale files, which harmed no output.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Tells whether every job has its result, and its line in the report.
    ///
    /// # Errors
    /// If not. The error has a [limit](Error::limit) if nothing but limits stood in the way.
    pub fn check(&self) -> Result<()> {
        self.report_failure.clone().map_or(Ok(()), Err)?;
        let Some(kind) = self.worst else { return Ok(()) };
        let failed = self.count(Status::Limit) + self.count(Status::Error);
        let total: usize = self.counts.iter().sum();
        let files = if total == 1 { "file" } else { "files" };
        let failure = Error::new(format!("no DFA for {failed} of {total} {files}"));
        Err(failure.of_kind(kind).with_hint("{resume} tries again with only those"))
    }

    pub(super) fn add(&mut self, outcome: &Outcome) {
        self.counts[outcome.status() as usize] += 1;
        match outcome.error().map(Error::kind) {
            Some(limit @ Kind::Limit(_)) => _ = self.worst.get_or_insert(limit),
            Some(_) => self.worst = Some(Kind::Other),
            None => {}
        }
    }
}
