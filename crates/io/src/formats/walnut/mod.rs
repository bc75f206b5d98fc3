//! The text files of Walnut, a prover for statements about automatic sequences.
//!
//! A header lists the tracks, and a symbol is a tuple with one digit for each. Then each state has
//! a line `number output`, followed by its moves, such as `0 1 -> 3`. The first state starts.

mod lines;
mod read;
mod tracks;
mod write;

use lines::{Line, is_content};

use crate::codec::{Codec, Likeness};
use crate::source::first_lines;

pub(super) const CODEC: Codec =
    Codec { detect, read: Some(read::read), write: Some(write::write), ..Codec::NONE };

fn detect(text: &str) -> Likeness {
    let mut lines = first_lines(text).filter(|line| is_content(line)).take(16);
    let Some(header) = lines.next() else { return Likeness::No };
    if lines::constant(header).is_some() {
        return Likeness::certain_if(lines.next().is_none());
    }
    let Ok(tracks) = tracks::parse(header) else { return Likeness::No };
    let is_state = |line: &str| line.split_ascii_whitespace().all(|it| it.parse::<i64>().is_ok());
    if !lines.next().is_some_and(is_state) {
        return Likeness::No;
    }
    // Any line of words or numbers could name number systems, so those take a move as well.
    let is_move = |line| match Line::parse(line) {
        Ok(Line::Move { input, .. }) => lines::digits(input).all(|digit| digit.is_ok()),
        _ => false,
    };
    Likeness::certain_if(tracks.iter().all(tracks::Track::is_unmistakable) || lines.any(is_move))
}
