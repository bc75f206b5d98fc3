//! Graphviz graphs.

mod conventions;
mod graph;
mod lex;
mod parse;
mod read;
pub(crate) mod tree;
mod write;

use crate::codec::Codec;

pub(super) const CODEC: Codec = Codec {
    detect: read::detect,
    read: Some(read::read),
    write: Some(write::write),
    ..Codec::NONE
};
