//! Merges the symbol classes that move alike once equivalent states are one.

use powerset_core::raw::{Rows, SymbolClasses, Table};
use powerset_core::{Budget, Dfa, Meter};

use crate::Error;
use crate::collections::Partition;

/// Keeps one of each set of equal columns of `table`, which has the classes of `dfa` and
/// `state_count` rows. Returns the classes that are left.
pub(super) fn merge(
    dfa: &Dfa,
    table: &mut Table,
    state_count: usize,
    budget: &Budget,
) -> Result<SymbolClasses, Error> {
    let _held = budget.reserve(dfa.alphabet().len() * (Partition::BYTES_PER_ELEMENT + 40))?;
    let alike = equal_columns(table, state_count, dfa.class_count(), budget)?;
    let old_class = |symbol| dfa.class_of(symbol);
    let blocks = dfa.alphabet().symbols().map(|symbol| alike.block_of(old_class(symbol).as_u32()));
    let classes = SymbolClasses::from_labels(blocks);
    if classes.count() == dfa.class_count() {
        return Ok(classes);
    }
    // The new number of each old class that is the first of its new one.
    let mut kept = vec![None; dfa.class_count()];
    for symbol in dfa.alphabet().symbols() {
        let class = classes.class_of(symbol);
        if classes.symbols(class)[0] == symbol {
            kept[old_class(symbol).index()] = Some(class.as_u32());
        }
    }
    match table {
        Table::Dense { width, cells } => {
            let mut columns = kept.iter().cycle();
            cells.retain(|_| columns.next().is_some_and(Option::is_some));
            cells.shrink_to_fit();
            *width = classes.count();
        }
        Table::Sparse(Rows { offsets, items }) => {
            let (mut start, mut length) = (0, 0);
            for end in &mut offsets[1..] {
                for index in start..*end {
                    if let Some(class) = kept[items[index].0 as usize] {
                        items[length] = (class, items[index].1);
                        length += 1;
                    }
                }
                start = std::mem::replace(end, length);
            }
            items.truncate(length);
        }
    }
    Ok(classes)
}

fn equal_columns(
    table: &Table,
    state_count: usize,
    class_count: usize,
    budget: &Budget,
) -> Result<Partition, Error> {
    let mut alike = Partition::new(Rows::group(1, (0..class_count as u32).map(|class| (0, class))));
    let (mut moves, meter) = (Vec::new(), Meter::new(budget));
    for state in 0..state_count {
        if alike.block_count() as usize - usize::from(alike.members(0).is_empty()) == class_count {
            break;
        }
        if let Table::Dense { width, cells } = table {
            meter.spend(*width)?;
            // Most rows split nothing, and this shows it without sorting.
            let row = &cells[state * width..][..*width];
            let first_alike = |class| alike.members(alike.block_of(class))[0] as usize;
            if (0..).zip(row).all(|(class, &to)| to == row[first_alike(class)]) {
                continue;
            }
        }
        moves.clear();
        let open = table.row(state).filter(|&(class, _)| !alike.is_alone(class));
        moves.extend(open.map(|(class, to)| (to, class)));
        meter.spend(moves.len())?;
        moves.sort_unstable();
        for same_target in moves.chunk_by(|a, b| a.0 == b.0) {
            alike.split_off(same_target.iter().map(|&(_, class)| class));
        }
    }
    Ok(alike)
}
