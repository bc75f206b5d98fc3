//! A set of subsets that fits in the cache, each numbered when it is first met.
//!
//! It is a hash table with linear probing whose slots are in the order of the hashes. So a sorted
//! run visits them in order, and reading them off all but sorts the subsets.

use powerset_convert::raw::prefetch;
use powerset_core::raw::Rows;

use crate::subset::{Codec, Subset, part_of, same_rest, spread};

const SLOTS_FOR_EACH: usize = 3;
const LEAST_ROOM: usize = 16;
/// The slots of this many subsets are fetched at once.
const BATCH: usize = 32;

pub(crate) struct SubsetTable {
    hashes: Vec<u64>,
    /// `None` if hashes tell all.
    rests: Option<Rows<u8>>,
    /// 0 if free. Else one more than a number in the bits of `number_mask`, and some of its hash
    /// in the others.
    slots: Vec<u32>,
    number_mask: u32,
    parts: u64,
}

impl SubsetTable {
    /// For subsets whose hashes are all in one of `parts` equal ranges.
    pub(crate) fn new(codec: Codec, parts: usize) -> Self {
        let (hashes, slots, rests) =
            (Vec::new(), Vec::new(), codec.has_rests().then(Rows::default));
        let mut table = Self { hashes, rests, slots, number_mask: 0, parts: parts as u64 };
        table.clear_for(0);
        table
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.hashes.len()
    }

    pub(crate) fn parts(&self) -> u64 {
        self.parts
    }

    /// By number.
    pub(crate) fn hashes(&self) -> &[u64] {
        &self.hashes
    }

    /// Roughly the memory in use, with a word for each subset that its user keeps beside it.
    #[inline(always)]
    pub(crate) fn bytes(&self) -> usize {
        32 * self.len() + self.rests.as_ref().map_or(0, |it| it.items.len() + 8 * self.len())
    }

    #[inline(always)]
    pub(crate) fn get(&self, number: u32) -> Subset<'_> {
        Subset { hash: self.hashes[number as usize], rest: self.rest(number) }
    }

    #[inline(always)]
    pub(crate) fn find(&self, subset: Subset<'_>) -> Option<u32> {
        self.probe(subset).ok()
    }

    /// The number of `subset`, which is added if it is not here.
    #[inline(always)]
    pub(crate) fn intern(&mut self, subset: Subset<'_>) -> u32 {
        let free = match self.probe(subset) {
            Ok(number) => return number,
            Err(free) => free,
        };
        let number = self.len() as u32;
        self.slots[free] = self.tag(subset.hash) | (number + 1);
        self.hashes.push(subset.hash);
        if let Some(rests) = &mut self.rests {
            rests.push_slice(subset.rest);
        }
        if SLOTS_FOR_EACH * self.len() > self.slots.len() {
            self.make_slots(2 * self.len());
        }
        number
    }

    /// Interns each of `subsets` and tells its number, while the cache misses overlap.
    #[inline(always)]
    pub(crate) fn intern_all<'a>(
        &mut self,
        mut subsets: impl Iterator<Item = Subset<'a>>,
        mut numbered: impl FnMut(u32),
    ) {
        let mut batch = Vec::with_capacity(BATCH);
        loop {
            for subset in subsets.by_ref().take(BATCH) {
                prefetch(&self.slots, self.home(subset.hash));
                batch.push(subset);
            }
            if batch.is_empty() {
                return;
            }
            for subset in batch.drain(..) {
                numbered(self.intern(subset));
            }
        }
    }

    /// Empties it, and makes room for `len` subsets.
    pub(crate) fn clear_for(&mut self, len: usize) {
        self.hashes.clear();
        if let Some(rests) = &mut self.rests {
            rests.items.clear();
            rests.offsets.truncate(1);
        }
        self.make_slots(len.max(LEAST_ROOM));
    }

    /// Replaces `sorted` by the hash and the number of each subset, in the order of hashes.
    pub(crate) fn sort(&self, sorted: &mut Vec<(u64, u32)>) {
        sorted.resize(self.len() + 1, (0, 0));
        let mut count = 0;
        for &slot in &self.slots {
            sorted[count].1 = (slot & self.number_mask).wrapping_sub(1);
            count += usize::from(slot != 0);
        }
        sorted.truncate(count);
        sorted.iter_mut().for_each(|(hash, number)| *hash = self.hashes[*number as usize]);
        // Only those that found their slot taken are out of place, and not far.
        for next in 1..count {
            let mut at = next;
            while at > 0 && sorted[at - 1].0 > sorted[at].0 {
                sorted.swap(at - 1, at);
                at -= 1;
            }
        }
    }

    /// The number of `subset`, or else the free slot where it belongs.
    #[inline(always)]
    fn probe(&self, subset: Subset<'_>) -> Result<u32, usize> {
        let (tag, mut at) = (self.tag(subset.hash), self.home(subset.hash));
        while let slot @ 1.. = self.slots[at] {
            let number = (slot & self.number_mask) - 1;
            if slot & !self.number_mask == tag
                && self.hashes[number as usize] == subset.hash
                && same_rest(self.rest(number), subset.rest)
            {
                return Ok(number);
            }
            at = self.after(at);
        }
        Err(at)
    }

    #[inline(never)]
    fn make_slots(&mut self, room: usize) {
        self.slots.clear();
        self.slots.resize(SLOTS_FOR_EACH * room, 0);
        self.number_mask = u32::MAX >> (room as u32 + 1).leading_zeros();
        for (&hash, number) in self.hashes.iter().zip(0..) {
            let mut at = self.home(hash);
            while self.slots[at] != 0 {
                at = self.after(at);
            }
            self.slots[at] = self.tag(hash) | (number + 1);
        }
    }

    #[inline(always)]
    pub(crate) fn rest(&self, number: u32) -> &[u8] {
        self.rests.as_ref().map_or(&[], |rests| rests.row(number as usize))
    }

    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        part_of(hash.wrapping_mul(self.parts), self.slots.len())
    }

    #[inline(always)]
    fn after(&self, slot: usize) -> usize {
        if slot + 1 == self.slots.len() { 0 } else { slot + 1 }
    }

    #[inline(always)]
    fn tag(&self, hash: u64) -> u32 {
        (spread(hash) >> 32) as u32 & !self.number_mask
    }
}
