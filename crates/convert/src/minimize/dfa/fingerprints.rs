//! Moore's algorithm on hashes.
//!
//! After `d` passes a state's fingerprint is a hash of the words of at most `d` symbols that it
//! accepts and of their labels, and 0 if there is none. A pass only reads the table and the last fingerprints, so it
//! needs no reversed moves, no sorting and no locks. Equivalent states always get equal
//! fingerprints; states with equal fingerprints are only likely to be equivalent.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use powerset_core::Dfa;
use powerset_core::raw::Table;
use rayon::prelude::*;

use super::leaders::{DEAD, STATES_PER_TASK, accepts, label_set, random_access};
use crate::limits::Guard;
use crate::{Error, Reservation};

/// About as many passes as Hopcroft's algorithm costs.
const MOST_PASSES: usize = 40;
/// The most groups that are watched to tell whether a pass split any.
const WATCHED_GROUPS: usize = 2048;
const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

pub(super) struct Fingerprints<'a> {
    dfa: &'a Dfa,
    /// The lowest bit says whether the state accepts, so that much is never left to chance.
    prints: Vec<u64>,
    class_keys: Vec<u64>,
    passes: usize,
    _held: Reservation,
}

impl<'a> Fingerprints<'a> {
    pub(super) fn new(dfa: &'a Dfa, guard: &Guard) -> Result<Self, Error> {
        let held = guard.reserve(2 * dfa.state_count() * size_of::<u64>())?;
        let mut prints = random_access(dfa.state_count());
        prints.extend((0..dfa.state_count()).map(|state| u64::from(accepts(dfa, state))));
        let class_keys = (1..=dfa.class_count() as u64).map(|class| mix(mix(class)) | 1).collect();
        Ok(Self { dfa, prints, class_keys, passes: 0, _held: held })
    }

    /// Looks at longer words until that seems to tell no more states apart.
    pub(super) fn deepen(&mut self, guard: &Guard) -> Result<(), Error> {
        if self.passes == 0 && self.finish_if_acyclic(guard)? {
            self.passes = MOST_PASSES;
        }
        let mut next = random_access(self.prints.len());
        while self.passes < MOST_PASSES {
            guard.poll()?;
            self.passes += 1;
            let states = (0..self.prints.len()).into_par_iter().with_min_len(STATES_PER_TASK);
            states.map(|state| self.next_print(state)).collect_into_vec(&mut next);
            std::mem::swap(&mut self.prints, &mut next);
            if !splits_a_watched_group(&next, &self.prints) {
                break;
            }
        }
        Ok(())
    }

    /// Groups the states by fingerprint and labels. Which member leads a group depends on the threads.
    pub(super) fn leaders(&self) -> Vec<u32> {
        let slot_count = 2 * self.prints.len();
        let mut slots = random_access(slot_count);
        slots.resize_with(slot_count, || AtomicU32::new(DEAD));
        let leader = |(state, &print): (usize, &u64)| {
            if print == 0 {
                return DEAD;
            }
            let mut slot = ((u128::from(mix(print)) * slot_count as u128) >> 64) as usize;
            loop {
                let mut owner = slots[slot].load(Relaxed);
                if owner == DEAD {
                    let claim = slots[slot].compare_exchange(DEAD, state as u32, Relaxed, Relaxed);
                    owner = claim.err().unwrap_or(state as u32);
                }
                let is_labelled_alike =
                    || label_set(self.dfa, owner as usize) == label_set(self.dfa, state);
                if self.prints[owner as usize] == print && is_labelled_alike() {
                    return owner;
                }
                slot = if slot + 1 == slot_count { 0 } else { slot + 1 };
            }
        };
        let mut leaders = random_access(self.prints.len());
        let states = self.prints.par_iter().enumerate().with_min_len(STATES_PER_TASK);
        states.map(leader).collect_into_vec(&mut leaders);
        leaders
    }

    /// Hopcroft's algorithm skips the states that are alone, so it is cheap when most are.
    pub(super) fn is_worth_deepening(&mut self, leaders: &[u32]) -> bool {
        // Grouping costs several passes.
        self.passes += 5;
        let followers = (0..).zip(leaders).filter(|&(state, &leader)| state != leader).count();
        self.passes < MOST_PASSES && followers > leaders.len() / 8
    }

    #[inline]
    fn next_print(&self, state: usize) -> u64 {
        let print = |to: u32| self.prints.get(to as usize).copied().unwrap_or(0);
        let add = |sum: u64, (key, to): (u64, u32)| sum.wrapping_add(key.wrapping_mul(print(to)));
        let sum = match self.dfa.raw_table() {
            Table::Dense { width, cells } => {
                let row = &cells[state * width..][..*width];
                self.class_keys.iter().copied().zip(row.iter().copied()).fold(0, add)
            }
            Table::Sparse(rows) => {
                let row = rows.row(state).iter();
                row.map(|&(class, to)| (self.class_keys[class as usize], to)).fold(0, add)
            }
        };
        let labels = mix(label_set(self.dfa, state).into());
        (mix(sum ^ labels) & !1) | (self.prints[state] & 1)
    }

    /// Without cycles, one pass that takes targets before their sources covers words of any length.
    /// Changes nothing if it meets a cycle, which is usually at once.
    fn finish_if_acyclic(&mut self, guard: &Guard) -> Result<bool, Error> {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            Unseen,
            Open,
            Finished,
        }
        let (table, mut visits) = (self.dfa.raw_table(), vec![Visit::Unseen; self.prints.len()]);
        // Moves mostly lead to higher numbers, so from the top down there is little to search.
        let mut stack: Vec<u32> = (0..self.prints.len() as u32).collect();
        let mut steps = 0_usize;
        while let Some(&top) = stack.last() {
            let (state, height) = (top as usize, stack.len());
            if steps.is_multiple_of(STATES_PER_TASK) {
                guard.poll()?;
            }
            steps += 1;
            if visits[state] == Visit::Unseen {
                visits[state] = Visit::Open;
                for (_, to) in table.row(state) {
                    match visits[to as usize] {
                        Visit::Unseen => stack.push(to),
                        Visit::Finished => {}
                        Visit::Open => {
                            self.prints.iter_mut().for_each(|print| *print &= 1);
                            return Ok(false);
                        }
                    }
                }
            }
            if stack.len() == height {
                if std::mem::replace(&mut visits[state], Visit::Finished) == Visit::Open {
                    self.prints[state] = self.next_print(state);
                }
                stack.pop();
            }
        }
        Ok(true)
    }
}

/// Follows the group with the lowest old fingerprint in each slot, which is a fair sample.
fn splits_a_watched_group(old: &[u64], new: &[u64]) -> bool {
    let slot_count = old.len().next_power_of_two().min(WATCHED_GROUPS);
    let mut watched = vec![(u64::MAX, 0); slot_count];
    old.iter().zip(new).any(|(&old, &new)| {
        let slot = &mut watched[old as usize & (slot_count - 1)];
        if old < slot.0 {
            *slot = (old, new);
        }
        old == slot.0 && new != slot.1
    })
}

/// Scatters the bits, and keeps 0.
#[inline]
fn mix(value: u64) -> u64 {
    let product = u128::from(value) * u128::from(MULTIPLIER);
    product as u64 ^ (product >> 64) as u64
}
