//! Finishes the commits of a batch's jobs, so that neither a kill nor a power cut leaves a torn one.
//!
//! The journal learns of an output before it is renamed, so none is visible that the journal does
//! not know. An output that must first be synced would hold up its worker for longer than a small
//! conversion takes. It goes to one thread instead, which takes all that have queued up as a group:
//! their bytes are synced together, then the journal once, and after the renames each folder once.

use std::sync::mpsc::{self, Receiver, SyncSender};
use std::{iter, thread};

use super::journal::Journal;
use super::outcome::Done;
use crate::commit::{Commit, SyncedFolders};
use crate::error::{Error, Result};

const GROUP_SIZE: usize = 64;
/// A file system serves syncs that wait at the same time with one flush of the disk. Each has
/// a file open, and a process may be allowed very few.
const SYNCS_AT_ONCE: usize = 16;
const SYNC_STACK_BYTES: usize = 128 << 10;

/// A job that has run, and whose output is not yet visible.
pub struct Pending {
    pub done: Done,
    pub commit: Commit,
    /// Its key and stamp in the journal. Without a stamp it gets no line.
    pub key: u64,
    pub stamp: Option<u64>,
}

/// Is told how the job with some index ended, once its output is in place.
type Conclude<'a> = &'a (dyn Fn(usize, Result<Done>) + Sync);

pub struct Committer<'a> {
    destination: Destination<'a>,
    queue: SyncSender<(usize, Pending)>,
}

#[derive(Clone, Copy)]
struct Destination<'a> {
    journal: Option<&'a Journal>,
    /// Whether every output is made durable, with the journal and the folders.
    sync: bool,
    conclude: Conclude<'a>,
}

/// Runs `work`, and returns when all that it has submitted is concluded.
pub fn with_committer(
    journal: Option<&Journal>,
    sync: bool,
    conclude: Conclude<'_>,
    work: impl FnOnce(&Committer<'_>),
) -> Result<()> {
    let destination = Destination { journal, sync: sync && journal.is_some(), conclude };
    let (queue, queued) = mpsc::sync_channel(GROUP_SIZE);
    thread::scope(|scope| {
        let thread = thread::Builder::new().name("commit".into());
        let started = thread.spawn_scoped(scope, move || destination.commit_groups(&queued));
        started.map_err(|error| Error::io("start a thread", error))?;
        work(&Committer { destination, queue });
        Ok(())
    })
}

impl Committer<'_> {
    pub fn submit(&self, index: usize, result: Result<Pending>) {
        let Self { destination, queue } = self;
        match result {
            // The next job needs the memory and the disk that this one has until then.
            Ok(pending) if pending.commit.has_checkpoint() => {
                let results = destination.commit(vec![Ok(pending)], &mut SyncedFolders::default());
                results.into_iter().for_each(|result| (destination.conclude)(index, result));
            }
            Ok(pending) if destination.must_sync(&pending) => {
                // The other end is gone only after a panic, which the scope passes on.
                let _ = queue.send((index, pending));
            }
            result => {
                let recorded = result.inspect(|pending| destination.record(pending));
                (destination.conclude)(index, recorded.and_then(Pending::rename));
            }
        }
    }
}

impl Destination<'_> {
    fn must_sync(self, Pending { done, commit, .. }: &Pending) -> bool {
        (self.sync && !done.skipped) || commit.needs_sync()
    }

    fn record(self, pending: &Pending) {
        if let Some((journal, stamp)) = self.journal.zip(pending.stamp) {
            journal.record(pending.key, stamp, &pending.done.figures);
        }
    }

    fn commit_groups(self, queued: &Receiver<(usize, Pending)>) {
        let mut folders = SyncedFolders::default();
        while let Ok(first) = queued.recv() {
            let group = iter::once(first).chain(queued.try_iter()).take(GROUP_SIZE);
            let (indices, group): (Vec<_>, _) = group.map(|(index, it)| (index, Ok(it))).unzip();
            for (index, result) in indices.into_iter().zip(self.commit(group, &mut folders)) {
                (self.conclude)(index, result);
            }
        }
    }

    fn commit(
        self,
        mut group: Vec<Result<Pending>>,
        folders: &mut SyncedFolders,
    ) -> Vec<Result<Done>> {
        sync_together(&mut group);
        group.iter().flatten().for_each(|pending| self.record(pending));
        let durable_journal = self.journal.filter(|_| self.sync);
        durable_journal.inspect(|journal| journal.sync());
        let results: Vec<_> = group.into_iter().map(|it| it.and_then(Pending::rename)).collect();
        let Some(journal) = durable_journal else { return results };
        let outputs = results.iter().flatten().filter_map(|done| done.output.as_deref());
        let synced = folders.sync_those_of(outputs.chain([journal.path()]));
        results
            .into_iter()
            .map(|result| result.and_then(|it| synced.clone().map(|()| it)))
            .collect()
    }
}

impl Pending {
    fn rename(self) -> Result<Done> {
        self.commit.finish()?;
        Ok(self.done)
    }
}

/// Syncs each output, or puts the failure in its place. It waits on threads of its own, as those of
/// the pool are for computing.
fn sync_together(group: &mut [Result<Pending>]) {
    let sync = |slot: &mut Result<Pending>| {
        if let Ok(Pending { commit, .. }) = slot
            && let Err(error) = commit.sync(true)
        {
            *slot = Err(error);
        }
    };
    let all_started = thread::scope(|scope| {
        group.chunks_mut(group.len().div_ceil(SYNCS_AT_ONCE)).all(|share| {
            let thread = thread::Builder::new().stack_size(SYNC_STACK_BYTES);
            thread.spawn_scoped(scope, move || share.iter_mut().for_each(sync)).is_ok()
        })
    });
    if !all_started {
        group.iter_mut().for_each(sync);
    }
}
