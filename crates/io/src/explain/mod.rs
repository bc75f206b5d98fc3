//! The subset construction, told step by step.
//!
//! Every subset and every target is read from the DFA; nothing is constructed here.
//! [`steps`] decides what is said and [`page`] how it is set.

mod page;
mod steps;

use std::io::{BufWriter, Write};

use powerset_core::{Dfa, Nfa};

use crate::formats::table::layout::Arrows;
use crate::{Error, Format};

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
    write_steps(output, nfa, dfa, format, max_states, true)
}

/// [`write_explanation`], or unless `is_whole`, the same for a DFA of which only the first
/// `max_states` states have their moves, and whose size is not known.
#[doc(hidden)]
pub fn write_steps(
    output: impl Write,
    nfa: &Nfa,
    dfa: &Dfa,
    format: Format,
    max_states: usize,
    is_whole: bool,
) -> Result<(), Error> {
    let (write, arrows): (page::Writer, _) = match format {
        Format::Table => (page::write_text, Arrows::Ascii),
        Format::Markdown => (page::write_markdown, Arrows::Unicode),
        Format::Latex => (page::write_latex, Arrows::Unicode),
        _ => {
            let formats = "table (plain text), markdown or latex";
            return Err(Error::new(format!(
                "an explanation is written as {formats}, not {format}"
            )));
        }
    };
    let blocks = steps::explain(nfa, dfa, max_states, is_whole, arrows).ok_or_else(|| {
        Error::new("an explanation needs a DFA that was made from this NFA and kept its subsets")
    })?;
    let mut out = BufWriter::new(output);
    write(&blocks, &mut out)?;
    Ok(out.flush()?)
}
