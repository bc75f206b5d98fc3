//! What the readers of loose text share: tables, lists, drawings and other tools' JSON.
//!
//! Such files follow habits, not a grammar, so reading them has three parts.
//!
//! 1. A *recogniser* for each shape, under `formats`, finds cells, keys or edges. [`statement`] is
//!    the one for lines such as `Start: q0`, which may stand beside any shape.
//! 2. One *interpreter* says what a piece of text means: [`edge_text`] on a move, [`states`] as a
//!    set of targets, [`marks`] beside a name, [`keys`] as a key or a heading. A spelling that is
//!    added there works in every format.
//! 3. One *builder*, [`NfaDraft`], gathers the pieces, makes the [`alphabet`] and checks the whole.
//!
//! Whatever is guessed or passed over is a warning, and what could mean two things is an error.

mod alphabet;
pub(crate) mod brackets;
mod class;
mod draft;
pub(crate) mod edge_text;
pub(crate) mod fields;
mod guard;
pub(crate) mod keys;
pub(crate) mod marks;
pub(crate) mod markup;
pub(crate) mod move_text;
mod review;
mod snippet;
pub(crate) mod statement;
pub(crate) mod states;
mod tools;
mod tuple;

pub(crate) use draft::{NfaDraft, build_all};
pub(crate) use snippet::{MEMBER_BYTES, Snippet, piece_count};
pub(crate) use tools::Notation;
