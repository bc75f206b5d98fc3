//! The first step of a job: its input is read, within the limits.
//!
//! Jobs that share a process cannot measure their own memory. It is estimated from the size of the
//! text instead, and reserved before the text is parsed.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use powerset_convert::Reservation;
use powerset_core::{LabelId, Nfa};
use powerset_io::{Document, Format, ReadOptions, WriteOptions};

use super::oversight::Oversight;
use crate::error::{Error, Result};
use crate::limits::Limits;

/// Parsing holds the text, its transitions and the finished NFA: about this many times the text.
const PARSING_FACTOR: u64 = 4;

/// What a job reads: a file, for which any path will do, a stream, or patterns.
pub struct JobInput(Inlet);

enum Inlet {
    /// With its size, if that is known already.
    File(PathBuf, Option<u64>),
    /// The mutex is never locked. It only lets threads share a batch that holds a stream.
    Stream(String, Mutex<Box<dyn Read + Send>>),
    Patterns(Vec<String>),
}

/// How an input was written, which is how its result is written unless the user says otherwise.
#[derive(Clone, Debug)]
pub struct Origin {
    /// What messages call the input.
    pub name: String,
    /// Its format.
    pub format: Format,
    /// Its dialect of that format.
    pub options: WriteOptions,
    /// If it holds rules, the line of each, by its label.
    pub rule_lines: Vec<usize>,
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
    #[doc(hidden)]
    pub fn name(&self) -> String {
        match &self.0 {
            Inlet::File(path, _) => path.display().to_string(),
            Inlet::Stream(name, _) => name.clone(),
            Inlet::Patterns(_) => "pattern".to_owned(),
        }
    }

    /// Reads it with no limits but those in `options`.
    #[doc(hidden)]
    pub fn read(self, options: &ReadOptions) -> Result<Document> {
        let _span = tracing::info_span!("read").entered();
        Ok(match self.0 {
            Inlet::File(path, _) => powerset_io::read_path(path, options)?,
            Inlet::Stream(name, stream) => {
                let stream = stream.into_inner().unwrap_or_else(PoisonError::into_inner);
                powerset_io::read(stream, &name, options)?
            }
            Inlet::Patterns(patterns) => powerset_io::read_patterns(patterns, options)?,
        })
    }

    /// Reads it within `limits`, whose time-out counts from `started`.
    #[doc(hidden)]
    pub fn raw_read_within(
        self,
        options: &ReadOptions,
        limits: &Limits,
        started: Instant,
    ) -> Result<Document> {
        Ok(self.read_within_limits(options, limits, started, false)?.0)
    }

    pub(crate) fn of_size(path: PathBuf, size: u64) -> Self {
        Self(Inlet::File(path, Some(size)))
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        match &self.0 {
            Inlet::File(path, _) => Some(path),
            Inlet::Stream(..) | Inlet::Patterns(_) => None,
        }
    }

    /// Its bytes as they are.
    pub(crate) fn open(&mut self) -> io::Result<Box<dyn Read + '_>> {
        Ok(match &mut self.0 {
            Inlet::File(path, _) => Box::new(File::open(path)?),
            Inlet::Stream(_, stream) => {
                Box::new(stream.get_mut().unwrap_or_else(PoisonError::into_inner))
            }
            Inlet::Patterns(patterns) => Box::new(io::Cursor::new(patterns.join("\n"))),
        })
    }

    /// The content, and the memory that it holds: as measured for the whole process, or estimated.
    pub(super) fn read_within_limits(
        self,
        reading: &ReadOptions,
        limits: &Limits,
        started: Instant,
        is_measured: bool,
    ) -> Result<(Document, Reservation)> {
        let activity = format!("reading {}", self.name());
        let size = if is_measured { 0 } else { self.size() };
        let needed = move |text: u64| text.max(size).saturating_mul(PARSING_FACTOR);
        let oversight = Oversight::new(limits, started, &activity, needed(0))?;
        let (clock, scales) = (oversight.clone(), oversight.clone());
        let options = match limits.can_interrupt() {
            true => reading.clone().stop_when(move || clock.must_stop()),
            false => reading.clone(),
        };
        let options = options.watch(move |text| is_measured || scales.has_room_for(needed(text)));
        let document = oversight.conclude(self.read(&options))?;

        let held = match is_measured {
            true => limits.reserve_resident(&activity),
            false => limits.reserve(document.automata().iter().map(memory_of).sum(), &activity),
        };
        Ok((document, held?))
    }

    fn size(&self) -> u64 {
        match &self.0 {
            Inlet::File(_, Some(size)) => *size,
            Inlet::File(path, None) => path.metadata().map_or(0, |found| found.len()),
            Inlet::Stream(..) | Inlet::Patterns(_) => 0,
        }
    }
}

impl<P: Into<PathBuf>> From<P> for JobInput {
    fn from(path: P) -> Self {
        Self(Inlet::File(path.into(), None))
    }
}

impl fmt::Debug for JobInput {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("JobInput").field(&self.name()).finish()
    }
}

impl Origin {
    /// That of a document which was read with these options.
    pub fn new(name: &str, document: &Document, reading: &ReadOptions) -> Self {
        Self {
            name: name.to_owned(),
            format: document.format(),
            options: reading.for_writing(),
            rule_lines: (0..).map_while(|rule| document.rule_line(LabelId::new(rule))).collect(),
        }
    }
}

/// The automaton with this `number`, or else all, of the input called `name`.
pub fn pick_section(
    mut automata: Vec<Nfa>,
    number: Option<NonZero<usize>>,
    name: &str,
) -> Result<Vec<Nfa>> {
    match (number.map(NonZero::get), automata.len()) {
        (None, _) => Ok(automata),
        (Some(number), count) if number <= count => Ok(vec![automata.swap_remove(number - 1)]),
        (Some(number), count) => {
            let sections = if count == 1 { "section" } else { "sections" };
            let failure = Error::new(format!("has {count} {sections}, so no section {number}"));
            Err(failure.about(name).with_hint("--section counts from 1"))
        }
    }
}

/// Roughly the bytes of an NFA's moves and names.
fn memory_of(nfa: &Nfa) -> u64 {
    8 * nfa.transition_count() + 32 * (nfa.state_count() + nfa.alphabet().len()) as u64
}
