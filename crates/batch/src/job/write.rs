//! The last step of a job: its result is written under a temporary name, and then put in place.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;
use std::{fmt, fs};

use powerset_convert::Limit;
use powerset_io::{AtomicFile, AttSymbols, Automaton, Format, WriteOptions};

use super::oversight::Oversight;
use crate::error::{Error, Kind, Result};
use crate::limits::Limits;
use crate::picture::{Picture, Shape};

/// A decided place and manner of writing.
#[derive(Debug)]
pub struct Target {
    pub(super) outlet: Outlet,
    /// Where the symbol table of AT&T text goes.
    pub(super) symbols: Option<PathBuf>,
    /// The format of the text.
    pub format: Format,
    pub(super) options: WriteOptions,
    pub(super) picture: Option<Picture>,
    pub(super) limits: Option<(Limits, Instant)>,
}

pub(super) enum Outlet {
    File(PathBuf),
    /// A file whose folders are made if they are missing.
    Mirrored(PathBuf),
    Stream(String, Box<dyn Write + Send>),
}

/// Files that are written, and not yet visible.
#[derive(Default)]
pub struct Draft {
    pub output: Option<AtomicFile>,
    symbols: Option<AtomicFile>,
    /// What the format could not hold.
    pub warnings: Vec<String>,
}

impl Target {
    /// Makes writing stop when it is cancelled. The other limits, of work that began at `started`,
    /// hold only for finding a pattern: a finished result is written whatever they are.
    #[must_use]
    pub fn within(self, limits: &Limits, started: Instant) -> Self {
        Self { limits: Some((limits.clone(), started)), ..self }
    }

    /// Writes one section for each automaton. A file appears whole or not at all.
    ///
    /// Returns a warning for each kind of thing that the format could not hold.
    pub fn write<'a>(
        self,
        automata: impl IntoIterator<Item = impl Into<Automaton<'a>>>,
    ) -> Result<Vec<String>> {
        let mut draft = self.draft(automata)?;
        let warnings = std::mem::take(&mut draft.warnings);
        draft.commit().map(|()| warnings)
    }

    pub(super) fn draft<'a>(
        self,
        automata: impl IntoIterator<Item = impl Into<Automaton<'a>>>,
    ) -> Result<Draft> {
        let _span = tracing::info_span!("write").entered();
        let automata: Vec<Automaton<'a>> = automata.into_iter().map(Into::into).collect();
        let Self { outlet, symbols, format, options, picture, limits } = self;
        let (limits, started) = limits.unwrap_or_else(|| (Limits::new(), Instant::now()));
        let symbols =
            symbols.map(|path| draft_symbols(&path, automata[0], &options)).transpose()?;
        let name = outlet.name();
        let lost =
            automata.iter().flat_map(|&it| powerset_io::write_warnings(it, format, &options));
        let mut warnings: Vec<_> = lost.map(|warning| format!("{name}: {warning}")).collect();
        warnings.dedup();
        let oversight = Oversight::new(&limits, started, &format!("writing {name}"), 0)?;
        let overseer = oversight.clone();
        let options =
            options.watch(move |bytes| !overseer.must_stop() && overseer.has_room_for(bytes));
        let text = |out: &mut dyn Write| powerset_io::write_all(out, automata, format, &options);
        let encode = |out: &mut dyn Write| match picture {
            None => oversight.conclude(text(out).map_err(|error| of_writer(error).about(&name))),
            Some(picture) => {
                let bytes = picture.draw(Shape::Tangle, text).map_err(|it| it.about(&name))?;
                let written = out.write_all(&bytes).and_then(|()| out.flush());
                written.map_err(|error| Error::io(format!("write {name}"), &error))
            }
        };
        let write = |out: &mut dyn Write| {
            let written = encode(&mut Cancellable { out, limits: &limits });
            match limits.is_cancelled() {
                true => Err(Error::cancelled(format!("cancelled while writing {name}"))),
                false => written,
            }
        };
        let mut file = match outlet {
            Outlet::File(path) => AtomicFile::create(path)?,
            Outlet::Mirrored(path) => create_with_folders(&path)?,
            Outlet::Stream(_, mut stream) => {
                return write(&mut stream).map(|()| Draft { output: None, symbols, warnings });
            }
        };
        write(&mut file)?;
        Ok(Draft { output: Some(file), symbols, warnings })
    }
}

fn of_writer(error: powerset_io::Error) -> Error {
    match error.is_too_large() {
        true => Error::from(error).of_kind(Kind::Limit(Limit::Size)),
        false => error.into(),
    }
}

/// A stream that takes nothing more once the work is cancelled.
struct Cancellable<'a> {
    out: &'a mut dyn Write,
    limits: &'a Limits,
}

impl Write for Cancellable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.limits.is_cancelled() {
            Err(io::Error::other("cancelled"))
        } else {
            self.out.write(bytes)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

impl Draft {
    pub fn commit(self) -> Result<()> {
        Ok(self.output.into_iter().chain(self.symbols).try_for_each(AtomicFile::commit)?)
    }
}

impl Outlet {
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::File(path) | Self::Mirrored(path) => Some(path),
            Self::Stream(..) => None,
        }
    }

    fn name(&self) -> String {
        match self {
            Self::File(path) | Self::Mirrored(path) => path.display().to_string(),
            Self::Stream(name, _) => name.clone(),
        }
    }
}

impl fmt::Debug for Outlet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.name())
    }
}

fn draft_symbols(
    path: &Path,
    automaton: Automaton<'_>,
    options: &WriteOptions,
) -> Result<AtomicFile> {
    draft_text(path, &AttSymbols::for_automaton(automaton, options)?.to_string())
}

/// A file with this text, which appears at `path` once it is committed.
pub fn draft_text(path: &Path, text: &str) -> Result<AtomicFile> {
    let mut file = AtomicFile::create(path)?;
    let written = file.write_all(text.as_bytes());
    written.map_err(|error| Error::io(format!("write {}", path.display()), &error))?;
    Ok(file)
}

fn create_with_folders(path: &Path) -> Result<AtomicFile> {
    match (AtomicFile::create(path), path.parent()) {
        (Err(error), Some(folder)) if error.io_error_kind() == Some(io::ErrorKind::NotFound) => {
            fs::create_dir_all(folder)
                .map_err(|error| Error::io(format!("create {}", folder.display()), &error))?;
            Ok(AtomicFile::create(path)?)
        }
        (created, _) => Ok(created?),
    }
}
