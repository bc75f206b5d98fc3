//! The parts of plain moves, other than their states, that a block has shown so far.
//!
//! It is a cache: to forget one only leaves a line to the reader, so a slot is simply overwritten.

use std::ops::Range;

const SLOT_BITS: u32 = 13;
/// How many slots are tried for one key.
const WAYS: usize = 4;

pub(super) struct KnownTexts<'a> {
    block: &'a [u8],
    /// One more than an index into `keys`.
    slots: Vec<u32>,
    keys: Vec<Key>,
    /// So many keys have been forgotten.
    forgotten: u32,
}

pub(super) struct Key {
    /// The first sixteen bytes, which are nearly always all.
    head: u128,
    place: Range<usize>,
    slot: usize,
}

impl<'a> KnownTexts<'a> {
    pub(super) fn new(block: &'a [u8]) -> Self {
        Self { block, slots: vec![0; (1 << SLOT_BITS) + WAYS], keys: Vec::new(), forgotten: 0 }
    }

    /// `None` near the end of the block.
    #[inline(always)]
    pub(super) fn key(&self, place: Range<usize>) -> Option<Key> {
        let word = |at: usize| Some(u128::from_le_bytes(*self.block.get(at..)?.first_chunk()?));
        let mask = !u128::MAX.unbounded_shl(8 * place.len().min(16) as u32);
        let head = word(place.start)? & mask;
        let ends =
            if place.len() > 16 { head ^ word(place.end - 16)?.rotate_left(29) } else { head };
        let mix = |half: u64| half.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash = mix(mix(ends as u64).rotate_left(32) ^ (ends >> 64) as u64);
        Some(Key { head, place, slot: (hash >> (64 - SLOT_BITS)) as usize })
    }

    /// How many keys were inserted before this one.
    #[inline(always)]
    pub(super) fn find(&self, key: &Key) -> Option<u32> {
        let bytes = |key: &Key| &self.block[key.place.clone()];
        for &slot in &self.slots[key.slot..][..WAYS] {
            if slot <= self.forgotten {
                break;
            }
            let known = &self.keys[slot as usize - 1];
            if (known.head, known.place.len()) == (key.head, key.place.len())
                && (key.place.len() <= 16 || bytes(known) == bytes(key))
            {
                return Some(slot - 1);
            }
        }
        None
    }

    pub(super) fn insert(&mut self, key: Key) {
        let ways = &mut self.slots[key.slot..][..WAYS];
        let free = ways.iter().position(|&slot| slot <= self.forgotten);
        self.keys.push(key);
        ways[free.unwrap_or(WAYS - 1)] = self.keys.len() as u32;
    }

    pub(super) fn forget_all(&mut self) {
        self.forgotten = self.keys.len() as u32;
    }
}
