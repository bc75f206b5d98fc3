//! The breadth-first search over subsets, whatever their representation.
//!
//! States are numbered as they are found, so the frontier is just a range of ids. The search cuts
//! *chunks* off its front, and takes each through two steps:
//!
//! 1. [`worker`] *expands* it: finds the successors, for a [`lookup`] in the [`index`]. Those that
//!    are not found are [`candidates`].
//! 2. [`store`] *records* it: numbers the candidates that are new, and appends rows to the [`table`].
//!
//! [`Search::run`] shows this loop on one thread. [`pipeline`] runs the same steps on several.

mod candidates;
mod chunk;
mod index;
mod letters;
mod lookup;
#[cfg(all(test, loom))]
mod models;
mod pace;
mod pipeline;
mod queue;
mod recording;
mod seats;
mod signals;
mod spares;
mod store;
mod table;
mod worker;

use chunk::Chunk;
use index::Index;
pub(super) use pace::Pace;
pub(crate) use pace::SOLO_WORK;
use pipeline::Ending;
use powerset_core::Budget;
use powerset_core::raw::Table;
use recording::{Recording, Watcher};
use spares::{Spares, TINY_WORK};
use store::{KeyStore, Store};
use table::GrowingTable;
pub(super) use table::TableLayout;
use worker::{Assignment, Worker};

use super::buffer::{Buffer, FreshPages, Reservations};
use super::graph::Graph;
use super::key::Keys;
use super::plan::Options;
use super::sets::Expander;
use crate::{Error, Sets, threads};

/// Replaces its second argument by the form that a key has under a new plan.
type Recode<'a> = dyn FnMut(&[u64], &mut Vec<u64>) -> Result<(), Error> + 'a;

pub(super) struct Search<'a> {
    store: Store,
    pace: Pace,
    options: Options,
    spares: Spares,
    budget: &'a Budget,
}

impl<'a> Search<'a> {
    /// A search that has found the start state.
    pub(super) fn new(
        graph: &Graph<'_>,
        expander: &Expander<'_>,
        layout: TableLayout,
        options: Options,
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        let (mut keys, mut key) = (KeyStore::new(expander.key_len(), budget)?, Vec::new());
        expander.encode(&mut graph.start_subset(), &mut key, budget)?;
        keys.push(&key, budget)?;
        // The empty subset is the one that two words can share even in a forest.
        let index = (options.complete || !expander.never_repeats())
            .then(|| Index::new(budget))
            .transpose()?;
        let (table, accepting) = (GrowingTable::new(layout, budget)?, Buffer::new(budget)?);
        let mut store = Store { keys, index, table, accepting };
        store.reindex();
        Ok(Self {
            store,
            pace: Pace::new(layout.class_count),
            options,
            spares: Spares::inherited(budget)?,
            budget,
        })
    }

    /// Expands states until none is left or `watcher` returns false. An error loses no state.
    pub(super) fn run(
        &mut self,
        expander: &Expander<'_>,
        watcher: &mut Watcher<'_>,
    ) -> Result<(), Error> {
        let Self { store, pace, spares, budget, .. } = self;
        let assignment =
            Assignment { expander, layout: store.table.layout, options: self.options, budget };
        let (has_threads, mut fresh) = (threads::count() > 1, FreshPages::default());
        pace.set_lanes(expander.lanes());
        let mut goes_on = pace.frontier() > 0;
        while goes_on {
            let mut chunk = if has_threads && pace.is_wide() {
                let _span = tracing::trace_span!("parallel").entered();
                store.expect_growth(budget);
                let (reader, recorder) = store.share();
                let recording = Recording { recorder, pace: *pace, watcher, budget };
                let (ending, reached) = pipeline::run(reader, recording, assignment, spares);
                *pace = reached;
                match ending {
                    Ending::Over => return Ok(()),
                    Ending::Failed(error) => return Err(error),
                    Ending::NeedsRoom(chunk) => chunk,
                }
            } else {
                expand_alone(store, pace, spares, assignment)?
            };
            store.make_room(&chunk, budget)?;
            let mut recording =
                Recording { recorder: store.share().1, pace: *pace, watcher, budget };
            let outcome = recording.add(&mut chunk, &mut fresh);
            *pace = recording.pace;
            goes_on = outcome?;
            if goes_on && !fresh.is_empty() {
                let _span = pace.is_wide().then(|| tracing::trace_span!("parallel").entered());
                fresh.fault_in();
            }
            spares.chunks.push((chunk, 0));
        }
        Ok(())
    }

    /// Carries the work so far over to another plan: all of it, or on an error none.
    pub(super) fn carry_over(
        &mut self,
        expander: &Expander<'_>,
        layout: TableLayout,
        recode: Option<&mut Recode<'_>>,
    ) -> Result<(), Error> {
        let Self { store, pace, budget, .. } = self;
        self.spares.workers.clear();
        let table = (layout != store.table.layout)
            .then(|| store.table.converted(pace.expanded, layout, budget))
            .transpose()?;
        if let Some(recode) = recode {
            let (mut keys, mut key) = (KeyStore::new(expander.key_len(), budget)?, Vec::new());
            for state in 0..pace.found {
                recode(store.keys.get().get(state), &mut key)?;
                keys.push(&key, budget)?;
                budget.poll()?;
            }
            store.keys = keys;
            store.reindex();
        }
        if let Some(table) = table {
            store.table = table;
        }
        Ok(())
    }

    pub(super) fn pace(&self) -> &Pace {
        &self.pace
    }

    pub(super) fn keys(&self) -> Keys<'_> {
        self.store.keys.get()
    }

    /// Whether each expanded state accepts.
    pub(super) fn accepting(&self) -> &[bool] {
        &self.store.accepting
    }

    /// The `(class, target)` moves of an expanded state.
    pub(super) fn row(&self, state: usize) -> impl Iterator<Item = (u32, u32)> {
        self.store.table.row(state)
    }

    /// Frees what only further [runs](Self::run) would need.
    pub(super) fn stop(&mut self) {
        self.store.index = None;
        let spares = std::mem::take(&mut self.spares);
        if self.pace.work < TINY_WORK
            && self.pace.frontier() == 0
            && self.options.sets == Sets::Auto
        {
            spares.bequeath();
        }
    }

    /// The table, which states accept, and the memory of both.
    pub(super) fn finish(self) -> (Table, Vec<bool>, Reservations) {
        let (table, mut memory) = self.store.table.finish();
        let (accepting, flags) = self.store.accepting.into_parts();
        memory.push(flags);
        (table, accepting, memory)
    }
}

/// Expands the next chunk on this thread.
fn expand_alone(
    store: &mut Store,
    pace: &Pace,
    spares: &mut Spares,
    assignment: Assignment<'_>,
) -> Result<Box<Chunk>, Error> {
    // Marks work that more threads would share, so that a benchmark can measure the serial rest.
    let _span = pace.is_wide().then(|| tracing::trace_span!("parallel").entered());
    if spares.workers.is_empty() {
        spares.workers.push(Worker::new(assignment.budget)?);
    }
    let mut chunk =
        spares.chunks.pop().map_or_else(|| Chunk::new(assignment.budget), |spare| Ok(spare.0))?;
    chunk.states = pace.expanded..pace.found.min(pace.expanded + pace.chunk_len(1));
    spares.workers[0].expand(&mut chunk, &store.share().0, assignment, &|| true)?;
    Ok(chunk)
}
