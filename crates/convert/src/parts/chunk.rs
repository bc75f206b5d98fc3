//! One thread's share of a batch of rows of a dense product.
//!
//! Most cells repeat a target of a nearby cell, but which ones cannot be predicted, and a look-up
//! among all pairs may miss the caches. So a first pass, without branches, lists the targets that
//! a small cache has not just seen. Only those are looked up, many at a time.

use std::hint::select_unpredictable;

use powerset_core::Budget;

use super::factors::{Factors, Scratch};
use super::pairs::{Pair, Pairs};
use crate::Error;

const CACHE_BITS: u32 = 9;
/// How many look-ups wait for memory together.
const GROUP: usize = 64;

pub(super) struct Chunk {
    scratch: Scratch,
    /// In the order of the cells, with few repeats. The first is dead.
    targets: Vec<Pair>,
    /// The state that each target is.
    numbers: Vec<u32>,
    /// The positions of the targets that were not known.
    unknown: Vec<u32>,
}

impl Chunk {
    pub(super) const BYTES_PER_CELL: usize = 16;

    pub(super) fn new(factors: &Factors<'_>) -> Self {
        let (targets, numbers, unknown) = Default::default();
        Self { scratch: factors.scratch(), targets, numbers, unknown }
    }

    /// Fills each cell with the position of its target in the list.
    pub(super) fn expand(
        &mut self,
        factors: &Factors<'_>,
        sources: &[Pair],
        pairs: &Pairs,
        rows: &mut [u32],
    ) {
        let width = factors.classes.count();
        let (mut recent, mut count) = ([(Pair::DEAD, 0); 1 << CACHE_BITS], 1);
        for (&source, row) in sources.iter().zip(rows.chunks_mut(width)) {
            if self.targets.len() <= count as usize + width {
                self.targets.resize(count as usize + 2 * width, Pair::DEAD);
            }
            let targets = &mut self.targets[..];
            for (target, cell) in factors.row(source, &mut self.scratch).zip(row) {
                let slot = &mut recent[(target.hash() >> (u64::BITS - CACHE_BITS)) as usize];
                let is_new = slot.0 != target;
                *cell = select_unpredictable(is_new, count, slot.1);
                *slot = (target, *cell);
                targets[count as usize] = target;
                count += u32::from(is_new);
            }
        }

        self.numbers.clear();
        for group in self.targets[..count as usize].chunks(GROUP) {
            pairs.preload(group);
            for &target in group {
                let number = pairs.get(target);
                if number.is_none() {
                    self.unknown.push(self.numbers.len() as u32);
                }
                self.numbers.push(number.unwrap_or_default());
            }
        }
    }

    /// Makes states of the targets that were not known. Chunks must do so in order.
    pub(super) fn number(&mut self, pairs: &mut Pairs, budget: &Budget) -> Result<(), Error> {
        for position in self.unknown.drain(..).map(|position| position as usize) {
            self.numbers[position] = pairs.number(self.targets[position], budget)?;
        }
        Ok(())
    }

    /// Replaces the positions in `rows` by states.
    pub(super) fn commit(&self, rows: &mut [u32]) {
        let numbers = &self.numbers[..];
        rows.iter_mut().for_each(|cell| *cell = numbers[*cell as usize]);
    }
}
