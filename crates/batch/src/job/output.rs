//! Where a job's result should go, and the choice of its format once the input is known.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use powerset_io::{Compression, Format, WriteOptions};

use super::read::Origin;
use super::write::{Outlet, Target};
use crate::error::{Error, Result};
use crate::output_format::{OutputFormat, result_format, uncompressed};
use crate::paths::folder_of;
use crate::picture::Picture;

/// Where a job writes: a file, for which any path will do, or a stream.
///
/// Unless the pipeline has an [output format](crate::Pipeline::output_format), a file's
/// extension decides its format. A stream, or a file without an extension, gets the format of the
/// input, or JSON if that one can only be read or holds rules.
#[must_use]
pub struct JobOutput {
    outlet: Outlet,
    symbols: Option<PathBuf>,
}

impl JobOutput {
    /// A stream that messages call `name`. It need not be buffered.
    pub fn stream(name: impl Into<String>, stream: impl Write + Send + 'static) -> Self {
        Self { outlet: Outlet::Stream(name.into(), Box::new(stream)), symbols: None }
    }

    /// Also writes the symbol table with which OpenFst reads the output, which must be AT&T text.
    pub fn att_symbols(mut self, path: impl Into<PathBuf>) -> Self {
        self.symbols = Some(path.into());
        self
    }

    /// A file of a batch: its name came from the input's, and its folder may be missing yet.
    pub(crate) fn mirrored(path: PathBuf) -> Self {
        Self { outlet: Outlet::Mirrored(path), symbols: None }
    }

    /// Decides how to write `sections` results. Call it before the work, to fail early.
    #[doc(hidden)]
    pub fn target(
        self,
        to: Option<OutputFormat>,
        origin: &Origin,
        sections: usize,
    ) -> Result<Target> {
        let Self { outlet, symbols } = self;
        let path = outlet.path();
        let implied = match &outlet {
            Outlet::File(path) => format_in_name(path, to)?,
            _ => None,
        };
        let picture = to.map_or_else(|| path.and_then(Picture::from_path), |to| to.picture);
        let implied = picture.map(|_| Format::Dot).or(implied);
        let format =
            to.map(OutputFormat::format).or(implied).unwrap_or(result_format(origin.format));
        format.check_writable()?;
        let compression = to.and_then(|to| to.compression);
        let compression = compression.or_else(|| path.and_then(Compression::from_path));
        let options =
            compression.into_iter().fold(origin.options.clone(), WriteOptions::compression);
        if sections > 1 && !format.holds_several(&options) {
            let message = format!("the input has {sections} sections, and {format} holds one");
            let failure = Error::new(message).about(&origin.name);
            return Err(failure.with_hint("pick one with --section N, or use --to mata"));
        }
        if let Some(symbols) = &symbols {
            if format != Format::Att || sections > 1 || path == Some(symbols) {
                let message = "--att-write-symbols goes with one automaton in AT&T text";
                return Err(
                    Error::new(message).with_hint("add -o with another name that ends in .att")
                );
            }
            check_folder(symbols)?;
        }
        Ok(Target { outlet, symbols, format, options, picture, limits: None })
    }
}

impl<P: Into<PathBuf>> From<P> for JobOutput {
    fn from(path: P) -> Self {
        Self { outlet: Outlet::File(path.into()), symbols: None }
    }
}

impl fmt::Debug for JobOutput {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("JobOutput").field(&self.outlet).finish()
    }
}

/// Fails if a file cannot be made at `path` for want of its folder.
pub fn check_folder(path: &Path) -> Result<()> {
    fs::metadata(folder_of(path)).map(drop).map_err(|error| {
        Error::io(format!("write {}", path.display()), &error).with_hint("create its folder first")
    })
}

/// No extension, or `.txt`, says nothing about the format. Any other is meant to.
fn format_in_name(path: &Path, to: Option<OutputFormat>) -> Result<Option<Format>> {
    check_folder(path)?;
    let format = Format::from_path(path);
    let is_settled = to.is_some() || format.is_some() || Picture::from_path(path).is_some();
    if !is_settled && uncompressed(path).extension().is_some_and(|extension| extension != "txt") {
        return Err(Error::new("the extension names no format")
            .about(path.display())
            .with_hint("use one like .mata or .json, or name the format with --to"));
    }
    Ok(format)
}
