//! Confirms likely groups exactly, and splits the few that are wrong.
//!
//! Each round of Moore's algorithm compares states with their leaders, in parallel. Those that
//! differ are *strays*, and form new groups. After the first round only a state that moves to a
//! stray, or whose leader does, needs comparing.

use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::fast::FixedState;
use powerset_core::raw::Table;
use powerset_core::{Budget, Dfa, Meter};
use rayon::prelude::*;

use super::states::{DEAD, StateBits, entry, output};
use crate::Error;
use crate::threads::{self, OrSerial};

/// Rounds that do not halve the strays. This many cost about as much as reversing the moves, with
/// which Hopcroft's algorithm needs no pass over the table.
const MOST_SLOW_ROUNDS: usize = 8;

/// Splits groups until they are stable, or else returns the strays of the last round. The groups
/// are then stable but for moves to those.
pub(super) fn refine(
    dfa: &Dfa,
    leaders: &mut [u32],
    budget: &Budget,
) -> Result<Option<StateBits>, Error> {
    let _held = budget.reserve(3 * dfa.state_count() / 8)?;
    let (mut doubtful, mut last_count, mut slow_rounds) = (None::<StateBits>, usize::MAX, 0);
    loop {
        let groups = Groups { dfa, leaders };
        let is_doubtful = |state: usize| {
            let (leader, state) = (leaders[state], state as u32);
            (leader != state)
                & doubtful.as_ref().is_none_or(|it| it.contains(state) | it.contains(leader))
        };
        let is_stray = |state: usize| !groups.are_alike(state, leaders[state]);
        let strays = StateBits::of(dfa, budget, is_doubtful, is_stray)?;
        let count = strays.count();
        if count == 0 {
            return Ok(None);
        }
        let _strays_held = budget.reserve(count * size_of::<Stray>())?;
        for Stray { state, leader, .. } in groups.regroup(&strays, budget)? {
            leaders[state as usize] = leader;
        }
        slow_rounds += usize::from(count > last_count / 2);
        if slow_rounds == MOST_SLOW_ROUNDS {
            return Ok(Some(strays));
        }
        let moves_to_stray = |state: usize| match dfa.raw_table() {
            Table::Dense { width, cells } => cells[state * width..][..*width]
                .iter()
                .fold(false, |any, &to| any | strays.contains(to)),
            Table::Sparse(rows) => rows.row(state).iter().any(|&(_, to)| strays.contains(to)),
        };
        (doubtful, last_count) =
            (Some(StateBits::of(dfa, budget, moves_to_stray, |_| true)?), count);
    }
}

/// In this order, those that belong together are adjacent, with the least first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Stray {
    leader: u32,
    hash: u32,
    state: u32,
}

struct Groups<'a> {
    dfa: &'a Dfa,
    leaders: &'a [u32],
}

impl Groups<'_> {
    /// Whether two states have the same output and move to the same groups.
    #[inline]
    fn are_alike(&self, state: usize, other: u32) -> bool {
        if other == DEAD {
            return output(self.dfa, state) == 0 && self.live_moves(state).next().is_none();
        }
        let other = other as usize;
        let moves_alike = match self.dfa.raw_table() {
            Table::Dense { width, cells } => {
                let row = |state: usize| &cells[state * width..][..*width];
                // Equal targets need no visit to memory, and are turned into state 0.
                let difference = |(&own, &other): (&u32, &u32)| {
                    let mask = u32::from(own != other).wrapping_neg();
                    entry(self.leaders, own & mask) ^ entry(self.leaders, other & mask)
                };
                row(state).iter().zip(row(other)).map(difference).fold(0, |all, bits| all | bits)
                    == 0
            }
            Table::Sparse(_) => self.live_moves(state).eq(self.live_moves(other)),
        };
        moves_alike & (output(self.dfa, state) == output(self.dfa, other))
    }

    fn live_moves(&self, state: usize) -> impl Iterator<Item = (u32, u32)> {
        let moves = self.dfa.raw_table().row(state);
        moves.map(|(class, to)| (class, self.leaders[to as usize])).filter(|&(_, to)| to != DEAD)
    }

    /// The strays, each with its new leader.
    fn regroup(&self, strays: &StateBits, budget: &Budget) -> Result<Vec<Stray>, Error> {
        let mut list = Vec::with_capacity(strays.count());
        let stray = |state| Stray { leader: self.leaders[state as usize], hash: 0, state };
        list.extend(strays.members().map(stray));
        list.par_chunks_mut(1024).or_serial().try_for_each(|strays| {
            for stray in strays {
                let mut hasher = FixedState::default().build_hasher();
                output(self.dfa, stray.state as usize).hash(&mut hasher);
                self.live_moves(stray.state as usize).for_each(|step| step.hash(&mut hasher));
                stray.hash = hasher.finish() as u32;
            }
            budget.poll()
        })?;
        if threads::is_outside() {
            list.sort_unstable()
        } else {
            list.par_sort_unstable()
        }
        let (mut new_leaders, meter) = (Vec::new(), Meter::new(budget));
        for run in list.chunk_by_mut(|a, b| (a.leader, a.hash) == (b.leader, b.hash)) {
            new_leaders.clear();
            for Stray { leader, state, .. } in run {
                meter.spend(16)?;
                let known = new_leaders.iter().find(|&&it| self.are_alike(*state as usize, it));
                *leader = known.copied().unwrap_or(*state);
                new_leaders.extend((leader == state).then_some(*state));
            }
        }
        Ok(list)
    }
}
