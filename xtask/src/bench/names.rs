//! What the suites are called, on the command line and in saved results.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Suite {
    /// The subset construction, against every peer
    Determinize,
    /// `--minimize`, against foma's determinize and minimize
    Minimize,
    /// Whole processes with AT&T text in and out, against foma
    Files,
    /// One thread against several, idle and with a busy core, and the serial share
    Threads,
    /// Each forced set representation against the automatic choice
    Sets,
    /// Each conversion against the least time that this machine's memory allows
    Floor,
    /// The time for each state as the DFA outgrows the caches
    Scaling,
    /// `--minimize --complete` where the subset DFA explodes
    Hard,
    /// The same on random NFAs of independent modules, whose minimal DFAs are tiny
    Modular,
    /// The automatic choice of `--minimize`, against the best forced method
    Methods,
    /// Projections and conjunctions over many Boolean variables, against MONA
    Symbolic,
    /// From rule files to minimal DFAs, against regex-automata's dense builds
    Rules,
    /// The DFAs that `split` needs, against first-fit in file order
    Split,
    /// `scan` on generated text, against RegexSet and Hyperscan
    Scan,
    /// How soon the forecast refuses a DFA that cannot fit in 8 GB
    Hopeless,
    /// What the forecast adds to conversions that succeed
    ForecastCost,
    /// `batch` on 20,000 files, against one foma process for each
    Batch,
    /// The Python package against automata-lib and libmata, building the NFA included
    Python,
    /// On disk against in memory, and on one, two and four processes
    Beyond,
    /// This machine's memory latency and bandwidth
    Machine,
}

/// How the command line spells a value.
pub fn name_of(value: &impl ValueEnum) -> String {
    value.to_possible_value().expect("no value is hidden").get_name().to_owned()
}
