//! The folder in which a split rule set is kept: its DFAs, and a manifest of their rules.

use std::fs;
use std::path::{Path, PathBuf};

use powerset_convert::Split;
use powerset_core::{Budget, LabelId};
use serde::{Deserialize, Serialize};

use crate::commit::{self, Commit, Outlet};
use crate::error::{Error, Result};
use crate::job::{JobOutput, Origin, Sections};
use crate::output_format::OutputFormat;

const MANIFEST: &str = "manifest.json";
const PART_PREFIX: &str = "part-";

/// Where the DFAs of a [`Split`] go, as `part-0.json` and so on, beside a `manifest.json`.
#[derive(Debug)]
pub struct SplitFolder {
    folder: PathBuf,
    format: OutputFormat,
    inputs: Vec<PathBuf>,
}

#[derive(Deserialize, Serialize)]
struct Manifest {
    max_states: u64,
    parts: Vec<Part>,
    too_large: Vec<u32>,
    undecided: Vec<u32>,
}

#[derive(Deserialize, Serialize)]
struct Part {
    file: String,
    states: usize,
    rules: Vec<u32>,
}

impl SplitFolder {
    /// Makes and checks the folder. Call it before the work. No file of `inputs` will be replaced.
    ///
    /// # Errors
    /// If the folder or the format cannot be written, its manifest is not that of a split, or an
    /// input is in the way.
    pub fn new(
        folder: impl Into<PathBuf>,
        format: OutputFormat,
        inputs: Vec<PathBuf>,
    ) -> Result<Self> {
        let this = Self { folder: folder.into(), format, inputs };
        format.format().check_writable()?;
        commit::create_folder(&this.folder)?;
        this.check(&[this.folder.join(this.part_name(0))])?;
        Ok(this)
    }

    /// Replaces any earlier split with this one, which was made with `max_states`. The names in a C
    /// matcher start with `c_prefix` and the number of its part. Returns the warnings.
    ///
    /// # Errors
    /// If a part cannot be written. The earlier split then stays whole.
    pub fn write(
        &self,
        split: &Split,
        max_states: u64,
        origin: &Origin,
        c_prefix: &str,
        budget: &Budget,
    ) -> Result<Vec<String>> {
        let numbers = |rules: &[LabelId]| rules.iter().map(|rule| rule.as_u32()).collect();
        let parts = Vec::from_iter(split.groups().iter().enumerate().map(|(index, group)| Part {
            file: self.part_name(index),
            states: group.dfa().state_count(),
            rules: numbers(group.rules()),
        }));
        let paths = Vec::from_iter(parts.iter().map(|part| self.folder.join(&part.file)));
        let (mut commit, mut warnings) = (Commit::default(), Vec::new());
        // The manifest goes first and comes last, so that it never describes a mixture of two splits.
        self.check(&paths)?.into_iter().for_each(|earlier| commit.remove(earlier));
        for (index, (path, group)) in paths.into_iter().zip(split.groups()).enumerate() {
            let origin = origin.clone().writing(|it| it.c_prefix(format!("{c_prefix}{index}")));
            let target = JobOutput::from(path).decide(Some(self.format), &origin, 1)?;
            let part = Sections::Plain(vec![group.dfa().into()]);
            warnings.extend(target.add_sections(&mut commit, part, budget)?);
        }
        let (too_large, undecided) = (numbers(split.too_large()), numbers(split.undecided()));
        let manifest = Manifest { max_states, parts, too_large, undecided };
        let text = serde_json::to_string(&manifest).expect("plain data has a JSON form") + "\n";
        commit.add_bytes(Outlet::File(self.folder.join(MANIFEST)), text.as_bytes())?;
        commit.finish().map(|()| warnings)
    }

    fn part_name(&self, index: usize) -> String {
        format!("{PART_PREFIX}{index}.{}", self.format.extension())
    }

    /// Checks the manifest, these `parts` and the files of an earlier split, and returns the last.
    fn check(&self, parts: &[PathBuf]) -> Result<Vec<PathBuf>> {
        let manifest = self.folder.join(MANIFEST);
        let earlier = files_of_earlier_split(&manifest)?;
        for files in [&[parts, &[manifest]].concat(), &earlier] {
            commit::check(&Vec::from_iter(files.iter().map(PathBuf::as_path)), &self.inputs)?;
        }
        Ok(earlier)
    }
}

/// The manifest at `path`, if there is one, and the parts beside it that it lists.
fn files_of_earlier_split(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.exists() {
        return Ok(Vec::new());
    }
    let text = fs::read(path).map_err(|it| Error::io(format!("read {}", path.display()), it))?;
    let manifest: Manifest = serde_json::from_slice(&text).map_err(|_| {
        let failure = Error::new("was not written by split, and would be replaced");
        failure.about(path.display()).with_hint("name another {out-dir}")
    })?;
    let is_ours = |name: &&String| name.starts_with(PART_PREFIX) && !name.contains(['/', '\\']);
    let names = manifest.parts.iter().map(|part| &part.file).filter(is_ours);
    Ok([path.to_owned()].into_iter().chain(names.map(|name| path.with_file_name(name))).collect())
}
