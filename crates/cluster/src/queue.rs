//! The states that one worker owns and that wait to be expanded, in the order of their ids.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::error::Result;
use crate::storage::{Frame, Store};
use crate::subset::{Codec, Subset};
use crate::varint::{Cursor, Put};

/// An entry is a subset, after the difference of its id from the one before in the same frame.
pub(crate) struct Queue {
    store: Arc<Store>,
    codec: Codec,
    /// The oldest frames, which are being read. One that came straight from `tail` is not stored.
    open: VecDeque<(Option<Frame>, Vec<u8>)>,
    /// The offset of the first entry in the first open frame, and the id before it.
    front: (usize, u64),
    /// The same for the entry that the last visit broke at, after which open frame that is in.
    reached: (usize, (usize, u64)),
    stored: VecDeque<Frame>,
    tail: Vec<u8>,
    last_id: u64,
}

impl Queue {
    pub(crate) fn new(store: &Arc<Store>, codec: Codec, stored: Vec<Frame>) -> Self {
        let (store, stored, open) = (Arc::clone(store), stored.into(), VecDeque::new());
        Self {
            store,
            codec,
            open,
            front: (0, 0),
            reached: (0, (0, 0)),
            stored,
            tail: Vec::new(),
            last_id: 0,
        }
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, id: u64, subset: Subset<'_>, frame_bytes: usize) -> Result<()> {
        self.tail.put_small(id - std::mem::replace(&mut self.last_id, id));
        self.codec.put(subset, &mut self.tail);
        if self.tail.len() >= frame_bytes { self.store_tail() } else { Ok(()) }
    }

    /// Forgets the states below `first`, and shows the others to `visit` until it breaks.
    pub(crate) fn visit_from(
        &mut self,
        first: u64,
        mut visit: impl FnMut(u64, Subset<'_>) -> ControlFlow<()>,
    ) -> Result<()> {
        let (passed, front) = std::mem::take(&mut self.reached);
        if (1..first).contains(&front.1) {
            (0..passed).for_each(|_| self.forget_frame());
            self.front = front;
        }
        let mut position = 0;
        while position < self.open.len() || self.open_next()? {
            let bytes = &self.open[position].1;
            let (offset, mut id) = if position == 0 { self.front } else { (0, 0) };
            let mut cursor = Cursor(&bytes[offset..]);
            while !cursor.is_empty() {
                let place = (bytes.len() - cursor.0.len(), id);
                id += cursor.small();
                let subset = self.codec.read(&mut cursor);
                if id < first {
                    self.front = (bytes.len() - cursor.0.len(), id);
                } else if visit(id, subset).is_break() {
                    self.reached = (position, place);
                    return Ok(());
                }
            }
            if id >= first {
                position += 1;
            } else {
                self.forget_frame();
            }
        }
        Ok(())
    }

    /// Stores all entries, and returns their frames. The first may begin with forgotten states.
    pub(crate) fn flush(&mut self) -> Result<Vec<Frame>> {
        for (frame, bytes) in self.open.iter_mut().filter(|(frame, _)| frame.is_none()) {
            *frame = Some(self.store.put(bytes, self.codec.has_rests())?);
        }
        if !self.tail.is_empty() {
            self.store_tail()?;
        }
        Ok(self.frames().collect())
    }

    pub(crate) fn frames(&self) -> impl Iterator<Item = Frame> {
        self.open.iter().filter_map(|&(frame, _)| frame).chain(self.stored.iter().copied())
    }

    #[inline(never)]
    fn store_tail(&mut self) -> Result<()> {
        self.stored.push_back(self.store.put(&self.tail, self.codec.has_rests())?);
        self.tail.clear();
        self.last_id = 0;
        Ok(())
    }

    fn forget_frame(&mut self) {
        self.front = (0, 0);
        if let Some((Some(frame), _)) = self.open.pop_front() {
            self.store.retire(frame);
        }
    }

    fn open_next(&mut self) -> Result<bool> {
        let (frame, mut bytes) = (self.stored.pop_front(), Vec::new());
        match frame {
            Some(frame) => self.store.get(frame, &mut bytes)?,
            None if self.tail.is_empty() => return Ok(false),
            None => (bytes, self.last_id) = (std::mem::take(&mut self.tail), 0),
        }
        self.open.push_back((frame, bytes));
        Ok(true)
    }
}
