//! Where a job's result should go, and the choice of its format once the input is known.

use std::fmt;
use std::io::Write;
use std::path::{Path, PathBuf};

use powerset_core::{Budget, ComputationTree, Message, Nfa, SymbolId};
use powerset_io::{Compression, Format, WriteOptions};

use super::read::Origin;
use super::write::{Target, of_writer};
use crate::commit::{self, Commit, Outlet};
use crate::error::{Error, Result};
use crate::output_format::{OutputFormat, result_format, uncompressed};
use crate::picture::{Picture, Shape};

/// Where a job writes: a file, for which any path will do, or a stream.
///
/// Unless the pipeline has an [output format](crate::Pipeline::output_format), a file's
/// extension decides its format. A stream, or a file without an extension, gets the format of the
/// input, or JSON if that one can only be read or holds rules, or is MONA's and the result an NFA.
#[must_use]
pub struct JobOutput {
    pub(super) outlet: Outlet,
    symbols: Option<PathBuf>,
    /// Automata that were read. Only another automaton may take the place of one, as in `sort -o`.
    pub(super) operands: Vec<PathBuf>,
    /// Other files that were read.
    pub(super) spared: Vec<PathBuf>,
}

impl JobOutput {
    /// A stream that messages call `name`. It need not be buffered.
    pub fn stream(name: impl Into<String>, stream: impl Write + Send + 'static) -> Self {
        Self::to(Outlet::Stream(name.into(), Box::new(stream)))
    }

    /// Also writes the symbol table with which OpenFst reads the output, which must be AT&T text.
    pub fn att_symbols(mut self, path: impl Into<PathBuf>) -> Self {
        self.symbols = Some(path.into());
        self
    }

    /// Names the file of an automaton that is read. Only the resulting automaton may replace it. A
    /// [`Job`](crate::Job) does this itself.
    pub fn made_from(mut self, operand: impl Into<PathBuf>) -> Self {
        self.operands.push(operand.into());
        self
    }

    /// Names another file that is read, such as a symbol table. No output may replace it.
    pub fn sparing(mut self, input: impl Into<PathBuf>) -> Self {
        self.spared.push(input.into());
        self
    }

    /// Checks an output that is to get text about an automaton. Call it before the work.
    ///
    /// # Errors
    /// If it cannot be written, would replace an input, or is named as if compressed.
    pub fn check_for_text(&self) -> Result<()> {
        let Some(path) = self.outlet.path() else { return Ok(()) };
        if Compression::from_path(path).is_some() {
            let failure = Error::new("only automata are compressed").about(path.display());
            return Err(failure.with_hint("pipe this through gzip or zstd"));
        }
        commit::check(&[path], &[&self.operands[..], &self.spared].concat())
    }

    /// Has `write` fill it. A file appears whole or not at all.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_text(
        self,
        write: impl FnOnce(&mut dyn Write) -> std::result::Result<(), powerset_io::Error>,
    ) -> Result<()> {
        let (mut commit, name) = (Commit::default(), self.outlet.name());
        commit.add(self.outlet, |out| {
            write(out).map_err(|it| of_writer(it, &name, &Budget::new()))
        })?;
        commit.finish()
    }

    /// Writes the tree of the choices on `word`: as the picture that a file is named as, or as DOT.
    ///
    /// # Errors
    /// If the file is named as something else, or drawing or writing fails.
    pub fn write_tree(self, nfa: &Nfa, word: &[SymbolId], tree: &ComputationTree) -> Result<()> {
        let dot = |out: &mut dyn Write| powerset_io::write_tree(out, nfa, word, tree);
        let Some(path) = self.outlet.path().filter(|path| path.extension().is_some()) else {
            return self.write_text(dot);
        };
        match Picture::from_path(path) {
            Some(picture) => {
                let bytes = picture.draw(Shape::Tree, dot)?;
                self.write_text(|out| Ok(out.write_all(&bytes)?))
            }
            None if Format::from_path(path) == Some(Format::Dot) => self.write_text(dot),
            None => Err(Error::new("a tree is a picture or DOT")
                .about(path.display())
                .with_hint("use .svg, .png, .pdf or .dot")),
        }
    }

    /// Decides how to write `sections` results, in the format `to` if one is asked for. Call it
    /// before the work.
    ///
    /// # Errors
    /// If the format is unclear or cannot hold them, or a file cannot be written or would replace
    /// an input or another output.
    pub fn target(
        self,
        to: Option<OutputFormat>,
        origin: &Origin,
        sections: usize,
    ) -> Result<Target> {
        self.check(None)?;
        self.decide(to, origin, sections)
    }

    pub(crate) fn to(outlet: Outlet) -> Self {
        Self { outlet, symbols: None, operands: Vec::new(), spared: Vec::new() }
    }

    /// Checks its files, and that of the `figures` beside them.
    pub(super) fn check(&self, figures: Option<&Path>) -> Result<()> {
        let companions = Vec::from_iter(self.symbols.as_deref().into_iter().chain(figures));
        // A batch has checked all of its outputs at once.
        let automaton = self.outlet.path().filter(|_| matches!(self.outlet, Outlet::File(_)));
        commit::check(&[automaton.as_slice(), &companions].concat(), &self.spared)?;
        commit::check(&companions, &self.operands)
    }

    pub(crate) fn decide(
        self,
        to: Option<OutputFormat>,
        origin: &Origin,
        sections: usize,
    ) -> Result<Target> {
        let Self { outlet, symbols, .. } = self;
        let path = outlet.path();
        let implied = match &outlet {
            Outlet::File(path) => format_in_name(path, to)?,
            _ => None,
        };
        let picture = to.map_or_else(|| path.and_then(Picture::from_path), |to| to.picture);
        let implied = picture.map(|_| Format::Dot).or(implied);
        let chosen = to.map(OutputFormat::format).or(implied);
        let format = chosen.unwrap_or(result_format(origin.format));
        format.check_writable()?;
        let compression = to.and_then(|to| to.compression);
        let compression = compression.or_else(|| path.and_then(Compression::from_path));
        let options =
            compression.into_iter().fold(origin.options.clone(), WriteOptions::compression);
        if sections > 1 && !format.holds_several(&options) {
            let message = format!("the input has {sections} sections, and {format} holds one");
            let failure = Error::new(message).about(&origin.name);
            return Err(failure.with_hint("pick one with {section=N}, or use {to=mata}"));
        }
        if symbols.is_some() && (format != Format::Att || sections > 1) {
            let message = "{att-write-symbols} goes with one automaton in AT&T text";
            return Err(Error::saying(Message::template(message))
                .with_hint("write the automaton to a file whose name ends in .att"));
        }
        Ok(Target { outlet, symbols, format, is_chosen: chosen.is_some(), options, picture })
    }
}

impl<P: Into<PathBuf>> From<P> for JobOutput {
    fn from(path: P) -> Self {
        Self::to(Outlet::File(path.into()))
    }
}

impl fmt::Debug for JobOutput {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("JobOutput").field(&self.outlet).finish()
    }
}

/// No extension, or `.txt`, says nothing about the format. Any other is meant to.
fn format_in_name(path: &Path, to: Option<OutputFormat>) -> Result<Option<Format>> {
    let format = Format::from_path(path);
    let is_settled = to.is_some() || format.is_some() || Picture::from_path(path).is_some();
    if !is_settled && uncompressed(path).extension().is_some_and(|extension| extension != "txt") {
        return Err(Error::new("the extension names no format")
            .about(path.display())
            .with_hint("use one like .mata or .json, or name the format with {to}"));
    }
    Ok(format)
}
