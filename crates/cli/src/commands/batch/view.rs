//! What a person sees of a batch: a progress bar, the failures, the totals and the slowest files.
//!
//! A terminal gets the failures together at the end. A log gets each at once, as the run may be
//! killed.

use std::path::{Path, PathBuf};
use std::time::Instant;

use powerset_batch::{Figures, Outcome, Status, Summary};

use crate::failure::Failure;
use crate::terminal::progress::{self, Bar};
use crate::terminal::{count, error, note, warn};

/// Beyond these, failures are left to the report if there is one.
const SHOWN_FAILURES: usize = 10;
const SHOWN_SLOWEST: usize = 5;

pub struct BatchView {
    started: Instant,
    bar: Bar,
    failures: Vec<Failure>,
    /// Seconds, DFA states and path, slowest first.
    slowest: Vec<(f64, u64, PathBuf)>,
}

impl BatchView {
    pub fn new(files: usize) -> Self {
        let bar = Bar::files(files as u64);
        Self { started: Instant::now(), bar, failures: Vec::new(), slowest: Vec::new() }
    }

    pub fn add(&mut self, outcome: &Outcome) {
        outcome.warnings().iter().for_each(warn);
        match (outcome.error(), outcome.figures()) {
            (Some(failure), _) if progress::is_enabled() => {
                self.failures.push(failure.clone());
                self.bar.set_message(format!("{} failed", self.failures.len()));
            }
            (Some(failure), _) => error(failure),
            (_, Some(figures)) if outcome.status() == Status::Ok => {
                self.rank(outcome.input(), figures)
            }
            _ => {}
        }
        self.bar.step();
    }

    pub fn finish(self, summary: &Summary, has_report: bool) {
        let Self { started, bar, failures, slowest } = self;
        drop(bar);
        summary.warnings().iter().for_each(warn);
        if progress::is_enabled() && slowest.len() > 1 {
            note("slowest files:");
            for (seconds, states, path) in &slowest {
                let (states, path) = (count(*states, "state"), path.display());
                note(format_args!("{seconds:>9.3} s  {path} ({states})"));
            }
        }
        let most = if has_report { SHOWN_FAILURES } else { usize::MAX };
        failures.iter().take(most).for_each(error);
        if let hidden @ 1.. = failures.len().saturating_sub(most) {
            note(format_args!("… and {} in the report", count(hidden, "more failure")));
        }

        let [ok, skipped, limit, error] =
            [Status::Ok, Status::Skipped, Status::Limit, Status::Error].map(|it| summary.count(it));
        let files = count(ok + skipped + limit + error, "file");
        let seconds = started.elapsed().as_secs_f64();
        note(format_args!(
            "{files} in {seconds:.2} s: {ok} ok, {skipped} skipped, {limit} limit, {error} error"
        ));
        if let others @ 1.. = summary.passed_over() {
            note(format_args!("passed over {} without an automaton", count(others, "file")));
        }
    }

    fn rank(&mut self, input: &Path, figures: &Figures) {
        let seconds = figures.read_seconds() + figures.convert_seconds() + figures.write_seconds();
        let place = self.slowest.partition_point(|&(other, ..)| other >= seconds);
        if place < SHOWN_SLOWEST {
            self.slowest.insert(place, (seconds, figures.dfa_states(), input.to_owned()));
            self.slowest.truncate(SHOWN_SLOWEST);
        }
    }
}
