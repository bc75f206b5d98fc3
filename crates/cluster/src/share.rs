//! One worker's share of a construction between two rounds, which is what a checkpoint saves.

use std::sync::Arc;

use crate::construction::Construction;
use crate::error::Result;
use crate::queue::Queue;
use crate::search::Search;
use crate::seen::Seen;
use crate::storage::{Frame, Store};
use crate::table::TableWriter;
use crate::varint::{Cursor, Put};

pub(crate) struct Share {
    pub(crate) search: Search,
    /// Holds the frames of the three fields below.
    pub(crate) store: Arc<Store>,
    pub(crate) seen: Seen,
    pub(crate) queue: Queue,
    pub(crate) table: TableWriter,
}

impl Share {
    pub(crate) fn new(construction: &Construction<'_>, store: &Arc<Store>) -> Self {
        Self {
            search: Search::default(),
            store: Arc::clone(store),
            seen: Seen::new(store, construction.codec),
            queue: Queue::new(store, construction.codec, Vec::new()),
            table: TableWriter::new(store, construction.stepper.classes(), Vec::new()),
        }
    }

    /// Stores whatever is only in memory, and returns a description for [`load`](Self::load).
    pub(crate) fn save(&mut self) -> Result<Vec<u8>> {
        let mut out = Vec::new();
        self.search.to_array().into_iter().chain(self.table.counts).for_each(|it| out.put(it));
        self.seen.save(&mut out);
        for frames in [&self.queue.flush()?, self.table.flush()?.frames()] {
            out.put(frames.len() as u64);
            frames.iter().for_each(|frame| frame.save(&mut out));
        }
        Ok(out)
    }

    /// Reads every frame, so that damage shows before any work rests on it.
    pub(crate) fn load(
        construction: &Construction<'_>,
        store: &Arc<Store>,
        description: &[u8],
    ) -> Result<Self> {
        let cursor = &mut Cursor(description);
        let search = Search::from_array([(); 4].map(|()| cursor.number()));
        let counts = [(); 2].map(|()| cursor.number());
        let seen = Seen::load(store, construction.codec, cursor);
        let mut frames = || (0..cursor.number()).map(|_| Frame::load(cursor)).collect();
        let queue = Queue::new(store, construction.codec, frames());
        let mut table = TableWriter::new(store, construction.stepper.classes(), frames());
        table.counts = counts;

        let share = Self { search, store: Arc::clone(store), seen, queue, table };
        let mut content = Vec::new();
        for frame in share.frames() {
            construction.poll()?;
            store.get(frame, &mut content)?;
        }
        Ok(share)
    }

    pub(crate) fn frames(&self) -> impl Iterator<Item = Frame> {
        self.seen.frames().chain(self.queue.frames()).chain(self.table.frames().iter().copied())
    }
}
