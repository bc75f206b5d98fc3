//! Automata over many Boolean variables: single operations beside MONA, and whole conversions.
//!
//! The corpus has two tables. A row of operations.tsv erases a variable of one MONA file or
//! intersects two, and a row of automata.tsv names an NFA. Each result is minimized.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::bench::context::Bench;
use crate::bench::markdown::{
    self, geometric_mean, input_cells, megabytes_cell, number, optional, seconds_cell,
};
use crate::bench::peers::mona_driver;
use crate::bench::process::{self, Finished, Sample, Stop};
use crate::bench::results::{POWERSET, Report, Row, Sink};
use crate::expected::{self, Record};
use crate::powerset::Stats;
use crate::workspace;

const MONA: &str = "MONA";
/// The figure that says how many automata an operation takes. A whole conversion has none.
const OPERANDS: &str = "operands";

pub fn run(bench: &Bench, sink: Sink) -> Result<()> {
    let folder = bench.args.corpus.as_deref().context("this suite needs a --corpus")?;
    for record in expected::read_table(&folder.join("operations.tsv"))? {
        let files = record.text("files").context("there is no column `files`")?;
        if bench.is_selected(files) {
            let paths = Vec::from_iter(files.split(' ').map(|file| folder.join(file)));
            sink(operation(bench, &paths, &record)?)?;
        }
    }
    for record in expected::read_table(&folder.join("automata.tsv"))? {
        let path = folder.join(record.file()?);
        if bench.is_selected(record.file()?) {
            let (row, mut command) = (row_of(&path, &record)?, bench.powerset.convert(&path));
            minimizing(&mut command, bench);
            let run = || Ok(checked(&mut command, bench, &row)?.0.whole());
            sink(Row { timings: vec![bench.time(POWERSET, run)], ..row })?;
        }
    }
    Ok(())
}

fn operation(bench: &Bench, paths: &[PathBuf], record: &Record) -> Result<Row> {
    let mut row = row_of(&paths[0], record)?;
    row.figures.insert(OPERANDS.into(), paths.len() as f64);
    let erased = record.text("erase").filter(|_| paths.len() == 1);
    let mut ours = bench.powerset.command();
    match erased {
        Some(variable) => ours.args(["convert", "--erase", variable]),
        None => ours.arg("intersect"),
    };
    minimizing(ours.args(paths).arg("--no-output"), bench);
    let time = |command: &mut Command| {
        let (finished, stats) = checked(command, bench, &row)?;
        Ok(Sample { seconds: stats.convert_seconds, peak_bytes: finished.peak_bytes })
    };
    let timings = if bench.peers.is_empty() {
        vec![bench.time(POWERSET, || time(&mut ours))]
    } else {
        let mut mona = Command::new(mona_driver()?);
        mona.arg(if erased.is_some() { "project" } else { "intersect" });
        for path in paths {
            mona.arg(unpacked(path)?);
        }
        mona.args(erased);
        let mut commands = [ours, mona];
        bench.time_in_turns([POWERSET, MONA], |index| time(&mut commands[index])).into()
    };
    Ok(Row { timings, ..row })
}

fn row_of(path: &Path, record: &Record) -> Result<Row> {
    let file = workspace::file_name(path);
    let name = file.split('.').next().unwrap_or_default().to_owned();
    eprintln!("{name}");
    Ok(Row { name, states: record.count("minimal_complete")?, ..Row::default() })
}

fn minimizing(command: &mut Command, bench: &Bench) {
    command.args(["--minimize", "--complete", "--threads", &bench.args.threads.to_string()]);
}

/// Runs a command that prints figures, which must have the states of `row`.
fn checked(command: &mut Command, bench: &Bench, row: &Row) -> Result<(Finished, Stats), Stop> {
    let finished = process::measure(command, bench.args.timeout)?;
    let stats = Stats::parse(&finished.stdout)?;
    match row.states.filter(|&states| states != stats.dfa_states) {
        Some(states) => Err(Stop::Wrong(format!("{} states, not {states}", stats.dfa_states))),
        None => Ok((finished, stats)),
    }
}

/// MONA reads no compressed file.
fn unpacked(path: &Path) -> Result<PathBuf> {
    let copy = workspace::target_folder("bench/mona")?.join(path.file_stem().unwrap_or_default());
    let text = workspace::output(Command::new("gzip").arg("-cdf").arg(path))?;
    workspace::write(&copy, text).map(|()| copy)
}

pub fn tables(report: &Report) -> String {
    let with = |operands| {
        report.rows.iter().filter(move |it| it.figures.get(OPERANDS).copied() == operands)
    };
    let mut text = String::new();
    for (title, operands) in [("Projection", 1.0), ("Conjunction", 2.0)] {
        let lines = with(Some(operands)).map(|row| {
            let times =
                [seconds_cell(row, POWERSET), seconds_cell(row, MONA), optional(row.ratio())];
            [input_cells(row), times.into()].concat()
        });
        text += &markdown::table(&[title, "Minimal states", "Seconds", MONA, "Ratio"], lines);
        let ratios = Vec::from_iter(with(Some(operands)).filter_map(Row::ratio));
        text.extend(geometric_mean(&ratios).map(|mean| {
            let (mean, lowest) = (number(mean), optional(ratios.iter().copied().reduce(f64::min)));
            format!("\nMONA's time ÷ ours has a geometric mean of **{mean}**, and is {lowest} at the lowest.\n")
        }));
        text += "\n";
    }
    let lines = with(None).map(|row| {
        [input_cells(row), vec![seconds_cell(row, POWERSET), megabytes_cell(row, POWERSET)]]
            .concat()
    });
    text + &markdown::table(&["Whole process", "Minimal states", "Seconds", "Peak MB"], lines)
}
