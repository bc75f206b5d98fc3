//! A sequence of entries that is written once and read in order. A short one never leaves memory.

use std::sync::Arc;

use powerset_convert::raw::prefetch;

use super::store::{Frame, Store};
use crate::error::Result;
use crate::varint::Cursor;

/// A frame is closed this far from its size, so that a short entry never makes the buffer grow.
const SLACK: usize = 32;
/// The processor cannot follow a thousand spools that are used by turns, so each asks for its next
/// line of the cache itself.
const CACHE_LINE: usize = 64;

/// No entry is split between frames.
#[derive(Clone, Debug)]
pub(crate) struct Spool {
    store: Arc<Store>,
    frames: Vec<Frame>,
    tail: Vec<u8>,
    frame_bytes: usize,
    compress: bool,
}

impl Spool {
    pub(crate) fn new(store: &Arc<Store>, frame_bytes: usize) -> Self {
        let (store, tail) = (Arc::clone(store), Vec::with_capacity(frame_bytes));
        Self { store, frames: Vec::new(), tail, frame_bytes, compress: false }
    }

    /// A spool whose frames are compressed, and that begins with `frames`.
    pub(crate) fn compressed(store: &Arc<Store>, frame_bytes: usize, frames: Vec<Frame>) -> Self {
        Self { frames, compress: true, ..Self::new(store, frame_bytes) }
    }

    pub(crate) fn set_frame_bytes(&mut self, bytes: usize) {
        self.frame_bytes = bytes;
    }

    /// Adds the entry that `write` appends, which must not be empty.
    #[inline(always)]
    pub(crate) fn push(&mut self, write: impl FnOnce(&mut Vec<u8>)) -> Result<()> {
        write(&mut self.tail);
        prefetch(&self.tail, self.tail.len() + CACHE_LINE);
        if self.tail.len() + SLACK > self.frame_bytes { self.flush() } else { Ok(()) }
    }

    /// Puts all entries in the store.
    #[inline(never)]
    pub(crate) fn flush(&mut self) -> Result<()> {
        if !self.tail.is_empty() {
            self.frames.push(self.store.put(&self.tail, self.compress)?);
            self.tail.clear();
            self.tail.shrink_to(self.frame_bytes + self.frame_bytes / 4);
        }
        Ok(())
    }

    /// Gives up the buffer, once nothing more will be pushed. A short spool stays in memory.
    pub(crate) fn seal(mut self) -> Result<Self> {
        if !self.frames.is_empty() {
            self.flush()?;
        }
        self.tail.shrink_to_fit();
        Ok(self)
    }

    pub(crate) fn store(&self) -> &Store {
        &self.store
    }

    pub(crate) fn frames(&self) -> &[Frame] {
        &self.frames
    }

    /// Reads the entries, and leaves them.
    pub(crate) fn read(&self) -> Reader {
        self.clone().into_reader()
    }

    /// Reads the entries, and frees each frame on the way.
    pub(crate) fn drain(self) -> Reader {
        Reader { frees: true, ..self.into_reader() }
    }

    /// Reads the entries, and leaves them for after a [`rewind`](Reader::rewind).
    pub(crate) fn into_reader(self) -> Reader {
        let Self { store, frames, tail, .. } = self;
        Reader { store, frames, loaded: 0, tail, frees: false, frame: Vec::new(), at: 0 }
    }
}

/// Reads a [`Spool`].
pub(crate) struct Reader {
    frame: Vec<u8>,
    at: usize,
    store: Arc<Store>,
    frames: Vec<Frame>,
    /// How many of `frames` and `tail` have been in `frame`.
    loaded: usize,
    tail: Vec<u8>,
    frees: bool,
}

impl Reader {
    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.at == self.frame.len() && self.loaded >= self.frames.len() && self.tail.is_empty()
    }

    /// Lets `parse` read the next entry, of which there must be one.
    #[inline(always)]
    pub(crate) fn next<'a, T>(&'a mut self, parse: impl FnOnce(&mut Cursor<'a>) -> T) -> Result<T> {
        if self.at == self.frame.len() {
            self.load()?;
        }
        prefetch(&self.frame, self.at + CACHE_LINE);
        let mut cursor = Cursor(&self.frame[self.at..]);
        let entry = parse(&mut cursor);
        self.at = self.frame.len() - cursor.0.len();
        Ok(entry)
    }

    /// The entries up to the end of a frame.
    pub(crate) fn next_frame(&mut self) -> Result<&[u8]> {
        self.next(|cursor| cursor.take(cursor.0.len()))
    }

    /// Goes back to the first entry, and gives up its buffer meanwhile. The last pass `frees`.
    pub(crate) fn rewind(&mut self, frees: bool) {
        let frame = std::mem::take(&mut self.frame);
        if self.loaded > self.frames.len() {
            self.tail = frame;
        }
        (self.loaded, self.at, self.frees) = (0, 0, frees);
    }

    #[inline(never)]
    fn load(&mut self) -> Result<()> {
        (self.loaded, self.at) = (self.loaded + 1, 0);
        let Some(&frame) = self.frames.get(self.loaded - 1) else {
            self.frame = std::mem::take(&mut self.tail);
            return Ok(());
        };
        self.store.get(frame, &mut self.frame)?;
        if self.frees {
            self.store.free(frame);
        }
        Ok(())
    }
}
