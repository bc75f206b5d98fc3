//! Runs one process under a time limit, and learns its time and peak memory from the kernel.

use std::io::{self, BufRead, BufReader, Read, Seek};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{mem, thread};

use anyhow::Context;
use serde::{Deserialize, Serialize};

use crate::workspace;

/// The line with which a driver says that its input is loaded.
pub const READY: &str = "ready";
/// The line with which a driver says that the timed work is over.
pub const DONE: &str = "done";

/// A process that ended as expected.
#[derive(Debug)]
pub struct Finished {
    /// From its start to its exit.
    pub seconds: f64,
    pub peak_bytes: u64,
    pub stdout: String,
}

impl Finished {
    /// The whole process as one timed run.
    pub fn whole(&self) -> Sample {
        Sample { seconds: self.seconds, peak_bytes: self.peak_bytes }
    }
}

enum Event {
    Ready,
    Done,
    Exited(io::Result<(ExitStatus, Finished)>),
}

/// Runs `command` for at most `limit` seconds.
pub fn measure(command: &mut Command, limit: f64) -> Result<Finished, Stop> {
    measure_after_loading(command, 0.0, limit)
}

/// Like [`measure`], but the limit starts when the process prints [`READY`], or else once `loading`
/// seconds have passed. After [`DONE`], it has as long again to check its result and exit.
pub fn measure_after_loading(
    command: &mut Command,
    loading: f64,
    limit: f64,
) -> Result<Finished, Stop> {
    run(command, 0, loading, limit).map(|(finished, _)| finished)
}

/// Like [`measure`] for a command that is to fail with `status`. Also returns its messages.
pub fn measure_failure(
    command: &mut Command,
    status: i32,
    limit: f64,
) -> Result<(Finished, String), Stop> {
    run(command, status, 0.0, limit)
}

fn run(
    command: &mut Command,
    expected_status: i32,
    loading: f64,
    limit: f64,
) -> Result<(Finished, String), Stop> {
    let mut stderr = tempfile::tempfile()?;
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(stderr.try_clone()?);
    let started = Instant::now();
    let mut child = command.spawn().with_context(|| format!("cannot start {command:?}"))?;
    let (id, pipe) = (child.id(), child.stdout.take().expect("the output is piped"));
    let (sender, events) = mpsc::channel();
    // Sending fails only when nobody waits for the result any more.
    thread::spawn(move || {
        let mut stdout = String::new();
        for line in BufReader::new(pipe).lines().map_while(Result::ok) {
            match line.as_str() {
                READY => drop(sender.send(Event::Ready)),
                DONE => drop(sender.send(Event::Done)),
                line => stdout.extend([line, "\n"]),
            }
        }
        let exit = wait(id).map(|(status, peak_bytes)| {
            (status, Finished { seconds: started.elapsed().as_secs_f64(), peak_bytes, stdout })
        });
        sender.send(Event::Exited(exit)).ok();
    });

    let mut allowed = loading + limit;
    let (status, finished) = loop {
        match events.recv_timeout(Duration::from_secs_f64(allowed)) {
            Ok(Event::Ready) => allowed = limit,
            Ok(Event::Done) => allowed = loading,
            Ok(Event::Exited(exit)) => break exit?,
            Err(RecvTimeoutError::Disconnected) => unreachable!("the last event is the exit"),
            Err(RecvTimeoutError::Timeout) => {
                child.kill()?;
                // The next run must not start while this one still gives back its memory.
                events.iter().for_each(drop);
                return Err(Stop::Exceeded(limit));
            }
        }
    };
    let mut complaint = String::new();
    stderr.rewind()?;
    stderr.read_to_string(&mut complaint)?;
    if status.code() == Some(expected_status) {
        return Ok((finished, complaint));
    }
    Err(Stop::Failed(format!("{status}: {}", complaint.trim())))
}

/// Reaps a child. The standard library does not pass on its peak memory.
#[allow(unsafe_code)]
fn wait(id: u32) -> io::Result<(ExitStatus, u64)> {
    const BYTES_PER_UNIT: u64 = if cfg!(target_os = "macos") { 1 } else { 1024 };
    let mut status = 0;
    // SAFETY: `rusage` holds only integers, for which zero is a value.
    let mut usage: libc::rusage = unsafe { mem::zeroed() };
    // SAFETY: both pointers are to live values of the types that the call writes.
    if unsafe { libc::wait4(id.cast_signed(), &mut status, 0, &mut usage) } < 0 {
        return Err(io::Error::last_os_error());
    }
    Ok((ExitStatus::from_raw(status), usage.ru_maxrss as u64 * BYTES_PER_UNIT))
}

/// How long a peer may take to load its input.
pub const LOADING_SECONDS: f64 = 600.0;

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

/// The command that runs the step called `name` on `input`, in a process of its own.
pub fn worker(name: &str, input: &Path) -> anyhow::Result<Command> {
    let mut command = workspace::xtask()?;
    command.args(["worker", name]).arg(input);
    Ok(command)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shell(script: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", script]);
        command
    }

    #[test]
    fn output_and_memory_come_back() {
        let finished = measure(&mut shell("echo ready; echo 42"), 600.0).unwrap();
        assert_eq!(finished.stdout, "42\n");
        assert!(finished.peak_bytes > 100_000);
    }

    #[test]
    fn a_failure_carries_its_message() {
        let stop = measure(&mut shell("echo oops >&2; exit 3"), 600.0).unwrap_err();
        assert_eq!(stop, Stop::Failed("exit status: 3: oops".into()));
    }

    #[test]
    fn the_limit_starts_when_the_process_is_ready() {
        let stop = measure_after_loading(&mut shell("echo ready; exec sleep 300"), 600.0, 0.01);
        assert_eq!(stop.unwrap_err(), Stop::Exceeded(0.01));
    }
}
