//! From bytes to automata: decompress, decode, detect the format, parse.

use std::io::Read;
use std::path::Path;

use powerset_core::{Budget, LabelId, Message, Meter, Nfa, WideAutomaton};

use crate::codec::Likeness;
use crate::decode::{decode, decode_lossily};
use crate::detect::detect;
use crate::error::Place;
use crate::intake::{Intake, take_in};
use crate::load::{load, load_path};
use crate::source::Source;
use crate::wide::assemble;
use crate::{Error, Format, ReadOptions, Warning};

/// What a file holds: one automaton, or one for each of its sections.
#[derive(Clone, Debug)]
pub struct Document {
    name: String,
    format: Format,
    automata: Vec<Nfa>,
    wide_automata: Vec<WideAutomaton>,
    warnings: Vec<Warning>,
    rule_lines: Vec<usize>,
}

impl Document {
    /// The format it was read in.
    pub fn format(&self) -> Format {
        self.format
    }

    /// What was doubtful in it.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// If it holds rules, the line of the one with this label, counting from 1. The rule's text is
    /// the label's [name](Nfa::label_name).
    pub fn rule_line(&self, label: LabelId) -> Option<usize> {
        self.rule_lines.get(label.index()).copied()
    }

    /// Its automata, in order. There is at least one, unless they are [wide](Self::wide_automata).
    pub fn automata(&self) -> &[Nfa] {
        &self.automata
    }

    /// Takes its automata.
    pub fn into_automata(self) -> Vec<Nfa> {
        self.automata
    }

    /// Its automata if they are wide, which takes [`ReadOptions::diagrams`]. Then all are, and
    /// [`automata`](Self::automata) has none.
    pub fn wide_automata(&self) -> &[WideAutomaton] {
        &self.wide_automata
    }

    /// Takes its wide automata.
    pub fn into_wide_automata(self) -> Vec<WideAutomaton> {
        self.wide_automata
    }

    /// Takes its only automaton.
    ///
    /// # Errors
    /// If it holds several, so that none is dropped unnoticed, or if it is wide.
    pub fn into_nfa(self) -> Result<Nfa, Error> {
        match <[Nfa; 1]>::try_from(self.automata) {
            Ok([nfa]) => Ok(nfa),
            Err(_) if !self.wide_automata.is_empty() => {
                Err(Error::new("expected an ordinary automaton, found a wide one")
                    .in_file(self.name))
            }
            Err(all) => {
                let message = format!("expected one automaton, found {} sections", all.len());
                Err(Error::new(message).in_file(self.name))
            }
        }
    }
}

/// Reads a file. Its compression, character encoding and format are told from its content; the
/// extension decides only where the content leaves a doubt.
///
/// # Errors
/// If the file cannot be read, passes a limit, or is not a well-formed automaton.
pub fn read_path(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Document, Error> {
    let path = path.as_ref();
    let name = path.display().to_string();
    let budget = options.start_budget();
    let meter = &Meter::new(&budget);
    let intake = load_path(path, options, meter, |steps| take_in(steps, &name, options));
    let document = intake.and_then(|intake| parse(intake, &name, options, meter));
    document.map_err(|error| error.in_file(name))
}

/// Reads a stream to its end, as [`read_path`] reads a file. Messages call it `name`, and an
/// extension on that name counts as a file's would. The stream need not be buffered.
///
/// ```
/// use powerset_io::{Format, ReadOptions};
///
/// let text = "@NFA-explicit\n%Initial p\n%Final q\np a p\np a q\n";
/// let document = powerset_io::read(text.as_bytes(), "example", &ReadOptions::new())?;
/// assert_eq!(document.format(), Format::Mata);
/// assert_eq!(document.into_nfa()?.transition_count(), 2);
/// # Ok::<(), powerset_io::Error>(())
/// ```
///
/// # Errors
/// If the stream fails, passes a limit, or is not a well-formed automaton.
pub fn read(mut input: impl Read, name: &str, options: &ReadOptions) -> Result<Document, Error> {
    let budget = options.start_budget();
    let meter = &Meter::new(&budget);
    let intake = load(&mut input, 0, options, meter, |steps| take_in(steps, name, options));
    let document = intake.and_then(|intake| parse(intake, name, options, meter));
    document.map_err(|error| error.in_file(name))
}

/// Reads patterns as the rules of one automaton, in which pattern `i` accepts with label `i`.
///
/// Each is bare or `/pattern/flags`, as in a [rule file](Format::Rules), but none is a comment and
/// none is trimmed. Messages count them as lines.
///
/// ```
/// use powerset_io::{LabelId, MatchMode, ReadOptions};
///
/// let options = ReadOptions::new().match_mode(MatchMode::Contains);
/// let nfa = powerset_io::read_patterns([r"\bcat\b", "/dog/i"], &options)?.into_nfa()?;
/// assert_eq!(nfa.match_labels("cats and Dogs"), Some(vec![LabelId::new(1)]));
/// # Ok::<(), powerset_io::Error>(())
/// ```
///
/// # Errors
/// If there is no pattern, or one is malformed, is not regular or passes a limit.
#[cfg(feature = "rules")]
pub fn read_patterns(
    patterns: impl IntoIterator<Item = impl AsRef<str>>,
    options: &ReadOptions,
) -> Result<Document, Error> {
    const NAME: &str = "pattern";
    let patterns: Vec<_> = patterns.into_iter().collect();
    let texts: Vec<&str> = patterns.iter().map(AsRef::as_ref).collect();
    let budget = options.start_budget();
    let meter = Meter::new(&budget);
    // There is no text. A literal "" could share its address with a span that stands for no place.
    let mut source = Source::new(&NAME[1..1], NAME, options, &meter);
    let automata = crate::formats::rules::read_strings(&texts, &mut source);
    let document = automata.and_then(|automata| finish(automata, Format::Rules, NAME, source));
    document.map_err(|error| error.in_file(NAME))
}

/// The format that the first megabyte of a file looks like, or `None` if it is no automaton.
/// Much cheaper than [`read_path`], but only reading shows that a file is well-formed.
///
/// # Errors
/// If the file cannot be read or decompressed.
pub fn detect_path(path: impl AsRef<Path>) -> Result<Option<Format>, Error> {
    let path = path.as_ref();
    let (options, budget) = (ReadOptions::new(), Budget::new().start());
    let found = load_path(path, &options, &Meter::new(&budget), |steps| {
        let head = steps.first()?;
        let found =
            decode_lossily(&head).map(|text| detect(&text, Format::from_path(path), &budget));
        Ok(found.transpose()?.flatten())
    });
    let found = found.map_err(|error| error.in_file(path.display()))?;
    Ok(found.filter(|&(_, likeness)| likeness > Likeness::No).map(|(format, _)| format))
}

fn parse(
    intake: Intake,
    name: &str,
    options: &ReadOptions,
    meter: &Meter<'_>,
) -> Result<Document, Error> {
    let (text, doubt) = decode(intake.bytes, meter)?;
    let mut source = Source::new(&text, name, options, meter).with_bulk(intake.bulk);
    if let Some(doubt) = doubt {
        source.warn(source.at(doubt.offset), doubt.message);
    }
    parse_text(source, intake.format, name).map_err(|error| match doubt {
        Some(doubt) if error.stop().is_none() => error.noting(doubt.message),
        _ => error,
    })
}

fn parse_text(
    mut source: Source<'_>,
    format: Option<Format>,
    name: &str,
) -> Result<Document, Error> {
    let (text, meter) = (source.text(), source.meter());
    let (format, likeness) = match format {
        Some(format) => (format, Likeness::Certain),
        None => {
            detect(text, Format::from_path(name), meter.budget())?.ok_or_else(|| unknown(text))?
        }
    };
    let text_bytes = meter.held();
    let automata = format.reader().and_then(|read| read(&mut source));
    meter.budget().poll()?;
    let automata = automata.map_err(|error| match likeness {
        Likeness::Certain | Likeness::Evident => error,
        Likeness::Maybe | Likeness::No => error.not_an_automaton(),
    })?;
    let size = |nfa: &Nfa| nfa.memory_bytes() + 3 * size_of::<Nfa>();
    meter.hold_exactly(
        text_bytes + source.moves.memory_bytes() + automata.iter().map(size).sum::<usize>(),
    )?;
    // Other formats state their minterms instead of deriving them, so these could overlap.
    #[cfg(feature = "symbolic")]
    if format != Format::Mata {
        automata
            .iter()
            .try_for_each(|nfa| crate::symbolic::validate(nfa.alphabet(), &mut source))?;
    }
    finish(automata, format, name, source)
}

/// Applies the options that hold for every format.
fn finish(
    automata: Vec<Nfa>,
    format: Format,
    name: &str,
    mut source: Source<'_>,
) -> Result<Document, Error> {
    let options = source.options();
    let mut automata = crate::whole::check(automata, &mut source)?;
    if let Some(mode) = options.labels {
        automata = automata.into_iter().map(|nfa| nfa.with_label_mode(mode)).collect();
    }
    let rule_lines = std::mem::take(&mut source.rule_lines);
    let (automata, wide_automata) = assemble(automata, &mut source)?;
    let warnings = source.into_warnings();
    if let Some(first) = warnings.first().filter(|_| options.is_strict) {
        return Err(first
            .clone()
            .into_error()
            .noting(Message::template("an error because of {strict}")));
    }
    Ok(Document { name: name.to_owned(), format, automata, wide_automata, warnings, rule_lines })
}

fn unknown(text: &str) -> Error {
    let error = if text.trim_start().is_empty() {
        Error::new("expected an automaton, but the input is empty")
    } else {
        let formats = Format::list(Format::is_readable);
        let message = format!("cannot tell the format; expected an automaton in one of {formats}");
        let start = text.len() - text.trim_start().len();
        Error::new(message).at(Some(Place::new(text, start)))
    };
    error.not_an_automaton()
}
