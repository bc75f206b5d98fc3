//! One thread against several, on an idle machine and with one core busy, and what Amdahl's law makes
//! of the serial share.

use anyhow::Result;

use crate::bench::context::Bench;
use crate::bench::markdown::{
    self, MISSING, geometric_mean, input_cells, number, optional, seconds_cell,
};
use crate::bench::results::{ONE_THREAD, POWERSET, Report, Row};
use crate::bench::workload::Workload;
use crate::bench::{busy_core, process};
use crate::workspace;

const BUSY: &str = "powerset, busy core";
const BUSY_ONE_THREAD: &str = "powerset, one thread, busy core";
const SERIAL_SHARE: &str = "serial_share";
/// On one thread, a run that takes longer than this is large.
const LARGE_SECONDS: f64 = 0.1;
const PREDICTED_CORES: [f64; 2] = [16.0, 64.0];

pub fn measure(bench: &Bench, workload: &Workload) -> Result<Row> {
    let mut answer = workload.subsets;
    let mut commands =
        [bench.args.threads.get(), 1].map(|threads| bench.convert(workload, threads, &[]));
    let timings = bench.time_in_turns([POWERSET, ONE_THREAD, BUSY, BUSY_ONE_THREAD], |index| {
        let mut run = || process::measure(&mut commands[index % 2], bench.args.timeout);
        answer.check_stats(&if index < 2 { run() } else { busy_core::during(run) }?)
    });
    let mut row = Row { states: answer.states, timings: timings.into(), ..workload.row() };
    if row.median(ONE_THREAD).is_some() {
        let share = workspace::output(&mut process::worker("serial-share", &workload.path)?)?;
        row.figures.insert(SERIAL_SHARE.into(), share.trim().parse()?);
    }
    Ok(row)
}

pub fn table(report: &Report) -> String {
    let several = format!("{} threads", report.setup.threads);
    let header =
        ["Seconds", "DFA states", "1 thread", &several, "Speedup", "Busy core", "Serial share"];
    let lines = report.rows.iter().map(|row| {
        let share = row.figures.get(SERIAL_SHARE).map_or_else(|| MISSING.into(), |&it| percent(it));
        let times = [ONE_THREAD, POWERSET].map(|program| seconds_cell(row, program));
        [
            input_cells(row),
            times.into(),
            vec![optional(idle_speedup(row)), optional(busy_speedup(row)), share],
        ]
        .concat()
    });
    let mut text = markdown::table(&header, lines);

    let is_large = |row: &&Row| row.median(ONE_THREAD).is_some_and(|time| time > LARGE_SECONDS);
    let large: Vec<&Row> = report.rows.iter().filter(is_large).collect();
    let speedups: Vec<f64> = large.iter().filter_map(|row| idle_speedup(row)).collect();
    if let Some(mean) = geometric_mean(&speedups) {
        text += &format!(
            "\nOn the {} inputs that take one thread over {LARGE_SECONDS} s, the geometric mean of \
             the speedup is **{}**.\n",
            speedups.len(),
            number(mean),
        );
    }
    let busy: Vec<f64> = report.rows.iter().filter_map(busy_speedup).collect();
    if let Some(mean) = geometric_mean(&busy) {
        text += &format!(
            "\nWith one core busy, its geometric mean over all {} inputs is **{}**, and its lowest value {}.\n",
            busy.len(),
            number(mean),
            optional(busy.iter().copied().reduce(f64::min)),
        );
    }
    let longest = (large.iter())
        .filter_map(|row| {
            Some((row.median(ONE_THREAD)?, &row.name, *row.figures.get(SERIAL_SHARE)?))
        })
        .max_by(|left, right| left.0.total_cmp(&right.0));
    if let Some((_, name, share)) = longest {
        let [few, many] = PREDICTED_CORES
            .map(|cores| format!("{} on {cores} cores", number(amdahl(share, cores))));
        text += &format!(
            "\nThe serial share of the longest run, {name}, is {}. From that, Amdahl's law predicts \
             a speedup of at most {few} and {many}. This is a prediction, not a measurement.\n",
            percent(share),
        );
    }
    text
}

fn idle_speedup(row: &Row) -> Option<f64> {
    Some(row.median(ONE_THREAD)? / row.median(POWERSET)?)
}

fn busy_speedup(row: &Row) -> Option<f64> {
    Some(row.median(BUSY_ONE_THREAD)? / row.median(BUSY)?)
}

fn percent(share: f64) -> String {
    format!("{:.1}%", share * 100.0)
}

fn amdahl(serial_share: f64, cores: f64) -> f64 {
    1.0 / (serial_share + (1.0 - serial_share) / cores)
}
