//! One thread that looks at the process a few hundred times a second.
//!
//! It acts on signals and animates the progress bar. It is also the last resort for what no budget
//! sees, such as a read from a silent pipe.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use powerset_batch::Limits;
use powerset_core::{Budget, Limit};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

use super::{ending, memory, os};
use crate::failure::{Failure, Result};
use crate::terminal::progress;

/// Short enough that memory cannot grow by more than a few megabytes unseen.
const INTERVAL: Duration = Duration::from_millis(4);

/// What to hold a piece of work to.
pub struct Watch {
    /// Like "reading a.mata".
    pub activity: String,
    pub limits: Limits,
    /// When the time-out starts to count.
    pub since: Instant,
}

static WATCH: Mutex<Option<Watch>> = Mutex::new(None);
static WAS_REFUSED_MEMORY: AtomicBool = AtomicBool::new(false);

pub fn start() -> Result<()> {
    memory::respect_address_space_limit();
    let caught = Arc::new(AtomicUsize::new(0));
    let catch = |signal| signal_hook::flag::register_usize(signal, caught.clone(), signal as usize);
    let started = (|| {
        for signal in [SIGHUP, SIGINT, SIGTERM].into_iter().filter(|&it| !os::is_ignored(it)) {
            catch(signal)?;
        }
        os::catch_refused_memory(&WAS_REFUSED_MEMORY)?;
        // With any handler, a write past `ulimit -f` fails like one to a full disk.
        signal_hook::flag::register(SIGXFSZ, Arc::default())?;
        let caught = caught.clone();
        thread::Builder::new().name("watchdog".into()).spawn(move || patrol(&caught))
    })();
    started.map(drop).map_err(|error| Failure::io("watch for signals", error))
}

/// Ends the process if it passes a limit before the result is dropped.
pub fn watch(watch: Watch) -> Watched {
    *current() = Some(watch);
    Watched(())
}

#[must_use]
pub struct Watched(());

impl Drop for Watched {
    fn drop(&mut self) {
        *current() = None;
    }
}

fn current() -> MutexGuard<'static, Option<Watch>> {
    WATCH.lock().unwrap_or_else(PoisonError::into_inner)
}

fn patrol(caught: &AtomicUsize) {
    let mut room_to_end = Vec::<u8>::with_capacity(64 << 10);
    loop {
        thread::sleep(INTERVAL);
        if let signal @ 1.. = caught.load(Relaxed) {
            ending::die_of(signal as i32);
        }
        if WAS_REFUSED_MEMORY.load(Relaxed) {
            room_to_end.shrink_to_fit();
            ending::exit(Err(Failure::stopped(Budget::new().refused_by_system(), "running")));
        }
        // The lock stays held to the end, so the work cannot go on to write a result.
        if let Some(watch) = &*current()
            && let Some(limit) = watch.passed_limit()
        {
            ending::exit(Err(Failure::reached(limit, format!("while {}", watch.activity))));
        }
        progress::animate();
    }
}

impl Watch {
    fn passed_limit(&self) -> Option<Limit> {
        let budget = self.limits.budget();
        if self.limits.is_overrun() {
            return Some(Limit::Memory(budget.memory().limit()));
        }
        let elapsed = Instant::now().saturating_duration_since(self.since);
        budget.time_limit().filter(|&timeout| elapsed > timeout).map(Limit::Time)
    }
}
