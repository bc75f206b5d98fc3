//! The command line of `cargo xtask bench`.

use std::num::NonZero;
use std::path::PathBuf;
use std::thread;

use anyhow::{Result, ensure};

use super::names::Suite;
use super::peers::Peer;
use crate::{powerset, wheel};

#[derive(Debug, clap::Args)]
#[command(after_help = "Example: cargo xtask bench determinize --peers foma,mata --cutoff 2")]
pub struct Args {
    /// What to measure
    #[arg(value_enum, default_value_t = Suite::Determinize)]
    pub suite: Suite,
    /// Use the files that this folder's expected.tsv or sources.tsv lists, instead of generated ones
    #[arg(long, value_name = "DIR")]
    pub corpus: Option<PathBuf>,
    /// Generate small inputs, to see that a suite works
    #[arg(long, conflicts_with = "corpus")]
    pub small: bool,
    /// Run only the inputs whose name contains one of these
    #[arg(long, value_name = "TEXT", value_delimiter = ',')]
    pub only: Vec<String>,
    /// Leave out the inputs whose name contains one of these
    #[arg(long, value_name = "TEXT", value_delimiter = ',')]
    pub skip: Vec<String>,
    /// Run no peer on the inputs whose name contains one of these, which keeps them out of means
    #[arg(long, value_name = "TEXT", value_delimiter = ',')]
    pub alone: Vec<String>,
    /// The peers to run, in this order [default: all that are installed]
    #[arg(long, value_enum, value_delimiter = ',')]
    pub peers: Vec<Peer>,
    /// How often to run each program on each input
    #[arg(long, default_value = "5")]
    pub runs: NonZero<usize>,
    /// Stop repeating a program on an input once its runs have taken this long
    #[arg(long, value_name = "SECONDS", default_value_t = 10.0, value_parser = positive)]
    pub patience: f64,
    /// Stop a run after this long
    #[arg(long, value_name = "SECONDS", default_value_t = 60.0, value_parser = positive)]
    pub timeout: f64,
    /// Stop a peer once it has taken this many times as long as the fastest peer so far
    #[arg(long, value_name = "FACTOR", value_parser = at_least_one)]
    pub cutoff: Option<f64>,
    /// The threads that powerset uses
    #[arg(long, default_value_t = cores())]
    pub threads: NonZero<usize>,
    /// Also time this earlier build of powerset, in the suites `hard` and `modular`
    #[arg(long, value_name = "PATH")]
    pub baseline: Option<PathBuf>,
    /// In `beyond`, run only the N-th symbol from the end, with its 2^N states, once
    #[arg(long, value_name = "N")]
    pub largest: Option<u32>,
    /// In `beyond`, the most disk that a run may take, like 30G
    #[arg(long, value_name = "SIZE")]
    pub max_disk: Option<String>,
    /// Only fill the cache of converted inputs and drivers
    #[arg(long)]
    pub prepare: bool,
    /// Where to save the results [default: target/bench/SUITE.json]
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,
    /// Keep the saved results of the inputs that are not run now
    #[arg(long)]
    pub append: bool,
    #[command(flatten)]
    pub binary: powerset::Choice,
    #[command(flatten)]
    pub package: wheel::Choice,
}

pub fn cores() -> NonZero<usize> {
    thread::available_parallelism().unwrap_or(NonZero::<usize>::MIN)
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
