//! How one job of a batch ended.

use std::borrow::Cow;
use std::fmt;
use std::path::{Path, PathBuf};

use powerset_core::Message;
use serde::Serialize;

use crate::error::{Error, Result};
use crate::figures::{Figures, ForecastFigures};
use crate::job::Warnings;

/// How one job of a batch ended.
#[derive(Clone, Debug)]
pub struct Outcome {
    input: PathBuf,
    result: Result<Done>,
}

/// The ways in which a job can end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// It was converted.
    Ok,
    /// An earlier run converted it, and the output is up to date.
    Skipped,
    /// It reached a limit.
    Limit,
    /// It could not be read or written.
    Error,
}

/// A job that has its result.
#[derive(Clone, Debug)]
pub struct Done {
    pub output: Option<PathBuf>,
    pub figures: Figures,
    pub warnings: Warnings,
    /// Whether an earlier run made it.
    pub skipped: bool,
}

impl Outcome {
    pub(super) fn new(input: PathBuf, result: Result<Done>) -> Self {
        Self { input, result }
    }

    /// The file that was to be converted.
    pub fn input(&self) -> &Path {
        &self.input
    }

    /// Which way it ended.
    pub fn status(&self) -> Status {
        match &self.result {
            Ok(Done { skipped: false, .. }) => Status::Ok,
            Ok(_) => Status::Skipped,
            Err(failure) if failure.limit().is_some() => Status::Limit,
            Err(_) => Status::Error,
        }
    }

    /// The file with the result, if there is one.
    pub fn output(&self) -> Option<&Path> {
        self.result.as_ref().ok()?.output.as_deref()
    }

    /// The sizes and times, unless it failed. A skipped job has those of the run that did it.
    pub fn figures(&self) -> Option<&Figures> {
        self.result.as_ref().ok().map(|done| &done.figures)
    }

    /// What was doubtful in the input, or is missing from the output.
    pub fn warnings(&self) -> &[String] {
        self.result.as_ref().map_or(&[], |done| &done.warnings.texts)
    }

    /// The same, for a program that spells options in its own way.
    pub fn warning_messages(&self) -> &[Message] {
        self.result.as_ref().map_or(&[], |done| &done.warnings.messages)
    }

    /// Why it has no result.
    pub fn error(&self) -> Option<&Error> {
        self.result.as_ref().err()
    }

    /// Its line in a report, without the newline: `input` and `status`, and then either `output`,
    /// the figures and any `warnings`, or a `message` and any `forecast`.
    pub fn to_json(&self) -> String {
        let line = ReportLine {
            input: self.input.to_string_lossy(),
            status: self.status().name(),
            output: self.output().map(Path::to_string_lossy),
            figures: self.figures(),
            warnings: self.warnings(),
            message: self.error().map(|failure| match failure.hint() {
                Some(hint) => format!("{failure}; {hint}"),
                None => failure.to_string(),
            }),
            forecast: self.error().and_then(Error::forecast).map(ForecastFigures::from),
        };
        serde_json::to_string(&line).expect("plain data has a JSON form")
    }
}

impl Status {
    /// As a report spells it: `ok`, `skipped`, `limit` or `error`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Skipped => "skipped",
            Self::Limit => "limit",
            Self::Error => "error",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

#[derive(Serialize)]
struct ReportLine<'a> {
    input: Cow<'a, str>,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    output: Option<Cow<'a, str>>,
    #[serde(flatten)]
    figures: Option<&'a Figures>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    warnings: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    forecast: Option<ForecastFigures>,
}
