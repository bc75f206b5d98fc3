//! One thread that looks at the process a few hundred times a second.
//!
//! It acts on signals, animates the progress bar, and holds the limits over code that does not
//! check them itself, such as a read from a silent pipe.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use powerset_batch::raw::exceeds_memory;
use powerset_convert::Limit;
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
    pub max_memory: u64,
    pub timeout: Option<Duration>,
    /// When the time-out starts to count.
    pub since: Instant,
}

static WATCH: Mutex<Option<Watch>> = Mutex::new(None);

pub fn start() -> Result<()> {
    memory::respect_address_space_limit();
    let caught = Arc::new(AtomicUsize::new(0));
    let catch = |signal| signal_hook::flag::register_usize(signal, caught.clone(), signal as usize);
    let started = (|| {
        catch(SIGINT)?;
        catch(SIGTERM)?;
        if !os::is_ignored(SIGHUP) {
            catch(SIGHUP)?;
        }
        // With any handler, a write past `ulimit -f` fails like one to a full disk.
        signal_hook::flag::register(SIGXFSZ, Arc::default())?;
        let caught = caught.clone();
        thread::Builder::new().name("watchdog".into()).spawn(move || patrol(&caught))
    })();
    started.map(drop).map_err(|error| Failure::io("watch for signals", &error))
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
    loop {
        thread::sleep(INTERVAL);
        if let signal @ 1.. = caught.load(Relaxed) {
            ending::die_of(signal as i32);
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
        // The margin lets the engine stop first, since it can say how far it got. Under a
        // small limit, it must still cover the program's own code, which is loaded as it runs.
        if exceeds_memory(self.max_memory.saturating_add((self.max_memory / 12).max(4 << 20))) {
            return Some(Limit::Memory(self.max_memory));
        }
        let elapsed = Instant::now().saturating_duration_since(self.since);
        self.timeout.filter(|&timeout| elapsed > timeout).map(Limit::Time)
    }
}
