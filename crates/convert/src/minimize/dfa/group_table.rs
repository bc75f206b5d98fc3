//! Finds the least state with each hash, on all threads at once and without locks.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use powerset_core::Budget;

use super::states::{DEAD, zeroes};
use crate::{Error, Reservation};

/// A state that finds this many slots taken by other groups joins the last of them. That is safe,
/// as groups may be too coarse, so a table never has to grow.
const MOST_PROBES: usize = 64;

/// A slot holds the low half of a hash above its leader. Slots are never freed, so equal hashes end
/// in the same one on any number of threads.
pub(super) struct GroupTable {
    slots: Vec<AtomicU64>,
    _held: Reservation,
}

impl GroupTable {
    pub(super) fn new(slot_count: usize, budget: &Budget) -> Result<Self, Error> {
        let slot_count = slot_count.saturating_add(MOST_PROBES).min(DEAD as usize);
        Ok(Self {
            _held: budget.reserve(slot_count * size_of::<u64>())?,
            slots: zeroes(slot_count),
        })
    }

    /// Enters the states from `first` on, and writes the slot of each: [`DEAD`] for the hash 0.
    #[inline]
    pub(super) fn insert(&self, first: u32, hashes: &[u64], slots: &mut [u32]) {
        // This loop has no branch, so it waits for all the cache misses at once.
        let contents = hashes.iter().map(|&hash| self.slots[self.home(hash)].load(Relaxed));
        std::hint::black_box(contents.fold(0, |all, content| all | content));
        for ((state, slot), &hash) in (first..).zip(slots).zip(hashes) {
            *slot = if hash == 0 { DEAD } else { self.claim(hash, state) };
        }
    }

    /// The least state that was given `slot`.
    #[inline]
    pub(super) fn leader(&self, slot: u32) -> u32 {
        self.slots.get(slot as usize).map_or(DEAD, |slot| slot.load(Relaxed) as u32)
    }

    #[inline]
    fn home(&self, hash: u64) -> usize {
        ((u128::from(hash) * (self.slots.len() - MOST_PROBES) as u128) >> 64) as usize
    }

    #[inline]
    fn claim(&self, hash: u64, state: u32) -> u32 {
        let (tag, home) = ((hash | 1) << 32, self.home(hash));
        let mut index = home;
        loop {
            let (slot, mut seen) = (&self.slots[index], self.slots[index].load(Relaxed));
            if seen == 0 {
                match slot.compare_exchange(0, tag | u64::from(state), Relaxed, Relaxed) {
                    Ok(_) => return index as u32,
                    Err(taken) => seen = taken,
                }
            }
            if (seen ^ tag) >> 32 == 0 || index + 1 == home + MOST_PROBES {
                if state < seen as u32 {
                    slot.fetch_min(seen >> 32 << 32 | u64::from(state), Relaxed);
                }
                return index as u32;
            }
            index += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_table_merges_groups_and_never_splits_one() {
        let table = GroupTable::new(0, &Budget::new().start()).unwrap();
        let hashes: Vec<u64> = (1..=100).map(|group| 2 * group).collect();
        let [mut later, mut earlier] = [[0; 100]; 2];
        table.insert(1000, &hashes, &mut later);
        table.insert(0, &hashes, &mut earlier);
        assert_eq!(later, earlier);
        assert_eq!([0, 62, 63, 99].map(|state| table.leader(earlier[state])), [0, 62, 63, 63]);
    }
}
