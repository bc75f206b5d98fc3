//! Lines between numbered states, made of stores of a fixed size.
//!
//! Each part is stored with its padding, and the next part overwrites that. This is several times
//! as fast as a call to `memcpy` for each.

use super::digits::digits;
use super::moves::Move;
use super::names::Numbering;

/// The text before the source of a move, between source and target, and after the target.
pub(super) type Line = [String; 3];

/// Lines are put together in this many bytes, which stay in the fastest cache.
const SCRATCH: usize = 2 << 10;
/// Room for any line and its last padding, so that one bounds check serves a whole line.
const WINDOW: usize = 128;

pub(super) enum Stencils {
    /// What fits one vector register on any processor.
    Short(Padded<16>),
    Long(Padded<32>),
}

impl Stencils {
    /// `None` if some part of a line is too long.
    pub(super) fn new(lines: &[Line], numbering: Numbering) -> Option<Self> {
        let long = || Padded::new(lines, numbering).map(Self::Long);
        Padded::new(lines, numbering).map(Self::Short).or_else(long)
    }

    /// Appends a line for each move. No state's number may have more than eight digits.
    pub(super) fn append(&self, moves: &[Move], text: &mut Vec<u8>) {
        match self {
            Self::Short(stencils) => stencils.append(moves, text),
            Self::Long(stencils) => stencils.append(moves, text),
        }
    }
}

/// The three parts of the line for each text, each in `SIZE` bytes.
pub(super) struct Padded<const SIZE: usize> {
    by_text: Vec<[Part<SIZE>; 3]>,
    numbering: Numbering,
}

impl<const SIZE: usize> Padded<SIZE> {
    fn new(lines: &[Line], numbering: Numbering) -> Option<Self> {
        let prefix = numbering.prefix;
        let parts = |[before, between, after]: &Line| {
            Some([Part::new(before, prefix)?, Part::new(between, prefix)?, Part::new(after, "")?])
        };
        Some(Self { by_text: lines.iter().map(parts).collect::<Option<_>>()?, numbering })
    }

    fn append(&self, moves: &[Move], text: &mut Vec<u8>) {
        let (by_text, numbering) = (&self.by_text[..], self.numbering);
        let (mut scratch, mut end) = ([0; SCRATCH + WINDOW], 0);
        let (mut source, mut source_digits) = (0, digits(numbering.number(0)));
        for next in moves {
            if end >= SCRATCH {
                text.extend_from_slice(&scratch[..end]);
                end = 0;
            }
            if next.from != source {
                (source, source_digits) = (next.from, digits(numbering.number(next.from)));
            }
            let target_digits = digits(numbering.number(next.to));
            let [before, between, after] = &by_text[next.text as usize];
            let window = &mut scratch[end..][..WINDOW];
            let mut at = store(window, 0, &before.0, before.len());
            at = store(window, at, &source_digits.0, source_digits.1 % 16);
            at = store(window, at, &between.0, between.len());
            at = store(window, at, &target_digits.0, target_digits.1 % 16);
            end += store(window, at, &after.0, after.len());
        }
        text.extend_from_slice(&scratch[..end]);
    }
}

/// A text, padding, and in the last byte the length of the text.
struct Part<const SIZE: usize>([u8; SIZE]);

impl<const SIZE: usize> Part<SIZE> {
    fn new(text: &str, suffix: &str) -> Option<Self> {
        let text = [text, suffix].concat();
        let mut padded = [text.len() as u8; SIZE];
        padded[..SIZE - 1].get_mut(..text.len())?.copy_from_slice(text.as_bytes());
        Some(Self(padded))
    }

    /// Remainders of lengths change nothing, but show the compiler that a line fits its window.
    #[inline]
    fn len(&self) -> usize {
        usize::from(self.0[SIZE - 1]) % SIZE
    }
}

#[inline]
fn store<const N: usize>(window: &mut [u8], at: usize, padded: &[u8; N], len: usize) -> usize {
    window[at..at + N].copy_from_slice(padded);
    at + len
}
