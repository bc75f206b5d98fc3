//! `cargo xtask bench`: times programs as subprocesses, side by side, and checks their answers.
//!
//! A suite turns workloads into rows of raw timings, which are saved as JSON. Tables and the chart
//! are made from those rows alone, so they can be made again without measuring.
//!
//! The kernel counts a parent's peak memory towards each child's. This process therefore never
//! loads an automaton: whatever needs one is a [`Worker`].

mod busy_core;
mod chart;
mod context;
mod markdown;
mod names;
mod options;
mod peers;
mod process;
pub mod publish;
mod results;
mod rule_files;
mod suites;
mod timing;
mod worker;
mod workload;

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use context::Bench;
use names::{Suite, name_of};
pub use options::Args;
use options::cores;
use results::{Report, Setup};
pub use worker::Worker;

use crate::powerset::Powerset;
use crate::workspace;

pub fn run(args: Args) -> Result<()> {
    let suite = args.suite;
    let peers = peers::find(suite.peers(), &args.peers)?;
    let baseline = args.baseline.as_deref().map(Powerset::at).transpose()?;
    let python = (suite == Suite::Python).then(|| args.package.resolve()).transpose()?;
    let bench = Bench { powerset: args.binary.resolve()?, baseline, python, peers, args };
    if bench.args.prepare {
        return suite.prepare(&bench);
    }
    let path = match &bench.args.json {
        Some(path) => path.clone(),
        None => workspace::target_folder("bench")?.join(format!("{}.json", name_of(&suite))),
    };
    let mut report = Report { suite, setup: bench.setup()?, rows: Vec::new() };
    if bench.args.append && path.exists() {
        report.resume(Report::load(&path)?)?;
    }
    // Saving after each row keeps what was measured if the run is interrupted.
    suite.run(&bench, &mut |row| {
        report.insert(row);
        report.save(&path)
    })?;
    print!("{}", report.to_markdown());
    eprintln!("saved {}", path.display());
    let faults = report.faults();
    ensure!(faults.is_empty(), "some timings are void:\n{}", faults.join("\n"));
    Ok(())
}

impl Bench {
    fn setup(&self) -> Result<Setup> {
        let mut versions =
            BTreeMap::from([(results::POWERSET.to_owned(), self.powerset.version()?)]);
        versions.extend(self.peers.iter().map(|peer| (peer.name().into(), peer.version.clone())));
        if let Some(baseline) = &self.baseline {
            versions.insert(results::BASELINE.into(), baseline.version()?);
        }
        if let Some(python) = &self.python {
            versions.extend(suites::python::versions(python)?);
        }
        let corpus = self.args.corpus.as_ref().map(|folder| folder.canonicalize()).transpose()?;
        Ok(Setup {
            hardware: describe_hardware(),
            threads: self.args.threads.get(),
            corpus: corpus.map(|folder| workspace::file_name(&folder)),
            versions,
        })
    }
}

fn describe_hardware() -> String {
    let field = |file: &str, key: &str| {
        let text = std::fs::read_to_string(file).ok()?;
        let line = text.lines().find(|line| line.starts_with(key))?;
        Some(line.split_once(':')?.1.trim().to_owned())
    };
    let processor = field("/proc/cpuinfo", "model name");
    let processor = processor.unwrap_or_else(|| std::env::consts::ARCH.to_owned());
    let memory = field("/proc/meminfo", "MemTotal")
        .and_then(|total| total.trim_end_matches(" kB").parse::<f64>().ok())
        .map_or_else(String::new, |kib| format!(", {:.0} GiB", kib / f64::from(1 << 20)));
    format!("{processor}, {} cores{memory}, {}", cores(), std::env::consts::OS)
}
