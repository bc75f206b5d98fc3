//! The inputs of a suite: a corpus folder, or generated files that are kept under `target`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::timing::Answer;
use crate::{expected, workspace};

/// One input, and what is known about its DFAs.
#[derive(Debug, Default)]
pub struct Workload {
    pub name: String,
    pub path: PathBuf,
    pub subsets: Answer,
    pub minimal: Answer,
    pub minimal_complete: Answer,
    /// Seconds by method, from another machine.
    pub published: BTreeMap<String, f64>,
}

/// The arguments of `cargo xtask gen` for one input: at full size, and for `--small`.
pub type Recipe = (&'static str, &'static str);

/// Every family.
pub const FAMILIES: &[Recipe] = &[
    ("nth 20", "nth 10"),
    ("random 120", "random 20"),
    ("random 28 --symbols 16", "random 8 --symbols 16"),
    ("words 200000", "words 200"),
    ("keywords 5000", "keywords 50"),
    ("levenshtein 100 7", "levenshtein 10 2"),
    ("optional 2000", "optional 50"),
    ("epsilon-chain 100000", "epsilon-chain 100"),
];

pub fn contains_any(name: &str, texts: &[String]) -> bool {
    texts.iter().any(|text| name.contains(text))
}

pub fn read_corpus(folder: &Path) -> Result<Vec<Workload>> {
    let workload = |record: &expected::Record| {
        let file = record.file()?;
        let states =
            |column| record.count(column).map(|states| Answer { states, transitions: None });
        Ok(Workload {
            name: Path::new(file.trim_end_matches(".gz")).with_extension("").display().to_string(),
            path: folder.join(file),
            subsets: Answer { transitions: record.count("transitions")?, ..states("states")? },
            minimal: states("minimal")?,
            minimal_complete: states("minimal_complete")?,
            published: record.published_seconds().map(|(by, time)| (by.into(), time)).collect(),
        })
    };
    // Of inputs that cannot be converted, nothing is known but where they come from.
    let tables = [expected::FILE_NAME, "sources.tsv"].map(|name| folder.join(name));
    let table = tables.iter().find(|table| table.exists()).unwrap_or(&tables[0]);
    expected::read_table(table)?.iter().map(workload).collect()
}

pub fn name_of_recipe(recipe: &str) -> String {
    recipe.replace("--", "").replace(' ', "-")
}

pub fn generate(recipe: &str) -> Result<Workload> {
    let name = name_of_recipe(recipe);
    let path = workspace::target_folder("bench/generated")?.join(format!("{name}.mata"));
    if !path.exists() {
        workspace::run(
            workspace::xtask()?.arg("gen").args(recipe.split(' ')).arg("-o").arg(&path),
        )?;
    }
    let mut workload = Workload { name, path, ..Workload::default() };
    // Suites that run no peer use this family, so theory has to check their answers.
    if let ["nth", n, options @ ..] = &recipe.split(' ').collect::<Vec<_>>()[..] {
        let n: u64 = n.parse()?;
        let complete = |states| Answer { states: Some(states), transitions: Some(2 * states) };
        workload.subsets = complete(1 << n);
        workload.minimal = complete(if options.contains(&"--or-earlier") { n + 1 } else { 1 << n });
        workload.minimal_complete = workload.minimal;
    }
    Ok(workload)
}
