//! The limits that this machine's memory sets for any program.

use std::collections::BTreeMap;
use std::hint::black_box;
use std::thread;
use std::time::Instant;

use anyhow::Result;
use memmap2::MmapMut;

use crate::bench::context::Bench;
use crate::bench::markdown::{self, optional};
use crate::bench::results::{Report, Row, Sink};

const FULL_BYTES: usize = 1 << 30;
const SMALL_BYTES: usize = 1 << 24;
/// One random read for each so many bytes of the buffer.
const BYTES_PER_READ: usize = 512;

/// The key of each figure in a row, and its heading.
const FIGURES: [(&str, &str); 4] = [
    ("dependent_ns", "Dependent random read, ns"),
    ("independent_ns", "Independent random read, ns"),
    ("sequential_gb_s", "Sequential read, GB/s"),
    ("first_write_gb_s", "First write, GB/s"),
];

type Word = [u8; 8];

pub fn run(bench: &Bench, sink: Sink) -> Result<()> {
    let bytes = if bench.args.small { SMALL_BYTES } else { FULL_BYTES };
    let mut thread_counts = vec![1, bench.args.threads.get()];
    thread_counts.dedup();
    for (pages, huge) in [("Default pages", false), ("Huge pages", true)] {
        for &threads in &thread_counts {
            let Some(mut memory) = allocate(bytes, huge)? else { continue };
            let values = measure(memory.as_chunks_mut().0, threads);
            let figures: BTreeMap<_, _> =
                FIGURES.map(|(key, _)| key.into()).into_iter().zip(values).collect();
            let name = format!("{pages}, {threads} thread{}", if threads == 1 { "" } else { "s" });
            sink(Row { name, figures, ..Row::default() })?;
        }
    }
    Ok(())
}

pub fn table(report: &Report) -> String {
    let header = [&["Memory"][..], &FIGURES.map(|(_, heading)| heading)].concat();
    let lines = report.rows.iter().map(|row| {
        let cells = FIGURES.map(|(key, _)| optional(row.figures.get(key).copied()));
        [row.name.clone()].into_iter().chain(cells).collect()
    });
    markdown::table(&header, lines)
}

/// Untouched memory, or `None` if huge pages are wanted and the system has none.
pub(super) fn allocate(bytes: usize, huge: bool) -> Result<Option<MmapMut>> {
    let memory = MmapMut::map_anon(bytes)?;
    #[cfg(target_os = "linux")]
    if huge && memory.advise(memmap2::Advice::HugePage).is_ok() {
        return Ok(Some(memory));
    }
    Ok((!huge).then_some(memory))
}

/// The values of [`FIGURES`], for all threads together.
fn measure(words: &mut [Word], threads: usize) -> [f64; 4] {
    let gigabytes = size_of_val(words) as f64 / 1e9;
    let reads = size_of_val(words) / BYTES_PER_READ;
    let part = words.len().div_ceil(threads);
    let first_write = side_by_side(words.chunks_mut(part), |part| part.fill([1; 8]));
    let words = &*words;
    let sequential = side_by_side(words.chunks(part), |part| {
        black_box(part.iter().fold(0, |all, &word| all ^ u64::from_ne_bytes(word)));
    });
    let read = |seed: u64| u64::from_ne_bytes(words[scatter(seed, words.len())]);
    let seeds = || (0..threads as u64).map(|thread| thread << 32..(thread << 32) + reads as u64);
    let dependent = side_by_side(seeds(), |seeds| {
        black_box(seeds.fold(0, |last: u64, seed| read(seed.wrapping_add(last))));
    });
    let independent = side_by_side(seeds(), |seeds| {
        black_box(seeds.fold(0, |all, seed| all ^ read(seed)));
    });
    let each = 1e9 / (reads * threads) as f64;
    [dependent * each, independent * each, gigabytes / sequential, gigabytes / first_write]
}

/// An index below `length` that no prefetcher can guess.
pub(super) fn scatter(seed: u64, length: usize) -> usize {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let mixed = seed.wrapping_mul(ODD);
    let mixed = (mixed ^ (mixed >> 32)).wrapping_mul(ODD);
    ((u128::from(mixed) * length as u128) >> 64) as usize
}

/// The seconds until one thread for each part has done its work.
pub(super) fn side_by_side<T: Send>(
    parts: impl Iterator<Item = T>,
    work: impl Fn(T) + Sync,
) -> f64 {
    let started = Instant::now();
    thread::scope(|scope| {
        for part in parts {
            scope.spawn(|| work(part));
        }
    });
    started.elapsed().as_secs_f64()
}
