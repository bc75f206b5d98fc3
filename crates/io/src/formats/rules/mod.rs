//! Rule files: one regex a line, read as one NFA in which rule `i` has label `i`.
//!
//! `rule` finds the rules and their flags, `pcre` or `textbook` parses each, and `compile` makes
//! the states. `write` goes the other way. docs/rules.md describes the syntax.

mod compile;
mod limits;
mod pcre;
mod read;
mod remark;
mod rule;
mod textbook;
mod write;

pub(crate) use read::read_strings;

use crate::codec::Codec;

pub(super) const CODEC: Codec = Codec {
    detect: rule::detect,
    read: Some(read::read_file),
    write: Some(write::write),
    ..Codec::NONE
};
