//! The frames of one worker, in a file or in memory.

use std::collections::HashMap;
use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use powerset_convert::Reservation;
use powerset_core::Budget;
use xxhash_rust::xxh3::xxh3_64;

use super::disk::Disk;
use super::extents::Extents;
use crate::error::{Error, Result};
use crate::varint::{Cursor, Put};

/// What the allocator and the map add to a frame that is kept in memory.
const BYTES_BESIDE_A_FRAME: usize = 96;

/// Where a frame is in its [`Store`], and how to check and unpack it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    offset: u64,
    stored_len: u32,
    /// Greater than `stored_len` if the frame is compressed.
    len: u32,
    checksum: u64,
}

impl Frame {
    pub(crate) fn save(self, out: &mut Vec<u8>) {
        let fields = [self.offset, self.stored_len.into(), self.len.into(), self.checksum];
        fields.into_iter().for_each(|field| out.put(field));
    }

    pub(crate) fn load(cursor: &mut Cursor<'_>) -> Self {
        let [offset, stored_len, len, checksum] = [(); 4].map(|()| cursor.number());
        Self { offset, stored_len: stored_len as u32, len: len as u32, checksum }
    }

    fn extent(self) -> (u64, u64) {
        (self.offset, self.stored_len.into())
    }
}

/// Only its worker writes to it, so the lock is never contended.
#[derive(Debug)]
pub(crate) struct Store {
    medium: Medium,
    contents: Mutex<Contents>,
}

#[derive(Debug)]
enum Medium {
    File { file: File, path: PathBuf, disk: Arc<Disk> },
    Memory(Arc<Budget>),
}

#[derive(Default)]
struct Contents {
    extents: Extents,
    /// The length of the file, which is what it costs.
    file_len: u64,
    in_memory: HashMap<u64, (Vec<u8>, Reservation)>,
    /// Frames that the worker is done with, but that a checkpoint may name.
    retired: Vec<Frame>,
    retired_bytes: u64,
    frames: u64,
    bytes: u64,
}

impl std::fmt::Debug for Contents {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} bytes in {} frames", self.bytes, self.frames)
    }
}

impl Store {
    pub(crate) fn in_memory(budget: Arc<Budget>) -> Arc<Self> {
        Arc::new(Self { medium: Medium::Memory(budget), contents: Mutex::default() })
    }

    /// Opens or creates the file. What it holds can be read, and [`keep_only`](Self::keep_only)
    /// says which of that must not be overwritten.
    pub(crate) fn in_file(path: PathBuf, disk: Arc<Disk>) -> Result<Arc<Self>> {
        let file = File::options().read(true).write(true).create(true).truncate(false).open(&path);
        let file = file.map_err(|error| Error::io("create", &path, error))?;
        Ok(Arc::new(Self { medium: Medium::File { file, path, disk }, contents: Mutex::default() }))
    }

    pub(crate) fn put(&self, content: &[u8], compress: bool) -> Result<Frame> {
        let len = u32::try_from(content.len());
        let len = len.map_err(|_| Error::new("the successors of one state take over 4 GiB"))?;
        let packed = compress.then(|| lz4_flex::block::compress(content));
        let stored = packed.as_deref().filter(|it| it.len() < content.len() / 8 * 7);
        let stored = stored.unwrap_or(content);

        let mut contents = self.contents();
        let offset = contents.extents.take(stored.len() as u64);
        match &self.medium {
            Medium::File { file, path, disk } => {
                let growth = contents.extents.end().saturating_sub(contents.file_len);
                disk.grow(growth)?;
                contents.file_len += growth;
                file.write_all_at(stored, offset).map_err(|it| Error::io("write", path, it))?;
            }
            Medium::Memory(budget) => {
                let memory = budget.reserve(stored.len() + BYTES_BESIDE_A_FRAME)?;
                contents.in_memory.insert(offset, (stored.to_vec(), memory));
            }
        }
        contents.frames += 1;
        contents.bytes += stored.len() as u64;
        Ok(Frame { offset, stored_len: stored.len() as u32, len, checksum: xxh3_64(stored) })
    }

    /// Replaces `content` by that of a frame.
    pub(crate) fn get(&self, frame: Frame, content: &mut Vec<u8>) -> Result<()> {
        content.reserve_exact((frame.len as usize).saturating_sub(content.len()));
        content.resize(frame.len as usize, 0);
        if frame.stored_len == frame.len {
            return self.read(frame, content);
        }
        let mut packed = vec![0; frame.stored_len as usize];
        self.read(frame, &mut packed)?;
        let unpacked = lz4_flex::block::decompress_into(&packed, content);
        unpacked.map(drop).map_err(|error| Error::damaged(self.path(), error))
    }

    /// Lets the frame's place be used again.
    pub(crate) fn free(&self, frame: Frame) {
        let (mut contents, (offset, len)) = (self.contents(), frame.extent());
        contents.extents.give_back(offset, len);
        contents.in_memory.remove(&offset);
        contents.frames -= 1;
        contents.bytes -= len;
    }

    /// Frees the frame at the next [`free_retired`](Self::free_retired), as a checkpoint may name it.
    pub(crate) fn retire(&self, frame: Frame) {
        if matches!(self.medium, Medium::Memory(_)) {
            return self.free(frame);
        }
        let mut contents = self.contents();
        contents.retired.push(frame);
        contents.retired_bytes += u64::from(frame.stored_len);
    }

    pub(crate) fn free_retired(&self) {
        self.contents().retired_bytes = 0;
        let retired = std::mem::take(&mut self.contents().retired);
        retired.into_iter().for_each(|frame| self.free(frame));
    }

    pub(crate) fn retired_bytes(&self) -> u64 {
        self.contents().retired_bytes
    }

    /// The stored bytes of the frames that have not been freed.
    pub(crate) fn bytes(&self) -> u64 {
        self.contents().bytes
    }

    pub(crate) fn frames(&self) -> u64 {
        self.contents().frames
    }

    pub(crate) fn file_len(&self) -> u64 {
        self.contents().file_len
    }

    /// Takes over a file that has just been opened, of which only `frames` matter.
    pub(crate) fn keep_only(&self, frames: &[Frame]) -> Result<()> {
        let mut contents = self.contents();
        contents.extents = Extents::with_used(frames.iter().map(|it| it.extent()).collect());
        contents.frames = frames.len() as u64;
        contents.bytes = frames.iter().map(|it| u64::from(it.stored_len)).sum();
        if let Medium::File { disk, .. } = &self.medium {
            disk.grow(contents.extents.end())?;
            contents.file_len = contents.extents.end();
        }
        Ok(())
    }

    /// Cuts off the end of the file, as far as it is free.
    pub(crate) fn trim(&self) -> Result<()> {
        let Medium::File { file, path, disk } = &self.medium else { return Ok(()) };
        let mut contents = self.contents();
        let end = contents.extents.end();
        file.set_len(end).map_err(|error| Error::io("shorten", path, error))?;
        disk.shrink(contents.file_len.saturating_sub(end));
        contents.file_len = end;
        Ok(())
    }

    /// Waits until the frames would survive a loss of power.
    pub(crate) fn sync(&self) -> Result<()> {
        let Medium::File { file, path, .. } = &self.medium else { return Ok(()) };
        file.sync_data().map_err(|error| Error::io("write", path, error))
    }

    pub(crate) fn path(&self) -> &Path {
        match &self.medium {
            Medium::File { path, .. } => path,
            Medium::Memory(_) => Path::new("memory"),
        }
    }

    fn read(&self, frame: Frame, stored: &mut [u8]) -> Result<()> {
        let Medium::File { file, path, .. } = &self.medium else {
            stored.copy_from_slice(&self.contents().in_memory[&frame.offset].0);
            return Ok(());
        };
        match file.read_exact_at(stored, frame.offset) {
            Ok(()) if xxh3_64(stored) == frame.checksum => Ok(()),
            Ok(()) => Err(Error::damaged(
                path,
                format_args!("fails its checksum at byte {}", frame.offset),
            )),
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                Err(Error::damaged(path, "is cut short"))
            }
            Err(error) => Err(Error::io("read", path, error)),
        }
    }

    fn contents(&self) -> MutexGuard<'_, Contents> {
        self.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
