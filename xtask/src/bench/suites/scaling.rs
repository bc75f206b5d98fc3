//! The time for each state of "the n-th symbol from the end" as n grows.

use anyhow::Result;

use crate::bench::context::Bench;
use crate::bench::markdown::{self, input_cells, megabytes_cell, optional, seconds_cell};
use crate::bench::results::{POWERSET, Report, Row};
use crate::bench::workload::{Recipe, Workload};

pub const RECIPES: &[Recipe] = &[("nth 24", "nth 10"), ("nth 27", "nth 13")];

pub fn measure(bench: &Bench, workload: &Workload) -> Result<Row> {
    let mut answer = workload.subsets;
    let command = bench.convert(workload, bench.args.threads.get(), &[]);
    let timings = vec![bench.time_conversion(POWERSET, command, &mut answer)];
    Ok(Row { states: answer.states, timings, ..workload.row() })
}

pub fn table(report: &Report) -> String {
    let nanoseconds = |row: &Row| Some(row.median(POWERSET)? * 1e9 / row.states? as f64);
    let first = report.rows.first().and_then(nanoseconds);
    let header = ["Input", "DFA states", "Seconds", "Peak MB", "ns a state", "÷ first row"];
    let lines = report.rows.iter().map(|row| {
        let mut cells = input_cells(row);
        cells.extend([seconds_cell(row, POWERSET), megabytes_cell(row, POWERSET)]);
        let growth = nanoseconds(row).zip(first).map(|(this, first)| this / first);
        cells.extend([nanoseconds(row), growth].map(optional));
        cells
    });
    markdown::table(&header, lines)
}
