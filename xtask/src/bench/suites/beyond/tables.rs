//! The tables of the suite, and what they let us predict for many machines.

use super::{IN_MEMORY, PROCESSES, SHARED, program_name};
use crate::bench::markdown::{self, input_cells, megabytes_cell, number, optional, seconds_cell};
use crate::bench::results::{POWERSET, Report, Row};

const MACHINES: [f64; 2] = [16.0, 64.0];
/// The size of the DFA that the prediction is for.
const PREDICTED_EXPONENT: i32 = 36;
/// 10 Gbit/s.
const NETWORK_BYTES_A_SECOND: f64 = 1.25e9;

pub fn tables(report: &Report) -> String {
    let (shared, on_disk): (Vec<&Row>, Vec<&Row>) =
        report.rows.iter().partition(|row| row.name.ends_with(SHARED));
    let mut parts = Vec::new();
    if !on_disk.is_empty() {
        parts.push(disk_table(&on_disk));
    }
    if !shared.is_empty() {
        parts.extend([process_table(&shared), prediction(&shared, report.setup.threads)]);
    }
    parts.join("\n")
}

fn disk_table(rows: &[&Row]) -> String {
    let header = [
        "Input",
        "DFA states",
        "Levels",
        "In memory, s",
        "Peak MB",
        "On disk, s",
        "Limit MB",
        "Peak MB",
        "Disk MB",
        "Time on disk ÷ in memory",
    ];
    let lines = rows.iter().map(|row| {
        let megabytes = |figure| optional(row.figures.get(figure).map(|bytes| bytes / 1e6));
        let ratio = row.median(POWERSET).zip(row.median(IN_MEMORY)).map(|(a, b)| a / b);
        let mut cells = input_cells(row);
        cells.extend([
            row.figures.get("levels").map_or(markdown::MISSING.into(), f64::to_string),
            seconds_cell(row, IN_MEMORY),
            megabytes_cell(row, IN_MEMORY),
            seconds_cell(row, POWERSET),
            megabytes("memory limit"),
            megabytes_cell(row, POWERSET),
            megabytes("disk"),
            optional(ratio),
        ]);
        cells
    });
    markdown::table(&header, lines)
}

fn process_table(rows: &[&Row]) -> String {
    let header = [
        "Input",
        "DFA states",
        "Processes",
        "Seconds",
        "Bytes sent a state",
        "Largest owner ÷ mean",
    ];
    let line = |row: &Row, count: usize| {
        let balance = row.figures.get(&format!("balance of {count}"));
        let mut cells = input_cells(row);
        cells[0] = name(row);
        cells.extend([
            count.to_string(),
            seconds_cell(row, &program_name(count)),
            optional(sent_a_state(row, count)),
            balance.map_or(markdown::MISSING.into(), |balance| format!("{balance:.4}")),
        ]);
        cells
    };
    markdown::table(&header, rows.iter().flat_map(|row| PROCESSES.map(|count| line(row, count))))
}

fn prediction(rows: &[&Row], cores: usize) -> String {
    let states = 2_f64.powi(PREDICTED_EXPONENT);
    let line = |row: &Row, machines: f64| {
        // A share 1/p of what a process sends is to itself.
        let sent = sent_a_state(row, 4)? / (1.0 - 1.0 / 4.0) * (1.0 - 1.0 / machines);
        // An owner's excess over the mean grows as the root of the number of owners.
        let excess = (row.figures.get("balance of 4")? - 1.0) * (machines / 4.0).sqrt();
        let core_seconds = row.median(&program_name(2))? * 2.0 / row.states? as f64;
        let owned = states / machines * (1.0 + excess);
        let minutes = [core_seconds / cores as f64, sent / NETWORK_BYTES_A_SECOND]
            .map(|it| it * owned / 60.0);
        let cells = [name(row), machines.to_string(), number(sent), format!("{:.4}", 1.0 + excess)];
        Some(cells.into_iter().chain(minutes.map(number)).collect())
    };
    let header = [
        "Predicted for states like those of",
        "Machines",
        "Bytes sent a state",
        "Largest owner ÷ mean",
        "Minutes computing",
        "Minutes sending",
    ];
    let lines = rows.iter().flat_map(|row| MACHINES.map(|it| line(row, it))).flatten();
    format!(
        "The next table is a prediction, not a measurement. It is for 2^{PREDICTED_EXPONENT} states, \
         on machines of {cores} cores with 10 Gbit/s each. Traffic grows with the share of the owners \
         that are elsewhere, and imbalance with the root of their number, both from four processes; \
         the cost of a state is that on two. It leaves out the disk and the waits between steps.\n\n{}",
        markdown::table(&header, lines)
    )
}

fn sent_a_state(row: &Row, processes: usize) -> Option<f64> {
    Some(row.figures.get(&format!("sent by {processes}"))? / row.states? as f64)
}

fn name(row: &Row) -> String {
    row.name.trim_end_matches(SHARED).to_owned()
}
