//! Aldebaran, in which CADP and mCRL2 exchange labelled transition systems.
//!
//! `des (start, moves, states)` is followed by a line `(source, "action", target)` for each move.
//! Every state accepts and the silent action is ε, so the language is the set of weak traces.

mod keywords;
mod read;
mod write;

use keywords::after_des;

use crate::codec::{Codec, Likeness};
use crate::source::first_lines;

pub(super) const CODEC: Codec = Codec {
    detect,
    read: Some(read::read),
    scanner: read::scanner,
    write: Some(write::write),
    write_warnings: write::warnings,
    ..Codec::NONE
};

fn detect(text: &str) -> Likeness {
    let opens_with_number = |rest: &str| {
        let inside = rest.strip_prefix('(').map(str::trim_ascii_start);
        inside.is_some_and(|inside| inside.starts_with(|c: char| c.is_ascii_digit()))
    };
    Likeness::certain_if(
        first_lines(text).next().and_then(after_des).is_some_and(opens_with_number),
    )
}
