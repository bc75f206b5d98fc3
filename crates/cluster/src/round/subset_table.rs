//! A set of subsets that fits in the cache, each numbered when it is first met.

use hashbrown::HashTable;
use powerset_core::raw::Rows;

use crate::subset::{Subset, same_rest};

#[derive(Default)]
pub(super) struct SubsetTable {
    hashes: Vec<u64>,
    rests: Rows<u8>,
    index: HashTable<u32>,
}

impl SubsetTable {
    pub(super) fn len(&self) -> usize {
        self.hashes.len()
    }

    /// Roughly the memory in use, with a word for each subset that its user keeps beside it.
    #[inline(always)]
    pub(super) fn bytes(&self) -> usize {
        32 * self.len() + self.rests.items.len()
    }

    #[inline(always)]
    pub(super) fn get(&self, number: u32) -> Subset<'_> {
        Subset { hash: self.hashes[number as usize], rest: self.rests.row(number as usize) }
    }

    pub(super) fn contains(&self, subset: Subset<'_>) -> bool {
        self.find(subset).is_some()
    }

    /// The number of `subset`, which is added if it is not here.
    #[inline(always)]
    pub(super) fn intern(&mut self, subset: Subset<'_>) -> u32 {
        if let Some(number) = self.find(subset) {
            return number;
        }
        let (number, hashes) = (self.hashes.len() as u32, &mut self.hashes);
        self.index.insert_unique(spread(subset.hash), number, |&it| spread(hashes[it as usize]));
        hashes.push(subset.hash);
        if !subset.rest.is_empty() {
            self.rests.items.extend_from_slice(subset.rest);
        }
        self.rests.end_row();
        number
    }

    pub(super) fn clear(&mut self) {
        // Clearing the index takes time in proportion to its room.
        if self.index.capacity() > 16 * self.len() {
            self.index = HashTable::with_capacity(self.len());
        }
        self.index.clear();
        self.hashes.clear();
        self.rests.items.clear();
        self.rests.offsets.truncate(1);
    }

    #[inline(always)]
    fn find(&self, subset: Subset<'_>) -> Option<u32> {
        let is_same = |&number: &u32| {
            let known = self.get(number);
            known.hash == subset.hash && same_rest(known.rest, subset.rest)
        };
        self.index.find(spread(subset.hash), is_same).copied()
    }
}

/// The index needs good bits at both ends, and a short hash has none at the low one.
#[inline(always)]
fn spread(hash: u64) -> u64 {
    hash.swap_bytes().wrapping_mul(0x9e37_79b9_7f4a_7c15)
}
