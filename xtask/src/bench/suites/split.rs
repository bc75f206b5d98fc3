//! How many DFAs `split` needs, beside first-fit in file order.

use std::time::Instant;

use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::bench::context::Bench;
use crate::bench::markdown::{self, MISSING, seconds_cell};
use crate::bench::process::{self, Sample, Stop};
use crate::bench::results::{POWERSET, Report, Row};
use crate::bench::rule_files::RuleFile;
use crate::bench::timing::Timing;
use crate::workspace;

const MAX_STATES: u64 = 2000;
const FIRST_FIT: &str = "first-fit";
const TOO_LARGE: &str = "too large";

#[derive(Deserialize)]
struct Manifest {
    parts: Vec<Part>,
    too_large: Vec<IgnoredAny>,
}

#[derive(Deserialize)]
struct Part {
    states: u64,
}

pub fn measure(bench: &Bench, file: &RuleFile) -> Row {
    let mut row = Row { name: file.name.clone(), ..Row::default() };
    for (program, grouping) in [(POWERSET, "least-growth"), (FIRST_FIT, FIRST_FIT)] {
        let outcome = run(bench, file, grouping).map(|(sample, manifest)| {
            row.figures.insert(program.into(), manifest.parts.len() as f64);
            row.figures.insert(TOO_LARGE.into(), manifest.too_large.len() as f64);
            sample
        });
        row.timings.push(Timing::once(program, outcome));
    }
    row
}

fn run(bench: &Bench, file: &RuleFile, grouping: &str) -> Result<(Sample, Manifest), Stop> {
    let folder = tempfile::tempdir_in(workspace::target_folder("bench")?)?;
    let mut command = bench.powerset.command();
    command.arg("split").arg(&file.path).args(file.options()).arg("--out-dir").arg(folder.path());
    command.args(["--grouping", grouping, "--max-states", &MAX_STATES.to_string()]);
    command.args(["--threads", &bench.args.threads.to_string()]);
    let (started, path) = (Instant::now(), folder.path().join("manifest.json"));
    // A rule that is too large makes the command fail, but only after it has written the rest.
    if let Err(stop) = process::measure(&mut command, bench.args.timeout)
        && !path.exists()
    {
        return Err(stop);
    }
    let sample = Sample { seconds: started.elapsed().as_secs_f64(), peak_bytes: 0 };
    let manifest: Manifest = serde_json::from_str(&workspace::read(&path)?)?;
    match manifest.parts.iter().find(|part| part.states > MAX_STATES) {
        Some(part) => Err(Stop::Wrong(format!("a DFA of {} states", part.states))),
        None => Ok((sample, manifest)),
    }
}

pub fn table(report: &Report) -> String {
    let header = ["Set", "Rules too large", "DFAs", "Seconds", "DFAs by first-fit", "Seconds"];
    let figure = |row: &Row, name: &str| row.figures.get(name).copied();
    let cell = |row: &Row, name| figure(row, name).map_or(MISSING.into(), |it| it.to_string());
    let lines = report.rows.iter().map(|row| {
        let runs = [POWERSET, FIRST_FIT].map(|it| [cell(row, it), seconds_cell(row, it)]);
        [&[row.name.clone(), cell(row, TOO_LARGE)], &runs[0], &runs[1]].map(|it| &it[..]).concat()
    });
    let both =
        report.rows.iter().filter_map(|row| figure(row, POWERSET).zip(figure(row, FIRST_FIT)));
    let (ours, theirs) = both.fold((0.0, 0.0), |sums, it| (sums.0 + it.0, sums.1 + it.1));
    format!(
        "{}\nWith at most {MAX_STATES} states each, the sets that both finish need **{ours}** DFAs, \
         and {theirs} by first-fit.\n",
        markdown::table(&header, lines),
    )
}
