//! Each forced set representation against the automatic choice.

use anyhow::Result;

use crate::bench::context::Bench;
use crate::bench::markdown::{
    self, MISSING, geometric_mean, megabytes_cell, number, optional, seconds_cell,
};
use crate::bench::process::{self, Stop};
use crate::bench::results::{POWERSET, Report, Row};
use crate::bench::workload::Workload;

const ROARING: &str = "roaring";
const FORCED: [&str; 4] = ["bits", "lists", "sorted-lists", ROARING];
/// The others can take minutes where they do not suit, and are stopped at this multiple of the
/// automatic choice. Roaring always finishes, since its mean is reported.
const CUTOFF: f64 = 4.0;
const JITTER_SECONDS: f64 = 0.1;

/// The position in [`CHOICES`] of the representation that the automatic choice ended with.
const CHOICE: &str = "choice";
/// As the log spells each, and as the table does.
const CHOICES: [(&str, &str); 6] = [
    ("EdgeWalk", "edge walk"),
    ("ListTable", "list table"),
    ("ListSlices", "list slices"),
    ("BitTable", "bit table"),
    ("BitSlices", "bit slices"),
    ("Roaring", ROARING),
];

pub fn measure(bench: &Bench, workload: &Workload) -> Result<Row> {
    let (mut answer, threads) = (workload.subsets, bench.args.threads.get());
    let [bits, lists, sorted_lists, roaring] = FORCED;
    let programs = [POWERSET, bits, lists, sorted_lists, roaring];
    // The seconds of the automatic choice's latest run: the whole process, and the conversion.
    let mut automatic = (bench.args.timeout, 0.0);
    let timings = bench.time_in_turns(programs, |index| {
        let sets = if index == 0 { "auto" } else { programs[index] };
        let mut command = bench.convert(workload, threads, &["--sets", sets]);
        let cutoff = (index > 0 && sets != ROARING).then_some(CUTOFF * automatic.1);
        let limit =
            cutoff.map_or(bench.args.timeout, |cutoff| automatic.0 + cutoff + JITTER_SECONDS);
        let finished =
            process::measure(&mut command, limit).map_err(|stop| match (stop, cutoff) {
                (Stop::Exceeded(_), Some(cutoff)) => Stop::Exceeded(cutoff),
                (stop, _) => stop,
            })?;
        let sample = answer.check_stats(&finished)?;
        if index == 0 {
            automatic = (finished.seconds, sample.seconds);
        }
        Ok(sample)
    });
    let mut row = Row { states: answer.states, timings: timings.into(), ..workload.row() };
    if row.median(POWERSET).is_some() {
        let log = bench.convert(workload, threads, &["-vv"]).output()?.stderr;
        row.figures.insert(CHOICE.into(), last_choice(&String::from_utf8_lossy(&log)) as f64);
    }
    Ok(row)
}

/// A construction that logs no change of plan has stayed with the first.
fn last_choice(log: &str) -> usize {
    let plan = log.rsplit_once("plan=Plan { representation: ").map_or("", |(_, plan)| plan);
    CHOICES.iter().position(|(name, _)| plan.starts_with(name)).unwrap_or(0)
}

pub fn table(report: &Report) -> String {
    let header = [
        &["Seconds", "auto", "Ends with"][..],
        &FORCED,
        &["auto ÷ best", "auto, MB", "roaring, MB"],
    ]
    .concat();
    let against_best = |row: &Row| Some(1.0 / row.ratio()?);
    let lines = report.rows.iter().map(|row| {
        let choice = row.figures.get(CHOICE).map_or(MISSING, |&at| CHOICES[at as usize].1);
        let mut cells = vec![row.name.clone(), seconds_cell(row, POWERSET), choice.into()];
        cells.extend(FORCED.map(|sets| seconds_cell(row, sets)));
        cells.push(optional(against_best(row)));
        cells.extend([POWERSET, ROARING].map(|program| megabytes_cell(row, program)));
        cells
    });
    let mut text = markdown::table(&header, lines);
    let slowdown = |row: &Row| Some(row.median(ROARING)? / row.median(POWERSET)?);
    let slowdowns: Vec<f64> = report.rows.iter().filter_map(slowdown).collect();
    let worst = report.rows.iter().filter_map(against_best).reduce(f64::max);
    if let Some((mean, worst)) = geometric_mean(&slowdowns).zip(worst) {
        text += &format!(
            "\nThe automatic choice takes at most **{}** times as long as the best forced one. Roaring \
             takes **{}** times as long as the automatic choice, as a geometric mean over {} of {} inputs.\n",
            number(worst),
            number(mean),
            slowdowns.len(),
            report.rows.len(),
        );
    }
    text
}

#[cfg(test)]
mod tests {
    use super::last_choice;

    #[test]
    fn the_last_change_of_plan_counts() {
        let change =
            |to: &str| format!("changing the plan plan=Plan {{ representation: {to}, .. }}\n");
        assert_eq!(last_choice(&(change("Roaring") + &change("BitTable"))), 3);
        assert_eq!(last_choice("explore: close"), 0);
    }
}
