//! From the text of a rule set to its minimal labelled DFA, against regex-automata's dense builds.

use serde::Deserialize;

use crate::bench::context::Bench;
use crate::bench::markdown::{
    self, geometric_mean, input_cells, megabytes_cell, number, optional, seconds_cell,
};
use crate::bench::process::{self, Sample, Stop};
use crate::bench::results::{POWERSET, Report, Row};
use crate::bench::rule_files::RuleFile;
use crate::bench::timing::{Answer, Timing};

const PLAIN: &str = "regex-automata";
const MINIMIZING: &str = "regex-automata, minimizing";
/// The peer seldom finishes a hard set or a minimization, so those get this part of the time-out.
const SHORT_SHARE: f64 = 0.2;
/// A peer that takes longer than this runs only once.
const ONCE_SECONDS: f64 = 0.5;

const TARGET_RATIO: f64 = 50.0;
const TARGET_SECONDS: f64 = 5.0;
const TARGET_MEGABYTES: f64 = 2000.0;

#[derive(Deserialize)]
struct Reading {
    read_seconds: f64,
}

pub fn measure(bench: &Bench, file: &RuleFile) -> Row {
    let mut answer = Answer { states: file.minimal, transitions: None };
    let mut command = bench.powerset.convert(&file.path);
    command.args(file.options()).args(["--minimize", "--threads", &bench.args.threads.to_string()]);
    let mut timings = vec![bench.time(POWERSET, || {
        let finished = process::measure(&mut command, bench.args.timeout)?;
        let mut sample = answer.check_stats(&finished)?;
        sample.seconds += serde_json::from_str::<Reading>(&finished.stdout)?.read_seconds;
        Ok(sample)
    })];

    let short = SHORT_SHARE * bench.args.timeout;
    let plain =
        time_peer(bench, file, PLAIN, if file.is_hard { short } else { bench.args.timeout });
    // The minimizing build begins with the plain one.
    let minimizing = match plain.median() {
        Some(seconds) if seconds < short => time_peer(bench, file, MINIMIZING, short),
        _ if plain.stop.as_ref().is_some_and(|stop| !matches!(stop, Stop::Exceeded(_))) => {
            Timing { program: MINIMIZING.into(), ..plain.clone() }
        }
        _ => Timing::once(MINIMIZING, Err(Stop::Exceeded(short))),
    };
    timings.extend([plain, minimizing]);
    Row { name: file.name.clone(), states: answer.states, timings, ..Row::default() }
}

fn time_peer(bench: &Bench, file: &RuleFile, program: &str, limit: f64) -> Timing {
    let run = || {
        let mut driver = process::worker("regex-rules", &file.path)?;
        driver.args(file.options()).args((program == MINIMIZING).then_some("--minimize"));
        let finished = process::measure_after_loading(&mut driver, bench.args.timeout, limit)?;
        Ok(Sample { seconds: finished.stdout.trim().parse()?, peak_bytes: finished.peak_bytes })
    };
    match run() {
        Ok(first) if first.seconds < ONCE_SECONDS => bench.time(program, run),
        outcome => Timing::once(program, outcome),
    }
}

pub fn table(report: &Report) -> String {
    let ratio = |row: &Row, peer: &str| Some(row.median(peer)? / row.median(POWERSET)?);
    let header =
        ["Seconds", "Minimal states", POWERSET, "Peak MB", PLAIN, "Ratio", "Minimizing", "Ratio"];
    let lines = report.rows.iter().map(|row| {
        let mut cells = input_cells(row);
        cells.extend([seconds_cell(row, POWERSET), megabytes_cell(row, POWERSET)]);
        for peer in [PLAIN, MINIMIZING] {
            cells.extend([seconds_cell(row, peer), optional(ratio(row, peer))]);
        }
        cells
    });
    let mut text = markdown::table(&header, lines);

    let ratios: Vec<f64> = report.rows.iter().filter_map(|row| ratio(row, PLAIN)).collect();
    if let Some(mean) = geometric_mean(&ratios) {
        let losses = report.rows.iter().filter(|row| {
            row.median(PLAIN).is_some() && ratio(row, PLAIN).is_none_or(|ratio| ratio < 1.0)
        });
        let losses: Vec<&str> = losses.map(|row| row.name.as_str()).collect();
        text += &format!(
            "\nA ratio is the peer's time ÷ ours. Against the build without minimization, its \
             geometric mean over {} sets is **{}**; the target is {TARGET_RATIO}. Losses: {}.\n",
            ratios.len(),
            number(mean),
            if losses.is_empty() { "none".into() } else { losses.join(", ") },
        );
    }
    let unfinished: Vec<&Row> =
        report.rows.iter().filter(|row| row.median(PLAIN).is_none()).collect();
    let is_on_target = |row: &&&Row| {
        let ours = row.timing(POWERSET).and_then(|it| it.median().zip(it.peak_megabytes()));
        ours.is_some_and(|(seconds, peak)| seconds <= TARGET_SECONDS && peak <= TARGET_MEGABYTES)
    };
    if !unfinished.is_empty() {
        text += &format!(
            "\nThe peer has no time for {} sets, which are not in the mean. powerset finishes **{}** \
             of them within {TARGET_SECONDS} s and {TARGET_MEGABYTES} MB.\n",
            unfinished.len(),
            unfinished.iter().filter(is_on_target).count(),
        );
    }
    text
}
