//! From automata to bytes: format, compress, put the file in place.

use std::io::Write;
use std::path::Path;

use powerset_core::{LabelId, Meter, WideAutomaton};

use crate::emit::Sink;
use crate::wide::stand_in;
use crate::{AtomicFile, Automaton, Compression, Error, Format, Warning, WriteOptions};

/// Writes an automaton to a stream, which need not be buffered, and flushes it.
///
/// What the format cannot hold is encoded with the same language, or refused. Labels are the
/// exception: see [`write_warnings`].
///
/// ```
/// use powerset_core::NfaBuilder;
/// use powerset_io::{Format, WriteOptions};
///
/// let mut builder = NfaBuilder::new();
/// let (p, q, a) = (builder.state("p"), builder.state("q"), builder.symbol("a"));
/// builder.add_start(p).add_transition(p, a, q).add_accepting(q);
///
/// let mut text = Vec::new();
/// powerset_io::write(&mut text, &builder.build()?, Format::Ba, &WriteOptions::new())?;
/// assert_eq!(text, b"p\na,p->q\nq\n");
/// # Ok::<(), powerset_io::Error>(())
/// ```
///
/// # Errors
/// If the stream fails, the format cannot express the automaton's language, or the
/// [budget](WriteOptions::budget) stops the work.
pub fn write<'a>(
    output: impl Write,
    automaton: impl Into<Automaton<'a>>,
    format: Format,
    options: &WriteOptions,
) -> Result<(), Error> {
    write_all(output, [automaton], format, options)
}

/// Like [`write()`], with a section for each automaton.
///
/// # Errors
/// Also if there are no automata, or several and the format holds only one.
pub fn write_all<'a>(
    mut output: impl Write,
    automata: impl IntoIterator<Item = impl Into<Automaton<'a>>>,
    format: Format,
    options: &WriteOptions,
) -> Result<(), Error> {
    let automata: Vec<_> = automata.into_iter().map(Into::into).collect();
    to_stream(&mut output, &automata, format, options.compression, options)
}

/// Like [`write_all`], for wide automata.
///
/// Some formats [hold their diagrams](Format::holds_diagrams). Mata, DOT and tables get a formula
/// for each pair of states, and the others a symbol for each minterm.
///
/// ```
/// use powerset_io::{Format, ReadOptions, WriteOptions};
///
/// let text = "MONA DFA\nnumber of variables: 1\nvariables: X\norders: 2\nstates: 2\ninitial: 0\n\
///     bdd nodes: 3\nfinal: -1 1\nbehaviour: 2 1\nbdd:\n -1 0 0\n -1 1 0\n 0 0 1\nend\n";
/// let document = powerset_io::read(text.as_bytes(), "example", &ReadOptions::new().diagrams(true))?;
/// assert!(document.wide_automata()[0].accepts([[false], [true]]));
///
/// let mut copy = Vec::new();
/// powerset_io::write_wide(&mut copy, document.wide_automata(), Format::Mona, &WriteOptions::new())?;
/// assert_eq!(copy, text.as_bytes());
/// # Ok::<(), powerset_io::Error>(())
/// ```
///
/// # Errors
/// Also if the formulas or minterms are [too large](Error::is_too_large).
pub fn write_wide<'a>(
    mut output: impl Write,
    automata: impl IntoIterator<Item = &'a WideAutomaton>,
    format: Format,
    options: &WriteOptions,
) -> Result<(), Error> {
    wide_to_stream(&mut output, &Vec::from_iter(automata), format, options)
}

/// As [`write_warnings`], for [`write_wide`].
pub fn write_wide_warnings(
    automaton: &WideAutomaton,
    format: Format,
    options: &WriteOptions,
) -> Vec<Warning> {
    // Aldebaran's warnings depend on the moves.
    let budget = options.budget.start();
    let with_moves = (format == Format::Aut).then(|| automaton.to_minterms(&budget).ok()).flatten();
    let stand_in = with_moves.as_ref().unwrap_or(automaton.states());
    write_warnings(Automaton::of_wide(automaton, stand_in), format, options)
}

/// Writes an automaton to a file, in the format and compression that its extension stands for.
///
/// The file appears whole or not at all, and an existing one survives a failure: see
/// [`AtomicFile`].
///
/// # Errors
/// As for [`write()`], and if neither the extension nor the options name a format.
pub fn write_path<'a>(
    path: impl AsRef<Path>,
    automaton: impl Into<Automaton<'a>>,
    options: &WriteOptions,
) -> Result<(), Error> {
    write_all_path(path, [automaton], options)
}

/// Like [`write_path`], with a section for each automaton.
///
/// # Errors
/// Also if there are no automata, or several and the format holds only one.
pub fn write_all_path<'a>(
    path: impl AsRef<Path>,
    automata: impl IntoIterator<Item = impl Into<Automaton<'a>>>,
    options: &WriteOptions,
) -> Result<(), Error> {
    let path = path.as_ref();
    let automata: Vec<_> = automata.into_iter().map(Into::into).collect();
    to_file(path, &automata, options).map_err(|error| error.in_file(path.display()))
}

/// What is lost when `automaton` is written in `format`, although its language is kept. The
/// functions that write say nothing of this, so show these to whoever asked for the file.
///
/// ```
/// use powerset_io::{Format, LabelId, NfaBuilder, WriteOptions, write_warnings};
///
/// let mut builder = NfaBuilder::new();
/// let state = builder.state("p");
/// builder.add_start(state).add_label(state, LabelId::new(7));
/// let (nfa, options) = (builder.build()?, WriteOptions::new());
///
/// assert_eq!(write_warnings(&nfa, Format::Json, &options), []);
/// let warnings = write_warnings(&nfa, Format::Mata, &options);
/// assert!(warnings[0].to_string().starts_with("mata cannot hold labels"));
/// # Ok::<(), powerset_io::Error>(())
/// ```
pub fn write_warnings<'a>(
    automaton: impl Into<Automaton<'a>>,
    format: Format,
    options: &WriteOptions,
) -> Vec<Warning> {
    // What is lost does not depend on any of these, but they describe the same output as for `write`.
    let _ = options;
    let automaton = automaton.into();
    let mut messages = format.codec().map_or(Vec::new(), |it| (it.write_warnings)(automaton));
    // A pattern is read back as rule 0.
    let is_first_rule = format == Format::Rules && automaton.label_ids() == [LabelId::new(0)];
    if !(format.holds_labels() || is_first_rule)
        && let count @ 1.. = automaton.label_ids().len()
    {
        let dropped = match count {
            1 => "1 is dropped".to_owned(),
            count => format!("{count} are dropped"),
        };
        let holder = if format == Format::Rules { "one pattern" } else { format.name() };
        messages.push(format!("{holder} cannot hold labels, so {dropped}; json keeps them"));
    }
    messages.into_iter().map(Warning::about_output).collect()
}

fn to_file(path: &Path, automata: &[Automaton<'_>], options: &WriteOptions) -> Result<(), Error> {
    let format = options.format.or_else(|| Format::from_path(path)).ok_or_else(|| {
        let formats = Format::list(Format::is_writable);
        Error::new(format!("the extension names no format; the formats are {formats}"))
    })?;
    let compression = options.compression.or_else(|| Compression::from_path(path));
    let mut file = AtomicFile::create(path)?;
    to_stream(&mut file, automata, format, compression, options)?;
    file.commit()
}

fn wide_to_stream(
    output: &mut dyn Write,
    automata: &[&WideAutomaton],
    format: Format,
    options: &WriteOptions,
) -> Result<(), Error> {
    format.check_writable()?;
    let options = &options.clone().budget(options.budget.start());
    let meter = Meter::new(&options.budget);
    let stand_ins = automata.iter().map(|wide| stand_in(wide, format, &meter));
    let stand_ins = stand_ins.collect::<Result<Vec<_>, _>>()?;
    let pairs = automata.iter().zip(&stand_ins);
    let automata = Vec::from_iter(pairs.map(|(wide, nfa)| Automaton::of_wide(wide, nfa)));
    to_stream(output, &automata, format, options.compression, options)
}

fn to_stream(
    output: &mut dyn Write,
    automata: &[Automaton<'_>],
    format: Format,
    compression: Option<Compression>,
    options: &WriteOptions,
) -> Result<(), Error> {
    let write = format.writer()?;
    if !format.raw_streams() && automata.iter().any(|automaton| automaton.stream().is_some()) {
        let others = Format::list(|other| other.is_writable() && other.raw_streams());
        return Err(Error::new(format!(
            "{format} is written only from memory; use one of {others}"
        )));
    }
    let separator = match ((format.codec()?.separator)(options), automata.len()) {
        (_, 0) => return Err(Error::new("there is no automaton to write")),
        (None, count @ 2..) => {
            let others = Format::list(|other| other.holds_several(options));
            return Err(Error::new(format!(
                "{format} holds one automaton, not {count}; pick a section or use one of {others}"
            )));
        }
        (separator, _) => separator.unwrap_or_default(),
    };
    let budget = options.budget.start();
    let write_sections = |output: &mut dyn Write| {
        let meter = Meter::new(&budget);
        let mut out = Sink::new(output, options, &meter);
        for (index, &automaton) in automata.iter().enumerate() {
            if index > 0 {
                out.write_all(separator.as_bytes())?;
            }
            meter.hold_exactly(automaton.scratch_bytes(format))?;
            write(automaton, &mut out)?;
        }
        Ok(out.flush()?)
    };
    let Some(compression) = compression else { return write_sections(output) };
    let may_be_long = automata.iter().any(|automaton| automaton.may_be_long());
    compression.encode(output, may_be_long, &budget, write_sections)
}
