//! The runs of one program on one input, and the check of its answer.

use serde::{Deserialize, Serialize};

use super::process::{Finished, Sample, Stop};
use crate::powerset::Stats;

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn later_answers_must_match_the_first() {
        let mut answer = Answer { states: Some(4), transitions: None };
        assert_eq!(answer.check(4, 8), Ok(()));
        assert!(matches!(answer.check(4, 7), Err(Stop::Wrong(_))));
        assert!(matches!(answer.check(5, 8), Err(Stop::Wrong(_))));
    }
}
