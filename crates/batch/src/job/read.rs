//! The first step of a job: its input is read.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use powerset_core::LabelId;
use powerset_io::{Document, Format, ReadOptions, WriteOptions};

use crate::error::{Error, Result};

/// What a job reads: a file, for which any path will do, a stream, or patterns.
pub struct JobInput(Inlet);

enum Inlet {
    File(PathBuf),
    /// The mutex is never locked. It only lets threads share a batch that holds a stream.
    Stream(String, Mutex<Box<dyn Read + Send>>),
    Patterns(Vec<String>),
}

/// How an input was written, which is how its result is written unless the user says otherwise.
#[derive(Clone, Debug)]
pub struct Origin {
    pub(crate) name: String,
    pub(crate) format: Format,
    pub(crate) options: WriteOptions,
    pub(crate) rule_lines: Vec<usize>,
}

impl JobInput {
    /// A stream that messages call `name`. An extension on that name counts as a file's would.
    pub fn stream(name: impl Into<String>, stream: impl Read + Send + 'static) -> Self {
        Self(Inlet::Stream(name.into(), Mutex::new(Box::new(stream))))
    }

    /// Regexes, of which pattern `i` accepts with label `i`: see [`powerset_io::read_patterns`].
    pub fn patterns(patterns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self(Inlet::Patterns(patterns.into_iter().map(Into::into).collect()))
    }

    /// What messages call it.
    pub fn name(&self) -> String {
        match &self.0 {
            Inlet::File(path) => path.display().to_string(),
            Inlet::Stream(name, _) => name.clone(),
            Inlet::Patterns(_) => "pattern".to_owned(),
        }
    }

    /// Reads it, within the [budget](ReadOptions::budget) of `options`.
    ///
    /// # Errors
    /// If it cannot be read, is malformed, or passes a limit.
    pub fn read(self, options: &ReadOptions) -> Result<(Document, Origin)> {
        let (_span, name) = (tracing::info_span!("read").entered(), self.name());
        let read = match self.0 {
            Inlet::File(path) => powerset_io::read_path(path, options),
            Inlet::Stream(name, stream) => {
                let stream = stream.into_inner().unwrap_or_else(PoisonError::into_inner);
                powerset_io::read(stream, &name, options)
            }
            Inlet::Patterns(patterns) => powerset_io::read_patterns(patterns, options),
        };
        let document =
            read.map_err(|error| Error::during(format_args!("reading {name}"), error))?;
        let rule_lines = (0..).map_while(|rule| document.rule_line(LabelId::new(rule))).collect();
        let (format, options) = (document.format(), options.for_writing());
        Ok((document, Origin { name, format, options, rule_lines }))
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        match &self.0 {
            Inlet::File(path) => Some(path),
            Inlet::Stream(..) | Inlet::Patterns(_) => None,
        }
    }

    /// Its bytes as they are.
    pub(crate) fn open(&mut self) -> io::Result<Box<dyn Read + '_>> {
        Ok(match &mut self.0 {
            Inlet::File(path) => Box::new(File::open(path)?),
            Inlet::Stream(_, stream) => {
                Box::new(stream.get_mut().unwrap_or_else(PoisonError::into_inner))
            }
            Inlet::Patterns(patterns) => Box::new(io::Cursor::new(patterns.join("\n"))),
        })
    }
}

impl<P: Into<PathBuf>> From<P> for JobInput {
    fn from(path: P) -> Self {
        Self(Inlet::File(path.into()))
    }
}

impl fmt::Debug for JobInput {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("JobInput").field(&self.name()).finish()
    }
}

impl Origin {
    /// That of an automaton which was not read. Its results are JSON unless told otherwise.
    pub fn none() -> Self {
        let (name, options, rule_lines) = Default::default();
        Self { name, format: Format::Json, options, rule_lines }
    }

    /// What messages call the input.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The format that it was read in.
    pub fn format(&self) -> Format {
        self.format
    }

    /// If it holds rules, the line of each, by its label.
    pub fn rule_lines(&self) -> &[usize] {
        &self.rule_lines
    }

    /// Changes the dialects in which its results are written.
    #[must_use]
    pub fn writing(self, change: impl FnOnce(WriteOptions) -> WriteOptions) -> Self {
        Self { options: change(self.options), ..self }
    }

    /// Of the input's `automata`, the one with this `number`, or else all. The first is 1.
    ///
    /// # Errors
    /// If there are fewer.
    pub fn pick_section<T>(
        &self,
        mut automata: Vec<T>,
        number: Option<NonZero<usize>>,
    ) -> Result<Vec<T>> {
        match (number.map(NonZero::get), automata.len()) {
            (None, _) => Ok(automata),
            (Some(number), count) if number <= count => Ok(vec![automata.swap_remove(number - 1)]),
            (Some(number), count) => {
                let sections = if count == 1 { "section" } else { "sections" };
                let failure = Error::new(format!("has {count} {sections}, so no section {number}"));
                Err(failure.about(&self.name).with_hint("{section} counts from 1"))
            }
        }
    }
}
