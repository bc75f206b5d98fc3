//! The progress bar. There is one at a time, and none until the work has proved to be long.

use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use console::Term;
use indicatif::{HumanBytes, HumanCount, ProgressBar, ProgressDrawTarget, ProgressStyle};
use powerset_convert::Progress;

const PATIENCE: Duration = Duration::from_millis(250);
const FRAMES_PER_SECOND: u8 = 12;

static ENABLED_AT: OnceLock<Instant> = OnceLock::new();
static CURRENT: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Stays on the terminal until it is dropped.
pub struct Bar(Option<ProgressBar>);

impl Bar {
    /// For work of unknown length, `activity` being like "reading a.mata".
    pub fn spinner(activity: &str) -> Self {
        Self::show(activity, "{spinner:.cyan} {elapsed:>3} {prefix} {wide_msg}", 0)
    }

    /// For a call of the engine, which reports to [`follow`].
    pub fn states(activity: &str) -> Self {
        let template = "{spinner:.cyan} {elapsed:>3} {prefix} [{bar:16.cyan}] {wide_msg}";
        Self::show(activity, template, 1)
    }

    /// For a number of files, each of which is one [`step`](Self::step).
    pub fn files(count: u64) -> Self {
        let template =
            "{spinner:.cyan} {elapsed:>3} [{bar:24.cyan}] {human_pos}/{human_len} files {wide_msg}";
        Self::show("", template, count)
    }

    pub fn step(&self) {
        self.0.iter().for_each(|bar| bar.inc(1));
    }

    pub fn set_message(&self, message: String) {
        if let Some(bar) = &self.0 {
            bar.set_message(message);
        }
    }

    fn show(activity: &str, template: &str, length: u64) -> Self {
        Self(ENABLED_AT.get().map(|_| {
            let style = ProgressStyle::with_template(template).expect("the templates are valid");
            let bar = ProgressBar::with_draw_target(Some(length), ProgressDrawTarget::hidden())
                .with_style(style.progress_chars("=> "))
                .with_prefix(super::inert(activity));
            replace(Some(bar.clone()));
            bar
        }))
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        clear();
    }
}

/// A callback for the engine. The bar shows the share of the states found that are expanded.
pub fn follow(progress: Progress) {
    let Some(bar) = current() else { return };
    bar.set_length(progress.states_found());
    bar.set_position(progress.states_expanded());
    let (states, bytes) = (progress.states_found(), progress.memory_bytes());
    let states = HumanCount(states);
    bar.set_message(match (progress.level(), progress.disk_bytes()) {
        (None, _) => format!("{states} states, {}", HumanBytes(bytes)),
        (Some(level), 0) => format!("level {level}, {states} states, {}", HumanBytes(bytes)),
        (Some(level), disk) => {
            format!("level {level}, {states} states, {} on disk", HumanBytes(disk))
        }
    });
}

pub(super) fn enable() {
    if std::env::var_os("TERM").is_none_or(|term| term != "dumb") {
        ENABLED_AT.get_or_init(Instant::now);
    }
}

/// Whether someone is watching on a terminal.
pub fn is_enabled() -> bool {
    ENABLED_AT.get().is_some()
}

/// Reveals and redraws the bar when that is due. Call it often.
pub fn animate() {
    if let Some(bar) = current()
        && ENABLED_AT.get().is_some_and(|since| since.elapsed() > PATIENCE)
    {
        if bar.is_hidden() {
            let terminal = Box::new(Term::buffered_stderr());
            bar.set_draw_target(ProgressDrawTarget::term_like_with_hz(terminal, FRAMES_PER_SECOND));
        }
        bar.tick();
    }
}

pub fn clear() {
    replace(None);
}

/// Takes the bar off the terminal while `write` writes to it.
pub(super) fn suspend<T>(write: impl FnOnce() -> T) -> T {
    match current() {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

fn current() -> Option<ProgressBar> {
    CURRENT.lock().unwrap_or_else(PoisonError::into_inner).clone()
}

fn replace(bar: Option<ProgressBar>) {
    let mut current = CURRENT.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(old) = std::mem::replace(&mut *current, bar) {
        old.finish_and_clear();
    }
}
