//! Where output goes that is about an automaton, and is not one itself.

use std::io::{self, Write};
use std::path::Path;

use powerset_batch::raw::{check_folder, would_replace};
use powerset_io::{AtomicFile, Compression};

use super::dash::is_dash;
use crate::failure::{Failure, Result};

/// A file that appears whole or not at all, or else standard output.
pub struct TextOutput<'a> {
    pub path: Option<&'a Path>,
}

impl<'a> TextOutput<'a> {
    /// Call it before the work, to fail early.
    pub fn new(output: Option<&'a Path>, input: Option<&Path>) -> Result<Self> {
        let path = output.filter(|path| !is_dash(path));
        if let Some(path) = path {
            check_folder(path)?;
            let refuse = |why, hint| Err(Failure::new(why).about(path.display()).with_hint(hint));
            if input.is_some_and(|input| would_replace(path, input)) {
                return refuse("this would replace the automaton", "give -o a file of its own");
            }
            if Compression::from_path(path).is_some() {
                return refuse("only automata are compressed", "pipe this through gzip or zstd");
            }
        }
        Ok(Self { path })
    }

    pub fn write(
        &self,
        write: impl FnOnce(&mut dyn Write) -> std::result::Result<(), powerset_io::Error>,
    ) -> Result<()> {
        let Some(path) = self.path else {
            return Ok(write(&mut io::stdout()).and_then(|()| Ok(io::stdout().flush()?))?);
        };
        let mut file = AtomicFile::create(path)?;
        write(&mut file).map_err(|error| Failure::from(error).about(path.display()))?;
        Ok(file.commit()?)
    }
}
