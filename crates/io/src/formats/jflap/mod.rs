//! JFLAP's XML files, versions 4 to 8.

mod elements;
mod label;
mod layout;
mod read;
mod version8;
mod write;

pub use label::JflapLabels;

use crate::codec::{Codec, Likeness};

pub(super) const CODEC: Codec =
    Codec { detect, read: Some(read::read), write: Some(write::write), ..Codec::NONE };

fn detect(text: &str) -> Likeness {
    let head = text[..text.floor_char_boundary(4096)].trim_start();
    Likeness::certain_if(head.starts_with('<') && head.to_ascii_lowercase().contains("<structure"))
}
