//! The one way out of the process, which leaves no temporary file behind.

use std::sync::Mutex;

use super::os;
use crate::failure::{Answer, Failure, Result};
use crate::terminal;

/// Locked for good by the first thread that ends the process.
static ENDING: Mutex<()> = Mutex::new(());

/// Ends the process with the status that scripts rely on. Nothing is freed first.
pub fn exit(outcome: Result<Answer>) -> ! {
    wind_up();
    // Where standard output is a file on NFS, a failed write may show only now.
    let closed =
        || os::close_standard_output().map_err(|it| Failure::io("write to standard output", it));
    let status = match outcome.and_then(|answer| closed().map(|()| answer)) {
        Ok(Answer::Yes) => 0,
        Ok(Answer::No) => 1,
        Err(failure) if failure.is_closed_pipe() => 0,
        Err(failure) => {
            terminal::error(&failure);
            if failure.limit().is_some() { 3 } else { 2 }
        }
    };
    std::process::exit(status)
}

/// Dies of the signal, so that a shell loop around this process stops too.
pub(super) fn die_of(signal: i32) -> ! {
    wind_up();
    let _ = signal_hook::low_level::emulate_default_handler(signal);
    std::process::exit(128 + signal)
}

/// Never returns once the process is ending, when writes fail through no fault of their files.
pub fn halt_if_ending() {
    drop(ENDING.lock());
}

/// Leaves nothing behind. A second thread that wants to end the process waits here for good.
fn wind_up() {
    std::mem::forget(ENDING.lock());
    terminal::progress::clear();
    powerset_io::AtomicFile::abandon_all();
}
