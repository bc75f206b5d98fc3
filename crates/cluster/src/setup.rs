//! Where a construction may go beyond one process's memory.

use std::path::PathBuf;

use crate::net::Hosts;

/// The options of a [`Session`](crate::Session). Limits, threads and progress come from its
/// [`Config`](powerset_convert::Config).
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Setup {
    pub(crate) spill_dir: Option<PathBuf>,
    pub(crate) max_disk: Option<u64>,
    pub(crate) resume: bool,
    pub(crate) shares_spill_dir: bool,
    pub(crate) hosts: Option<Hosts>,
    pub(crate) minimize: bool,
    pub(crate) counts_only: bool,
    pub(crate) strain: Strain,
    pub(crate) release_memory: Option<fn()>,
}

/// Brings about on a small automaton what otherwise takes a huge one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Strain {
    /// The working memory of each worker, of which there is then one for each thread.
    pub worker_bytes: Option<u64>,
    /// Shortens hashes, so that they collide.
    pub hash_bytes: Option<usize>,
    /// The id of the start state.
    pub first_id: u64,
}

impl Setup {
    /// No disk and no other machines.
    pub fn new() -> Self {
        Self::default()
    }

    /// Goes on in this directory when memory runs out. It is made if it is missing. Default: none.
    pub fn spill_dir(mut self, directory: impl Into<PathBuf>) -> Self {
        self.spill_dir = Some(directory.into());
        self
    }

    /// Fails rather than put more bytes in the spill directory. Default: until the disk is full.
    pub fn max_disk(mut self, bytes: u64) -> Self {
        self.max_disk = Some(bytes);
        self
    }

    /// Continues from the checkpoint in the spill directory, if there is one. It is an error if
    /// there are only those of other inputs or options. Default: off, which starts afresh.
    pub fn resume(mut self, resume: bool) -> Self {
        self.resume = resume;
        self
    }

    /// Builds the DFA together with other processes. Default: alone.
    pub fn hosts(mut self, hosts: Hosts) -> Self {
        self.hosts = Some(hosts);
        self
    }

    /// Builds the minimal DFA. If no method finds it in memory, the subset DFA is built beyond
    /// memory, and its table alone is loaded and minimized. Default: off.
    pub fn minimize(mut self, minimize: bool) -> Self {
        self.minimize = minimize;
        self
    }

    /// Expects the checkpoints of other inputs in the spill directory, as a batch leaves them.
    /// Default: off.
    pub fn shares_spill_dir(mut self, shares: bool) -> Self {
        self.shares_spill_dir = shares;
        self
    }

    /// Promises that nobody will read the rows of a stored DFA, so they need not be gathered
    /// from the other processes. It then has only its counts. Default: off.
    pub fn counts_only(mut self, counts_only: bool) -> Self {
        self.counts_only = counts_only;
        self
    }

    /// Calls `release` between the stages, to make the program's allocator return freed memory to
    /// the system. Default: nothing is called.
    pub fn release_memory_with(mut self, release: fn()) -> Self {
        self.release_memory = Some(release);
        self
    }

    /// For tests.
    #[doc(hidden)]
    pub fn raw_strain(mut self, strain: Strain) -> Self {
        self.strain = strain;
        self
    }

    /// The [`hosts`](Self::hosts), if any were set.
    pub fn get_hosts(&self) -> Option<&Hosts> {
        self.hosts.as_ref()
    }

    pub(crate) fn process(&self) -> usize {
        self.hosts.as_ref().map_or(0, Hosts::process)
    }

    pub(crate) fn processes(&self) -> usize {
        self.hosts.as_ref().map_or(1, Hosts::count)
    }
}
