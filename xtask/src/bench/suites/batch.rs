//! `powerset batch` on a folder of generated files, against one foma process for each file.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use powerset_io::WriteOptions;
use tempfile::TempDir;

use crate::bench::context::Bench;
use crate::bench::markdown::{self, input_cells, megabytes_cell, number, optional, seconds_cell};
use crate::bench::peers::foma;
use crate::bench::process::{self, Sample, Stop};
use crate::bench::results::{ONE_THREAD, POWERSET, Report, Row, Sink};
use crate::bench::timing::Answer;
use crate::generate::Family;
use crate::powerset::Stats;
use crate::workspace;

const FILES: usize = 20_000;
/// The second folder has this many times the files of the first.
const GROWTH: usize = 10;
/// One file in so many is large.
const LARGE_EVERY: usize = 2000;

pub(super) fn run(bench: &Bench, sink: Sink) -> Result<()> {
    for (name, count, is_compared) in selected_folders(bench) {
        eprintln!("{name}");
        let mut folder = Folder::new(bench, count)?;
        let threads = bench.args.threads.get();
        let mut timings = Vec::new();
        if is_compared {
            timings.extend(
                bench.time_in_turns([POWERSET, ONE_THREAD], |index| {
                    folder.batch([threads, 1][index])
                }),
            );
            timings.extend(
                bench.peers.iter().map(|_| bench.time(foma::NAME, || folder.xargs(threads))),
            );
        } else {
            timings.push(bench.time(POWERSET, || folder.batch(threads)));
        }
        sink(Row { name, states: folder.answer.states, timings, ..Row::default() })?;
    }
    Ok(())
}

pub(super) fn prepare(bench: &Bench) -> Result<()> {
    selected_folders(bench).try_for_each(|(_, count, _)| Folder::new(bench, count).map(drop))
}

/// The name of each folder, the number of its files, and whether other programs run on it.
fn selected_folders(bench: &Bench) -> impl Iterator<Item = (String, usize, bool)> {
    let files = if bench.args.small { 100 } else { FILES };
    ([(files, true), (files * GROWTH, false)].into_iter())
        .map(|(count, is_compared)| (format!("{count} files"), count, is_compared))
        .filter(|(name, ..)| bench.is_selected(name))
}

/// Writes `count` NFAs as AT&T text into `folder/in`, and their names into `folder/names`.
/// After the first [`FILES`] they repeat, so that ten times the files is ten times the work.
pub fn generate(folder: &Path, count: usize) -> Result<()> {
    fs::create_dir_all(folder.join("in"))?;
    let path = |index: usize| folder.join(format!("in/{index}.att"));
    let mut names = String::new();
    for index in 0..count {
        if index < FILES {
            let nfa = family(index).build(index as u64)?;
            powerset_io::write_path(path(index), &nfa, &WriteOptions::new())?;
        } else if !path(index).exists() {
            fs::hard_link(path(index % FILES), path(index))?;
        }
        names += &format!("{index}.att\n");
    }
    workspace::write(&folder.join("names"), names)
}

fn family(index: usize) -> Family {
    let size = |sizes: usize| index / 5 % sizes;
    match index % 5 {
        _ if index % LARGE_EVERY == LARGE_EVERY - 1 => Family::Nth { n: 16, or_earlier: false },
        0 => Family::Nth { n: 2 + size(7), or_earlier: false },
        1 => Family::Random { states: 8 + size(17), symbols: 2, density: 2.0, accepting: 0.5 },
        2 => Family::Words { count: 2 + size(19) },
        3 => Family::Keywords { count: 1 + size(3) },
        _ => Family::Levenshtein { length: 4 + size(9), distance: 1 },
    }
}

/// Generated inputs, and what has been learned about the sum of their DFAs.
struct Folder<'a> {
    bench: &'a Bench,
    path: PathBuf,
    answer: Answer,
    /// Kept to the end, since deleting thousands of files slows the run that follows.
    outputs: Vec<TempDir>,
}

impl<'a> Folder<'a> {
    fn new(bench: &'a Bench, count: usize) -> Result<Self> {
        let path = workspace::target_folder(&format!("bench/batch-{count}"))?;
        if !path.join("names").exists() {
            workspace::run(process::worker("batch-inputs", &path)?.arg(count.to_string()))?;
        }
        // Otherwise whoever runs first pays for a cold cache and new access times.
        for index in 0..count.min(FILES) {
            fs::read(path.join(format!("in/{index}.att")))?;
        }
        Ok(Self { bench, path, answer: Answer::default(), outputs: Vec::new() })
    }

    fn batch(&mut self, threads: usize) -> Result<Sample, Stop> {
        let output = self.fresh_output()?;
        let report = output.join("report.jsonl");
        let mut command = self.bench.powerset.command();
        command.arg("batch").arg(self.path.join("in")).arg("--out-dir").arg(&output);
        command.arg("--report").arg(&report).args(["--threads", &threads.to_string()]);
        let finished = process::measure(&mut command, self.bench.args.timeout)?;
        self.check(BufReader::new(fs::File::open(report)?).lines().map(|line| {
            let stats = Stats::parse(&line?)?;
            Ok((stats.dfa_states, stats.dfa_transitions))
        }))?;
        Ok(finished.whole())
    }

    fn xargs(&mut self, processes: usize) -> Result<Sample, Stop> {
        let write = format!("write att {}/{{}}", self.fresh_output()?.display());
        let each = foma::command(&self.path.join("in/{}"), &[foma::DETERMINIZE, &write]);
        let mut command = Command::new("xargs");
        command.arg("-a").arg(self.path.join("names")).arg(format!("-P{processes}")).arg("-I{}");
        command.arg(each.get_program()).args(each.get_args());
        let finished = process::measure(&mut command, self.bench.args.timeout * GROWTH as f64)?;
        self.check(finished.stdout.lines().filter(|line| line.contains(" arc")).map(foma::size))?;
        Ok(finished.whole())
    }

    /// Compares the sums of the states and of the transitions with those of the other runs.
    fn check(&mut self, mut sizes: impl Iterator<Item = Result<(u64, u64)>>) -> Result<(), Stop> {
        let sums = sizes.try_fold((0, 0), |sum, size| size.map(|it| (sum.0 + it.0, sum.1 + it.1)));
        let (states, transitions) = sums.context("cannot read the sizes")?;
        self.answer.check(states, transitions)
    }

    fn fresh_output(&mut self) -> Result<PathBuf> {
        let folder = tempfile::tempdir_in(&self.path)?;
        let path = folder.path().to_owned();
        self.outputs.push(folder);
        Ok(path)
    }
}

pub fn table(report: &Report) -> String {
    let threads = report.setup.threads;
    let (several, xargs) = (format!("{threads} threads"), format!("foma, xargs -P{threads}"));
    let header = [
        "Seconds",
        "DFA states",
        &xargs,
        "1 thread",
        &several,
        "foma ÷ ours",
        "Speedup",
        "Peak MB",
    ];
    let lines = report.rows.iter().map(|row| {
        let ratio =
            |other| optional(row.median(other).zip(row.median(POWERSET)).map(|(a, b)| a / b));
        let mut cells = input_cells(row);
        cells.extend([foma::NAME, ONE_THREAD, POWERSET].map(|program| seconds_cell(row, program)));
        cells.extend([ratio(foma::NAME), ratio(ONE_THREAD), megabytes_cell(row, POWERSET)]);
        cells
    });
    let mut text = markdown::table(&header, lines);
    if let [few, many] = &report.rows[..]
        && let Some((few, many)) = few.median(POWERSET).zip(many.median(POWERSET))
    {
        text += &format!("\n{GROWTH} times the files take {} times as long.\n", number(many / few));
    }
    text
}
