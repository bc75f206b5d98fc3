//! Repeated runs of one program on one input, and the check of its answer.

use std::fmt;
use std::process::Command;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::process::{self, Finished};
use super::workload::Workload;
use super::{Bench, markdown};
use crate::powerset::Stats;

/// What one run gave.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub seconds: f64,
    pub peak_bytes: u64,
}

/// Why there is no timing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Stop {
    /// It was still at work after this many seconds.
    Exceeded(f64),
    /// It cannot take this kind of input.
    Unsupported(String),
    Failed(String),
    /// It finished with a wrong answer.
    Wrong(String),
}

impl<E: Into<anyhow::Error>> From<E> for Stop {
    fn from(error: E) -> Self {
        Self::Failed(format!("{:#}", error.into()))
    }
}

/// One program's runs on one input.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Timing {
    pub program: String,
    /// Empty exactly if there is a `stop`.
    pub seconds: Vec<f64>,
    pub peak_bytes: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stop: Option<Stop>,
}

impl Timing {
    /// Of a program that is too slow to run again.
    pub fn once(program: &str, outcome: Result<Sample, Stop>) -> Self {
        let sample = outcome.as_ref().ok();
        let timing = Self {
            program: program.into(),
            seconds: sample.iter().map(|sample| sample.seconds).collect(),
            peak_bytes: sample.map_or(0, |sample| sample.peak_bytes),
            stop: outcome.err(),
        };
        eprintln!("  {program}: {timing}");
        timing
    }

    pub fn median(&self) -> Option<f64> {
        let mut seconds = self.seconds.clone();
        seconds.sort_by(f64::total_cmp);
        let last = seconds.len().checked_sub(1)?;
        Some((seconds[last / 2] + seconds[last.div_ceil(2)]) / 2.0)
    }

    /// Half the range of the runs, as a share of their median. One run has none.
    pub fn spread(&self) -> Option<f64> {
        let runs = self.seconds.iter().copied();
        let range = runs.clone().reduce(f64::max)? - runs.reduce(f64::min)?;
        (self.seconds.len() > 1).then_some(range / 2.0 / self.median()?)
    }

    pub fn peak_megabytes(&self) -> Option<f64> {
        self.stop.is_none().then_some(self.peak_bytes as f64 / 1e6)
    }
}

/// The median and spread in seconds, or why there is none.
impl fmt::Display for Timing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.stop {
            Some(Stop::Exceeded(limit)) => write!(f, "> {}", markdown::number(*limit)),
            Some(Stop::Unsupported(_)) => f.write_str("n/a"),
            Some(Stop::Failed(_)) => f.write_str("failed"),
            Some(Stop::Wrong(_)) => f.write_str("wrong"),
            None => {
                f.write_str(&markdown::optional(self.median()))?;
                self.spread().map_or(Ok(()), |spread| write!(f, " ±{:.0}%", spread * 100.0))
            }
        }
    }
}

/// The size that a DFA must have. What is not known beforehand is taken from the first answer, so
/// that all programs and runs must at least agree.
#[derive(Clone, Copy, Debug, Default)]
pub struct Answer {
    pub states: Option<u64>,
    pub transitions: Option<u64>,
}

impl Answer {
    pub fn check(&mut self, states: u64, transitions: u64) -> Result<(), Stop> {
        let wanted =
            (*self.states.get_or_insert(states), *self.transitions.get_or_insert(transitions));
        if (states, transitions) == wanted {
            return Ok(());
        }
        Err(Stop::Wrong(format!(
            "{states} states and {transitions} transitions, not {} and {}",
            wanted.0, wanted.1
        )))
    }

    /// Checks the [`Stats`] that a process printed, and takes the time from them.
    pub fn check_stats(&mut self, finished: &Finished) -> Result<Sample, Stop> {
        let stats = Stats::parse(&finished.stdout)?;
        self.check(stats.dfa_states, stats.dfa_transitions)?;
        Ok(Sample { seconds: stats.convert_seconds, peak_bytes: finished.peak_bytes })
    }
}

impl Bench {
    /// Repeats `run` as often as the options say. One bad run voids them all.
    pub(super) fn time(
        &self,
        program: &str,
        mut run: impl FnMut() -> Result<Sample, Stop>,
    ) -> Timing {
        let [timing] = self.time_in_turns([program], |_| run());
        timing
    }

    /// Like [`time`](Self::time), alternating between programs so that drift hits them alike.
    pub(super) fn time_in_turns<const N: usize>(
        &self,
        programs: [&str; N],
        mut run: impl FnMut(usize) -> Result<Sample, Stop>,
    ) -> [Timing; N] {
        let started = Instant::now();
        let blank = |program: &str| Timing {
            program: program.into(),
            seconds: Vec::new(),
            peak_bytes: 0,
            stop: None,
        };
        let mut timings = programs.map(blank);
        for _ in 0..self.args.runs.get() {
            for (index, timing) in
                timings.iter_mut().enumerate().filter(|(_, timing)| timing.stop.is_none())
            {
                match run(index) {
                    Ok(sample) => {
                        timing.seconds.push(sample.seconds);
                        timing.peak_bytes = timing.peak_bytes.max(sample.peak_bytes);
                    }
                    Err(stop) => *timing = Timing { stop: Some(stop), ..blank(programs[index]) },
                }
            }
            if started.elapsed().as_secs_f64() > self.args.patience * N as f64 {
                break;
            }
        }
        timings.iter().for_each(|timing| eprintln!("  {}: {timing}", timing.program));
        timings
    }

    /// Times a command that prints [`Stats`].
    pub(super) fn time_conversion(
        &self,
        program: &str,
        mut command: Command,
        answer: &mut Answer,
    ) -> Timing {
        self.time(program, || {
            answer.check_stats(&process::measure(&mut command, self.args.timeout)?)
        })
    }

    /// `powerset convert` without output.
    pub(super) fn convert(&self, workload: &Workload, threads: usize, options: &[&str]) -> Command {
        let mut command = self.powerset.convert(&workload.path);
        command.arg("--threads").arg(threads.to_string()).args(options);
        command
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_timing_shows_its_median_and_spread() {
        let show = |seconds: &[f64]| {
            Timing { program: String::new(), seconds: seconds.into(), peak_bytes: 0, stop: None }
                .to_string()
        };
        assert_eq!(show(&[0.5]), "0.500");
        assert_eq!(show(&[3.0, 1.0, 2.0]), "2.00 ±50%");
        assert_eq!(show(&[4.0, 1.0, 2.0, 3.0]), "2.50 ±60%");
    }

    #[test]
    fn later_answers_must_match_the_first() {
        let mut answer = Answer { states: Some(4), transitions: None };
        assert_eq!(answer.check(4, 8), Ok(()));
        assert!(matches!(answer.check(4, 7), Err(Stop::Wrong(_))));
        assert!(matches!(answer.check(5, 8), Err(Stop::Wrong(_))));
    }
}
