//! Where automata go, and how they are written.

use std::io;
use std::path::{Path, PathBuf};

use powerset_batch::raw::{Origin, Target};
use powerset_batch::{JobOutput, OutputFormat, Pipeline};
use powerset_io::{Automaton, WriteOptions};

use super::dash::is_dash;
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

/// How to write, whatever the files are.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub struct Writing {
    /// Write this format: mata, vtf, ba, timbuk, att, jflap, dot, json, table, csv, tsv, markdown,
    /// latex, walnut or aut, c or rust for a matcher, or regex for a pattern, with .gz or .zst to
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
        let stdout = || JobOutput::stream("standard output", io::stdout());
        let output = self.path().map_or_else(stdout, JobOutput::from);
        self.att_write_symbols.iter().fold(output, JobOutput::att_symbols)
    }

    /// Decides how to write `sections` results. Call it before the work, to fail early.
    pub fn target(&self, origin: &Origin, sections: usize) -> Result<Target> {
        let options =
            self.writing.c_prefix.iter().fold(origin.options.clone(), WriteOptions::c_prefix);
        self.job_output().target(self.writing.to, &Origin { options, ..origin.clone() }, sections)
    }

    /// Writes one section for each automaton. A file appears whole or not at all.
    pub fn write<'a>(
        &self,
        session: &Session,
        target: Target,
        automata: impl IntoIterator<Item = impl Into<Automaton<'a>>>,
    ) -> Result<()> {
        let _step = Step::writing(self.path());
        session.confine(target).write(automata)?.iter().for_each(terminal::warn);
        Ok(())
    }
}

impl Writing {
    /// Adds these options to `pipeline`.
    pub fn configure(&self, pipeline: Pipeline) -> Pipeline {
        let options = self.c_prefix.as_ref().map(|it| pipeline.raw_write_options().c_prefix(it));
        let pipeline = options.into_iter().fold(pipeline, Pipeline::writing);
        self.to.into_iter().fold(pipeline, Pipeline::output_format)
    }
}
