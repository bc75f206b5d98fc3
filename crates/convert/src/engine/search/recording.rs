//! All that happens when a chunk's turn has come: it is stored, counted and reported.

use powerset_core::Budget;

use super::chunk::Chunk;
use super::pace::Pace;
use super::store::Recorder;
use crate::Error;
use crate::engine::buffer::FreshPages;
use crate::engine::key::Keys;

/// Is told of each chunk that has been recorded, and says whether to go on.
pub(in crate::engine) type Watcher<'a> = dyn FnMut(&Pace, Keys<'_>) -> bool + Send + 'a;

/// The right to record, which one thread has at a time.
pub(super) struct Recording<'a, 'w> {
    pub(super) recorder: Recorder<'a>,
    pub(super) pace: Pace,
    pub(super) watcher: &'a mut Watcher<'w>,
    pub(super) budget: &'a Budget,
}

impl Recording<'_, '_> {
    /// Records a chunk that [fits](Recorder::fits), and says whether to go on.
    pub(super) fn add(&mut self, chunk: &mut Chunk, fresh: &mut FreshPages) -> Result<bool, Error> {
        let Self { recorder, pace, watcher, budget } = self;
        recorder.record(chunk, budget, fresh)?;
        let found = [pace.found, recorder.keys().count()];
        pace.count(chunk, found[1]);
        if let Some(steps @ 1..) = budget.steps_per_letter() {
            let [found, expanded] = pace.letters.add(chunk, found, steps);
            budget.advance_by_letters(found, expanded)?;
            budget.check_states(pace.found as u64)?;
        } else {
            budget.advance(pace.found, pace.expanded)?;
        }
        Ok(pace.frontier() > 0 && watcher(pace, recorder.keys()))
    }
}
