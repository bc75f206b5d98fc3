//! One path that shows why a word is accepted.

use std::collections::VecDeque;
use std::collections::hash_map::{Entry, HashMap};
use std::iter::successors;

use crate::{Budget, Configuration, Meter, Nfa, StateSet, Stop, SymbolId};

/// In the queue and in the table, at the moment when that grows.
const BYTES_PER_CONFIGURATION: usize = 176;

impl Nfa {
    /// A shortest path that leaves one of `from`, reads `word` and ends in an accepting state.
    pub fn accepting_path(&self, from: &StateSet, word: &[SymbolId]) -> Option<Vec<Configuration>> {
        let unlimited = Budget::new().max_memory(u64::MAX);
        self.try_accepting_path(from, word, &unlimited).expect("the system has memory for it")
    }

    /// [`accepting_path`](Self::accepting_path) under a budget. The search can meet every state at
    /// every position of the word.
    ///
    /// # Errors
    /// If memory or time runs out, or the work is cancelled.
    pub fn try_accepting_path(
        &self,
        from: &StateSet,
        word: &[SymbolId],
        budget: &Budget,
    ) -> Result<Option<Vec<Configuration>>, Stop> {
        let budget = budget.start();
        let meter = Meter::new(&budget);
        meter.hold(from.len() * BYTES_PER_CONFIGURATION)?;
        let mut queue: VecDeque<_> = from.iter().map(Configuration::initial).collect();
        let mut came_from: HashMap<_, _> = queue.iter().map(|&first| (first, None)).collect();
        while let Some(here) = queue.pop_front() {
            if here.accepts(self, word) {
                let mut path: Vec<_> = successors(Some(here), |step| came_from[step]).collect();
                path.reverse();
                return Ok(Some(path));
            }
            for next in here.successors(self, word) {
                meter.spend(1)?;
                if let Entry::Vacant(entry) = came_from.entry(next) {
                    meter.hold(BYTES_PER_CONFIGURATION)?;
                    entry.insert(Some(here));
                    queue.push_back(next);
                }
            }
        }
        Ok(None)
    }
}
