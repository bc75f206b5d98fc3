//! Every reader keeps to its budget, as a counting allocator sees it.

#[path = "../../../core/tests/heap/mod.rs"]
mod heap;
mod samples;

use std::error::Error as _;
use std::io::ErrorKind;
use std::iter::repeat;

use heap::{cancelled_at, peak_of};
use powerset_core::{Budget, Limit, Stop};
use powerset_io::{Document, Error, Format, ReadOptions};
use samples::Sample;

/// What a reader may take without charging it.
const SLACK: usize = 192 << 10;

/// The counts are those of the whole program, so there is one test.
#[test]
fn readers_keep_to_their_budget() {
    let folder = tempfile::tempdir().unwrap();
    let (plain, mut faults) = (samples::plain(), Vec::new());
    for &format in Format::ALL.iter().filter(|it| it.is_readable() && **it != Format::Rules) {
        assert!(plain.iter().any(|sample| sample.format == format), "no sample of {format}");
    }
    let reader_with = |sample: &Sample, diagrams: bool| {
        let path = folder.path().join(format!("in.{}", sample.format.extension()));
        std::fs::write(&path, &sample.bytes).unwrap();
        move |budget: Budget| {
            let options = ReadOptions::new().diagrams(diagrams).budget(budget.clone());
            let (result, peak) = peak_of(|| powerset_io::read_path(&path, &options));
            assert_eq!(budget.memory().used(), 0, "memory was not given back");
            (result, peak)
        }
    };
    let (reader, wide) = (|sample: &Sample| reader_with(sample, false), samples::wide());
    for (sample, diagrams) in wide.iter().zip(repeat(true)).chain(plain.iter().zip(repeat(false))) {
        let checked = check_plain(sample, reader_with(sample, diagrams));
        faults.extend(checked.err().map(|fault| format!("{}: {fault}", sample.name)));
    }
    for sample in samples::expanding() {
        let checked = check_limit(4 << 20, &reader(&sample));
        let fault = checked.map_or_else(Some, |was_read| was_read.then(|| "was read".into()));
        faults.extend(fault.map(|fault| format!("{}: {fault}", sample.name)));
    }
    for sample in samples::astronomical() {
        // More than any machine has, so only the size that was worked out can stop it.
        let (result, peak) = reader(&sample)(Budget::new().max_memory(64 << 30));
        if !result.is_err_and(|error| error.stop().is_some()) || peak > 32 << 20 {
            faults.push(format!("{}: took {peak} bytes", sample.name));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

type Outcome = (Result<Document, Error>, usize);

fn check_plain(sample: &Sample, read: impl Fn(Budget) -> Outcome) -> Result<(), String> {
    let (document, need) = read(Budget::new());
    let document = document.map_err(|error| error.to_string())?;
    if document.format() != sample.format {
        return Err(format!("was read as {}", document.format()));
    }
    let told: usize = document.automata().iter().map(|nfa| nfa.memory_bytes()).sum();
    drop(document);
    if told > need || need < 3 * SLACK {
        return Err(format!("needs {need} bytes, and its automata tell of {told}"));
    }
    for eighths in [2, 5, 7] {
        check_limit(need * eighths / 8, &read)?;
    }
    if !check_limit(need * sample.most_charged_percent / 100, &read)? {
        return Err(format!(
            "is charged over {}% of its {need} bytes",
            sample.most_charged_percent
        ));
    }
    let threads = thread_count();
    let (result, _) = cancelled_at(need / 3, |token| read(Budget::new().cancel_token(token)));
    match result {
        Err(error) if error.io_error_kind() == Some(ErrorKind::Interrupted) => {}
        _ => return Err("was not cancelled".into()),
    }
    if thread_count() > threads { Err("left a thread".into()) } else { Ok(()) }
}

/// Whether it was read.
fn check_limit(limit: usize, read: &impl Fn(Budget) -> Outcome) -> Result<bool, String> {
    let (result, peak) = read(Budget::new().max_memory(limit as u64));
    if peak > limit + SLACK {
        return Err(format!("took {peak} bytes under a limit of {limit}"));
    }
    let Err(error) = result else { return Ok(true) };
    let is_the_limit = error.stop().and_then(Stop::limit) == Some(Limit::Memory(limit as u64))
        && error.source().is_some_and(|source| source.is::<Stop>())
        && !error.is_not_an_automaton();
    if is_the_limit { Ok(false) } else { Err(error.to_string()) }
}

/// 0 where the system does not tell.
fn thread_count() -> usize {
    std::fs::read_dir("/proc/self/task").map_or(0, Iterator::count)
}
