//! Sample automata as each version wrote them, which every later version must read.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use powerset_convert::{Config, determinize, equivalent};
use powerset_core::{Alphabet, AlphabetKind, LabelId, Nfa, NfaBuilder};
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

/// What the names of the files of [`labelled_sample`] begin with.
const LABELLED: &str = "labelled-";

/// The old files stand for this automaton and the next, so they must never change.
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

/// The rules `[a-z]+` and `i[\x80-\xff]?` over bytes, of which only the first has a name.
fn labelled_sample() -> Result<Nfa> {
    let sets = [vec![0x61..=0x7a], vec![0x69..=0x69], vec![0x80..=0xff]];
    let (alphabet, symbols) = Alphabet::from_ranges(AlphabetKind::Bytes, &sets)?;
    let mut builder = NfaBuilder::with_alphabet(alphabet);
    let [p, q, r, s] = ["p", "q", "r", "s"].map(|name| builder.state(name));
    for (from, set, to) in [(p, 0, q), (q, 0, q), (p, 1, r), (r, 2, s)] {
        for &symbol in &symbols[set] {
            builder.add_transition(from, symbol, to);
        }
    }
    let [first, second] = [0, 7].map(LabelId::new);
    builder.add_start(p).add_label(q, first).add_label(r, second).add_label(s, second);
    builder.name_label(first, "a \"word\", |é|");
    Ok(builder.build()?)
}

/// Writes this version's files: those that are missing, or else all.
pub fn write(folder: &Path, replace: bool) -> Result<()> {
    write_sample(&folder.join(VERSION), "", &sample()?, replace)?;
    write_sample(&folder.join(VERSION), LABELLED, &labelled_sample()?, replace)
}

fn write_sample(folder: &Path, prefix: &str, nfa: &Nfa, replace: bool) -> Result<()> {
    let dfa = determinize(nfa, &Config::default().keep_subsets(true))?;
    for (name, automaton) in [("nfa", Automaton::from(nfa)), ("dfa", Automaton::from(&dfa))] {
        for format in OWN_FORMATS.into_iter().filter(|it| it.holds_labels() || !nfa.has_labels()) {
            let path = folder.join(format!("{prefix}{name}.{}", format.extension()));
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
    for version in workspace::list(folder)? {
        for path in workspace::list(&version)? {
            check_file(&path).with_context(|| path.display().to_string())?;
        }
    }
    let has_this_version = folder.join(VERSION).is_dir();
    ensure!(has_this_version, "there are no files of {VERSION}: run `cargo xtask snapshot`");
    Ok(())
}

fn check_file(path: &Path) -> Result<()> {
    let (found, name) = (read_nfa(path)?, workspace::file_name(path));
    let (name, sample) = match name.strip_prefix(LABELLED) {
        Some(name) => (name, labelled_sample()?),
        None => (&*name, sample()?),
    };
    ensure!(found.label_ids() == sample.label_ids(), "its labels have changed");
    ensure!(equivalent(&found, &sample, &Config::default())?.holds(), "its language has changed");
    match name.split_once('.') {
        Some(("nfa", "json")) => ensure!(found == sample, "JSON is no longer lossless"),
        Some(("dfa", _)) => ensure!(found.is_deterministic(), "it is no longer deterministic"),
        _ => {}
    }
    Ok(())
}
