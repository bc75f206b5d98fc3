//! foma, through its command line.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use super::export::Exported;
use crate::bench::process::{self, Finished, LOADING_SECONDS, Sample, Stop};
use crate::bench::timing::Answer;

pub const NAME: &str = "foma";
pub const DETERMINIZE: &str = "determinize net";

/// The difference of two runs says nothing below this.
const RESOLUTION_SECONDS: f64 = 0.001;

/// Reads AT&T text, takes these steps and prints the size.
pub fn command(att: &Path, steps: &[&str]) -> Command {
    let read = format!("read att {}", att.display());
    let script = [&["set minimal OFF", &read], steps, &["print size"]].concat();
    let mut command = Command::new("foma");
    command.arg("-q").args(script.iter().flat_map(|&step| ["-e", step])).arg("-s");
    command
}

pub fn determinize(input: &Exported, answer: &mut Answer, limit: f64) -> Result<Sample, Stop> {
    let (sample, finished) = without_reading(input, &[DETERMINIZE], limit)?;
    let (states, transitions) = size(&finished.stdout)?;
    input.check_with_one_start(answer, states, transitions)?;
    Ok(sample)
}

pub fn minimize(input: &Exported, answer: &mut Answer, limit: f64) -> Result<Sample, Stop> {
    let (sample, finished) = without_reading(input, &[DETERMINIZE, "minimize net"], limit)?;
    let (states, transitions) = size(&finished.stdout)?;
    answer.check(states, transitions)?;
    Ok(sample)
}

/// foma has no clock, so the time of a run that only reads is subtracted.
fn without_reading(
    input: &Exported,
    steps: &[&str],
    limit: f64,
) -> Result<(Sample, Finished), Stop> {
    let reading = process::measure(&mut command(&input.att(), &[]), LOADING_SECONDS)?.seconds;
    let finished =
        process::measure_after_loading(&mut command(&input.att(), steps), reading, limit)?;
    let seconds = (finished.seconds - reading).max(RESOLUTION_SECONDS);
    Ok((Sample { seconds, peak_bytes: finished.peak_bytes }, finished))
}

/// The states and arcs in a last line such as `305 bytes. 2 states, 1 arc, Cyclic.`
pub fn size(stdout: &str) -> Result<(u64, u64)> {
    let words: Vec<&str> = stdout.lines().last().unwrap_or_default().split(' ').collect();
    let count = |unit| words.windows(2).find(|pair| pair[1].starts_with(unit))?[0].parse().ok();
    count("state").zip(count("arc")).with_context(|| format!("foma printed no size: {stdout:?}"))
}
