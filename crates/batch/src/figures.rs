//! The figures of one job, as `--stats`, the report and the journal give them.

use std::time::Instant;

use powerset_convert::Forecast;
use serde::{Deserialize, Serialize};

/// The sizes and times of one job. Counts are summed over the sections of its input.
// Scripts and journals depend on the names of the fields. A new one needs `serde(default)`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Figures {
    pub(crate) nfa_states: u64,
    pub(crate) nfa_transitions: u64,
    pub(crate) symbols: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) variables: Option<u64>,
    pub(crate) dfa_states: u64,
    pub(crate) dfa_transitions: u64,
    pub(crate) read_seconds: f64,
    pub(crate) convert_seconds: f64,
    pub(crate) write_seconds: f64,
    pub(crate) peak_memory_bytes: u64,
    pub(crate) threads: usize,
    pub(crate) sections: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) method: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) verify_seconds: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) beyond_memory: Option<Box<BeyondMemory>>,
}

/// The statistics of `powerset-cluster`, for a job that went on on disk or ran on several machines.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct BeyondMemory {
    pub(crate) levels: u64,
    pub(crate) states_handed_over: u64,
    pub(crate) states_resumed: u64,
    pub(crate) peak_disk_bytes: u64,
    pub(crate) bytes_sent: u64,
    pub(crate) states_by_process: Vec<u64>,
}

impl Figures {
    /// The states of the input.
    pub fn nfa_states(&self) -> u64 {
        self.nfa_states
    }

    /// The transitions of the input, ε-moves included.
    pub fn nfa_transitions(&self) -> u64 {
        self.nfa_transitions
    }

    /// The size of the alphabet.
    pub fn symbols(&self) -> u64 {
        self.symbols
    }

    /// The variables of an input that has diagrams in the place of symbols, without the erased ones.
    pub fn variables(&self) -> Option<u64> {
        self.variables
    }

    /// The states of the result.
    pub fn dfa_states(&self) -> u64 {
        self.dfa_states
    }

    /// The transitions of the result.
    pub fn dfa_transitions(&self) -> u64 {
        self.dfa_transitions
    }

    /// The time spent on loading and parsing.
    pub fn read_seconds(&self) -> f64 {
        self.read_seconds
    }

    /// The time spent on building the DFA.
    pub fn convert_seconds(&self) -> f64 {
        self.convert_seconds
    }

    /// The time spent on writing it.
    pub fn write_seconds(&self) -> f64 {
        self.write_seconds
    }

    /// The most memory that the whole process had held so far.
    pub fn peak_memory_bytes(&self) -> u64 {
        self.peak_memory_bytes
    }

    /// The size of the thread pool.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// How many automata were converted.
    pub fn sections(&self) -> usize {
        self.sections
    }

    /// The name of the method that minimized; of several, with commas between.
    pub fn method(&self) -> Option<&str> {
        self.method.as_deref()
    }

    /// The time spent on checking the DFA, if it was checked.
    pub fn verify_seconds(&self) -> Option<f64> {
        self.verify_seconds
    }

    /// One JSON object on one line, with a field for each of these figures.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("plain data has a JSON form")
    }
}

/// A [`Forecast`] in the JSON form that reports give it.
#[derive(Clone, Debug, Serialize)]
pub struct ForecastFigures {
    /// An integer, unless it is too large for one.
    dfa_states_at_least: serde_json::Number,
    exact: bool,
}

impl From<Forecast> for ForecastFigures {
    fn from(forecast: Forecast) -> Self {
        let states = forecast.states();
        let as_float = serde_json::Number::from_f64(states).filter(|_| states >= u64::MAX as f64);
        let dfa_states_at_least = as_float.unwrap_or_else(|| (states as u64).into());
        Self { dfa_states_at_least, exact: forecast.is_exact() }
    }
}

/// Runs `work` and adds the time that it took to `seconds`.
pub fn timed<T>(seconds: &mut f64, work: impl FnOnce() -> T) -> T {
    let started = Instant::now();
    let result = work();
    *seconds += started.elapsed().as_nanos() as f64 / 1e9;
    result
}
