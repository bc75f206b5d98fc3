//! The programs that powerset is compared with.
//!
//! Each is timed from its own form of the NFA in memory to its finished DFA. Those that are
//! libraries run in a driver, which loads the NFA, prints `ready`, converts, prints `done`, and
//! then prints its figures.

pub mod export;
pub mod foma;
pub mod regex_automata;
pub mod regex_rules;

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, bail};
use export::{Exported, cache_key};

use super::names::name_of;
use super::process::{self, LOADING_SECONDS, Sample, Stop};
use super::timing::Answer;
use super::workload::Workload;
use crate::powerset::Stats;
use crate::workspace;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Peer {
    Foma,
    RegexAutomata,
    Mata,
    Openfst,
    Mona,
}

/// A peer that is ready to run.
#[derive(Debug)]
pub struct Installed {
    pub peer: Peer,
    pub version: String,
}

/// The `wanted` peers, which must be installed, or else all installed ones among the `usable`.
pub fn find(usable: &[Peer], wanted: &[Peer]) -> Result<Vec<Installed>> {
    if let Some(peer) = wanted.iter().find(|peer| !usable.contains(peer)) {
        bail!("this suite does not run {}", name_of(peer));
    }
    let mut found = Vec::new();
    for &peer in if wanted.is_empty() { usable } else { wanted } {
        match peer.version().with_context(|| peer.how_to_install()) {
            Ok(version) => found.push(Installed { peer, version: version.trim().to_owned() }),
            Err(error) if wanted.is_empty() => eprintln!("leaving out {}: {error}", name_of(&peer)),
            Err(error) => return Err(error),
        }
    }
    Ok(found)
}

impl Peer {
    fn version(self) -> Result<String> {
        match self {
            Self::Foma => {
                Ok(workspace::output(Command::new("foma").arg("-v"))?.replace("foma", ""))
            }
            Self::RegexAutomata => regex_automata::version(),
            Self::Mata => workspace::output(mata_driver().arg("--version")),
            Self::Openfst => {
                openfst_driver()?;
                Ok(version_of_package("libfst-dev"))
            }
            Self::Mona => mona_driver().map(|_| version_of_package("mona")),
        }
    }

    fn how_to_install(self) -> &'static str {
        match self {
            Self::Foma => "foma must be on the PATH",
            Self::RegexAutomata => "regex-automata must be in Cargo.lock",
            Self::Mata => "POWERSET_MATA_PYTHON must name a Python with libmata",
            Self::Openfst => "OpenFst needs its headers (libfst-dev) and a C++ compiler",
            Self::Mona => "MONA needs its library and headers (mona) and a C++ compiler",
        }
    }
}

impl Installed {
    pub fn name(&self) -> &'static str {
        match self.peer {
            Peer::Foma => foma::NAME,
            Peer::RegexAutomata => "regex-automata",
            Peer::Mata => "Mata",
            Peer::Openfst => "OpenFst",
            Peer::Mona => "MONA",
        }
    }

    /// Determinizes once, for at most `limit` seconds.
    pub fn determinize(
        &self,
        workload: &Workload,
        input: &Exported,
        answer: &mut Answer,
        limit: f64,
    ) -> Result<Sample, Stop> {
        let (mut driver, has_one_start) = match self.peer {
            Peer::Foma => return foma::determinize(input, answer, limit),
            Peer::RegexAutomata => return regex_automata::determinize(workload, input, limit),
            Peer::Mona => return Err(Stop::Failed("MONA reads only diagrams".into())),
            Peer::Mata => (mata_driver(), false),
            Peer::Openfst => (Command::new(openfst_driver()?), true),
        };
        let finished =
            process::measure_after_loading(driver.arg(input.numbers()?), LOADING_SECONDS, limit)?;
        let stats = Stats::parse(&finished.stdout)?;
        if has_one_start {
            input.check_with_one_start(answer, stats.dfa_states, stats.dfa_transitions)?;
        } else {
            answer.check(stats.dfa_states, stats.dfa_transitions)?;
        }
        Ok(Sample { seconds: stats.convert_seconds, peak_bytes: finished.peak_bytes })
    }
}

/// The Python that has libmata.
pub fn mata_python() -> PathBuf {
    env::var_os("POWERSET_MATA_PYTHON").unwrap_or_else(|| "python3".into()).into()
}

fn mata_driver() -> Command {
    let mut command = Command::new(mata_python());
    command.arg(workspace::root().join("xtask/drivers/mata.py"));
    command
}

fn openfst_driver() -> Result<PathBuf> {
    compiled_driver("openfst", &["-lfst", "-ldl"])
}

pub fn mona_driver() -> Result<PathBuf> {
    compiled_driver("mona", &["-lmonadfa", "-lmonabdd", "-lmonamem"])
}

/// For a library that does not know its own version.
fn version_of_package(package: &str) -> String {
    let query = ["--show", "--showformat=${source:Upstream-Version}", package];
    let version = workspace::output(Command::new("dpkg-query").args(query));
    version.unwrap_or_else(|_| "(unknown)".into())
}

/// Needs the headers of Hyperscan or Vectorscan.
pub fn hyperscan_driver() -> Result<PathBuf> {
    compiled_driver("hyperscan", &["-lhs"])
}

/// Compiles a driver, once for each version of its source.
fn compiled_driver(peer: &str, libraries: &[&str]) -> Result<PathBuf> {
    let source = workspace::root().join(format!("xtask/drivers/{peer}.cc"));
    let name = format!("{peer}-{}", cache_key(workspace::read(&source)?));
    let driver = workspace::target_folder("bench/drivers")?.join(name);
    if !driver.exists() {
        let unfinished = driver.with_extension(std::process::id().to_string());
        let mut compiler = Command::new("c++");
        compiler.args(["-std=c++17", "-O2", "-DNDEBUG"]).arg(source).arg("-o").arg(&unfinished);
        workspace::output(compiler.args(libraries))?;
        fs::rename(unfinished, &driver)?;
    }
    Ok(driver)
}
