//! The suites that compare powerset with its peers.

use anyhow::Result;

use crate::bench::context::Bench;
use crate::bench::markdown::{
    self, geometric_mean, input_cells, megabytes_cell, number, optional, seconds_cell,
};
use crate::bench::peers::export::Exported;
use crate::bench::peers::{Installed, foma};
use crate::bench::process::{self, Sample, Stop};
use crate::bench::results::{POWERSET, Report, Row};
use crate::bench::timing::{Answer, Timing};
use crate::bench::workload::{Workload, contains_any};
use crate::powerset::Stats;
use crate::workspace;

/// A shorter limit would stop peers for the jitter of starting a process.
const SHORTEST_CUTOFF_SECONDS: f64 = 0.05;

/// Below this, memory is mostly the program itself.
const SMALL_MEGABYTES: f64 = 40.0;

pub fn determinize(bench: &Bench, workload: &Workload) -> Result<Row> {
    let mut answer = workload.subsets;
    let command = bench.convert(workload, bench.args.threads.get(), &[]);
    let ours = bench.time_conversion(POWERSET, command, &mut answer);
    against_peers(bench, workload, ours, answer, |peer, input, answer, limit| {
        peer.determinize(workload, input, answer, limit)
    })
}

pub fn minimize(bench: &Bench, workload: &Workload) -> Result<Row> {
    let mut answer = workload.minimal;
    let command = bench.convert(workload, bench.args.threads.get(), &["--minimize"]);
    let ours = bench.time_conversion(POWERSET, command, &mut answer);
    against_peers(bench, workload, ours, answer, |_, input, answer, limit| {
        foma::minimize(input, answer, limit)
    })
}

/// Both programs read the same file and write a new one into the same folder.
pub fn files(bench: &Bench, workload: &Workload) -> Result<Row> {
    let scratch = workspace::target_folder("bench")?;
    let input = Exported::of(&workload.path)?;
    let mut answer = workload.subsets;
    let ours = bench.time(POWERSET, || {
        let folder = tempfile::tempdir_in(&scratch)?;
        let mut command = bench.powerset.command();
        command.arg("convert").arg(input.att()).arg("-o").arg(folder.path().join("dfa.att"));
        command.args(["--stats", "-", "--threads", &bench.args.threads.to_string()]);
        let finished = process::measure(&mut command, bench.args.timeout)?;
        let stats = Stats::parse(&finished.stdout)?;
        input.check_with_one_start(&mut answer, stats.dfa_states, stats.dfa_transitions)?;
        Ok(finished.whole())
    });
    against_peers(bench, workload, ours, answer, |_, input, answer, limit| {
        let folder = tempfile::tempdir_in(&scratch)?;
        let write = format!("write att {}", folder.path().join("dfa.att").display());
        let mut command = foma::command(&input.att(), &[foma::DETERMINIZE, &write]);
        let finished = process::measure(&mut command, limit)?;
        let (states, transitions) = foma::size(&finished.stdout)?;
        input.check_with_one_start(answer, states, transitions)?;
        Ok(finished.whole())
    })
}

fn against_peers(
    bench: &Bench,
    workload: &Workload,
    ours: Timing,
    mut answer: Answer,
    run: impl Fn(&Installed, &Exported, &mut Answer, f64) -> Result<Sample, Stop>,
) -> Result<Row> {
    let mut row = Row { timings: vec![ours], ..workload.row() };
    let is_alone = contains_any(&workload.name, &bench.args.alone);
    for peer in bench.peers.iter().filter(|_| !is_alone) {
        let input = Exported::of(&workload.path)?;
        let timeout = bench.args.timeout;
        let mut cutoff = (bench.args.cutoff.zip(row.fastest_peer()))
            .map(|(factor, (_, best))| (factor * best).max(SHORTEST_CUTOFF_SECONDS).min(timeout));
        // A peer that beats the cutoff once is not stopped by it later.
        let once = || run(peer, &input, &mut answer, cutoff.take().unwrap_or(timeout));
        row.timings.push(bench.time(peer.name(), once));
    }
    Ok(Row { states: answer.states, ..row })
}

pub fn times(report: &Report) -> String {
    let programs = report.programs();
    let header = [&["Seconds", "DFA states"], &programs[..], &["Ratio"]].concat();
    let lines = report.rows.iter().map(|row| {
        let mut cells = input_cells(row);
        cells.extend(programs.iter().map(|program| seconds_cell(row, program)));
        cells.push(optional(row.ratio()));
        cells
    });
    let mut text = markdown::table(&header, lines);
    let ratios: Vec<f64> = report.rows.iter().filter_map(Row::ratio).collect();
    if let Some(mean) = geometric_mean(&ratios) {
        text += &format!(
            "\nThe ratio is the fastest peer's time ÷ ours. Its geometric mean over {} inputs is \
             **{}**, and its lowest value {}.\n",
            ratios.len(),
            number(mean),
            optional(ratios.iter().copied().reduce(f64::min)),
        );
    }
    let (ours_missing, peers_missing): (Vec<&Row>, Vec<&Row>) = (report.rows.iter())
        .filter(|row| row.ratio().is_none())
        .partition(|row| row.median(POWERSET).is_none());
    for (whose, rows) in
        [("powerset has no time", ours_missing), ("no peer has a time", peers_missing)]
    {
        if !rows.is_empty() {
            let names: Vec<&str> = rows.iter().map(|row| row.name.as_str()).collect();
            text += &format!("\nNot in the mean, because {whose}: {}.\n", names.join(", "));
        }
    }
    text
}

pub fn memory(report: &Report) -> String {
    let programs = report.programs();
    let lines = report.rows.iter().map(|row| {
        let cells = programs.iter().map(|program| megabytes_cell(row, program));
        [row.name.clone()].into_iter().chain(cells).collect()
    });
    let mut text = markdown::table(&[&["Peak MB"], &programs[..]].concat(), lines);
    let peak = |row: &Row, program| row.timing(program)?.peak_megabytes();
    let shares: Vec<f64> = (report.rows.iter())
        .filter_map(|row| peak(row, POWERSET).zip(peak(row, foma::NAME)))
        .filter(|&(_, foma)| foma > SMALL_MEGABYTES)
        .map(|(ours, foma)| ours / foma)
        .collect();
    if let Some(mean) = geometric_mean(&shares) {
        text += &format!(
            "\nOn the {} inputs where foma needs over {SMALL_MEGABYTES} MB, our peak ÷ foma's has a \
             geometric mean of {} and is at most {}.\n",
            shares.len(),
            number(mean),
            optional(shares.iter().copied().reduce(f64::max)),
        );
    }
    text
}
