//! Minimal DFAs of inputs whose subset DFA explodes, beside an earlier build and published times.

use anyhow::Result;

use crate::bench::context::Bench;
use crate::bench::markdown::{
    self, MISSING, input_cells, megabytes_cell, number, optional, seconds_cell,
};
use crate::bench::process;
use crate::bench::results::{BASELINE, POWERSET, Report, Row};
use crate::bench::workload::{Recipe, Workload};
use crate::powerset::Powerset;

pub const RECIPES: &[Recipe] = &[
    ("nth 40 --or-earlier", "nth 12 --or-earlier"),
    ("nth 60 --or-earlier", "nth 14 --or-earlier"),
];
pub const MODULAR_RECIPES: &[Recipe] =
    &[("modular 200", "modular 30"), ("modular 250", "modular 50")];

const QUICK_SECONDS: f64 = 60.0;

pub fn measure(bench: &Bench, workload: &Workload) -> Result<Row> {
    let mut answer = workload.minimal_complete;
    let mut run = |binary: &Powerset| {
        let mut command = binary.convert(&workload.path);
        command.args(["--minimize", "--complete", "--threads", &bench.args.threads.to_string()]);
        answer.check_stats(&process::measure(&mut command, bench.args.timeout)?)
    };
    let timings = match &bench.baseline {
        Some(baseline) => {
            let binaries = [&bench.powerset, baseline];
            bench.time_in_turns([POWERSET, BASELINE], |index| run(binaries[index])).into()
        }
        None => vec![bench.time(POWERSET, || run(&bench.powerset))],
    };
    Ok(Row {
        states: answer.states,
        timings,
        figures: workload.published.clone(),
        ..workload.row()
    })
}

pub fn table(report: &Report) -> String {
    let programs = report.programs();
    let published: Vec<f64> =
        report.rows.iter().filter_map(|row| Some(best_published(row)?.1)).collect();
    let mut header = vec!["Input", "Minimal states", "Seconds", "Peak MB"];
    if programs.contains(&BASELINE) {
        header.extend(["Baseline", "Its peak MB"]);
    }
    if !published.is_empty() {
        header.extend(["Best published", "Its method"]);
    }
    let lines = report.rows.iter().map(|row| {
        let mut cells = input_cells(row);
        cells.extend(
            programs.iter().flat_map(|it| [seconds_cell(row, it), megabytes_cell(row, it)]),
        );
        if !published.is_empty() {
            let (method, seconds) = best_published(row).unzip();
            cells.extend([optional(seconds), method.unwrap_or(MISSING).into()]);
        }
        cells
    });
    let ours: Vec<f64> = report.rows.iter().filter_map(|row| row.median(POWERSET)).collect();
    let quick = |times: &[f64]| times.iter().filter(|&&time| time <= QUICK_SECONDS).count();
    let mut text = format!(
        "{}\npowerset finishes {} of the {} inputs, **{}** of them within {QUICK_SECONDS} s.\n",
        markdown::table(&header, lines),
        ours.len(),
        report.rows.len(),
        quick(&ours),
    );
    if !published.is_empty() {
        text += &format!(
            "The best published method for each input finishes {} within {QUICK_SECONDS} s. The \
             published times come from another machine.\n",
            quick(&published),
        );
    }
    text + &totals(report)
}

/// Nothing without a baseline.
fn totals(report: &Report) -> String {
    let both = report.rows.iter().filter_map(|row| row.median(POWERSET).zip(row.median(BASELINE)));
    let count = both.clone().count();
    both.reduce(|sum, times| (sum.0 + times.0, sum.1 + times.1)).map_or_else(String::new, |(ours, baseline)| {
        format!(
            "On the {count} inputs that both finish, it takes {} s in all and the baseline {} s: \
             **{}** of the time.\n",
            number(ours),
            number(baseline),
            number(ours / baseline),
        )
    })
}

fn best_published(row: &Row) -> Option<(&str, f64)> {
    let times = row.figures.iter().map(|(method, &seconds)| (method.as_str(), seconds));
    times.min_by(|left, right| left.1.total_cmp(&right.1))
}
