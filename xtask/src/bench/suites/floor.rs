//! How far each conversion is from what this machine's memory allows.
//!
//! The *floor* is the time to do only what a hash table of subsets cannot avoid: one read at a random
//! place for each move, and the first write to the DFA and to a small entry for each state.

use std::hint::black_box;

use anyhow::{Context, Result};
use powerset_convert::{Config, determinize};
use powerset_core::Nfa;

use super::machine::{allocate, scatter, side_by_side};
use crate::bench::context::Bench;
use crate::bench::markdown::{self, input_cells, optional, seconds_cell};
use crate::bench::process;
use crate::bench::results::{POWERSET, Report, Row};
use crate::bench::workload::Workload;
use crate::workspace;

/// An index entry and a key of one word.
const BYTES_PER_STATE: usize = 20;
/// Enough reads that starting the threads does not count.
const READS: u64 = 1 << 21;
const TRIES: usize = 3;

/// What the worker prints, in order.
const FIGURES: [&str; 3] = ["moves", "reads_seconds", "writes_seconds"];

pub fn measure(bench: &Bench, workload: &Workload) -> Result<Row> {
    let (mut answer, threads) = (workload.subsets, bench.args.threads.get());
    let ours = bench.time_conversion(POWERSET, bench.convert(workload, threads, &[]), &mut answer);
    let mut row = Row { states: answer.states, timings: vec![ours], ..workload.row() };
    if row.median(POWERSET).is_some() {
        let printed =
            workspace::output(process::worker("floor", &workload.path)?.arg(threads.to_string()))?;
        for (name, figure) in FIGURES.into_iter().zip(printed.split_whitespace()) {
            row.figures.insert(name.into(), figure.parse()?);
        }
    }
    Ok(row)
}

/// The values of [`FIGURES`] for one NFA. Each time is the best of a few.
pub fn figures(nfa: &Nfa, threads: usize) -> Result<[f64; 3]> {
    let dfa = determinize(nfa, &Config::default())?;
    let moves: usize = dfa.states().map(|state| dfa.class_transitions(state).count()).sum();
    let searched = BYTES_PER_STATE * dfa.state_count();
    let bytes = searched + dfa.memory_bytes();
    drop(dfa);
    let (mut reads, mut writes) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..TRIES {
        let mut memory = allocate(bytes, true)?.or(allocate(bytes, false)?).context("no memory")?;
        writes = writes
            .min(side_by_side(memory.chunks_mut(bytes.div_ceil(threads)), |part| part.fill(1)));
        let seeds = (0..threads as u64).map(|thread| thread * READS..(thread + 1) * READS);
        let seconds = side_by_side(seeds, |seeds| {
            black_box(seeds.fold(0, |all, seed| all ^ memory[scatter(seed, searched)]));
        });
        reads = reads.min(seconds * moves as f64 / (READS * threads as u64) as f64);
    }
    Ok([moves as f64, reads, writes])
}

pub fn table(report: &Report) -> String {
    let header = [
        "Input",
        "DFA states",
        "Moves a state",
        "Seconds",
        "ns a move",
        "Reads",
        "Writes",
        "÷ floor",
    ];
    let lines = report.rows.iter().map(|row| {
        let [moves, reads, writes] = FIGURES.map(|name| row.figures.get(name).copied());
        let (seconds, floor) =
            (row.median(POWERSET), reads.zip(writes).map(|(reads, writes)| reads + writes));
        let quotient = |above: Option<f64>, below: Option<f64>| {
            optional(above.zip(below).map(|(above, below)| above / below))
        };
        let mut cells = input_cells(row);
        cells.push(quotient(moves, row.states.map(|states| states as f64)));
        cells.push(seconds_cell(row, POWERSET));
        cells.push(quotient(seconds.map(|seconds| seconds * 1e9), moves));
        cells.extend([optional(reads), optional(writes), quotient(seconds, floor)]);
        cells
    });
    markdown::table(&header, lines)
}
