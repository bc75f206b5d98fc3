//! `cargo xtask bench`: times programs as subprocesses, side by side, and checks their answers.
//!
//! A suite turns workloads into rows of raw timings, which are saved as JSON. Tables and the chart
//! are made from those rows alone, so they can be made again without measuring.
//!
//! The kernel counts a parent's peak memory towards each child's. This process therefore never
//! loads an automaton: whatever needs one is a [`Worker`].

mod busy_core;
mod chart;
mod markdown;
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
use std::num::NonZero;
use std::path::PathBuf;
use std::thread;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use peers::{Installed, Peer};
use results::{Report, Setup};
use suites::Suite;
pub use worker::Worker;

use crate::powerset::{self, Powerset};
use crate::{wheel, workspace};

#[derive(Debug, clap::Args)]
#[command(after_help = "Example: cargo xtask bench determinize --peers foma,mata --cutoff 2")]
pub struct Args {
    /// What to measure
    #[arg(value_enum, default_value_t = Suite::Determinize)]
    suite: Suite,
    /// Use the files that this folder's expected.tsv or sources.tsv lists, instead of generated ones
    #[arg(long, value_name = "DIR")]
    corpus: Option<PathBuf>,
    /// Generate small inputs, to see that a suite works
    #[arg(long, conflicts_with = "corpus")]
    small: bool,
    /// Run only the inputs whose name contains one of these
    #[arg(long, value_name = "TEXT", value_delimiter = ',')]
    only: Vec<String>,
    /// Leave out the inputs whose name contains one of these
    #[arg(long, value_name = "TEXT", value_delimiter = ',')]
    skip: Vec<String>,
    /// Run no peer on the inputs whose name contains one of these, which keeps them out of means
    #[arg(long, value_name = "TEXT", value_delimiter = ',')]
    alone: Vec<String>,
    /// The peers to run, in this order [default: all that are installed]
    #[arg(long, value_enum, value_delimiter = ',')]
    peers: Vec<Peer>,
    /// How often to run each program on each input
    #[arg(long, default_value = "5")]
    runs: NonZero<usize>,
    /// Stop repeating a program on an input once its runs have taken this long
    #[arg(long, value_name = "SECONDS", default_value_t = 10.0, value_parser = positive)]
    patience: f64,
    /// Stop a run after this long
    #[arg(long, value_name = "SECONDS", default_value_t = 60.0, value_parser = positive)]
    timeout: f64,
    /// Stop a peer once it has taken this many times as long as the fastest peer so far
    #[arg(long, value_name = "FACTOR", value_parser = at_least_one)]
    cutoff: Option<f64>,
    /// The threads that powerset uses
    #[arg(long, default_value_t = cores())]
    threads: NonZero<usize>,
    /// Also time this earlier build of powerset, in the suites `hard` and `modular`
    #[arg(long, value_name = "PATH")]
    baseline: Option<PathBuf>,
    /// In `beyond`, run only the N-th symbol from the end, with its 2^N states, once
    #[arg(long, value_name = "N")]
    largest: Option<u32>,
    /// In `beyond`, the most disk that a run may take, like 30G
    #[arg(long, value_name = "SIZE")]
    max_disk: Option<String>,
    /// Only fill the cache of converted inputs and drivers
    #[arg(long)]
    prepare: bool,
    /// Where to save the results [default: target/bench/SUITE.json]
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Keep the saved results of the inputs that are not run now
    #[arg(long)]
    append: bool,
    #[command(flatten)]
    binary: powerset::Choice,
    #[command(flatten)]
    package: wheel::Choice,
}

/// What every suite works with.
struct Bench {
    args: Args,
    powerset: Powerset,
    baseline: Option<Powerset>,
    /// The Python with our package, if the suite needs one.
    python: Option<PathBuf>,
    /// The peers that the suite can use and the user wants.
    peers: Vec<Installed>,
}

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

fn cores() -> NonZero<usize> {
    thread::available_parallelism().unwrap_or(NonZero::<usize>::MIN)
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

/// How the command line spells a value.
fn name_of(value: &impl ValueEnum) -> String {
    value.to_possible_value().expect("no value is hidden").get_name().to_owned()
}

fn positive(text: &str) -> Result<f64> {
    let number: f64 = text.parse()?;
    ensure!(number > 0.0 && number < 1e9, "expected a number above 0 and below 1e9");
    Ok(number)
}

fn at_least_one(text: &str) -> Result<f64> {
    let factor = positive(text)?;
    ensure!(factor >= 1.0, "a factor below 1 could stop the fastest peer");
    Ok(factor)
}
