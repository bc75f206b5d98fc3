//! Numbers pairs of states in the order in which they are found.
//!
//! A product looks up a pair for every cell of its table, and most cells lead to the few states
//! near the start. Here those were placed first and never move behind a later one, so a look-up is
//! usually one multiplication and one comparison that the processor predicts.

use powerset_core::Budget;
use powerset_core::raw::NO_MOVE;

use crate::engine::prefer_huge_pages;
use crate::{Error, Reservation};

const FIRST_SLOTS: usize = 256;
/// Up to this many slots, growing costs more than the memory that it saves.
const FEW_SLOTS: usize = 1 << 18;
const STATES_PER_REPORT: usize = 1 << 10;

/// Two states, either of which may be [`NO_MOVE`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Pair(u64);

impl Pair {
    /// It always has the number [`NO_MOVE`].
    pub(crate) const DEAD: Self = Self(u64::MAX);

    #[inline]
    pub(crate) fn new(left: u32, right: u32) -> Self {
        Self(u64::from(left) << 32 | u64::from(right))
    }

    /// Its high bits are the well-mixed ones.
    #[inline]
    pub(crate) fn hash(self) -> u64 {
        self.0.wrapping_mul(0x9e37_79b9_7f4a_7c15)
    }

    #[inline]
    pub(crate) fn states(self) -> [u32; 2] {
        [(self.0 >> 32) as u32, self.0 as u32]
    }
}

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Slot {
    pair: Pair,
    number: u32,
}

/// Looking for the dead pair ends at a free slot, which gives the right number.
const FREE: Slot = Slot { pair: Pair::DEAD, number: NO_MOVE };

pub(crate) struct Pairs {
    /// A power of two, of which at most half are taken.
    slots: Vec<Slot>,
    shift: u32,
    found: Vec<Pair>,
    memory: Reservation,
}

impl Pairs {
    pub(crate) fn new(budget: &Budget) -> Result<Self, Error> {
        let memory = budget.reserve(0)?;
        let mut pairs = Self { slots: Vec::new(), shift: 0, found: Vec::new(), memory };
        pairs.rebuild(FIRST_SLOTS, budget).map(|()| pairs)
    }

    /// `first`, which is not dead, gets the number 0.
    pub(crate) fn starting_at(first: Pair, budget: &Budget) -> Result<Self, Error> {
        let mut pairs = Self::new(budget)?;
        pairs.number(first, budget).map(|_| pairs)
    }

    /// Call it for each pair that is expanded. It tells the budget now and then, and at the end.
    #[inline]
    pub(crate) fn report(&self, expanded: usize, budget: &Budget) -> Result<(), Error> {
        if expanded.is_multiple_of(STATES_PER_REPORT) || expanded == self.found.len() {
            budget.advance(self.found.len(), expanded)?;
        }
        Ok(())
    }

    /// The pairs, by number.
    #[inline]
    pub(crate) fn found(&self) -> &[Pair] {
        &self.found
    }

    /// Brings the slots of `pairs` into the cache, with no branch to make one wait for another.
    #[inline]
    pub(crate) fn preload(&self, pairs: &[Pair]) {
        let slots = pairs.iter().map(|pair| self.slots[(pair.hash() >> self.shift) as usize]);
        std::hint::black_box(slots.fold(0, |all, slot| all ^ slot.number));
    }

    #[inline]
    pub(crate) fn get(&self, pair: Pair) -> Option<u32> {
        self.find(pair).ok()
    }

    /// The number of `pair`, which is the next one if it is new.
    #[inline]
    pub(crate) fn number(&mut self, pair: Pair, budget: &Budget) -> Result<u32, Error> {
        self.find(pair).or_else(|slot| self.add(pair, slot, budget))
    }

    /// The number of `pair`, or else the slot where it belongs.
    #[inline]
    fn find(&self, pair: Pair) -> Result<u32, usize> {
        let mut slot = (pair.hash() >> self.shift) as usize;
        loop {
            let Slot { pair: owner, number } = self.slots[slot];
            if owner == pair {
                return Ok(number);
            }
            if owner == Pair::DEAD {
                return Err(slot);
            }
            slot = (slot + 1) & (self.slots.len() - 1);
        }
    }

    fn add(&mut self, pair: Pair, slot: usize, budget: &Budget) -> Result<u32, Error> {
        let number = self.found.len() as u32;
        self.slots[slot] = Slot { pair, number };
        self.found.push(pair);
        let count = self.slots.len();
        if 2 * self.found.len() == count {
            self.rebuild(count * if count < FEW_SLOTS { 4 } else { 2 }, budget)?;
        }
        Ok(number)
    }

    #[cold]
    fn rebuild(&mut self, count: usize, budget: &Budget) -> Result<(), Error> {
        self.slots = Vec::new();
        budget
            .resize(&mut self.memory, count * size_of::<Slot>() + count / 2 * size_of::<Pair>())?;
        self.found.reserve_exact(count / 2 - self.found.len());
        self.slots.reserve_exact(count);
        if count * size_of::<Slot>() >= 4 << 20 {
            prefer_huge_pages(&self.slots);
        }
        self.slots.resize(count, FREE);
        self.shift = u64::BITS - count.ilog2();
        for (number, &pair) in (0..).zip(&self.found) {
            if let Err(slot) = self.find(pair) {
                self.slots[slot] = Slot { pair, number };
            }
        }
        Ok(())
    }
}
