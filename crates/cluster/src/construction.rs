//! What all the workers of a process share while they build one DFA.

use std::sync::{Arc, Mutex, PoisonError};

use powerset_convert::raw::Stepper;
use powerset_core::Budget;

use crate::error::{Alarm, Result};
use crate::search::{Search, WholeLetters};
use crate::sizes::Sizes;
use crate::storage::{Disk, Folder};
use crate::subset::Codec;

#[derive(Clone, Copy)]
pub(crate) struct Construction<'a> {
    pub(crate) stepper: &'a Stepper<'a>,
    pub(crate) codec: Codec,
    /// Whether the empty subset is a state.
    pub(crate) complete: bool,
    pub(crate) has_labels: bool,
    /// The id of the start state.
    pub(crate) first_id: u64,
    /// Whether process 0 needs the rows of the others in the end.
    pub(crate) gathers_table: bool,
    /// The number of workers in each process.
    pub(crate) threads: usize,
    pub(crate) sizes: Sizes,
    pub(crate) spill: Option<(&'a Folder, &'a Disk)>,
    pub(crate) budget: &'a Arc<Budget>,
    pub(crate) alarm: &'a Alarm,
    pub(crate) letters: &'a Mutex<WholeLetters>,
}

impl Construction<'_> {
    /// Fails if another thread has failed, time is up or the call is cancelled.
    pub(crate) fn poll(&self) -> Result<()> {
        self.alarm.check()?;
        Ok(self.budget.poll()?)
    }

    /// Tells the caller how far the search is, and checks the limits.
    pub(crate) fn report(&self, search: Search) -> Result<()> {
        self.alarm.check()?;
        let disk_bytes = self.spill.map_or(0, |(_, disk)| disk.used());
        let [found, expanded] = match self.budget.steps_per_letter() {
            None => [search.found, search.expanded].map(|id| id - self.first_id),
            Some(steps) => {
                self.letters.lock().unwrap_or_else(PoisonError::into_inner).count(search, steps)
            }
        };
        Ok(self.budget.advance_beyond_memory(found, expanded, search.level, disk_bytes)?)
    }

    /// One worker's share of the room that is left for frames.
    pub(crate) fn room(&self) -> u64 {
        let room = self.spill.map_or_else(|| self.budget.room() as u64, |(_, disk)| disk.room());
        room / self.threads as u64
    }
}
