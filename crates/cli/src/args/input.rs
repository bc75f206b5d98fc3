//! Where automata come from: one input, or the two operands of a command.

use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use powerset_batch::{AnyAutomaton, JobInput, JobOutput, Origin, Pipeline};
use powerset_core::Nfa;
use powerset_io::{Format, MatchMode};

use super::dash::{is_dash, job_input, name_of};
use super::patterns::pattern_of;
use super::reading::{Reading, Section};
use crate::failure::{Failure, Result};
use crate::session::Session;

/// One input: a file, or patterns.
#[derive(Debug, clap::Args)]
pub struct Input {
    /// The automaton or rule file to read; - is standard input, and re:PATTERN a regex
    #[arg(value_name = "IN", required = true, help_heading = None)]
    path: Option<PathBuf>,

    /// Take this regex in the place of IN; repeat it for several rules
    #[arg(
        short = 'e',
        long = "pattern",
        value_name = "PATTERN",
        allow_hyphen_values = true,
        help_heading = "Rules"
    )]
    patterns: Vec<String>,

    #[command(flatten)]
    section: Section,

    #[command(flatten)]
    pub reading: Reading,
}

/// The two operands of a comparison or an operation.
#[derive(Debug, clap::Args)]
pub struct InputPair {
    /// The first automaton; - is standard input, and re:PATTERN a regex
    #[arg(value_name = "A")]
    pub first: PathBuf,

    /// The second automaton
    #[arg(value_name = "B")]
    pub second: PathBuf,

    /// Of a file with several automata, take this one; the first is 1. N,M picks for A and for B
    #[arg(long, value_name = "N[,M]", value_delimiter = ',', help_heading = "Input")]
    section: Vec<NonZero<usize>>,

    #[command(flatten)]
    pub reading: Reading,
}

impl Input {
    /// What is to be read.
    pub fn job_input(&self) -> JobInput {
        self.path.as_deref().map_or_else(|| JobInput::patterns(&self.patterns), operand)
    }

    /// The file that is read.
    pub fn file(&self) -> Option<&Path> {
        self.path.as_deref().filter(|path| is_file(path))
    }

    /// Tells `output` which files are read.
    pub fn guard(&self, output: JobOutput) -> JobOutput {
        guard(output, &self.reading, &self.path)
    }

    /// Reads rules in this mode, unless `--match` was given.
    pub fn default_match_mode(&mut self, mode: MatchMode) {
        self.reading.default_match_mode = mode;
    }

    /// Warns if `--match` did nothing, since the input had this format.
    pub fn warn_of_idle_match(&self, format: Format) {
        self.reading.warn_of_idle_match(&[format]);
    }

    pub fn is_standard_input(&self) -> bool {
        self.path.as_deref().is_some_and(is_dash)
    }

    /// A pipeline that reads as these arguments say.
    pub fn pipeline(&self, session: &Session) -> Pipeline {
        self.reading.pipeline(&self.section, session)
    }

    /// Every automaton in the file, or the one that `--section` picks.
    pub fn read(&self, session: &Session) -> Result<(Vec<AnyAutomaton>, Origin)> {
        self.read_sections(true, session)
    }

    /// Like [`read`](Self::read), for a command that takes exactly one automaton.
    pub fn read_any_one(&self, session: &Session) -> Result<(AnyAutomaton, Origin)> {
        let (automata, origin) = self.read(session)?;
        Ok((only(automata, &origin)?, origin))
    }

    /// The same, for a command that needs symbols and not diagrams.
    pub fn read_one(&self, session: &Session) -> Result<(Nfa, Origin)> {
        let (automata, origin) = self.read_sections(false, session)?;
        let nfa = only(automata, &origin)?.to_nfa(&session.budget());
        Ok((Arc::unwrap_or_clone(nfa.map_err(|failure| failure.about(origin.name()))?), origin))
    }

    fn read_sections(
        &self,
        takes_diagrams: bool,
        session: &Session,
    ) -> Result<(Vec<AnyAutomaton>, Origin)> {
        let (automata, origin) =
            self.reading.read(self.job_input(), self.file().is_some(), takes_diagrams, session)?;
        self.warn_of_idle_match(origin.format());
        let mut automata = origin.pick_section(automata, self.section.number)?;
        self.reading.change_symbols(&mut automata, origin.name(), session)?;
        Ok((automata, origin))
    }
}

impl InputPair {
    /// Both automata, and the origin of the first.
    pub fn read(&self, session: &Session) -> Result<([AnyAutomaton; 2], Origin)> {
        if is_dash(&self.first) && is_dash(&self.second) {
            return Err(Failure::new("A and B cannot both be standard input")
                .with_hint("save one of them in a file"));
        }
        let read = |path: &Path| self.reading.read(operand(path), !is_dash(path), true, session);
        let (firsts, origin) = read(&self.first)?;
        let (seconds, other) = read(&self.second)?;
        self.reading.warn_of_idle_match(&[origin.format(), other.format()]);
        let numbers = match (&self.section[..], firsts.len(), seconds.len()) {
            ([], ..) => [None, None],
            // One number is not meant for a file that leaves no choice.
            (&[number], 2.., 1) => [Some(number), None],
            (&[number], 1, 2..) => [None, Some(number)],
            (&[number], ..) => [Some(number); 2],
            (&[first, second], ..) => [Some(first), Some(second)],
            _ => return Err(Failure::new("--section takes one number or two").with_hint("try 1,2")),
        };
        let pick = |number, all, origin: &Origin| only(origin.pick_section(all, number)?, origin);
        let first = pick(numbers[0], firsts, &origin)?;
        let second = pick(numbers[1], seconds, &other)?;
        let mut both = [first, second];
        self.reading.change_symbols(&mut both, &self.names(), session)?;
        Ok((both, origin))
    }

    /// Tells `output` which files are read.
    pub fn guard(&self, output: JobOutput) -> JobOutput {
        guard(output, &self.reading, [&self.first, &self.second])
    }

    /// Names both files in a failure that is their fault, such as alphabets of different kinds.
    pub fn blame(&self, failure: Failure) -> Failure {
        if failure.limit().is_some() { failure } else { failure.about(self.names()) }
    }

    fn names(&self) -> String {
        format!("{} and {}", name_of(&self.first), name_of(&self.second))
    }
}

fn guard<'a>(
    output: JobOutput,
    reading: &Reading,
    operands: impl IntoIterator<Item = &'a PathBuf>,
) -> JobOutput {
    let output = reading.symbols_file().into_iter().fold(output, JobOutput::sparing);
    operands.into_iter().filter(|path| is_file(path)).fold(output, JobOutput::made_from)
}

fn is_file(operand: &Path) -> bool {
    !is_dash(operand) && pattern_of(operand).is_none()
}

fn operand(path: &Path) -> JobInput {
    pattern_of(path).map_or_else(|| job_input(path), |pattern| JobInput::patterns([pattern]))
}

fn only(automata: Vec<AnyAutomaton>, origin: &Origin) -> Result<AnyAutomaton> {
    <[_; 1]>::try_from(automata).map(|[one]| one).map_err(|all| {
        Failure::new(format!("has {} sections, and this command takes one", all.len()))
            .about(origin.name())
            .with_hint("pick one with --section N")
    })
}
