//! Reads the bulk of a large file while it is being loaded, on several threads.
//!
//! Nearly every line of such a file is a *plain move*: two numbered states and a text that an
//! earlier line has too. Those are parsed a block at a time, and only their line breaks are kept.
//! What remains is a small text with the same line numbers. The format's ordinary reader reads it,
//! and takes each [`Run`] of moves when it comes to the blank lines that stand for it. The first
//! line with each text remains, as does any unusual one, so every check, warning and error is
//! still that reader's.

mod cursor;
mod known_texts;
mod load;
mod runs;
mod scan;

pub(crate) use cursor::Cursor;
pub(crate) use load::{load, scanning_bytes};
pub(crate) use runs::{Bulk, Run, Runs};
pub(crate) use scan::{LineShape, PlainMove, Scanner, prefix_of};
