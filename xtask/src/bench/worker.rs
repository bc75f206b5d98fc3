//! The steps of a benchmark that hold an automaton, each in a process of its own.

use std::path::PathBuf;

use anyhow::Result;

use super::peers::{export, regex_automata, regex_rules};
use super::suites::{batch, floor, scan, serial_share};
use crate::powerset::read_nfa;

#[derive(Debug, clap::Subcommand)]
pub enum Worker {
    /// Write an NFA in the forms that the peers read
    Export { input: PathBuf, folder: PathBuf },
    /// Generate the files of the batch suite
    BatchInputs { folder: PathBuf, count: usize },
    /// Time regex-automata
    RegexAutomata { input: PathBuf },
    /// Time regex-automata on a rule file
    RegexRules(regex_rules::Args),
    /// Scan a text with powerset or RegexSet
    Scan(scan::drivers::Args),
    /// Print the share of a one-thread conversion that more threads could not split
    SerialShare { input: PathBuf },
    /// Print a DFA's moves, and the seconds that its random reads and first writes take alone
    Floor { input: PathBuf, threads: usize },
}

impl Worker {
    pub fn run(&self) -> Result<()> {
        match self {
            Self::Export { input, folder } => export::write(&read_nfa(input)?, folder)?,
            Self::BatchInputs { folder, count } => batch::generate(folder, *count)?,
            Self::RegexAutomata { input } => regex_automata::drive(&read_nfa(input)?)?,
            Self::RegexRules(args) => regex_rules::drive(args)?,
            Self::Scan(args) => scan::drivers::drive(args)?,
            Self::Floor { input, threads } => {
                let [moves, reads, writes] = floor::figures(&read_nfa(input)?, *threads)?;
                println!("{moves} {reads} {writes}");
            }
            Self::SerialShare { input } => {
                println!("{}", serial_share::measure(&read_nfa(input)?)?)
            }
        }
        Ok(())
    }
}
