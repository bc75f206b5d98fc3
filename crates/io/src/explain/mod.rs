//! The subset construction, told step by step.
//!
//! Every subset and every target is read from the DFA; nothing is constructed here.
//! [`steps`] decides what is said and [`page`] how it is set.

mod page;
mod steps;

use std::io::Write;

use powerset_core::{Budget, Dfa, Meter, Nfa};

use crate::emit::Sink;
use crate::{Error, Format, WriteOptions};

/// Writes how `dfa` follows from `nfa`: the ε-closures, the union behind each move, and the table.
///
/// `dfa` is what `powerset_convert::determinize` made of `nfa` with `keep_subsets`; its states go
/// by their [names](Dfa::set_naming). At most `max_states` states of each automaton are shown.
/// Long sets and large alphabets are cut short too, each with a note.
///
/// ```
/// use powerset_core::{Dfa, Nfa};
/// use powerset_io::{Error, Format};
///
/// fn as_markdown(nfa: &Nfa, dfa: &Dfa) -> Result<Vec<u8>, Error> {
///     let mut text = Vec::new();
///     powerset_io::write_explanation(&mut text, nfa, dfa, Format::Markdown, 50)?;
///     Ok(text)
/// }
/// ```
///
/// # Errors
/// If the stream fails, the format is not [`Table`](Format::Table) (plain text),
/// [`Markdown`](Format::Markdown) or [`Latex`](Format::Latex), or `dfa` has no subsets of `nfa`.
pub fn write_explanation(
    output: impl Write,
    nfa: &Nfa,
    dfa: &Dfa,
    format: Format,
    max_states: usize,
) -> Result<(), Error> {
    Steps::new(nfa, dfa, max_states).write(output, format)
}

/// What [`write_explanation`] writes, with more options.
#[derive(Clone, Debug)]
#[must_use]
pub struct Steps<'a> {
    nfa: &'a Nfa,
    dfa: &'a Dfa,
    max_states: usize,
    is_whole: bool,
    options: WriteOptions,
}

impl<'a> Steps<'a> {
    /// The steps from `nfa` to `dfa`, for at most `max_states` states of each.
    pub fn new(nfa: &'a Nfa, dfa: &'a Dfa, max_states: usize) -> Self {
        Self { nfa, dfa, max_states, is_whole: true, options: WriteOptions::new() }
    }

    /// Whether the construction was finished. If not, only the states that are shown need their
    /// moves, and the text does not give the DFA's size. Default: it was.
    pub fn whole(self, is_whole: bool) -> Self {
        Self { is_whole, ..self }
    }

    /// Holds writing to the memory and time of `budget`. Default: [`Budget::new`].
    pub fn budget(self, budget: Budget) -> Self {
        Self { options: self.options.budget(budget), ..self }
    }

    /// Writes the steps to a stream, which need not be buffered, and flushes it.
    ///
    /// # Errors
    /// As for [`write_explanation`], and if the budget stops the work.
    pub fn write(&self, mut output: impl Write, format: Format) -> Result<(), Error> {
        if !matches!(format, Format::Table | Format::Markdown | Format::Latex) {
            let formats = "table (plain text), markdown or latex";
            return Err(Error::new(format!(
                "an explanation is written as {formats}, not {format}"
            )));
        }
        let budget = self.options.budget.start();
        let meter = Meter::new(&budget);
        let mut out = Sink::new(&mut output, &self.options, &meter);
        steps::Story::new(self, &meter)?.write(format, &mut out)?;
        Ok(out.flush()?)
    }
}
