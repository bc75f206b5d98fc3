//! Threads and limits.

use std::num::NonZero;
use std::time::Duration;

use powerset_batch::Limits;

use crate::failure::{Failure, Result};
use crate::process::memory;
use crate::session::Session;

/// The same as the main thread's usual stack, so that work behaves alike on every thread.
const STACK_BYTES: usize = 8 << 20;

#[derive(Debug, Default, clap::Args)]
#[command(next_help_heading = "Threads and limits")]
pub struct Resources {
    /// Threads to work on [default: all cores]
    #[arg(long, short = 'j', value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,

    /// Stop rather than build an automaton with more states
    #[arg(long, value_name = "N")]
    max_states: Option<u64>,

    /// Stop rather than hold more memory, like 512M or 4G [default: 3/4 of what the machine or
    /// its cgroup allows]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_memory: Option<u64>,

    /// Stop if there is no result after this time, like 500ms, 30s or 2h
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    timeout: Option<Duration>,

    /// Go on until a limit is reached, even if a forecast shows that the DFA cannot fit
    #[arg(long)]
    no_forecast: bool,
}

impl Resources {
    /// Takes `--max-states` for a command that gives it another meaning.
    pub fn take_max_states(&mut self) -> Option<u64> {
        self.max_states.take()
    }

    /// Starts the clock and the one thread pool, of which this thread is a member.
    pub fn start(&self) -> Result<Session> {
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        let threads = self.threads.map_or_else(cores, usize::from);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES);
        pool.use_current_thread().build_global().map_err(|error| {
            Failure::new(format!("cannot start {threads} threads: {error}"))
                .with_hint("lower --threads")
        })?;
        let max_memory = self.max_memory.unwrap_or_else(memory::default_limit);
        memory::respect_limit(max_memory, threads);
        let limits = Limits::new().max_memory(max_memory).whole_process(true);
        let limits = self.max_states.into_iter().fold(limits, Limits::max_states);
        let limits = self.timeout.into_iter().fold(limits, Limits::timeout);
        Ok(Session::new(limits.forecast(!self.no_forecast)))
    }
}

/// Units are powers of 1024, as they are for Slurm and `ulimit`.
pub(super) fn parse_size(text: &str) -> std::result::Result<u64, &'static str> {
    let size = parse_size::Config::new().with_binary().parse_size(text);
    size.map_err(|_| "expected a size like 512M or 4G")
}

/// A bare number is seconds.
pub(super) fn parse_time(text: &str) -> std::result::Result<Duration, &'static str> {
    let time = match text.parse() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        Err(_) => humantime::parse_duration(text).ok(),
    };
    time.ok_or("expected a time like 500ms, 30s or 2h")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes() {
        for text in ["1536M", "1536m", "1536MB", "1536 MiB", "1.5G", "1610612736"] {
            assert_eq!(parse_size(text), Ok(1536 << 20), "{text}");
        }
        for text in ["", "lots", "-1G", "4X", "99999999999999T"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }

    #[test]
    fn times() {
        for text in ["90", "90s", "1.5m", "1m 30s", "90000ms"] {
            assert_eq!(parse_time(text), Ok(Duration::from_secs(90)), "{text}");
        }
        for text in ["", "soon", "-1", "NaN", "inf"] {
            assert!(parse_time(text).is_err(), "{text}");
        }
    }
}
