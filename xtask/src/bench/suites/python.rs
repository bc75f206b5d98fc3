//! The Python package beside automata-lib and libmata, from a list of transitions to the DFA.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::bench::context::Bench;
use crate::bench::peers::export::Exported;
use crate::bench::peers::mata_python;
use crate::bench::process::{self, LOADING_SECONDS, Sample};
use crate::bench::results::{POWERSET, Row};
use crate::bench::workload::{Recipe, Workload};
use crate::powerset::Stats;
use crate::workspace;

const AUTOMATA_LIB: &str = "automata-lib";

/// Small enough for automata-lib, and one as small as an exercise.
pub const RECIPES: &[Recipe] = &[
    ("nth 4", "nth 3"),
    ("nth 16", "nth 6"),
    ("random 80", "random 20"),
    ("words 20000", "words 200"),
    ("keywords 200", "keywords 20"),
    ("levenshtein 50 4", "levenshtein 10 2"),
];

pub fn measure(bench: &Bench, workload: &Workload) -> Result<Row> {
    let ours = bench.python.as_deref().context("no Python was prepared")?;
    let (input, with_mata) = (Exported::of(&workload.path)?, mata_python());
    let mut libraries = vec![(POWERSET, POWERSET, ours), (AUTOMATA_LIB, AUTOMATA_LIB, ours)];
    libraries.extend(bench.peers.iter().map(|mata| (mata.name(), "libmata", &*with_mata)));

    let (mut row, mut answer) = (workload.row(), workload.subsets);
    for (program, library, python) in libraries {
        row.timings.push(bench.time(program, || {
            let mut driver = driver(python, library);
            driver.arg(input.numbers()?).arg(bench.args.threads.to_string());
            let finished =
                process::measure_after_loading(&mut driver, LOADING_SECONDS, bench.args.timeout)?;
            if library != AUTOMATA_LIB {
                return answer.check_stats(&finished);
            }
            let stats = Stats::parse(&finished.stdout)?;
            input.check_with_one_start(&mut answer, stats.dfa_states, stats.dfa_transitions)?;
            Ok(Sample { seconds: stats.convert_seconds, peak_bytes: finished.peak_bytes })
        }));
    }
    Ok(Row { states: answer.states, ..row })
}

/// Those of the libraries that `python` runs.
pub fn versions(python: &Path) -> Result<Vec<(String, String)>> {
    let version = |library: &str| {
        let printed = workspace::output(driver(python, library).arg("--version"))?;
        Ok((library.to_owned(), printed.trim().to_owned()))
    };
    [POWERSET, AUTOMATA_LIB, "Python"].into_iter().map(version).collect()
}

fn driver(python: &Path, library: &str) -> Command {
    let mut command = Command::new(python);
    command.arg(workspace::root().join("xtask/drivers/libraries.py")).arg(library);
    command
}
