//! `cargo xtask check-corpus`: runs the real binary on every line of an `expected.tsv`.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use anyhow::{Context, Result, bail, ensure};
use powerset_io::{Format, TokenMap};
use serde::Deserialize;

use crate::expected::{self, Record};
use crate::powerset::{self, Powerset, Stats, read_nfa};
use crate::workspace;

const EXIT_NO: i32 = 1;
const EXIT_BAD_INPUT: i32 = 2;

#[derive(Debug, clap::Args)]
#[command(after_help = "Example: cargo xtask check-corpus corpus --only batch")]
pub struct Args {
    /// A folder with an expected.tsv, or a folder of such folders
    folder: PathBuf,
    /// Check only the inputs whose path contains one of these
    #[arg(long, value_name = "TEXT", value_delimiter = ',')]
    only: Vec<String>,
    /// Leave out the minimal sizes
    #[arg(long)]
    no_minimize: bool,
    /// Fail a conversion that takes longer than this
    #[arg(long, value_name = "SECONDS", default_value_t = 600)]
    timeout: u64,
    #[command(flatten)]
    binary: powerset::Choice,
}

pub fn run(args: &Args) -> Result<()> {
    let folders = folders_with_answers(&args.folder)?;
    let checker = Checker { args, powerset: args.binary.resolve()? };
    let (mut all_right, mut all_wrong) = (0, 0);
    for folder in folders {
        let (mut right, mut wrong, mut left_out) = (0, 0, 0);
        for record in expected::read(&folder)? {
            let input = folder.join(record.text("pair").map_or_else(|| record.file(), Ok)?);
            match checker.check(&input, &record) {
                Ok(Checked::Something) => right += 1,
                Ok(Checked::Nothing) => left_out += 1,
                Err(error) => {
                    wrong += 1;
                    println!("WRONG {}: {error:#}", input.display());
                }
            }
        }
        println!("{}: {right} right, {wrong} wrong, {left_out} left out", folder.display());
        all_right += right;
        all_wrong += wrong;
    }
    ensure!(all_wrong == 0, "{all_wrong} of {} inputs are wrong", all_right + all_wrong);
    ensure!(all_right > 0, "nothing was checked in {}", args.folder.display());
    Ok(())
}

fn folders_with_answers(top: &Path) -> Result<Vec<PathBuf>> {
    let mut folders = vec![top.to_owned()];
    folders.extend(workspace::list(top)?);
    folders.retain(|folder| folder.join(expected::FILE_NAME).is_file());
    ensure!(!folders.is_empty(), "there is no {} in {}", expected::FILE_NAME, top.display());
    Ok(folders)
}

enum Checked {
    Something,
    Nothing,
}

struct Checker<'a> {
    args: &'a Args,
    powerset: Powerset,
}

impl Checker<'_> {
    fn check(&self, input: &Path, record: &Record) -> Result<Checked> {
        if !self.is_selected(input) {
            return Ok(Checked::Nothing);
        }
        match (record.text("lhs_included_in_rhs"), record.text("outcome").or(record.text("states")))
        {
            (Some(answer), _) => self.check_inclusion(input, answer.parse()?)?,
            (_, Some("error" | "refuse")) => {
                self.check_complaint(input, EXIT_BAD_INPUT, "error")?
            }
            (_, Some("warning")) => self.check_complaint(input, 0, "warning")?,
            (_, Some("warn")) => {
                self.check_complaint(input, 0, "warning")?;
                self.check_sizes(input, record)?;
            }
            _ => return self.check_sizes(input, record),
        }
        Ok(Checked::Something)
    }

    fn is_selected(&self, input: &Path) -> bool {
        let only = &self.args.only;
        let path = input.to_string_lossy();
        only.is_empty() || only.iter().any(|text| path.contains(text))
    }

    fn check_sizes(&self, input: &Path, record: &Record) -> Result<Checked> {
        // Beside an outcome, the states are those of the minimal DFA.
        let (subsets, minimal) = match record.text("outcome") {
            Some(_) => (None, record.count("states")?),
            None => (record.count("states")?, record.count("minimal")?),
        };
        let mut reading = Vec::from_iter(record.text("mode").map(|mode| format!("--match={mode}")));
        reading.extend((record.text("unicode") == Some("bytes")).then(|| "--bytes".to_owned()));
        let mut conversions: Vec<(&[&str], _, _)> =
            vec![(&[], subsets, record.count("transitions")?)];
        if !self.args.no_minimize {
            conversions.push((&["--minimize"], minimal, None));
            conversions.push((
                &["--minimize", "--complete"],
                record.count("minimal_complete")?,
                None,
            ));
        }
        conversions.retain(|(_, states, transitions)| states.or(*transitions).is_some());
        for &(options, states, transitions) in &conversions {
            // With no state to spare, a forecast that is too high by one would refuse the file.
            let limit =
                states.filter(|_| options.is_empty()).map(|it| format!("--max-states={it}"));
            let stats = Stats::parse(&workspace::output(
                self.convert(input).args(&reading).args(options).args(limit),
            )?)?;
            let figures = [
                ("states", stats.dfa_states, states),
                ("transitions", stats.dfa_transitions, transitions),
            ];
            for (name, found, wanted) in figures {
                if let Some(wanted) = wanted.filter(|&wanted| wanted != found) {
                    let command = [&["convert"], options].concat().join(" ");
                    bail!("`{command}` gives {found} {name}, not {wanted}");
                }
            }
        }
        Ok(if conversions.is_empty() { Checked::Nothing } else { Checked::Something })
    }

    fn check_complaint(&self, input: &Path, status: i32, kind: &str) -> Result<()> {
        // A missing file is an error too, but not the one that the table means.
        ensure!(split_section(input).0.is_file(), "the file is missing");
        let output = output_with_status(&mut self.convert(input), status)?;
        let messages = String::from_utf8_lossy(&output.stderr);
        ensure!(messages.to_lowercase().contains(kind), "expected some {kind}, found {messages:?}");
        Ok(())
    }

    fn convert(&self, input: &Path) -> Command {
        let (file, section) = split_section(input);
        let mut command = self.powerset.convert(file);
        command.arg("--timeout").arg(format!("{}s", self.args.timeout));
        // The sizes of a network are those of its language, whatever codes it reports.
        if matches!(Format::from_path(file), Some(Format::Anml | Format::Mnrl)) {
            command.args(["--labels", "none"]);
        }
        command.args(section.iter().flat_map(|&section| ["--section", section]));
        command
    }

    fn check_inclusion(&self, pair: &Path, included: bool) -> Result<()> {
        #[derive(Deserialize)]
        struct Counterexample {
            word: Vec<String>,
        }
        let [left, right] = ["lhs", "rhs"].map(|side| format!("{}-{side}.mata", pair.display()));
        let mut command = self.powerset.command();
        command.args(["included", &left, &right, "--json"]);
        command.arg("--timeout").arg(format!("{}s", self.args.timeout));
        let output = output_with_status(&mut command, if included { 0 } else { EXIT_NO })?;
        if !included {
            let Counterexample { word } =
                serde_json::from_slice(&output.stdout).context("there is no counterexample")?;
            ensure!(accepts(&left, &word)?, "the left side rejects the counterexample {word:?}");
            ensure!(!accepts(&right, &word)?, "the right side accepts the counterexample {word:?}");
        }
        Ok(())
    }
}

/// Splits `file#2` into the file and the number of its section.
fn split_section(input: &Path) -> (&Path, Option<&str>) {
    match input.to_str().and_then(|text| text.rsplit_once('#')) {
        Some((file, section)) if section.parse::<u32>().is_ok() => (file.as_ref(), Some(section)),
        _ => (input, None),
    }
}

fn output_with_status(command: &mut Command, status: i32) -> Result<Output> {
    let output = command.output()?;
    ensure!(
        output.status.code() == Some(status),
        "expected exit status {status}, found {}: {}",
        output.status,
        String::from_utf8_lossy(&output.stderr).trim_end(),
    );
    Ok(output)
}

/// Runs the file as it stands, so that a fault in aligning two alphabets would show.
fn accepts(file: &str, word: &[String]) -> Result<bool> {
    let nfa = read_nfa(file.as_ref())?;
    let tokens = TokenMap::new(nfa.alphabet())?;
    let symbols: Option<Vec<_>> =
        word.iter().map(|token| tokens.symbol(token)).collect::<Result<_, _>>()?;
    Ok(symbols.is_some_and(|symbols| nfa.accepts(symbols)))
}
