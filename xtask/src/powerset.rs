//! The `powerset` binary, as the chores see it.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use powerset_core::Nfa;
use powerset_io::ReadOptions;
use serde::Deserialize;

use crate::workspace;

/// Which binary to run.
#[derive(Debug, Default, clap::Args)]
pub struct Choice {
    /// Use this binary instead of making a release build
    #[arg(long, value_name = "PATH")]
    powerset: Option<PathBuf>,
}

impl Choice {
    /// Builds the binary, unless one was named.
    pub fn resolve(&self) -> Result<Powerset> {
        if let Some(path) = &self.powerset {
            return Powerset::at(path);
        }
        workspace::run(workspace::cargo().args(["build", "--release", "-p", "powerset-cli"]))?;
        Ok(Powerset(workspace::target().join("release/powerset")))
    }
}

/// The absolute path of a binary that exists.
#[derive(Debug)]
pub struct Powerset(pub PathBuf);

impl Powerset {
    pub fn at(path: &Path) -> Result<Self> {
        Ok(Self(path.canonicalize().with_context(|| format!("cannot find {}", path.display()))?))
    }

    /// The binary without arguments.
    pub fn command(&self) -> Command {
        Command::new(&self.0)
    }

    /// Converts `input` and prints only its [`Stats`].
    pub fn convert(&self, input: &Path) -> Command {
        let mut command = self.command();
        command.arg("convert").arg(input).args(["--no-output", "--stats", "-"]);
        command
    }

    /// Its version number.
    pub fn version(&self) -> Result<String> {
        let line = workspace::output(self.command().arg("--version"))?;
        Ok(line.trim().trim_start_matches("powerset ").to_owned())
    }
}

/// The figures of `convert --stats`. The drivers of the peers print the same.
#[derive(Debug, Deserialize)]
pub struct Stats {
    pub dfa_states: u64,
    pub dfa_transitions: u64,
    pub convert_seconds: f64,
}

impl Stats {
    /// Reads what a program printed.
    pub fn parse(text: &str) -> Result<Self> {
        serde_json::from_str(text).with_context(|| format!("expected figures, found {text:?}"))
    }
}

/// The one automaton in a file.
pub fn read_nfa(path: &Path) -> Result<Nfa> {
    Ok(powerset_io::read_path(path, &ReadOptions::default())?.into_nfa()?)
}
