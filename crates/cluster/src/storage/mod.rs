//! Where a construction keeps what does not fit in its working memory.
//!
//! Everything is a list of *frames*: a few kilobytes that are written once, with a checksum, and
//! read whole. A [`Store`] holds the frames of one worker in one file, or in memory if there is no
//! spill directory. A [`Spool`] is a sequence of entries that fills frames as it grows.

mod disk;
mod extents;
mod folder;
mod spool;
mod store;

pub(crate) use disk::Disk;
pub(crate) use folder::{FILE_OVERHEAD, Folder, list_folders};
pub(crate) use spool::{Reader, Spool};
pub(crate) use store::{Frame, Store};
