//! Builds the canonical DFA with one state for each group of equivalent states.

use powerset_core::raw::{Labelling, NO_MOVE, Rows, SymbolClasses, Table};
use powerset_core::{Dfa, DfaStateId};

use super::leaders::{DEAD, accepts, random_access};
use crate::Error;
use crate::collections::Partition;
use crate::limits::Guard;

const UNNUMBERED: u32 = NO_MOVE;
const STATES_PER_POLL: usize = 1 << 12;

pub(super) fn build(
    dfa: &Dfa,
    leaders: &[u32],
    complete: bool,
    guard: &Guard,
) -> Result<Dfa, Error> {
    let _numbers_held = guard.reserve(dfa.state_count() * (2 * size_of::<u32>() + 1))?;
    let (classes, kept) = merge_classes(dfa, leaders, guard)?;
    let width = classes.count();
    let groups = (0..).zip(leaders).filter(|&(state, &leader)| state == leader as usize);
    let (mut table, _table_held) = match dfa.raw_table() {
        Table::Sparse(rows) if !complete => {
            let moves: usize = groups.map(|(state, _)| rows.row(state).len()).sum();
            let held = guard.reserve((moves + leaders.len()) * size_of::<u64>())?;
            (Table::Sparse(Rows { items: Vec::with_capacity(moves), ..Rows::default() }), held)
        }
        _ => {
            let cell_count = (groups.count() + 1) * width;
            let held = guard.reserve(cell_count * size_of::<u32>())?;
            (Table::Dense { width, cells: random_access(cell_count) }, held)
        }
    };

    let mut numbering = Numbering::new(leaders.len(), complete);
    numbering.add(leaders[dfa.start_state().index()]);
    let mut accepting = Vec::new();
    while let Some(&leader) = numbering.order.get(accepting.len()) {
        if accepting.len() % STATES_PER_POLL == 0 {
            guard.poll()?;
        }
        accepting.push(leader != DEAD && accepts(dfa, leader as usize));
        let moves = (leader != DEAD).then(|| dfa.raw_table().row(leader as usize));
        let moves = moves.into_iter().flatten().filter_map(|(class, to)| {
            let group = leaders[to as usize];
            Some((kept[class as usize].filter(|_| group != DEAD)?, group))
        });
        match &mut table {
            Table::Dense { cells, .. } => {
                let start = cells.len();
                cells.resize(start + width, DEAD);
                let row = &mut cells[start..];
                moves.for_each(|(class, group)| row[class as usize] = group);
                row.iter_mut().for_each(|cell| *cell = numbering.number(*cell));
            }
            Table::Sparse(rows) => {
                moves.for_each(|(class, group)| rows.items.push((class, numbering.number(group))));
                rows.end_row();
            }
        }
    }
    guard.check_states(accepting.len() as u64)?;
    let mut minimal =
        Dfa::from_raw(dfa.raw_alphabet(), classes, table, accepting, DfaStateId::new(0));
    if let Some(labelling) = dfa.raw_labelling() {
        guard.check_room(2 * labelling.memory_bytes())?;
        minimal.set_raw_labelling(Some(labels_of_groups(labelling, &numbering.order)));
    }
    Ok(minimal)
}

fn labels_of_groups(labelling: &Labelling, leaders: &[u32]) -> Labelling {
    let mut builder = labelling.builder();
    let mut new_sets = vec![None; labelling.sets().row_count()];
    let set_of_group = |&leader: &u32| {
        let old = if leader == DEAD { 0 } else { labelling.set_index(leader as usize) as usize };
        *new_sets[old].get_or_insert_with(|| builder.intern(labelling.sets().row(old)))
    };
    let sets = leaders.iter().map(set_of_group).collect();
    builder.finish_with(sets)
}

/// Numbers groups as they are first seen.
struct Numbering {
    /// By leader; the last entry is the dead group's.
    numbers: Vec<u32>,
    order: Vec<u32>,
    has_sink: bool,
}

impl Numbering {
    fn new(state_count: usize, has_sink: bool) -> Self {
        let order = Vec::with_capacity(state_count + 1);
        Self { numbers: vec![UNNUMBERED; state_count + 1], order, has_sink }
    }

    #[inline]
    fn number(&mut self, leader: u32) -> u32 {
        if leader == DEAD && !self.has_sink { NO_MOVE } else { self.add(leader) }
    }

    #[inline]
    fn add(&mut self, leader: u32) -> u32 {
        let slot = (leader as usize).min(self.numbers.len() - 1);
        if self.numbers[slot] == UNNUMBERED {
            self.numbers[slot] = self.order.len() as u32;
            self.order.push(leader);
        }
        self.numbers[slot]
    }
}

/// The coarsest symbol classes of the quotient, and the new number of each old class that is the
/// first of its new one.
fn merge_classes(
    dfa: &Dfa,
    leaders: &[u32],
    guard: &Guard,
) -> Result<(SymbolClasses, Vec<Option<u32>>), Error> {
    let class_count = dfa.class_count() as u32;
    let mut alike = Partition::new(Rows::group(1, (0..class_count).map(|class| (0, class))));
    // Unreachable states must not keep classes apart, so this walks from the start state.
    let mut reached = Numbering::new(leaders.len(), false);
    reached.number(leaders[dfa.start_state().index()]);
    let (mut visited, mut moves) = (0, Vec::new());
    while let Some(&leader) = reached.order.get(visited) {
        if visited % STATES_PER_POLL == 0 {
            guard.poll()?;
        }
        visited += 1;
        moves.clear();
        dfa.raw_table().row(leader as usize).for_each(|(class, to)| {
            let target = reached.number(leaders[to as usize]);
            if target != NO_MOVE && !alike.is_alone(class) {
                moves.push((target, class));
            }
        });
        moves.sort_unstable();
        for same_target in moves.chunk_by(|a, b| a.0 == b.0) {
            alike.split_off(same_target.iter().map(|&(_, class)| class));
        }
        if alike.block_count() - u32::from(alike.members(0).is_empty()) == class_count {
            break;
        }
    }

    let old_class = |symbol| dfa.class_of(symbol);
    let labels = dfa.alphabet().symbols().map(|symbol| alike.block_of(old_class(symbol).as_u32()));
    let classes = SymbolClasses::from_labels(labels);
    let mut kept = vec![None; class_count as usize];
    for symbol in dfa.alphabet().symbols() {
        let class = classes.class_of(symbol);
        if classes.symbols(class)[0] == symbol {
            kept[old_class(symbol).index()] = Some(class.as_u32());
        }
    }
    Ok((classes, kept))
}
