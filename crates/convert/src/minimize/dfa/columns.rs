//! Merges the symbol classes that move alike once equivalent states are one.

use powerset_core::raw::{EqualColumns, Rows, SymbolClasses, Table};
use powerset_core::{Budget, Dfa, Meter};

use crate::Error;

/// Keeps one of each set of equal columns of `table`, which has the classes of `dfa` and
/// `state_count` rows. Returns the classes that are left.
pub(super) fn merge(
    dfa: &Dfa,
    table: &mut Table,
    state_count: usize,
    budget: &Budget,
) -> Result<SymbolClasses, Error> {
    let (mut alike, meter) = (EqualColumns::new(dfa.class_count()), Meter::new(budget));
    meter.hold(dfa.alphabet().len() * EqualColumns::BYTES_PER_SYMBOL)?;
    for state in 0..state_count {
        if alike.are_all_apart() {
            break;
        }
        match table {
            Table::Dense { width, cells } => {
                meter.spend(*width)?;
                if alike.agrees_with(&cells[state * *width..][..*width]) {
                    continue;
                }
            }
            Table::Sparse(rows) => meter.spend(rows.row(state).len())?,
        }
        alike.split(table.row(state).map(|(class, to)| (class, to.into())));
    }
    let (classes, kept) = alike.merge(dfa);
    if classes.count() == dfa.class_count() {
        return Ok(classes);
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
