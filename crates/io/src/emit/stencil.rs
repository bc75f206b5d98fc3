//! Lines between numbered states, made of stores of a fixed size.
//!
//! Each part is stored with its padding, and the next part overwrites that. This is several times
//! as fast as a call to `memcpy` for each.

use super::digits::digits;
use super::moves::Move;
use super::names::Numbering;

/// The text before the source of a move, between source and target, and after the target.
pub(super) type Line = [String; 3];

const PADDED: usize = 32;
/// Room for any line and its last padding, so that one bounds check serves a whole line.
const WINDOW: usize = 3 * PADDED + 2 * 8;

pub(super) struct Stencils {
    by_text: Vec<[Part; 3]>,
    numbering: Numbering,
    longest_line: usize,
}

struct Number {
    state: u32,
    padded: [u8; 8],
    len: usize,
}

struct Part {
    padded: [u8; PADDED],
    len: u8,
}

impl Part {
    fn new(text: &str, suffix: &str) -> Option<Self> {
        let text = [text, suffix].concat();
        let mut padded = [0; PADDED];
        padded[..PADDED - 1].get_mut(..text.len())?.copy_from_slice(text.as_bytes());
        Some(Self { padded, len: text.len() as u8 })
    }

    /// The remainder changes nothing, but shows the compiler that a line fits its window.
    #[inline]
    fn len(&self) -> usize {
        usize::from(self.len) % PADDED
    }
}

impl Stencils {
    /// `None` if some part of a line is too long.
    pub(super) fn new(lines: &[Line], numbering: Numbering) -> Option<Self> {
        let prefix = numbering.prefix;
        let parts = |[before, between, after]: &Line| {
            Some([Part::new(before, prefix)?, Part::new(between, prefix)?, Part::new(after, "")?])
        };
        let by_text: Vec<_> = lines.iter().map(parts).collect::<Option<_>>()?;
        let longest: usize = by_text.iter().map(|parts| parts.iter().map(Part::len).sum()).max()?;
        Some(Self { by_text, numbering, longest_line: longest + 2 * 8 })
    }

    /// Appends a line for each move. No state's number may have more than eight digits.
    pub(super) fn append(&self, moves: &[Move], text: &mut Vec<u8>) {
        let mut end = text.len();
        text.resize(end + moves.len() * self.longest_line + WINDOW, 0);
        let room = text.as_mut_slice();
        let (mut source, mut target) = (self.spell(0), self.spell(0));
        for &Move { from, text: position, to } in moves {
            let [before, between, after] = &self.by_text[position as usize];
            // Most lines have the source of the line before, and many its target.
            if from != source.state {
                source = self.spell(from);
            }
            if to != target.state {
                target = self.spell(to);
            }
            let window = &mut room[end..][..WINDOW];
            let mut at = store(window, 0, &before.padded, before.len());
            at = store(window, at, &source.padded, source.len);
            at = store(window, at, &between.padded, between.len());
            at = store(window, at, &target.padded, target.len);
            end += store(window, at, &after.padded, after.len());
        }
        text.truncate(end);
    }

    #[inline]
    fn spell(&self, state: u32) -> Number {
        let (padded, len) = digits(self.numbering.number(state));
        Number { state, padded, len }
    }
}

#[inline]
fn store<const N: usize>(window: &mut [u8], at: usize, padded: &[u8; N], len: usize) -> usize {
    window[at..at + N].copy_from_slice(padded);
    at + len
}
