//! What it took to build DFAs beyond memory.

use crate::worker::Finished;

/// The figures of a [`Session`](crate::Session), over the DFAs that it did not build in memory.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    levels: u64,
    states_handed_over: u64,
    states_resumed: u64,
    pub(crate) peak_disk_bytes: u64,
    bytes_sent: u64,
    states_by_process: Vec<u64>,
}

impl Statistics {
    /// The number of breadth-first levels of the deepest DFA.
    pub fn levels(&self) -> u64 {
        self.levels
    }

    /// The states that had been found when memory ran out, and were kept.
    pub fn states_handed_over(&self) -> u64 {
        self.states_handed_over
    }

    /// The states that came from a checkpoint.
    pub fn states_resumed(&self) -> u64 {
        self.states_resumed
    }

    /// The most bytes that this process had in the spill directory at once.
    pub fn peak_disk_bytes(&self) -> u64 {
        self.peak_disk_bytes
    }

    /// The bytes that all processes sent each other, before process 0 gathered the table.
    pub fn bytes_sent(&self) -> u64 {
        self.bytes_sent
    }

    /// How many states each process owned.
    pub fn states_by_process(&self) -> &[u64] {
        &self.states_by_process
    }

    pub(crate) fn add(&mut self, finished: &Finished, threads: usize, was_handed_over: bool) {
        self.levels = self.levels.max(finished.search.level);
        if finished.is_resumed {
            self.states_resumed += finished.found_before;
        } else if was_handed_over {
            self.states_handed_over += finished.found_before;
        }
        self.bytes_sent = finished.bytes_sent;
        self.states_by_process.resize(finished.owned.len() / threads, 0);
        for (total, owned) in self.states_by_process.iter_mut().zip(finished.owned.chunks(threads))
        {
            *total += owned.iter().sum::<u64>();
        }
    }
}
