//! MONA's external form: a complete DFA whose moves are one shared decision diagram.
//!
//! A header of `key: values` lines gives each state a node. Then each node has a row:
//! `variable low high`, or `-1 state 0` for a leaf.

mod names;
mod read;
mod rows;
mod write;

use memchr::memmem;

use crate::codec::{Codec, Likeness};
use crate::source::head;

pub(super) const CODEC: Codec = Codec {
    detect,
    read: Some(read::read),
    write: Some(write::write),
    write_warnings: write::warnings,
    ..Codec::NONE
};

const TITLE: &str = "MONA DFA";
/// That of an automaton on trees.
const TREE_TITLE: &str = "MONA GTA";

fn detect(text: &str) -> Likeness {
    let Some((start, _)) = find_title(head(text)) else { return Likeness::No };
    // MONA may print anything first, but another format may hold a MONA file as a comment.
    let is_quoted = ["```", "/*", "<!--"].iter().any(|mark| text[..start].contains(mark));
    if is_quoted { Likeness::Maybe } else { Likeness::Evident }
}

/// The line with which an automaton begins, and where that is. Statistics may come before it.
fn find_title(text: &str) -> Option<(usize, &str)> {
    memmem::find_iter(text.as_bytes(), "MONA ").find_map(|start| {
        let title = text.get(start..start + TITLE.len())?;
        let before = text[..start].trim_end_matches([' ', '\t']);
        let is_first = before.is_empty() || before.ends_with('\n');
        let is_last = || {
            let after = text[start + TITLE.len()..].trim_start_matches([' ', '\t']);
            after.is_empty() || after.starts_with('\n')
        };
        ([TITLE, TREE_TITLE].contains(&title) && is_first && is_last()).then_some((start, title))
    })
}
