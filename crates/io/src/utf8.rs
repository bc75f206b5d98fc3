//! The minimal automaton that reads one character of a class, as UTF-8.
//!
//! After its first bytes, a character is known to lie in a block of 64, 4,096 or 262,144 code
//! points. Blocks of which the class holds the same part share a state, so suffixes are shared.

use std::hash::Hash;

use foldhash::HashMap;
use powerset_core::raw::DistinctRows;

use crate::byte_set::ByteSet;

/// The first and last code point of a range, and what to say of the characters in it.
pub(crate) type Span<T> = (u32, u32, T);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Target<T> {
    /// More bytes must follow.
    State(u32),
    Done(T),
}

pub(crate) type Row<T> = Vec<(ByteSet, Target<T>)>;

/// The moves of each state. They lead only to earlier states, and the last state is the start.
/// `spans` are in order and disjoint.
pub(crate) fn decoder<T: Copy + Eq + Hash>(spans: &[Span<T>]) -> Vec<Row<T>> {
    // By length: the first bytes, and the code points that are neither overlong nor surrogates.
    let lengths: [(_, &[(u32, u32)]); 4] = [
        (0x00..=0x7f, &[(0, 0x7f)]),
        (0xc0..=0xdf, &[(0x80, 0x7ff)]),
        (0xe0..=0xef, &[(0x800, 0xd7ff), (0xe000, 0xffff)]),
        (0xf0..=0xf4, &[(0x1_0000, 0x10_ffff)]),
    ];
    let mut blocks = Blocks { rows: DistinctRows::default(), full: HashMap::default() };
    let mut start = Row::new();
    for ((first_bytes, windows), bytes_left) in lengths.into_iter().zip(0..) {
        let clip = |&(low, high): &(u32, u32)| {
            let inside = overlapping(spans, low, high).iter();
            inside.map(move |&(first, last, value)| (first.max(low), last.min(high), value))
        };
        let spans: Vec<_> = windows.iter().flat_map(clip).collect();
        blocks.extend(&mut start, first_bytes, &spans, 0, bytes_left);
    }
    blocks.rows.iter().map(Vec::from).chain([start]).collect()
}

fn overlapping<T>(spans: &[Span<T>], low: u32, high: u32) -> &[Span<T>] {
    let spans = &spans[spans.partition_point(|span| span.1 < low)..];
    &spans[..spans.partition_point(|span| span.0 <= high)]
}

struct Blocks<T> {
    rows: DistinctRows<(ByteSet, Target<T>)>,
    /// The states of blocks that lie within one span, by the bytes left and the span's value.
    full: HashMap<(u32, T), Target<T>>,
}

impl<T: Copy + Eq + Hash> Blocks<T> {
    /// Adds a move for each of `bytes`, which pick one block after another from `base` on.
    fn extend(
        &mut self,
        row: &mut Row<T>,
        bytes: impl Iterator<Item = u8>,
        spans: &[Span<T>],
        base: u32,
        bytes_left: u32,
    ) {
        for (byte, index) in bytes.zip(0..) {
            let Some(target) = self.block(spans, base + (index << (6 * bytes_left)), bytes_left)
            else {
                continue;
            };
            match row.iter_mut().rfind(|(_, known)| *known == target) {
                Some((set, _)) => *set = *set | ByteSet::of(byte),
                None => row.push((ByteSet::of(byte), target)),
            }
        }
    }

    fn block(&mut self, spans: &[Span<T>], base: u32, bytes_left: u32) -> Option<Target<T>> {
        let end = base + (1 << (6 * bytes_left)) - 1;
        let spans = overlapping(spans, base, end);
        let &(first, last, value) = spans.first()?;
        if bytes_left == 0 {
            return Some(Target::Done(value));
        }
        let is_full = first <= base && end <= last;
        if is_full && let Some(&known) = self.full.get(&(bytes_left, value)) {
            return Some(known);
        }
        let mut row = Row::new();
        self.extend(&mut row, 0x80..=0xbf, spans, base, bytes_left - 1);
        let (state, _) = self.rows.intern(&row);
        if is_full {
            self.full.insert((bytes_left, value), Target::State(state));
        }
        Some(Target::State(state))
    }
}
