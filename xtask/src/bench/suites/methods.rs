//! What the automatic choice of `--minimize` costs over knowing the best method beforehand.

use anyhow::Result;
use powerset_convert::Method;

use crate::bench::context::Bench;
use crate::bench::markdown::{self, geometric_mean, input_cells, number, optional, seconds_cell};
use crate::bench::process;
use crate::bench::results::{POWERSET, Report, Row};
use crate::bench::workload::Workload;

/// A forced method that takes this much longer than the automatic choice cannot be the best.
const CUTOFF_FACTOR: f64 = 1.2;
/// Allows for the jitter of starting a process.
const CUTOFF_MARGIN_SECONDS: f64 = 0.02;
const TARGET_RATIO: f64 = 2.0;

pub fn measure(bench: &Bench, workload: &Workload) -> Result<Row> {
    const COUNT: usize = Method::ALL.len();
    let name = |index: usize| match Method::ALL[index] {
        Method::Auto => POWERSET,
        forced => forced.name(),
    };
    let factor = bench.args.cutoff.unwrap_or(CUTOFF_FACTOR);
    let (mut answer, mut cutoff) = (workload.minimal, 0.0_f64);
    let timings = bench.time_in_turns::<COUNT>(std::array::from_fn(name), |index| {
        let method = Method::ALL[index];
        let options = ["--minimize", "--method", method.name()];
        let mut command = bench.convert(workload, bench.args.threads.get(), &options);
        let is_cut_off = method != Method::Auto && cutoff > 0.0;
        let limit = if is_cut_off { cutoff } else { bench.args.timeout };
        let finished = process::measure(&mut command, limit)?;
        if method == Method::Auto {
            cutoff = cutoff.max(finished.seconds * factor + CUTOFF_MARGIN_SECONDS);
        }
        answer.check_stats(&finished)
    });
    Ok(Row { states: answer.states, timings: timings.into(), ..workload.row() })
}

pub fn table(report: &Report) -> String {
    let header = ["Seconds", "Minimal states", "Automatic", "Best forced", "Its method", "Ratio"];
    let ratio = |row: &Row| row.ratio().map(f64::recip);
    let lines = report.rows.iter().map(|row| {
        let best = row.fastest_peer().map_or(markdown::MISSING, |(method, _)| method);
        let mut cells = input_cells(row);
        cells.extend([seconds_cell(row, POWERSET), seconds_cell(row, best)]);
        cells.extend([best.into(), optional(ratio(row))]);
        cells
    });
    let mut text = markdown::table(&header, lines);
    let ratios: Vec<f64> = report.rows.iter().filter_map(ratio).collect();
    if let Some(mean) = geometric_mean(&ratios) {
        text += &format!(
            "\nThe ratio is the automatic choice's time ÷ the best forced method's. It is at most \
             {TARGET_RATIO} on **{}** of {} inputs. Its geometric mean is {}, and its highest value {}.\n",
            ratios.iter().filter(|&&ratio| ratio <= TARGET_RATIO).count(),
            ratios.len(),
            number(mean),
            optional(ratios.iter().copied().reduce(f64::max)),
        );
    }
    text
}
