//! The subset construction of one NFA in one process: in memory while that lasts, then by workers.

use std::sync::{Arc, Mutex};

use powerset_convert::raw::{
    Outcome, RoomBeyond, Stepper, Unfinished, determinize_or_hand_over, refuse_if_hopeless,
};
use powerset_convert::{Config, Limit, Reservation};
use powerset_core::raw::DfaStream;
use powerset_core::{Budget, Dfa, Nfa};

use crate::construction::Construction;
use crate::error::{Alarm, Error, Result};
use crate::net::{Mesh, network_bytes, run_workers};
use crate::search::WholeLetters;
use crate::seed::{Seed, Stores};
use crate::setup::Setup;
use crate::sizes::{LEAST_WORKER_BYTES, MOST_WORKER_BYTES, Sizes};
use crate::spill::Spill;
use crate::statistics::Statistics;
use crate::storage::{Folder, Store};
use crate::stored::StoredDfa;
use crate::subset::Codec;
use crate::table::Table;
use crate::worker::{Finished, work};

/// For the buffers that take the engine's work to disk.
const HAND_OVER_BYTES: usize = 512 << 10;
/// For what nobody counts: each thread's stack and heap, and the code that runs for the first time.
const THREAD_BYTES: u64 = 512 << 10;
/// In a run, a state has at least a byte for its hash and one for its id.
const LEAST_BYTES_OF_A_STATE: u64 = 2;
/// A DFA of this size is begun whatever the room, since a higher limit can finish its checkpoint.
const STATES_WORTH_BEGINNING: u64 = 1 << 27;

/// The resources of a [`Session`](crate::Session).
#[derive(Debug)]
pub(crate) struct Builder {
    pub(crate) config: Config,
    pub(crate) setup: Setup,
    pub(crate) budget: Arc<Budget>,
    pub(crate) alarm: Alarm,
    /// The number of workers in each process.
    pub(crate) threads: usize,
    pub(crate) spill: Option<Spill>,
    pub(crate) mesh: Option<Mesh>,
    pub(crate) statistics: Option<Statistics>,
}

/// Where a DFA has ended up.
pub(crate) enum Placed {
    InMemory(Dfa),
    Stored(StoredDfa),
}

/// What the workers start with.
struct Site<'a> {
    nfa: &'a Nfa,
    complete: bool,
    stepper: Stepper<'a>,
    folder: Option<Arc<Folder>>,
    stores: Vec<Stores>,
    letters: Mutex<WholeLetters>,
}

impl Builder {
    pub(crate) fn begins_in_memory(&self, nfa: &Nfa) -> bool {
        self.mesh.is_none() && !self.spill.as_ref().is_some_and(|spill| spill.can_resume(nfa))
    }

    /// `None` in any process but the first.
    pub(crate) fn determinize(&mut self, nfa: &Nfa, config: &Config) -> Result<Option<Placed>> {
        let keeps_subsets = config.get_keep_subsets();
        if keeps_subsets || (self.spill.is_none() && self.mesh.is_none()) {
            let dfa = powerset_convert::determinize(nfa, config).map_err(Error::from);
            let explain = |error: Error| match keeps_subsets && error.is_out_of_memory() {
                true => error.context("subsets that are kept cannot go to disk".to_owned()),
                false => error,
            };
            return Ok(Some(Placed::InMemory(dfa.map_err(explain)?)));
        }
        let room = self.room_on_disk();
        let mut handed_over = None;
        if self.begins_in_memory(nfa) {
            let spare = self.budget.reserve(HAND_OVER_BYTES.min(self.budget.room() / 8))?;
            let take_over = |engine: Unfinished<'_>| self.take_over(nfa, config, &engine, spare);
            let outcome =
                determinize_or_hand_over(nfa, config, room, take_over).map_err(Error::from);
            match outcome {
                Ok(Outcome::Finished(dfa)) => return Ok(Some(Placed::InMemory(dfa))),
                Ok(Outcome::HandedOver(Ok(taken))) => handed_over = Some(taken),
                // The NFA alone fills so much of memory that there is little work to lose.
                Ok(Outcome::HandedOver(Err(error))) | Err(error) if error.is_out_of_memory() => {}
                Ok(Outcome::HandedOver(Err(error))) | Err(error) => return Err(error),
            }
            self.release_memory();
        } else if !self.spill.as_ref().is_some_and(|spill| spill.can_resume(nfa)) {
            refuse_if_hopeless(nfa, config, room)?;
        }
        let (site, seed) = match handed_over {
            Some((site, seed)) => (site, Some(seed)),
            None => (self.prepare(nfa, config)?, None),
        };
        let finished = self.run(&site, seed)?;
        self.release_memory();
        if self.setup.process() > 0 {
            return Ok(None);
        }
        self.assemble(&site, finished).map(|dfa| Some(Placed::Stored(dfa)))
    }

    /// Ends the session, and returns its first error.
    pub(crate) fn fail(&mut self, error: Error) -> Error {
        self.alarm.raise(error.clone());
        self.mesh = None;
        self.spill.iter().for_each(Spill::remove_scratch);
        error.leaving(self.spill.as_ref().and_then(Spill::checkpoint))
    }

    pub(crate) fn release_memory(&self) {
        self.setup.release_memory.inspect(|release| release());
    }

    /// Lets a forecast refuse a DFA that the disks cannot hold.
    fn room_on_disk(&self) -> RoomBeyond {
        let room = self.spill.as_ref()?.disk.room();
        let states = (room / LEAST_BYTES_OF_A_STATE).saturating_mul(self.setup.processes() as u64);
        Some((states.max(STATES_WORTH_BEGINNING), Limit::Disk(room)))
    }

    fn take_over<'a>(
        &mut self,
        nfa: &'a Nfa,
        config: &Config,
        engine: &Unfinished<'_>,
        spare: Reservation,
    ) -> Result<(Site<'a>, Seed)> {
        let _span = tracing::info_span!("spill", states = engine.found()).entered();
        let sizes = Sizes::new(16 * spare.bytes(), 1);
        drop(spare);
        self.release_memory();
        let site = self.prepare(nfa, config)?;
        let seed = Seed::take_over(&self.construction(&site, sizes), &site.stores[0], engine)?;
        Ok((site, seed))
    }

    fn prepare<'a>(&mut self, nfa: &'a Nfa, config: &Config) -> Result<Site<'a>> {
        let stepper = Stepper::new(nfa, config)?;
        let (folder, stores) = match &mut self.spill {
            Some(spill) => spill.open(nfa, self.threads).map(|it| (Some(it.0), it.1))?,
            None => {
                let store = || Store::in_memory(Arc::clone(&self.budget));
                let stores = |_| Stores { lasting: store(), scratch: store() };
                (None, (0..self.threads).map(stores).collect())
            }
        };
        Ok(Site {
            nfa,
            complete: config.get_complete(),
            stepper,
            folder,
            stores,
            letters: Mutex::default(),
        })
    }

    fn run(&mut self, site: &Site<'_>, mut seed: Option<Seed>) -> Result<Vec<Finished>> {
        let (threads, processes) = (self.threads, self.setup.processes());
        let _span = tracing::info_span!("rounds", threads, processes).entered();
        let (worker_bytes, _memory) = self.reserve_working_memory(site)?;
        let construction = self.construction(site, Sizes::new(worker_bytes, threads * processes));
        let was_handed_over = seed.is_some();
        let inputs = site.stores.iter().map(|stores| (stores.clone(), seed.take())).collect();
        let finished = run_workers(inputs, self.mesh.as_ref(), &self.alarm, |exchange, input| {
            work(&construction, exchange, input.0, input.1)
        })?;
        let statistics = self.statistics.get_or_insert_default();
        statistics.add(&finished[0], threads, was_handed_over);
        statistics.peak_disk_bytes = self.spill.as_ref().map_or(0, |spill| spill.disk.peak());
        Ok(finished)
    }

    /// Returns each worker's share too.
    fn reserve_working_memory(&self, site: &Site<'_>) -> Result<(u64, Reservation)> {
        if let Some(bytes) = self.setup.strain.worker_bytes {
            return Ok((bytes, self.budget.reserve(0)?));
        }
        let (threads, room) = (self.threads as u64, self.budget.room() as u64);
        let fixed = threads * site.stepper.scratch_bytes() as u64
            + network_bytes(self.threads, self.setup.processes())
            + ((threads + 1) * THREAD_BYTES).min(room / 4);
        // Without a disk, most of the room is for frames. With one, some is for a huge row.
        let sixteenths = if self.spill.is_some() { 15 } else { 4 };
        let share = room.saturating_sub(fixed) / 16 * sixteenths / threads;
        let share = share.clamp(LEAST_WORKER_BYTES, MOST_WORKER_BYTES);
        Ok((share, self.budget.reserve((fixed + threads * share) as usize)?))
    }

    fn construction<'a>(&'a self, site: &'a Site<'_>, sizes: Sizes) -> Construction<'a> {
        let (strain, stepper) = (self.setup.strain, &site.stepper);
        Construction {
            stepper,
            codec: strain.hash_bytes.map_or(Codec::new(stepper.max_key_len()), Codec::hashing),
            complete: site.complete,
            has_labels: site.nfa.has_labels(),
            first_id: strain.first_id,
            gathers_table: self.needs_table(),
            threads: self.threads,
            sizes,
            spill: site.folder.as_deref().zip(self.spill.as_ref().map(|spill| &*spill.disk)),
            budget: &self.budget,
            alarm: &self.alarm,
            letters: &site.letters,
        }
    }

    fn needs_table(&self) -> bool {
        self.setup.minimize || !self.setup.counts_only
    }

    fn assemble(&self, site: &Site<'_>, finished: Vec<Finished>) -> Result<StoredDfa> {
        let (states, move_counts) =
            (self.setup.strain.first_id..finished[0].search.found, finished[0].move_counts);
        let count = states.end - states.start;
        let spools = finished.into_iter().flat_map(|worker| worker.rows).collect();
        let table = Arc::new(Table { spools, states, alarm: self.alarm.clone() });
        let classes = site.stepper.classes().clone();
        let mut stream = DfaStream::new(site.nfa, classes, count, Arc::clone(&table) as _);
        if self.needs_table() {
            stream.survey().map_err(|error| {
                error.downcast().unwrap_or_else(|it| Error::system("cannot read the DFA", it))
            })?;
        }
        Ok(StoredDfa { stream, table, move_counts, budget: Arc::clone(&self.budget) })
    }
}
