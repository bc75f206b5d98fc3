//! Two sample automata as each version wrote them, which every later version must read.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use powerset_convert::{Config, determinize, equivalent};
use powerset_core::{Nfa, NfaBuilder};
use powerset_io::{Automaton, Format, WriteOptions};

use crate::powerset::read_nfa;
use crate::workspace::{self, VERSION};

/// The formats that we define, or to which we add conventions of our own.
const OWN_FORMATS: [Format; 7] = [
    Format::Json,
    Format::Table,
    Format::Csv,
    Format::Tsv,
    Format::Markdown,
    Format::Dot,
    Format::Mata,
];

/// The old files stand for this automaton, so it must never change.
fn sample() -> Result<Nfa> {
    let mut builder = NfaBuilder::new();
    let [p, q, r, s] = ["p", "q 1", "r|é", "s"].map(|name| builder.state(name));
    let [a, b, c, word] = ["a", "b", "c", "word"].map(|name| builder.symbol(name));
    builder.add_start(p).add_start(s).add_accepting(r).add_epsilon(q, r);
    for (from, symbol, to) in [(p, a, p), (p, b, p), (p, c, p), (p, a, q), (q, b, r), (s, word, r)]
    {
        builder.add_transition(from, symbol, to);
    }
    Ok(builder.build()?)
}

/// Writes this version's files: those that are missing, or else all.
pub fn write(folder: &Path, replace: bool) -> Result<()> {
    let nfa = sample()?;
    let dfa = determinize(&nfa, &Config::default().keep_subsets(true))?;
    for (name, automaton) in [("nfa", Automaton::from(&nfa)), ("dfa", Automaton::from(&dfa))] {
        for format in OWN_FORMATS {
            let path = folder.join(VERSION).join(format!("{name}.{}", format.extension()));
            if replace || !path.exists() {
                let mut bytes = Vec::new();
                powerset_io::write(&mut bytes, automaton, format, &WriteOptions::default())?;
                workspace::write(&path, bytes)?;
            }
        }
    }
    Ok(())
}

pub fn check(folder: &Path) -> Result<()> {
    let sample = sample()?;
    for version in workspace::list(folder)? {
        for path in workspace::list(&version)? {
            check_file(&path, &sample).with_context(|| path.display().to_string())?;
        }
    }
    let has_this_version = folder.join(VERSION).is_dir();
    ensure!(has_this_version, "there are no files of {VERSION}: run `cargo xtask snapshot`");
    Ok(())
}

fn check_file(path: &Path, sample: &Nfa) -> Result<()> {
    let found = read_nfa(path)?;
    ensure!(equivalent(&found, sample, &Config::default())?.holds(), "its language has changed");
    match workspace::file_name(path).split_once('.') {
        Some(("nfa", "json")) => ensure!(found == *sample, "JSON is no longer lossless"),
        Some(("dfa", _)) => ensure!(found.is_deterministic(), "it is no longer deterministic"),
        _ => {}
    }
    Ok(())
}
