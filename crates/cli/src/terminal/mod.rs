//! Data goes to standard output; messages and progress go to standard error.

mod inert;
pub mod progress;
mod text;

use std::fmt;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use clap::builder::styling::{AnsiColor, Style};
pub use inert::Inert;
use inert::inert;
pub use text::{count, hex, json_line, numbers, quote_if_awkward};
use tracing::Level;
use tracing_subscriber::fmt::format::FmtSpan;

use crate::failure::{Failure, Result};

pub const BAD: Style = AnsiColor::Red.on_default().bold();
pub const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();
const HINT: Style = AnsiColor::Cyan.on_default().bold();

/// How much text a command gathers before it prints.
pub const BUFFER_BYTES: usize = 64 << 10;

static QUIET: AtomicBool = AtomicBool::new(false);

pub fn init(verbosity: u8, quiet: bool) {
    QUIET.store(quiet, Relaxed);
    if verbosity > 0 {
        tracing_subscriber::fmt()
            .with_max_level(if verbosity == 1 { Level::DEBUG } else { Level::TRACE })
            .with_span_events(FmtSpan::CLOSE)
            .with_timer(tracing_subscriber::fmt::time::uptime())
            .with_level(false)
            .with_target(false)
            .with_writer(io::stderr)
            .log_internal_errors(false)
            .init();
    } else if !quiet && io::stderr().is_terminal() {
        progress::enable();
    }
}

/// Writes data to standard output. Unlike `println!`, it does not panic on a closed pipe.
pub fn print(data: impl fmt::Display) -> Result<()> {
    let mut out = Inert(BufWriter::new(io::stdout().lock()));
    let mut write = || write!(out, "{data}").and_then(|()| out.flush());
    // A full pipe must not hold up the bar, and with it the thread that acts on signals.
    let shares_screen = progress::is_enabled() && io::stdout().is_terminal();
    let written = if shares_screen { progress::suspend(write) } else { write() };
    written.map_err(|error| Failure::io("write to standard output", error))
}

/// Writes a line to standard error, unless the user asked for quiet.
pub fn note(message: impl fmt::Display) {
    if !QUIET.load(Relaxed) {
        say(inert(message));
    }
}

pub fn warn(message: impl fmt::Display) {
    if !QUIET.load(Relaxed) {
        say(format_args!("{DOUBTFUL}warning:{DOUBTFUL:#} {}", inert(message)));
    }
}

pub fn error(failure: &Failure) {
    say(format_args!("{BAD}error:{BAD:#} {}", inert(failure)));
    if let Some(hint) = failure.hint() {
        say(format_args!("{HINT}hint:{HINT:#} {}", inert(hint)));
    }
}

/// Styles are dropped unless standard error is a terminal and `NO_COLOR` is unset.
fn say(message: impl fmt::Display) {
    let line = format!("{message}\n");
    // With standard error gone, there is nobody left to tell.
    let _ = progress::suspend(|| anstream::stderr().write_all(line.as_bytes()));
}
