//! Raw results, as they are saved in JSON.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::names::Suite;
use super::process::Stop;
use super::timing::Timing;
use crate::workspace;

/// The program name of our own timings.
pub const POWERSET: &str = "powerset";
/// Those of the binary that `--baseline` names.
pub const BASELINE: &str = "baseline";
/// Ours on one thread, where that is what we compare with.
pub const ONE_THREAD: &str = "powerset, one thread";

/// Everything that one suite measured.
#[derive(Debug, Serialize, Deserialize)]
pub struct Report {
    pub suite: Suite,
    pub setup: Setup,
    pub rows: Vec<Row>,
}

/// The conditions of a measurement.
#[derive(Debug, Serialize, Deserialize)]
pub struct Setup {
    pub hardware: String,
    pub threads: usize,
    /// The name of the folder, unless the inputs were generated.
    pub corpus: Option<String>,
    pub versions: BTreeMap<String, String>,
}

/// The results for one input, all taken side by side.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Row {
    pub name: String,
    /// The states of the DFA.
    pub states: Option<u64>,
    /// Powerset's come first.
    pub timings: Vec<Timing>,
    /// Whatever else the suite records.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub figures: BTreeMap<String, f64>,
}

impl Row {
    pub fn timing(&self, program: &str) -> Option<&Timing> {
        self.timings.iter().find(|timing| timing.program == program)
    }

    pub fn median(&self, program: &str) -> Option<f64> {
        self.timing(program)?.median()
    }

    /// The fastest of the other programs that finished, and its median.
    pub fn fastest_peer(&self) -> Option<(&str, f64)> {
        (self.timings.iter().filter(|timing| timing.program != POWERSET))
            .filter_map(|timing| Some((timing.program.as_str(), timing.median()?)))
            .min_by(|left, right| left.1.total_cmp(&right.1))
    }

    /// The fastest peer's time divided by ours.
    pub fn ratio(&self) -> Option<f64> {
        Some(self.fastest_peer()?.1 / self.median(POWERSET)?)
    }
}

impl Report {
    pub fn load(path: &Path) -> Result<Self> {
        serde_json::from_str(&workspace::read(path)?).with_context(|| path.display().to_string())
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        workspace::write(path, serde_json::to_string_pretty(self)? + "\n")
    }

    /// Takes over the rows of an earlier part of the same measurement.
    pub fn resume(&mut self, earlier: Self) -> Result<()> {
        let conditions = |Self { suite, setup, .. }: &Self| {
            (*suite, setup.hardware.clone(), setup.threads, setup.corpus.clone())
        };
        let (then, now) = (conditions(&earlier), conditions(self));
        ensure!(then == now, "cannot append: the saved results are for {then:?}, not {now:?}");
        for (program, version) in earlier.setup.versions {
            let current = self.setup.versions.entry(program.clone()).or_insert(version.clone());
            ensure!(*current == version, "cannot append: {program} was at version {version}");
        }
        self.rows = earlier.rows;
        Ok(())
    }

    /// Adds a row, or replaces the one of the same name.
    pub fn insert(&mut self, row: Row) {
        match self.rows.iter_mut().find(|old| old.name == row.name) {
            Some(old) => *old = row,
            None => self.rows.push(row),
        }
    }

    /// The programs that ran, in order.
    pub fn programs(&self) -> Vec<&str> {
        let mut programs = Vec::new();
        for timing in self.rows.iter().flat_map(|row| &row.timings) {
            if !programs.contains(&timing.program.as_str()) {
                programs.push(&timing.program);
            }
        }
        programs
    }

    /// The runs that failed or gave a wrong answer.
    pub fn faults(&self) -> Vec<String> {
        let timings = self.rows.iter().flat_map(|row| row.timings.iter().map(move |it| (row, it)));
        (timings.filter_map(|(row, timing)| match &timing.stop {
            Some(Stop::Failed(cause) | Stop::Wrong(cause)) => {
                Some(format!("{} on {}: {cause}", timing.program, row.name))
            }
            _ => None,
        }))
        .collect()
    }
}

/// Takes each row as soon as it is measured.
pub type Sink<'a> = &'a mut dyn FnMut(Row) -> Result<()>;
