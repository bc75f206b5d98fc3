//! The DFA with one state for each group of equivalent states, in canonical order.
//!
//! Groups are first numbered in the order of their leaders, which takes no search. If the states
//! were numbered breadth-first, as those of a subset DFA are, then so are the groups.

use powerset_core::raw::{NO_MOVE, Rows, Table};
use powerset_core::{Budget, Dfa, Meter};
use rayon::prelude::*;

use super::states::{DEAD, StateBits, entry, states_per_task, zeroes};
use crate::threads::OrSerial;
use crate::{Error, Reservation};

/// State 0 is the start.
pub(super) struct Quotient {
    pub(super) table: Table,
    /// The leader of each state's group. [`DEAD`] is the sink's.
    pub(super) leaders: Vec<u32>,
    pub(super) held: Reservation,
}

impl Quotient {
    /// With `complete`, missing moves lead to a sink.
    pub(super) fn new(
        dfa: &Dfa,
        mut groups: Vec<u32>,
        complete: bool,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let unordered = Self::in_order_of_leaders(dfa, &mut groups, budget)?;
        let start = groups[dfa.start_state().index()];
        drop(groups);
        if start == 0 && unordered.is_canonical(dfa.class_count(), complete, budget)? {
            return Ok(unordered);
        }
        unordered.breadth_first(start, dfa.class_count(), complete, budget)
    }

    /// Replaces each state's leader in `groups` by the number of its group.
    fn in_order_of_leaders(dfa: &Dfa, groups: &mut [u32], budget: &Budget) -> Result<Self, Error> {
        let _bits_held = budget.reserve(dfa.state_count() / 4)?;
        let bits = StateBits::of(dfa, budget, |state| groups[state] as usize == state, |_| true)?;
        let (count, mut earlier) = (bits.count(), 0);
        let held = budget.reserve(match dfa.raw_table() {
            Table::Dense { width, .. } => count * (width + 1) * size_of::<u32>(),
            Table::Sparse(rows) => {
                bits.members().map(|it| rows.row(it as usize).len() * 8 + 12).sum()
            }
        })?;
        let mut leaders = Vec::with_capacity(count);
        leaders.extend(bits.members());
        let count_earlier = |word: &u64| {
            earlier += word.count_ones();
            earlier - word.count_ones()
        };
        let before_word: Vec<u32> = bits.0.iter().map(count_earlier).collect();
        groups.par_iter_mut().with_min_len(1 << 14).or_serial().filter(|it| **it != DEAD).for_each(
            |group| {
                let (word, bit) = (*group as usize / 64, *group % 64);
                *group = before_word[word] + (bits.0[word] & ((1 << bit) - 1)).count_ones();
            },
        );

        let table = match dfa.raw_table() {
            &Table::Dense { width, cells: ref old } => {
                let (mut cells, per_task) = (zeroes(count * width), states_per_task(dfa));
                let tasks = cells.par_chunks_mut(per_task * width.max(1));
                tasks.zip(leaders.par_chunks(per_task)).or_serial().try_for_each(
                    |(cells, leaders)| {
                        for (row, &leader) in cells.chunks_exact_mut(width).zip(leaders) {
                            let targets = &old[leader as usize * width..][..width];
                            row.iter_mut()
                                .zip(targets)
                                .for_each(|(cell, &to)| *cell = entry(groups, to));
                        }
                        budget.poll()
                    },
                )?;
                Table::Dense { width, cells }
            }
            Table::Sparse(old) => {
                let move_count = leaders.iter().map(|&it| old.row(it as usize).len()).sum();
                let (mut rows, meter) =
                    (Rows::with_capacity(count, move_count), Meter::new(budget));
                for row in leaders.iter().map(|&leader| old.row(leader as usize)) {
                    meter.spend(row.len())?;
                    let moves = row.iter().map(|&(class, to)| (class, groups[to as usize]));
                    rows.push_row(moves.filter(|&(_, to)| to != DEAD));
                }
                Table::Sparse(rows)
            }
        };
        Ok(Self { table, leaders, held })
    }

    /// Whether a breadth-first search from state 0 would change nothing.
    fn is_canonical(&self, width: usize, complete: bool, budget: &Budget) -> Result<bool, Error> {
        let (mut found, meter) = (1, Meter::new(budget));
        for state in 0..self.leaders.len() {
            let (mut is_in_order, mut move_count) = (state < found as usize, 0);
            self.table.row(state).for_each(|(_, to)| {
                is_in_order &= to <= found;
                found += u32::from(to == found);
                move_count += 1;
            });
            if !is_in_order || (complete && move_count < width) {
                return Ok(false);
            }
            meter.spend(move_count)?;
        }
        Ok(true)
    }

    /// The part that `start` reaches, which may be [`DEAD`].
    fn breadth_first(
        &self,
        start: u32,
        width: usize,
        complete: bool,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let count = self.leaders.len() + 1;
        let (mut table, held) = match &self.table {
            Table::Sparse(old) if !complete => {
                let held = budget.reserve(old.items.len() * 8 + count * 16)?;
                (Table::Sparse(Rows::with_capacity(count, old.items.len())), held)
            }
            _ => {
                let held = budget.reserve(count * (width + 2) * size_of::<u32>())?;
                (Table::Dense { width, cells: Vec::with_capacity(count * width) }, held)
            }
        };
        // The last entry is the sink's.
        let (mut numbers, mut order) = (vec![NO_MOVE; count], Vec::with_capacity(count));
        let mut number = |old: u32, order: &mut Vec<u32>| {
            let number = &mut numbers[(old as usize).min(count - 1)];
            if *number == NO_MOVE {
                *number = order.len() as u32;
                order.push(old);
            }
            *number
        };
        number(start, &mut order);
        let (mut visited, meter) = (0, Meter::new(budget));
        while let Some(&old) = order.get(visited) {
            visited += 1;
            let moves = (old != DEAD).then(|| self.table.row(old as usize)).into_iter().flatten();
            match &mut table {
                Table::Dense { cells, .. } => {
                    cells.resize(visited * width, NO_MOVE);
                    let row = &mut cells[(visited - 1) * width..];
                    moves.for_each(|(class, to)| row[class as usize] = to);
                    let targets = row.iter_mut().filter(|to| complete || **to != NO_MOVE);
                    targets.for_each(|to| *to = number(*to, &mut order));
                    meter.spend(width)?;
                }
                Table::Sparse(rows) => {
                    moves.for_each(|(class, to)| rows.items.push((class, number(to, &mut order))));
                    rows.end_row();
                    meter.spend(rows.row(visited - 1).len())?;
                }
            }
        }
        order.iter_mut().filter(|it| **it != DEAD).for_each(|it| *it = self.leaders[*it as usize]);
        Ok(Self { table, leaders: order, held })
    }
}
