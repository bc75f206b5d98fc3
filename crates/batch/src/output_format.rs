//! The form of an output as a user names it: a format, perhaps compressed, or a picture.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use powerset_io::{Compression, Format};

use crate::picture::Picture;

/// How an output is written. It comes from a [`Format`], or parses from a name like `mata`,
/// `json.gz` or `svg`. Pictures need Graphviz's `dot` on the `PATH`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutputFormat {
    format: Format,
    pub(crate) compression: Option<Compression>,
    /// What the DOT is drawn as.
    pub(crate) picture: Option<Picture>,
}

impl OutputFormat {
    /// The format of the text; for a picture, DOT.
    pub fn format(self) -> Format {
        self.format
    }

    /// What a result becomes if `path` names a format that can only be read.
    pub(crate) fn in_place_of(path: &Path) -> Option<Self> {
        let format = Format::from_path(path).filter(|&format| result_format(format) != format)?;
        Some(Self { compression: Compression::from_path(path), ..result_format(format).into() })
    }

    /// Like `mata.gz`.
    pub(crate) fn extension(self) -> String {
        match self.compression {
            Some(compression) => format!("{}.{}", self.format.extension(), compression.extension()),
            None => self.picture.map_or(self.format.extension(), Picture::name).to_owned(),
        }
    }

    /// Its part of a pipeline's fingerprint, which is a stored format.
    pub(crate) fn fingerprint(self) -> String {
        let capitalized = |name: &str| name[..1].to_ascii_uppercase() + &name[1..];
        let format = capitalized(self.format.name());
        let compression = match self.compression {
            None => "None",
            Some(Compression::Gzip) => "Some(Gzip)",
            Some(_) => "Some(Zstd)",
        };
        let picture = self.picture.map(|it| format!("Some({})", capitalized(it.name())));
        let picture = picture.as_deref().unwrap_or("None");
        format!(
            "Some(Encoding {{ format: {format}, compression: {compression}, picture: {picture} }})"
        )
    }
}

impl From<Format> for OutputFormat {
    fn from(format: Format) -> Self {
        Self { format, compression: None, picture: None }
    }
}

impl FromStr for OutputFormat {
    type Err = powerset_io::Error;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        if let picture @ Some(_) = Picture::from_name(name) {
            return Ok(Self { format: Format::Dot, compression: None, picture });
        }
        let compression = Compression::from_path(name);
        let format = compression.and(name.rsplit_once('.')).map_or(name, |(format, _)| format);
        Ok(Self { format: format.parse()?, compression, picture: None })
    }
}

/// The format of a result whose input is in `format`: the same if that can be written, and else
/// JSON, which holds every automaton. Rules become JSON too, since a pattern is no DFA.
pub fn result_format(format: Format) -> Format {
    if format.is_writable() && format != Format::Rules { format } else { Format::Json }
}

/// `path` without a `.gz` or `.zst` at its end.
pub fn uncompressed(path: &Path) -> PathBuf {
    if Compression::from_path(path).is_some() { path.with_extension("") } else { path.to_owned() }
}
