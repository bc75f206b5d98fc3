//! `powerset scan`: the rules that match each line of a text.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use powerset_batch::{LineMatch, scan};
use powerset_convert::LazyDfa;
use powerset_core::{AlphabetKind, Nfa};
use powerset_io::{Automaton, MatchMode};
use serde::Serialize;

use crate::args::{Input, Resources, is_dash, job_input};
use crate::failure::{Answer, Failure, Result};
use crate::terminal::{self, json_line, numbers};

const MATCH_HELP: &str = "Which lines get a rule's label. whole: those that match; search: those \
    that end in a match; contains: those that hold one [default: contains]";

/// Say which rules match each line of a text
///
/// A rule matches anywhere in a line, unless --match says otherwise. Any other automaton reads the
/// whole line. The exit status is 0 if some line matches, and 1 if none does.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  powerset scan secrets.rules app.log old.log.gz
  powerset scan ids.rules traffic.txt --bytes --json
  powerset scan -e error -e warning --labels first")]
#[command(mut_arg("match_mode", |arg| arg.help(MATCH_HELP)))]
pub struct Args {
    #[command(flatten)]
    rules: Input,

    /// The texts, which may be compressed [default: standard input]
    #[arg(value_name = "FILE", help_heading = None)]
    files: Vec<PathBuf>,

    /// Print a line of JSON for each line that matches: file, line and labels
    #[arg(long, help_heading = "Output")]
    json: bool,

    #[command(flatten)]
    resources: Resources,
}

#[derive(Serialize)]
struct JsonMatch<'a> {
    file: &'a str,
    line: u64,
    labels: Vec<u32>,
}

pub fn run(mut args: Args) -> Result<Answer> {
    if args.files.is_empty() {
        args.files.push("-".into());
    }
    if args.rules.is_standard_input() && args.files.iter().any(|file| is_dash(file)) {
        return Err(Failure::new("the rules and the text cannot both be standard input")
            .with_hint("save one of them in a file"));
    }
    args.rules.default_match_mode(MatchMode::Contains);
    let session = args.resources.start()?;
    let (nfa, origin) = args.rules.read_one(&session)?;
    if nfa.alphabet().kind() == AlphabetKind::Bits {
        return Err(Failure::new("an automaton over formulas reads no text").about(origin.name()));
    }
    let (mut has_match, mut unread) = (false, 0);
    session.stream("scanning", |config| {
        let lazy = LazyDfa::new(&nfa, config)?;
        let mut scanner = lazy.scanner()?;
        for file in &args.files {
            let scanned = scan(&mut scanner, job_input(file), |found| {
                has_match = true;
                terminal::print(args.show(&nfa, file, found)).map_err(Stop::Output)
            });
            match scanned {
                Ok(()) => {}
                Err(Stop::Input(failure)) if args.files.len() > 1 && is_about_file(&failure) => {
                    terminal::error(&failure);
                    unread += 1;
                }
                Err(Stop::Input(failure) | Stop::Output(failure)) => return Err(failure),
            }
        }
        Ok(())
    })?;
    match unread {
        0 => Ok(has_match.into()),
        _ => Err(Failure::new(format!("{} could not be read", terminal::count(unread, "file")))),
    }
}

/// A file that cannot be read does not keep the others from being scanned.
enum Stop {
    Input(Failure),
    Output(Failure),
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        Self::Input(failure)
    }
}

fn is_about_file(failure: &Failure) -> bool {
    failure.limit().is_none() && !failure.is_cancelled()
}

impl Args {
    fn show(&self, nfa: &Nfa, file: &Path, found: &[LineMatch]) -> String {
        let (file, mut text) = (&*file.to_string_lossy(), String::new());
        for (line, labels) in found.iter().map(|it| (it.line(), it.labels())) {
            if self.json {
                text += &json_line(&JsonMatch { file, line, labels: numbers(labels) });
            } else {
                let labels = match labels {
                    [] => "accepted".to_owned(),
                    labels => Automaton::from(nfa).label_list(labels),
                };
                writeln!(text, "{file}:{line}: {labels}").expect("a string takes any text");
            }
        }
        text
    }
}
