//! Tells most inequivalent states apart quickly, by Moore's algorithm on hashes.
//!
//! After `d` passes a state's fingerprint is a hash of the words of at most `d` symbols that it
//! accepts and of their labels, and 0 if there is none. A pass only reads the table and the last
//! fingerprints, so it needs no reversed moves, no sorting and no locks. Equivalent states always
//! get equal fingerprints; states with equal fingerprints are only likely to be equivalent.
//!
//! Reading the targets' fingerprints is random access, so a pass reads just one byte of each, its
//! *digest*, and those stay in the cache. A difference that the digests hide in one pass shows in
//! the next, and a state's own fingerprint remembers it from then on.

use powerset_core::raw::Table;
use powerset_core::{Budget, Dfa, Meter};
use rayon::prelude::*;

use super::group_table::GroupTable;
use super::sample::GroupSample;
use super::states::{DEAD, entry, output, states_per_task, zeroes};
use crate::Error;
use crate::threads::OrSerial;

/// About as many passes as Hopcroft's algorithm costs.
const MOST_PASSES: usize = 64;
/// Passes stop when a smaller share of the groups splits.
const LEAST_SPLIT_SHARE: f64 = 1.0 / 128.0;
/// How many states are hashed at a time.
const BATCH: usize = 64;
const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

/// The leaders of groups that never separate equivalent states.
pub(super) fn likely_groups(dfa: &Dfa, budget: &Budget) -> Result<Vec<u32>, Error> {
    let count = dfa.state_count();
    let _held = budget.reserve(2 * count + dfa.class_count() * size_of::<u64>())?;
    let keys = (1..=dfa.class_count() as u64).map(|class| mix(mix(class)) | 1).collect();
    let mut passes = Passes { dfa, keys, digests: zeroes(count + 1) };
    let mut leaders = zeroes(count + 1);
    let prints = &mut leaders[..count];
    let reset = |prints: &mut [u32]| {
        let states = prints.par_iter_mut().enumerate().with_min_len(1 << 15).or_serial();
        states.for_each(|(state, print)| *print = shortened(mix(output(dfa, state).into())));
    };
    reset(prints);
    let is_acyclic = passes.finish_if_acyclic(prints, budget)?;
    if !is_acyclic {
        reset(prints);
    }
    write_digests(prints, &mut passes.digests);
    let group_count = if is_acyclic { count } else { passes.deepen(prints, budget)? };
    passes.group(prints, group_count, budget)?;
    leaders[count] = DEAD;
    Ok(leaders)
}

struct Passes<'a> {
    dfa: &'a Dfa,
    /// A random factor for each class.
    keys: Vec<u64>,
    /// The last is 0, for missing moves.
    digests: Vec<u8>,
}

impl Passes<'_> {
    /// Looks at ever longer words while that splits many groups. Returns about how many there are.
    fn deepen(&mut self, prints: &mut [u32], budget: &Budget) -> Result<usize, Error> {
        let (count, per_task) = (prints.len(), states_per_task(self.dfa));
        let (mut next_digests, mut group_count) = (zeroes(count + 1), count);
        for _ in 0..MOST_PASSES {
            let run = |mut sample: GroupSample,
                       (task, (prints, digests)): (usize, (&mut [u32], _))| {
                self.hash_each(task * per_task, prints, |_, hashes, prints| {
                    for (print, &hash) in prints.iter_mut().zip(hashes) {
                        sample.add(std::mem::replace(print, shortened(hash)), shortened(hash));
                    }
                });
                write_digests(prints, digests);
                budget.poll().map(|()| sample)
            };
            let tasks = prints.par_chunks_mut(per_task).zip(next_digests.par_chunks_mut(per_task));
            let samples = tasks.enumerate().or_serial().try_fold(|| GroupSample::new(count), run);
            let sample = samples.try_reduce_with(|all, more| Ok(all.merged(&more)));
            let sample = sample.expect("a DFA has a state")?;
            std::mem::swap(&mut self.digests, &mut next_digests);
            group_count = sample.group_count();
            if sample.split_share() < LEAST_SPLIT_SHARE {
                break;
            }
        }
        Ok(group_count)
    }

    /// Replaces each fingerprint by a leader, after one more pass whose hashes are not shortened.
    fn group(&self, prints: &mut [u32], group_count: usize, budget: &Budget) -> Result<(), Error> {
        let table = GroupTable::new((3 * group_count).min(prints.len() / 2 * 3), budget)?;
        let per_task = states_per_task(self.dfa);
        prints.par_chunks_mut(per_task).enumerate().or_serial().try_for_each(
            |(task, prints)| {
                let insert = |first, hashes: &[u64], slots: &mut [u32]| {
                    table.insert(first as u32, hashes, slots)
                };
                self.hash_each(task * per_task, prints, insert);
                budget.poll()
            },
        )?;
        prints
            .par_iter_mut()
            .with_min_len(1 << 14)
            .or_serial()
            .for_each(|slot| *slot = table.leader(*slot));
        Ok(())
    }

    /// Hashes the states from `first` on, which have `prints`. `visit` gets a batch at a time: its
    /// first state, its hashes and its fingerprints.
    #[inline]
    fn hash_each(
        &self,
        first: usize,
        prints: &mut [u32],
        mut visit: impl FnMut(usize, &[u64], &mut [u32]),
    ) {
        let mut hashes = [0; BATCH];
        for (first, prints) in (first..).step_by(BATCH).zip(prints.chunks_mut(BATCH)) {
            let hashes = &mut hashes[..prints.len()];
            self.hash_batch(first, prints, hashes);
            visit(first, hashes, prints);
        }
    }

    fn hash_batch(&self, first: usize, prints: &[u32], hashes: &mut [u64]) {
        let digest = |to: u32| u32::from(entry(&self.digests, to));
        match self.dfa.raw_table() {
            // Rows are often so short that a loop of unknown length would cost more than its body.
            Table::Dense { width: 2, cells } => {
                self.hash_rows(2, &cells[first * 2..], prints, hashes)
            }
            Table::Dense { width: 4, cells } => {
                self.hash_rows(4, &cells[first * 4..], prints, hashes)
            }
            &Table::Dense { width, ref cells } => {
                self.hash_rows(width, &cells[first * width..], prints, hashes)
            }
            Table::Sparse(rows) => {
                for ((state, result), &own) in (first..).zip(hashes).zip(prints) {
                    let row = rows.row(state).iter();
                    *result =
                        hash(own, row.map(|&(class, to)| (self.keys[class as usize], digest(to))));
                }
            }
        }
    }

    #[inline(always)]
    fn hash_rows(&self, width: usize, cells: &[u32], prints: &[u32], hashes: &mut [u64]) {
        let (keys, digests) = (&self.keys[..width], &self.digests[..]);
        assert!(!digests.is_empty(), "this spares `entry` its bounds checks");
        for (index, (result, &own)) in hashes.iter_mut().zip(prints).enumerate() {
            let moves = keys.iter().zip(&cells[index * width..][..width]);
            *result = hash(own, moves.map(|(&key, &to)| (key, entry(digests, to).into())));
        }
    }

    /// Without cycles, one pass that takes targets before their sources covers words of any length.
    /// It gives up at the first cycle, which is usually at once, and leaves `prints` unfit for use.
    fn finish_if_acyclic(&self, prints: &mut [u32], budget: &Budget) -> Result<bool, Error> {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            Unseen,
            Open,
            Finished,
        }
        let (table, count) = (self.dfa.raw_table(), self.dfa.state_count());
        let meter = Meter::new(budget);
        meter.hold(count)?;
        let mut visits = vec![Visit::Unseen; count];
        // Moves mostly lead to higher numbers, so from the top down there is little to search.
        let (mut roots, mut stack) = ((0..count as u32).rev(), Vec::new());
        while let Some(top) = stack.pop().or_else(|| roots.next()) {
            let (state, height) = (top as usize, stack.len() + 1);
            meter.spend(16)?;
            if visits[state] == Visit::Unseen {
                visits[state] = Visit::Open;
                stack.push(top);
                let mut has_cycle = false;
                table.row(state).for_each(|(_, to)| match visits[to as usize] {
                    Visit::Unseen => stack.push(to),
                    Visit::Open => has_cycle = true,
                    Visit::Finished => {}
                });
                if has_cycle {
                    return Ok(false);
                } else if stack.len() > height {
                    meter.hold_exactly(count + 2 * stack.capacity() * size_of::<u32>())?;
                    continue;
                }
                stack.pop();
            }
            if std::mem::replace(&mut visits[state], Visit::Finished) == Visit::Open {
                let moves = table
                    .row(state)
                    .map(|(class, to)| (self.keys[class as usize], prints[to as usize]));
                prints[state] = shortened(hash(prints[state], moves));
            }
        }
        Ok(true)
    }
}

fn write_digests(prints: &[u32], digests: &mut [u8]) {
    digests.iter_mut().zip(prints).for_each(|(digest, print)| *digest = (print >> 24) as u8);
}

/// Of a state's own fingerprint and its moves: the key of each class, and what is known of the target.
#[inline]
fn hash(own: u32, moves: impl Iterator<Item = (u64, u32)>) -> u64 {
    mix(moves.fold(own.into(), add))
}

#[inline]
fn add(sum: u64, (key, target): (u64, u32)) -> u64 {
    sum.wrapping_add(key.wrapping_mul(target.into()))
}

#[inline]
fn shortened(hash: u64) -> u32 {
    (hash >> 32) as u32
}

/// Scatters the bits, and keeps 0.
#[inline]
fn mix(value: u64) -> u64 {
    let product = u128::from(value) * u128::from(MULTIPLIER);
    product as u64 ^ (product >> 64) as u64
}
