//! The text that a reader reads.
//!
//! The text is in memory, so tokens are slices of it. A slice knows its own position, and
//! lines and columns are worked out only when something goes wrong.

use std::fmt::Display;

use powerset_core::{Meter, Nfa, Stop};

use crate::bulk::{Bulk, Runs};
use crate::error::{Place, Wording, excerpt};
use crate::slices::offset_in;
use crate::wide::Moves;
use crate::{Error, ReadOptions, Warning};

/// Each warning costs a scan of the text, and nobody reads more than these.
const MAX_WARNINGS: usize = 20;
/// Reading a line or a token takes as long as this many of a [`Meter`]'s units.
pub(crate) const STEP_WORK: usize = 48;

pub(crate) struct Source<'a> {
    text: &'a str,
    name: &'a str,
    options: &'a ReadOptions,
    warnings: Vec<Warning>,
    warnings_dropped: usize,
    meter: &'a Meter<'a>,
    bulk: Bulk,
    /// Filled by the reader of rules: the line of each.
    pub(crate) rule_lines: Vec<usize>,
    /// Changed by a reader that meets a wide automaton.
    pub(crate) moves: Moves,
}

impl<'a> Source<'a> {
    pub(crate) fn new(
        text: &'a str,
        name: &'a str,
        options: &'a ReadOptions,
        meter: &'a Meter<'a>,
    ) -> Self {
        let (warnings, rule_lines) = Default::default();
        Self {
            text,
            name,
            options,
            warnings,
            warnings_dropped: 0,
            bulk: Bulk::default(),
            meter,
            rule_lines,
            moves: Moves::Symbols,
        }
    }

    /// For a text from which these moves were taken.
    pub(crate) fn with_bulk(self, bulk: Bulk) -> Self {
        Self { bulk, ..self }
    }

    /// The moves that blank lines stand for. A reader whose codec has a scanner must take them.
    pub(crate) fn take_runs(&mut self) -> Runs<'a> {
        std::mem::take(&mut self.bulk).runs(self.text)
    }

    /// The text, without a byte-order mark and with `\n` for every line ending.
    pub(crate) fn text(&self) -> &'a str {
        self.text
    }

    pub(crate) fn options(&self) -> &'a ReadOptions {
        self.options
    }

    /// What a reader charges its memory and its work to, until the reading ends. Other threads
    /// make their own from its [budget](Meter::budget).
    pub(crate) fn meter(&self) -> &'a Meter<'a> {
        self.meter
    }

    /// Counts a line or a token. Fails soon after time has run out or reading is cancelled.
    #[inline]
    pub(crate) fn poll(&self) -> Result<(), Stop> {
        self.meter.spend(STEP_WORK)
    }

    /// Holds memory that is about to be allocated for `count` things of `size` bytes each.
    pub(crate) fn hold(&self, count: usize, size: usize) -> Result<(), Stop> {
        self.meter.hold(count.saturating_mul(size))
    }

    /// Like [`hold`](Self::hold), for memory that is needed later or only for a moment.
    pub(crate) fn check_room(&self, count: usize, size: usize) -> Result<(), Stop> {
        check_room(self.meter, count, size)
    }

    /// Reads one automaton of several. Of all that `read` has held, only the result stays held.
    pub(crate) fn section(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<Nfa, Error>,
    ) -> Result<Nfa, Error> {
        let before = self.meter.held();
        let nfa = read(self)?;
        // It will stand in a growing list, which is copied once.
        self.meter.hold_exactly(before + nfa.memory_bytes() + 3 * size_of::<Nfa>())?;
        self.poll()?;
        Ok(nfa)
    }

    /// The rest of the line from a byte offset on, for parsers that report offsets.
    pub(crate) fn at(&self, offset: usize) -> &'a str {
        let rest = &self.text[self.text.floor_char_boundary(offset)..];
        &rest[..rest.find('\n').unwrap_or(rest.len())]
    }

    /// The text from the start of one of its slices to the end of a later one.
    pub(crate) fn span(&self, first: &'a str, last: &'a str) -> &'a str {
        let ends = self.offset(first).zip(self.offset(end_of(last)));
        ends.map_or(first, |(start, end)| &self.text[start..end])
    }

    /// An error at `span`, a slice of the text. Any other string gives an error without a line.
    #[cold]
    pub(crate) fn error(&self, span: &str, message: impl Wording) -> Error {
        Error::new(message).at(self.place(span)).in_file(self.name)
    }

    /// The error for a stop, which blames `span` if that is what asked for too much memory.
    #[cold]
    pub(crate) fn stopped_at(&self, span: &str, stop: Stop) -> Error {
        let error = Error::from(stop);
        if error.is_too_large() { error.at(self.place(span)) } else { error }
    }

    /// An error that says what should have stood in the place of `found`.
    #[cold]
    pub(crate) fn expected(&self, found: &str, what: impl Display) -> Error {
        let shown = match self.offset(found) {
            _ if !found.is_empty() => format!("`{}`", excerpt(found)),
            Some(offset) if self.at(offset).trim().is_empty() => "the end of the line".to_owned(),
            _ => "nothing".to_owned(),
        };
        self.error(found, format!("expected {what}, found {shown}"))
    }

    #[cold]
    pub(crate) fn warn(&mut self, span: &str, message: impl Wording) {
        if self.warnings.len() < MAX_WARNINGS {
            self.warnings.push(Warning::new(self.name, self.place(span), message));
        } else {
            self.warnings_dropped += 1;
        }
    }

    /// Warns at a place that the reader has worked out. If `is_essential`, however many came before.
    pub(crate) fn warn_at(&mut self, place: Place, message: impl Wording, is_essential: bool) {
        if is_essential || self.warnings.len() < MAX_WARNINGS {
            self.warnings.push(Warning::new(self.name, Some(place), message));
        } else {
            self.warnings_dropped += 1;
        }
    }

    pub(crate) fn into_warnings(mut self) -> Vec<Warning> {
        if self.warnings_dropped > 0 {
            let message = format!("{} more warnings are not shown", self.warnings_dropped);
            self.warnings.push(Warning::new(self.name, None, message));
        }
        self.warnings
    }

    fn offset(&self, span: &str) -> Option<usize> {
        let offset = offset_in(self.text, span);
        (offset <= self.text.len()).then_some(offset)
    }

    fn place(&self, span: &str) -> Option<Place> {
        self.offset(span).map(|offset| Place::new(self.text, offset))
    }
}

/// Fails unless `count` things of `size` bytes each would fit. A few kilobytes are not asked about.
#[inline]
pub(crate) fn check_room(meter: &Meter<'_>, count: usize, size: usize) -> Result<(), Stop> {
    let bytes = count.saturating_mul(size);
    if bytes < 16 << 10 { Ok(()) } else { meter.budget().check_room(bytes) }
}

/// How many times a byte stands in a text.
pub(crate) fn count_of(byte: u8, text: &str) -> usize {
    memchr::memchr_iter(byte, text.as_bytes()).count()
}

/// The empty slice at the end of `span`: the place of something that is missing after it.
pub(crate) fn end_of(span: &str) -> &str {
    &span[span.len()..]
}

/// As much of a text as detection may look at.
pub(crate) fn head(text: &str) -> &str {
    &text[..text.floor_char_boundary(1 << 20)]
}

/// The trimmed lines near the start of a text that are not blank: enough to tell its format.
pub(crate) fn first_lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    head(text).lines().map(str::trim).filter(|line| !line.is_empty())
}

/// Takes the first line off `text`.
#[inline]
pub(crate) fn take_line<'a>(text: &mut &'a str) -> &'a str {
    let length = memchr::memchr(b'\n', text.as_bytes()).unwrap_or(text.len());
    let line = &text[..length];
    *text = &text[text.len().min(length + 1)..];
    line
}

/// Like [`str::lines`], but faster on many short lines.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = &str> {
    let mut start = 0;
    let last = (!text.is_empty() && !text.ends_with('\n')).then_some(text.len());
    let ends = memchr::memchr_iter(b'\n', text.as_bytes()).chain(last);
    ends.map(move |end| &text[std::mem::replace(&mut start, end + 1)..end])
}
