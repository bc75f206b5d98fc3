//! One DFA beyond memory: on disk against in memory, on several processes, and one very large run.

mod tables;

use std::collections::BTreeMap;
use std::net::TcpListener;
use std::process::Command;
use std::thread;

use anyhow::{Context, Result};
use serde::Deserialize;
pub use tables::tables;

use crate::bench::context::Bench;
use crate::bench::process::{self, Sample, Stop};
use crate::bench::results::{POWERSET, Row, Sink};
use crate::bench::timing::{Answer, Timing};
use crate::bench::workload::{Recipe, Workload, generate, name_of_recipe, read_corpus};
use crate::workspace;

const IN_MEMORY: &str = "powerset, in memory";
const PROCESSES: [usize; 3] = [1, 2, 4];
/// What the name of a row on several processes ends with.
const SHARED: &str = " shared";

/// Inputs with the mebibytes of memory that they get on disk.
const GENERATED: [(Recipe, u64); 2] = [(("nth 26", "nth 20"), 256), (("cycles 8", "cycles 7"), 64)];
const FROM_CORPUS: [(&str, u64); 3] =
    [("walnut-triboddpal", 64), ("walnut-triple", 64), ("gen-levenshtein", 32)];
const SHARED_GENERATED: Recipe = ("nth 22", "nth 12");
const SHARED_FROM_CORPUS: &str = "walnut-triboddpal";
const SMALL_MEBIBYTES: u64 = 24;
const LARGEST_MEBIBYTES: u64 = 1024;

/// The part of `--stats` that a run beyond memory adds.
#[derive(Deserialize)]
struct Stats {
    beyond_memory: Option<BeyondMemory>,
}

#[derive(Deserialize)]
struct BeyondMemory {
    levels: f64,
    peak_disk_bytes: f64,
    bytes_sent: f64,
    states_by_process: Vec<f64>,
}

type Figures = BTreeMap<String, f64>;

pub(super) fn run(bench: &Bench, sink: Sink) -> Result<()> {
    if let Some(exponent) = bench.args.largest {
        return sink(largest(bench, &generate(&format!("nth {exponent}"))?)?);
    }
    let corpus = bench.args.corpus.as_deref().map(read_corpus).transpose()?.unwrap_or_default();
    let from_corpus =
        |name: &str| corpus.iter().find(|it| it.name == name && bench.is_selected(name));
    let generated = |(full, small): Recipe| {
        let recipe = if bench.args.small { small } else { full };
        bench.is_selected(&name_of_recipe(recipe)).then(|| generate(recipe)).transpose()
    };
    for (recipe, mebibytes) in GENERATED {
        if let Some(workload) = generated(recipe)? {
            sink(on_disk(
                bench,
                &workload,
                if bench.args.small { SMALL_MEBIBYTES } else { mebibytes },
            )?)?;
        }
    }
    for (name, mebibytes) in FROM_CORPUS {
        if let Some(workload) = from_corpus(name) {
            sink(on_disk(bench, workload, mebibytes)?)?;
        }
    }
    for workload in generated(SHARED_GENERATED)?.iter().chain(from_corpus(SHARED_FROM_CORPUS)) {
        sink(shared(bench, workload))?;
    }
    Ok(())
}

fn on_disk(bench: &Bench, workload: &Workload, mebibytes: u64) -> Result<Row> {
    eprintln!("{}", workload.name);
    let (mut answer, mut figures) = (workload.subsets, Figures::new());
    let timings = bench.time_in_turns([POWERSET, IN_MEMORY], |index| match index {
        0 => spill(bench, workload, (mebibytes, bench.args.timeout), &mut answer, &mut figures),
        _ => {
            let mut command = bench.convert(workload, bench.args.threads.get(), &[]);
            answer.check_stats(&process::measure(&mut command, bench.args.timeout)?)
        }
    });
    Ok(Row { states: answer.states, timings: timings.into(), figures, ..workload.row() })
}

/// One run, for as long as it takes.
fn largest(bench: &Bench, workload: &Workload) -> Result<Row> {
    const A_WEEK: f64 = 7.0 * 24.0 * 3600.0;
    let (mut answer, mut figures) = (workload.subsets, Figures::new());
    let outcome = spill(bench, workload, (LARGEST_MEBIBYTES, A_WEEK), &mut answer, &mut figures);
    let timings = vec![Timing::once(POWERSET, outcome)];
    Ok(Row { states: answer.states, timings, figures, ..workload.row() })
}

fn spill(
    bench: &Bench,
    workload: &Workload,
    (mebibytes, timeout): (u64, f64),
    answer: &mut Answer,
    figures: &mut Figures,
) -> Result<Sample, Stop> {
    let folder = tempfile::tempdir_in(workspace::target_folder("bench")?)?;
    let mut command = bench.convert(workload, bench.args.threads.get(), &[]);
    command.arg(format!("--max-memory={mebibytes}M")).arg("--spill-dir").arg(folder.path());
    command.args(bench.args.max_disk.iter().map(|size| format!("--max-disk={size}")));
    let finished = process::measure(&mut command, timeout)?;
    let beyond = beyond_memory(&finished.stdout)?;
    figures.insert("memory limit".into(), (mebibytes << 20) as f64);
    figures.insert("disk".into(), beyond.peak_disk_bytes);
    figures.insert("levels".into(), beyond.levels);
    answer.check_stats(&finished)
}

/// Each process has one thread, and keeps its share in memory.
fn shared(bench: &Bench, workload: &Workload) -> Row {
    eprintln!("{}{SHARED}", workload.name);
    let (mut answer, mut figures) = (workload.subsets, Figures::new());
    let programs = PROCESSES.map(program_name);
    let timings = bench.time_in_turns(programs.each_ref().map(String::as_str), |index| {
        let count = PROCESSES[index];
        let finished = run_together(bench, workload, count)?;
        let beyond = beyond_memory(&finished.stdout)?;
        let owned = beyond.states_by_process;
        let mean = owned.iter().sum::<f64>() / count as f64;
        figures.insert(format!("sent by {count}"), beyond.bytes_sent);
        figures.insert(format!("balance of {count}"), owned.into_iter().fold(0.0, f64::max) / mean);
        answer.check_stats(&finished)
    });
    let name = format!("{}{SHARED}", workload.name);
    Row { name, states: answer.states, timings: timings.into(), figures }
}

/// Returns how process 0 did.
fn run_together(
    bench: &Bench,
    workload: &Workload,
    count: usize,
) -> Result<process::Finished, Stop> {
    let free: Vec<_> =
        (0..count).map(|_| TcpListener::bind("127.0.0.1:0")).collect::<Result<_, _>>()?;
    let addresses = free.into_iter().map(|it| it.local_addr().map(|it| format!("{it}\n")));
    let hosts = tempfile::NamedTempFile::new()?;
    workspace::write(hosts.path(), addresses.collect::<Result<String, _>>()?)?;
    let command = |process: usize| -> Command {
        let mut command = bench.convert(workload, 1, &["--process", &process.to_string()]);
        // The name of the temporary file is as good a secret as these seconds need.
        command.arg("--hosts").arg(hosts.path()).env("POWERSET_SECRET", hosts.path());
        command
    };
    let outcomes: Result<Vec<_>, Stop> = thread::scope(|scope| {
        let start =
            |mut command| scope.spawn(move || process::measure(&mut command, bench.args.timeout));
        let running: Vec<_> = (0..count).map(command).map(start).collect();
        running.into_iter().map(|it| it.join().expect("measuring does not panic")).collect()
    });
    Ok(outcomes?.swap_remove(0))
}

fn program_name(processes: usize) -> String {
    format!("{POWERSET}, {processes} processes")
}

fn beyond_memory(stats: &str) -> Result<BeyondMemory> {
    serde_json::from_str::<Stats>(stats)?.beyond_memory.context("it fitted in memory")
}
