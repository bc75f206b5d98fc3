//! Why work under a budget had to stop.

use std::fmt;
use std::time::Duration;

use super::Progress;

/// Work passed a limit of its [`Budget`](crate::Budget), or was cancelled.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stop(Box<(Reason, Progress)>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    Limit(Limit),
    /// With the memory limit, which was not reached.
    RefusedBySystem(u64),
    Cancelled,
}

/// A limit and its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// The most states.
    States(u64),
    /// The most bytes.
    Memory(u64),
    /// The longest time.
    Time(Duration),
    /// The most bytes on disk, for a construction that goes on there.
    Disk(u64),
    /// The fixed most that a format holds, such as the length of a pattern.
    Size,
}

impl Stop {
    pub(super) fn new(reason: Reason, progress: Progress) -> Self {
        Self(Box::new((reason, progress)))
    }

    /// The limit that was reached, or `None` if the work was cancelled. Memory that
    /// [the system refused](Self::is_refused_by_system) counts as the memory limit.
    pub fn limit(&self) -> Option<Limit> {
        match self.0.0 {
            Reason::Limit(limit) => Some(limit),
            Reason::RefusedBySystem(bytes) => Some(Limit::Memory(bytes)),
            Reason::Cancelled => None,
        }
    }

    /// Whether the system had no more memory for this process, although the budget had.
    pub fn is_refused_by_system(&self) -> bool {
        matches!(self.0.0, Reason::RefusedBySystem(_))
    }

    /// How far the work got.
    pub fn progress(&self) -> Progress {
        self.0.1
    }
}

/// Like "reached the time limit of 5s". Whoever shows it adds what was being done.
impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.0 {
            Reason::Limit(limit) => write!(f, "reached {limit}"),
            Reason::RefusedBySystem(_) => f.write_str("the system refused more memory"),
            Reason::Cancelled => f.write_str("cancelled"),
        }
    }
}

impl std::error::Error for Stop {}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::States(states) => write!(f, "the limit of {states} states"),
            Self::Memory(bytes @ ..0x10_0000) => write!(f, "the memory limit of {bytes} bytes"),
            Self::Memory(bytes) => write!(f, "the memory limit of {} MiB", bytes >> 20),
            Self::Disk(bytes @ ..0x10_0000) => write!(f, "the disk limit of {bytes} bytes"),
            Self::Disk(bytes) => write!(f, "the disk limit of {} MiB", bytes >> 20),
            Self::Size => f.write_str("the size limit of the format"),
            Self::Time(time) => write!(f, "the time limit of {time:?}"),
        }
    }
}

/// To pass through a `Read` or `Write`. It is not `Interrupted`, on which those try again.
impl From<Stop> for std::io::Error {
    fn from(stop: Stop) -> Self {
        Self::other(stop)
    }
}
