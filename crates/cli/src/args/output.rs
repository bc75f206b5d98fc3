//! Where automata go, and how they are written.

use std::path::{Path, PathBuf};

use powerset_batch::{AnyAutomaton, Event, Job, JobOutput, Origin, OutputFormat, Pipeline, Target};
use powerset_io::{ReadOptions, WriteOptions};

use super::dash::{is_dash, job_output};
use crate::failure::Result;
use crate::session::{Session, Step};
use crate::terminal;

/// One output file, or standard output.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// Write to this file, in the format of its extension [default: standard output]
    #[arg(long, short, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Also write the symbol table with which OpenFst reads the AT&T text
    #[arg(long, value_name = "FILE")]
    att_write_symbols: Option<PathBuf>,

    #[command(flatten)]
    pub writing: Writing,
}

/// Where the result of a job and its figures go.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub struct JobOutputs {
    #[command(flatten)]
    pub output: Output,

    /// Write sizes, times and memory to this file as one JSON object; - is standard output
    #[arg(long, value_name = "FILE")]
    stats: Option<PathBuf>,
}

/// How to write, whatever the files are.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub struct Writing {
    /// Write this format: mata, vtf, ba, timbuk, att, jflap, dot, json, table, csv, tsv, markdown,
    /// latex, walnut, mona or aut, c or rust for a matcher, or regex for a pattern, with .gz or .zst to
    /// compress; or draw svg, png or pdf [default: the input's]
    #[arg(long, value_name = "FORMAT")]
    to: Option<OutputFormat>,

    /// Start every name in a C matcher with this [default: dfa]
    #[arg(long, value_name = "NAME")]
    c_prefix: Option<String>,
}

impl Output {
    /// The file to write, unless it is standard output.
    pub fn path(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| !is_dash(path))
    }

    /// Where a result is to go.
    pub fn job_output(&self) -> JobOutput {
        self.att_write_symbols.iter().fold(job_output(self.path()), JobOutput::att_symbols)
    }

    /// Decides how to write `sections` results. Call it before the work, to fail early. `guard`
    /// names the inputs.
    pub fn target(
        &self,
        guard: impl FnOnce(JobOutput) -> JobOutput,
        origin: Origin,
        sections: usize,
    ) -> Result<Target> {
        let origin =
            origin.writing(|it| self.writing.c_prefix.iter().fold(it, WriteOptions::c_prefix));
        guard(self.job_output()).target(self.writing.to, &origin, sections)
    }

    /// Writes one section for each automaton.
    pub fn write(
        &self,
        session: &Session,
        target: Target,
        automata: &[AnyAutomaton],
    ) -> Result<()> {
        let _step = Step::writing(self.path());
        let _held = session.hold_results();
        target.write(automata, &session.budget())?.iter().for_each(terminal::warn);
        Ok(())
    }
}

impl JobOutputs {
    /// Gives `job` its outputs. `guard` names the inputs.
    pub fn attach<'a>(
        &self,
        job: Job<'a>,
        no_output: bool,
        guard: impl Fn(JobOutput) -> JobOutput,
    ) -> Job<'a> {
        if let Some(path) = self.output.path().filter(|_| no_output) {
            terminal::warn(format_args!("with --no-output, {} is not written", path.display()));
        }
        let job = if no_output { job } else { job.output(guard(self.output.job_output())) };
        // Without an automaton to show, the figures are shown unasked.
        match self.stats.is_some() || no_output {
            true => job.figures(guard(job_output(self.stats.as_deref()))),
            false => job,
        }
    }

    /// A listener that shows a job's warnings and its writing. `begin` starts any other step.
    pub fn show(&self, mut begin: impl FnMut(Event<'_>) -> Step) -> impl FnMut(Event<'_>) {
        let mut step = None;
        move |event| {
            if let Event::Warning(warning) = event {
                return terminal::warn(warning);
            }
            // There is one bar and one watch, so a step must end before the next begins.
            drop(step.take());
            step = Some(match event {
                Event::Writing => Step::writing(self.output.path()),
                _ => begin(event),
            });
        }
    }
}

impl Writing {
    /// Adds these options to `pipeline`, which reads with `reading`.
    pub fn configure(&self, pipeline: Pipeline, reading: &ReadOptions) -> Pipeline {
        let options = self.c_prefix.as_ref().map(|it| reading.for_writing().c_prefix(it));
        let pipeline = options.into_iter().fold(pipeline, Pipeline::writing);
        self.to.into_iter().fold(pipeline, Pipeline::output_format)
    }
}
