//! Checkpoints: files that each list one worker's frames as they were between two rounds.
//!
//! All workers save at once, under one *generation* number, and the one before is given up only
//! when all have. A frame's place is not used again while a checkpoint names it. So after a kill at
//! any moment there is a generation that every worker has whole.
//!
//! Surviving a kill needs no wait for the disk, so that kind is saved often. About once a minute a
//! checkpoint is also synced, and then kept until the next such one, to survive a loss of power.

use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use crate::construction::Construction;
use crate::error::Result;
use crate::net::Exchange;
use crate::share::Share;
use crate::storage::{Disk, FILE_OVERHEAD, Folder, Store};

const INTERVAL: Duration = Duration::from_millis(100);
const SYNC_INTERVAL: Duration = Duration::from_secs(60);
/// Work goes on for this many times as long as the last checkpoint took.
const WORK_PER_CHECKPOINT: u32 = 30;

/// One worker's checkpoints.
pub(crate) struct Checkpoints<'a> {
    construction: &'a Construction<'a>,
    folder: &'a Folder,
    disk: &'a Disk,
    worker: usize,
    /// The generation and size of each file, the oldest first.
    files: Vec<(u64, u64)>,
    synced: Option<u64>,
    next_due: Instant,
    next_sync: Instant,
}

impl<'a> Checkpoints<'a> {
    /// `None` if the construction has no spill directory.
    pub(crate) fn open(construction: &'a Construction<'a>, worker: usize) -> Result<Option<Self>> {
        let Some((folder, disk)) = construction.spill else { return Ok(None) };
        let prefix = format!("worker-{worker}.");
        let generation =
            |name: &String| name.strip_prefix(&prefix)?.strip_suffix(".checkpoint")?.parse().ok();
        let names = folder.file_names()?;
        let mut files: Vec<_> = names.iter().filter_map(generation).map(|it| (it, 0)).collect();
        files.sort_unstable();
        let (next_due, next_sync) = (Instant::now(), Instant::now() + SYNC_INTERVAL);
        Ok(Some(Self {
            construction,
            folder,
            disk,
            worker,
            files,
            synced: None,
            next_due,
            next_sync,
        }))
    }

    /// Loads the latest generation that all workers have whole, and takes over `store`.
    /// Without one, it leaves `store` empty.
    pub(crate) fn resume(
        &mut self,
        exchange: &mut Exchange,
        store: &Arc<Store>,
    ) -> Result<Option<Share>> {
        let mut untried: Vec<u64> = self.files.iter().map(|&(generation, _)| generation).collect();
        let mut damage = Ok(());
        loop {
            let latest = exchange.tally([untried.last().copied().unwrap_or(0)])?;
            let common = latest.into_iter().flatten().min().unwrap_or(0);
            if common == 0 {
                damage?;
                // Nothing is given up if another worker has found damage.
                exchange.tally([])?;
                self.remove_files(|_| true)?;
                return store.trim().map(|()| None);
            }
            let share = untried.contains(&common).then(|| {
                Share::load(self.construction, store, &self.folder.read(&self.name(common))?)
            });
            untried.retain(|&generation| generation < common);
            let is_whole = matches!(share, Some(Ok(_)));
            let all_are_whole = exchange.tally([is_whole.into()])?.iter().all(|&it| it == [1]);
            match share {
                Some(Ok(mut share)) if all_are_whole => {
                    store.keep_only(&share.frames().collect::<Vec<_>>())?;
                    self.save(exchange, &mut share, true)?;
                    return store.trim().map(|()| Some(share));
                }
                Some(Err(error)) => damage = damage.and(Err(error)),
                _ => {}
            }
        }
    }

    /// Saves a checkpoint if any worker finds one due, or if this one `insists`.
    pub(crate) fn offer(
        &mut self,
        exchange: &mut Exchange,
        share: &mut Share,
        insists: bool,
    ) -> Result<()> {
        let (now, retired) = (Instant::now(), share.store.retired_bytes());
        let room = self.construction.room();
        let (is_cramped, may_fail_soon) = (retired > room / 4, room < share.store.bytes());
        let syncs = now >= self.next_sync || (is_cramped && self.synced.is_some());
        let is_due = insists || is_cramped || may_fail_soon || syncs || now >= self.next_due;
        let votes = exchange.tally([is_due.into(), syncs.into()])?;
        if votes.iter().any(|&[is_due, _]| is_due == 1) {
            self.save(exchange, share, votes.iter().any(|&[_, syncs]| syncs == 1))?;
        }
        Ok(())
    }

    fn save(&mut self, exchange: &mut Exchange, share: &mut Share, syncs: bool) -> Result<()> {
        let started = Instant::now();
        // The time keeps files of different runs from ever passing for one generation.
        let time = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |it| it.as_micros() as u64);
        let own = time.max(self.files.last().map_or(1, |&(latest, _)| latest + 1));
        let generation = exchange.tally([own])?.into_iter().flatten().fold(own, u64::max);

        let description = share.save()?;
        if syncs {
            share.store.sync()?;
        }
        let bytes = description.len() as u64 + FILE_OVERHEAD;
        self.disk.grow(bytes)?;
        self.folder.write(&self.name(generation), &description, syncs)?;
        self.files.push((generation, bytes));
        exchange.tally([])?;

        let now = Instant::now();
        if syncs {
            (self.synced, self.next_sync) = (Some(generation), now + SYNC_INTERVAL);
        }
        let synced = self.synced;
        self.remove_files(|it| it != generation && Some(it) != synced)?;
        if self.files.len() == 1 {
            share.store.free_retired();
        }
        let wait =
            if syncs { INTERVAL } else { INTERVAL.max(WORK_PER_CHECKPOINT * (now - started)) };
        self.next_due = now + wait;
        Ok(())
    }

    fn remove_files(&mut self, is_outdated: impl Fn(u64) -> bool) -> Result<()> {
        for &(generation, bytes) in self.files.iter().filter(|file| is_outdated(file.0)) {
            self.folder.remove_file(&self.name(generation))?;
            self.disk.shrink(bytes);
        }
        self.files.retain(|file| !is_outdated(file.0));
        Ok(())
    }

    fn name(&self, generation: u64) -> String {
        format!("worker-{}.{generation}.checkpoint", self.worker)
    }
}
