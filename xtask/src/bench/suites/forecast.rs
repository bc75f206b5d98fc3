//! The forecast: how soon it refuses hopeless inputs, and what it adds to conversions that succeed.

use anyhow::{Context, Result};

use crate::bench::context::Bench;
use crate::bench::markdown::{
    self, MISSING, geometric_mean, megabytes_cell, optional, seconds_cell,
};
use crate::bench::process::{self, Stop};
use crate::bench::results::{POWERSET, Report, Row};
use crate::bench::workload::{Recipe, Workload};
use crate::workspace;

pub const HOPELESS_RECIPES: &[Recipe] = &[
    ("nth 60", "nth 40"),
    ("random 600", "random 500"),
    ("random 100 --symbols 16", "random 80 --symbols 16"),
    ("levenshtein 300 20", "levenshtein 200 20"),
];

/// Large enough for the forecast to have several turns under the memory limit.
pub const FITTING_RECIPES: &[Recipe] = &[
    ("nth 24", "nth 10"),
    ("random 170", "random 20"),
    ("random 34 --symbols 16", "random 8 --symbols 16"),
    ("levenshtein 100 8", "levenshtein 10 2"),
];

const MEMORY_LIMIT: [&str; 2] = ["--max-memory", "8G"];
const TARGET_SECONDS: f64 = 3.0;
const TARGET_MEGABYTES: f64 = 1000.0;
/// A run that has not been refused by then has missed the target, and need not fill the memory.
const MOST_SECONDS: f64 = 5.0;
const EXIT_LIMIT: i32 = 3;

const BOUND: &str = "states at least";
const WITHOUT: &str = "no forecast";
const TIGHT: &str = "tight limit";

pub fn refusal(bench: &Bench, workload: &Workload) -> Result<Row> {
    let mut command = bench.convert(workload, bench.args.threads.get(), &MEMORY_LIMIT);
    let timing = bench.time(POWERSET, || {
        let limit = bench.args.timeout.min(MOST_SECONDS);
        let (finished, message) = process::measure_failure(&mut command, EXIT_LIMIT, limit)?;
        match message.contains("would pass") {
            true => Ok(finished.whole()),
            false => Err(Stop::Exceeded(finished.seconds)),
        }
    });
    let mut info = bench.powerset.command();
    info.arg("info").arg(&workload.path).args(["--forecast", "--json"]);
    let info: serde_json::Value = serde_json::from_str(&workspace::output(&mut info)?)?;
    let bound = info["forecast"]["dfa_states_at_least"].as_f64().context("there is no forecast")?;
    Ok(Row { timings: vec![timing], figures: [(BOUND.into(), bound)].into(), ..workload.row() })
}

pub fn refusal_table(report: &Report) -> String {
    let lines = report.rows.iter().map(|row| {
        let bound = row.figures.get(BOUND).map_or(MISSING.into(), |&bound| rounded_down(bound));
        vec![row.name.clone(), bound, seconds_cell(row, POWERSET), megabytes_cell(row, POWERSET)]
    });
    let timings = report.rows.iter().filter_map(|row| row.timing(POWERSET));
    let on_target = timings.filter(|timing| {
        timing.median().is_some_and(|seconds| seconds <= TARGET_SECONDS)
            && timing.peak_megabytes().is_some_and(|megabytes| megabytes <= TARGET_MEGABYTES)
    });
    format!(
        "{}\n**{}** of the {} inputs are refused within {TARGET_SECONDS} s and {TARGET_MEGABYTES} MB.\n",
        markdown::table(&["Input", "States, at least", "Seconds", "Peak MB"], lines),
        on_target.count(),
        report.rows.len(),
    )
}

/// The first run finds the size if it is not known, and the third has exactly that as its limit.
pub fn cost(bench: &Bench, workload: &Workload) -> Result<Row> {
    let mut answer = workload.subsets;
    let timings = bench.time_in_turns([POWERSET, WITHOUT, TIGHT], |turn| {
        let mut command = bench.convert(workload, bench.args.threads.get(), &MEMORY_LIMIT);
        match turn {
            0 => &mut command,
            1 => command.arg("--no-forecast"),
            _ => command.args(answer.states.map(|states| format!("--max-states={states}"))),
        };
        answer.check_stats(&process::measure(&mut command, bench.args.timeout)?)
    });
    Ok(Row { states: answer.states, timings: timings.into(), ..workload.row() })
}

pub fn cost_table(report: &Report) -> String {
    let ratio = |row: &Row, program| Some(row.median(program)? / row.median(WITHOUT)?);
    let lines = report.rows.iter().map(|row| {
        let mut cells = markdown::input_cells(row);
        cells.extend([WITHOUT, POWERSET, TIGHT].map(|program| seconds_cell(row, program)));
        cells
    });
    let [usual, tight] = [POWERSET, TIGHT].map(|program| {
        let ratios: Vec<f64> = report.rows.iter().filter_map(|row| ratio(row, program)).collect();
        optional(geometric_mean(&ratios))
    });
    let header = ["Seconds", "DFA states", "Without", "With", "With, at the state limit"];
    format!(
        "{}\nThe time with the forecast ÷ that without has a geometric mean of **{usual}**, and of \
         {tight} at the state limit.\n",
        markdown::table(&header, lines),
    )
}

/// Like `1.2e30`.
fn rounded_down(bound: f64) -> String {
    let digits = format!("{bound:02.0}");
    format!("{}.{}e{}", &digits[..1], &digits[1..2], digits.len() - 1)
}
