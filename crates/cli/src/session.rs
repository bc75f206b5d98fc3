//! The limits that a command works under, from its first read to its finished result.

use std::path::Path;
use std::time::{Duration, Instant};

use powerset_batch::Limits;
use powerset_convert::{Config, Reservation};
use powerset_core::Budget;

use crate::failure::{Failure, Result};
use crate::process::watchdog::{self, Watch, Watched};
use crate::terminal::progress::{self, Bar};

/// How long the engine has to notice a time-out itself, and say how far it got.
const GRACE: Duration = Duration::from_secs(1);

/// Made by [`Resources::start`](crate::args::Resources::start).
pub struct Session {
    pub limits: Limits,
    started: Instant,
}

/// A step of a command. It is shown, and held to the limits, until this is dropped.
pub struct Step {
    _watched: Option<Watched>,
    _bar: Option<Bar>,
}

impl Session {
    pub fn new(limits: Limits) -> Self {
        Self { limits, started: Instant::now() }
    }

    /// The limits, with the clock running.
    pub fn budget(&self) -> Budget {
        self.limits.budget().clone().count_time_from(self.started)
    }

    /// The limits, for work whose progress the bar of [`computing`](Self::computing) shows.
    pub fn limits_with_progress(&self) -> Limits {
        let follower = progress::is_enabled().then_some(progress::follow);
        follower.into_iter().fold(self.limits.clone(), Limits::on_progress)
    }

    /// Calls the engine under the limits, with a progress bar. `activity` is like "converting".
    ///
    /// What the process holds already, such as the input, counts towards the memory limit.
    pub fn compute<T, E: Into<Failure>>(
        &self,
        activity: &str,
        work: impl FnOnce(&Config) -> std::result::Result<T, E>,
    ) -> Result<T> {
        let _held = self.limits.reserve_resident("holding the input")?;
        let _step = self.computing(activity);
        work(&self.config(&self.limits_with_progress())).map_err(Into::into)
    }

    /// Like [`compute`](Self::compute), for work that prints as it goes and so has no bar.
    pub fn stream(&self, activity: &str, work: impl FnOnce(&Config) -> Result<()>) -> Result<()> {
        let _held = self.limits.reserve_resident("holding the input")?;
        let _watched = self.watch(activity, GRACE);
        work(&self.config(&self.limits))
    }

    /// Holds work that knows nothing of limits to them. `activity` is like "running a word".
    pub fn supervise<T>(&self, activity: &str, work: impl FnOnce() -> T) -> T {
        let _watched = self.watch(activity, Duration::ZERO);
        work()
    }

    /// Counts finished results towards the memory limit, or as much of them as fits.
    pub fn hold_results(&self) -> Option<Reservation> {
        let memory = self.limits.budget().memory();
        self.limits.reserve_resident("writing").ok().or_else(|| memory.reserve(memory.limit()))
    }

    /// Someone may be typing the input, so only a file gets a spinner.
    pub fn reading(&self, name: &str, is_file: bool) -> Step {
        let activity = format!("reading {name}");
        let _bar = is_file.then(|| Bar::spinner(&activity));
        Step { _watched: Some(self.watch(&activity, Duration::ZERO)), _bar }
    }

    pub fn computing(&self, activity: &str) -> Step {
        Step { _watched: Some(self.watch(activity, GRACE)), _bar: Some(Bar::states(activity)) }
    }

    fn config(&self, limits: &Limits) -> Config {
        Config::new()
            .budget(limits.budget().clone().count_time_from(self.started))
            .move_threads(true)
    }

    fn watch(&self, activity: &str, grace: Duration) -> Watched {
        watchdog::watch(Watch {
            activity: activity.to_owned(),
            limits: self.limits.clone(),
            since: self.started + grace,
        })
    }
}

impl Step {
    /// A finished result is written whatever the time. Standard output gets no spinner.
    pub fn writing(path: Option<&Path>) -> Self {
        let _bar = path.map(|path| Bar::spinner(&format!("writing {}", path.display())));
        Self { _watched: None, _bar }
    }
}
