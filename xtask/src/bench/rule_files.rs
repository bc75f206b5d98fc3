//! The inputs of the suites for rule sets: a corpus of rule files, or generated ones.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::context::Bench;
use crate::{expected, workspace};

/// A rule file, and how it is to be read.
#[derive(Debug)]
pub struct RuleFile {
    pub name: String,
    pub path: PathBuf,
    /// The value of `--match`.
    pub mode: String,
    pub is_bytes: bool,
    /// The states of its minimal DFA.
    pub minimal: Option<u64>,
    /// Whether the corpus says that the peer does not finish it.
    pub is_hard: bool,
}

impl RuleFile {
    /// The options that say how to read it.
    pub fn options(&self) -> Vec<&str> {
        ["--match", &self.mode].into_iter().chain(self.is_bytes.then_some("--bytes")).collect()
    }
}

impl Bench {
    /// The selected files that the corpus's expected.tsv lists or, without a corpus, generated ones.
    pub(super) fn rule_files(&self) -> Result<Vec<RuleFile>> {
        let mut files = match &self.args.corpus {
            Some(folder) => read_corpus(folder)?,
            None => generate(if self.args.small { 10 } else { 2000 })?,
        };
        files.retain(|file| self.is_selected(&file.name));
        ensure!(!files.is_empty(), "no input is selected");
        Ok(files)
    }
}

fn read_corpus(folder: &Path) -> Result<Vec<RuleFile>> {
    let file = |record: &expected::Record| {
        Ok(RuleFile {
            name: record.file()?.trim_end_matches(".rules").to_owned(),
            path: folder.join(record.file()?),
            mode: record.text("mode").context("there is no column `mode`")?.to_owned(),
            is_bytes: record.text("unicode") == Some("bytes"),
            minimal: record.count("minimal")?,
            is_hard: record.text("peer_seconds").is_some_and(|cell| cell.starts_with('>')),
        })
    };
    expected::read(folder)?.iter().map(file).collect()
}

/// Sets of `count` keywords, and of a tenth as many product names with versions.
pub(super) fn generate(count: usize) -> Result<Vec<RuleFile>> {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut word = || -> String {
        (0..rng.random_range(4..10)).map(|_| rng.random_range('a'..='z')).collect()
    };
    let (mut keywords, mut versions) = (String::new(), String::new());
    for rule in 0..count {
        writeln!(keywords, "{}", word())?;
        match rule % 400 {
            0 => writeln!(versions, r"{} [^;]*; {}", word(), word())?,
            _ if rule % 10 == 1 => writeln!(versions, r"(?i){}/\d+(\.\d+)*", word())?,
            _ => {}
        }
    }
    let folder = workspace::target_folder("bench/generated")?;
    let file = |(name, text): (&str, String)| {
        let (name, mode) = (format!("{name}-{}", text.lines().count()), "search".to_owned());
        let path = folder.join(format!("{name}.rules"));
        workspace::write(&path, text)?;
        Ok(RuleFile { name, path, mode, is_bytes: true, minimal: None, is_hard: false })
    };
    [("keywords", keywords), ("versions", versions)].into_iter().map(file).collect()
}
