//! The states of one group's DFA that one thread has met, and the state that it is in.
//!
//! A state is the place of its row in one table, so that a move is an addition and a load. The
//! top bit of a cell says that the move needs more than that.

use std::sync::Arc;

use powerset_core::raw::DistinctRows;

use super::group::{Acceptance, PartGroup};
use crate::engine::StepScratch;

/// Marks a move that is not known yet, enters a sticky state, or ends every path.
const SPECIAL: u32 = 1 << 31;
const UNKNOWN: u32 = u32::MAX;
const REJECTS: u32 = u32::MAX;

pub(super) struct Cache {
    pub(super) group: Arc<PartGroup>,
    scratch: StepScratch,
    table: Table,
    /// The row of the current state.
    current: u32,
    /// The row of the state for the empty subset, which is always there.
    dead: u32,
    /// The cell that leads to the start state.
    start: u32,
}

#[derive(Default)]
struct Table {
    /// For each state, a cell for each class and then its place in `acceptances`.
    cells: Vec<u32>,
    keys: DistinctRows<u8>,
    acceptances: Vec<Acceptance>,
    label_count: usize,
}

impl Cache {
    pub(super) fn new(group: Arc<PartGroup>) -> Self {
        let (scratch, table) = (group.stepper.scratch(), Table::default());
        let mut cache = Self { group, scratch, table, current: 0, dead: 0, start: 0 };
        cache.fill_anew();
        cache
    }

    /// Forgets every state that it is not in.
    pub(super) fn clear(&mut self) {
        let key = self.table.key(self.current, &self.group).to_vec();
        self.table = Table::default();
        self.fill_anew();
        self.current = self.table.intern(&key, &self.group) & !SPECIAL;
    }

    fn fill_anew(&mut self) {
        self.dead = self.table.intern(&[], &self.group) & !SPECIAL;
        self.table.cells[..self.group.stepper.class_count()].fill(self.dead);
        self.start = self.table.intern(self.group.stepper.start(), &self.group);
    }

    /// What its states take, without the spare room of its arrays.
    pub(super) fn bytes(&self) -> usize {
        let Table { cells, keys, acceptances, label_count } = &self.table;
        let of_states = size_of_val(&cells[..]) + keys.memory_bytes() + 8 * keys.row_count();
        of_states + (size_of::<Acceptance>() + 32) * acceptances.len() + 8 * label_count
    }

    pub(super) fn is_dead(&self) -> bool {
        self.current == self.dead
    }

    /// What it means to be in the current state, if that accepts.
    #[inline]
    pub(super) fn acceptance(&self) -> Option<&Acceptance> {
        let place = self.table.cells[self.current as usize + self.group.stepper.class_count()];
        self.table.acceptances.get(place as usize)
    }

    /// Goes to the start state, and says whether that is special.
    #[inline]
    pub(super) fn restart(&mut self) -> bool {
        self.enter(self.start)
    }

    #[inline]
    pub(super) fn knows(&self, class: u32) -> bool {
        self.table.cells[(self.current + class) as usize] != UNKNOWN
    }

    /// Finds where `class` leads from the current state.
    pub(super) fn learn(&mut self, class: u32) {
        let Self { group, scratch, table, current, .. } = self;
        let key = group.stepper.successor(scratch, table.key(*current, group), class as usize);
        table.cells[(*current + class) as usize] = table.intern(key, group);
    }

    /// Takes a move that it [knows](Self::knows), and says whether that was special.
    #[inline]
    pub(super) fn step(&mut self, class: u32) -> bool {
        self.enter(self.table.cells[(self.current + class) as usize])
    }

    #[inline]
    fn enter(&mut self, cell: u32) -> bool {
        self.current = cell & !SPECIAL;
        cell & SPECIAL != 0
    }
}

/// Moves the caches over `bytes` until a move of one is special, and counts the bytes taken.
///
/// Each move waits for the load before it, so several caches at once cost little more than one.
#[inline]
pub(super) fn run_while_plain<const N: usize>(caches: &mut [Cache], bytes: &[u8]) -> usize {
    let caches: &mut [Cache; N] = caches.try_into().expect("the caller counted them");
    let tables = caches.each_ref().map(|it| (&it.table.cells[..], &it.group.class_of_byte));
    let mut rows = caches.each_ref().map(|cache| cache.current);
    let mut taken = 0;
    for &byte in bytes {
        let next: [u32; N] = std::array::from_fn(|n| {
            let (cells, class_of_byte) = tables[n];
            cells[rows[n] as usize + class_of_byte[usize::from(byte)] as usize]
        });
        if next.iter().fold(0, |all, cell| all | cell) & SPECIAL != 0 {
            break;
        }
        rows = next;
        taken += 1;
    }
    caches.iter_mut().zip(rows).for_each(|(cache, row)| cache.current = row);
    taken
}

impl Table {
    fn key(&self, row: u32, group: &PartGroup) -> &[u8] {
        self.keys.row(row as usize / (group.stepper.class_count() + 1))
    }

    /// The cell for a move to the subset with this key, whose state is added if it is new.
    fn intern(&mut self, key: &[u8], group: &PartGroup) -> u32 {
        let Self { cells, keys, acceptances, label_count } = self;
        let classes = group.stepper.class_count();
        let (state, is_new) = keys.intern(key);
        if is_new {
            cells.resize(cells.len() + classes, UNKNOWN);
            cells.push(group.acceptance(key).map_or(REJECTS, |acceptance| {
                *label_count += acceptance.here.len();
                acceptances.push(acceptance);
                acceptances.len() as u32 - 1
            }));
        }
        let row = state as usize * (classes + 1);
        let acceptance = acceptances.get(cells[row + classes] as usize);
        let is_special = key.is_empty() || acceptance.is_some_and(|it| it.from_here_on.is_some());
        row as u32 | if is_special { SPECIAL } else { 0 }
    }
}
