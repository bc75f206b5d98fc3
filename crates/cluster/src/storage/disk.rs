//! How much of the spill directory is in use, and how much more may be.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use powerset_convert::Limit;
use powerset_core::Budget;

use crate::error::Result;

/// Disk space is counted before it is written, as memory is reserved before it is touched.
#[derive(Debug)]
pub(crate) struct Disk {
    directory: PathBuf,
    limit: u64,
    used: AtomicU64,
    peak: AtomicU64,
    budget: Arc<Budget>,
}

impl Disk {
    pub(crate) fn new(directory: &Path, limit: Option<u64>, budget: Arc<Budget>) -> Self {
        let (directory, limit) = (directory.to_owned(), limit.unwrap_or(u64::MAX));
        Self { directory, limit, used: 0.into(), peak: 0.into(), budget }
    }

    pub(crate) fn directory(&self) -> &Path {
        &self.directory
    }

    pub(crate) fn grow(&self, bytes: u64) -> Result<()> {
        let grown = |used: u64| used.checked_add(bytes).filter(|&sum| sum <= self.limit);
        let before = self.used.fetch_update(Relaxed, Relaxed, grown);
        let before = before.map_err(|_| self.budget.reached(Limit::Disk(self.limit)))?;
        self.peak.fetch_max(before + bytes, Relaxed);
        Ok(())
    }

    pub(crate) fn shrink(&self, bytes: u64) {
        self.used.fetch_sub(bytes, Relaxed);
    }

    pub(crate) fn used(&self) -> u64 {
        self.used.load(Relaxed)
    }

    pub(crate) fn peak(&self) -> u64 {
        self.peak.load(Relaxed)
    }

    /// What both the limit and the file system have left.
    pub(crate) fn room(&self) -> u64 {
        let free = rustix::fs::statvfs(&self.directory);
        let free = free.map_or(u64::MAX, |it| it.f_bavail.saturating_mul(it.f_frsize));
        free.min(self.limit.saturating_sub(self.used()))
    }
}
