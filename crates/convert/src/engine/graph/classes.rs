//! Merges the symbols that label exactly the same edges.
//!
//! Symbols are grouped by a fingerprint of their edges, and each group is then checked edge by
//! edge, so a collision can cost time but never correctness.

use std::borrow::Cow;
use std::ops::Range;

use foldhash::HashSet;
use powerset_core::raw::{Rows, SymbolClasses};
use powerset_core::{Budget, Nfa, NfaStateId, SymbolId};
use rayon::prelude::*;

use crate::engine::key::mix;
use crate::{Error, threads};

/// A class and a target. A class is a symbol of the graph's smaller alphabet, so that an NFA whose
/// symbols all differ can lend its moves instead of copying them.
pub(crate) type Edge = (SymbolId, NfaStateId);

/// Fewer edges than this take less time than waiting for a thread whose core is busy.
const PARALLEL_EDGES: usize = 1 << 18;

/// How many edges a symbol labels, and the sum of their hashes.
type Fingerprint = (usize, u64);

/// The classes of `nfa`'s symbols, and its moves by class.
pub(super) fn merge_symbols<'a>(
    nfa: &'a Nfa,
    budget: &Budget,
) -> Result<(SymbolClasses, Cow<'a, Rows<Edge>>), Error> {
    let (moves, symbol_count) = (nfa.raw_moves(), nfa.alphabet().len());
    // Symbols that differ on some states differ, and often a small share of the states shows it.
    let some_states = 0..moves.offsets.partition_point(|&offset| offset < moves.items.len() / 16);
    let count_distinct =
        |states| HashSet::from_iter(fingerprints_of(moves, states, symbol_count)).len();
    if !some_states.is_empty() && count_distinct(some_states) == symbol_count {
        return Ok((SymbolClasses::singletons(symbol_count), Cow::Borrowed(moves)));
    }
    let prints = fingerprints(moves, symbol_count);
    // A few are compared faster than they are hashed.
    let classes = if symbol_count <= 8 {
        let first_alike = |print| prints.iter().take_while(|&it| it != print).count() as u32;
        SymbolClasses::from_labels(prints.iter().map(first_alike))
    } else {
        SymbolClasses::from_keys(&prints)
    };
    if classes.count() == symbol_count {
        return Ok((classes, Cow::Borrowed(moves)));
    }
    let class_edges: usize = classes.first_symbols().map(|symbol| prints[symbol.index()].0).sum();
    let _memory = budget.reserve(class_edges * size_of::<Edge>())?;
    Ok(match relabel(moves, &classes, class_edges) {
        Some(by_class) => (classes, Cow::Owned(by_class)),
        None => (SymbolClasses::singletons(symbol_count), Cow::Borrowed(moves)),
    })
}

fn fingerprints(moves: &Rows<Edge>, symbol_count: usize) -> Vec<Fingerprint> {
    let parts =
        (moves.items.len() / PARALLEL_EDGES.max(symbol_count)).clamp(1, 4 * threads::count());
    let of_part = |part: usize| {
        let states = moves.row_count() * part / parts..moves.row_count() * (part + 1) / parts;
        fingerprints_of(moves, states, symbol_count)
    };
    if parts == 1 {
        return of_part(0);
    }
    let add = |mut total: Vec<Fingerprint>, part: Vec<Fingerprint>| {
        for (total, part) in total.iter_mut().zip(part) {
            *total = (total.0 + part.0, total.1.wrapping_add(part.1));
        }
        total
    };
    let _span = tracing::trace_span!("parallel").entered();
    (0..parts).into_par_iter().map(of_part).reduce_with(add).unwrap_or_default()
}

fn fingerprints_of(
    moves: &Rows<Edge>,
    states: Range<usize>,
    symbol_count: usize,
) -> Vec<Fingerprint> {
    let mut prints = vec![(0, 0_u64); symbol_count];
    for source in states {
        for &(symbol, target) in moves.row(source) {
            let (count, sum) = &mut prints[symbol.index()];
            *count += 1;
            *sum = sum.wrapping_add(mix((source as u64) << 32 | u64::from(target.as_u32())));
        }
    }
    prints
}

/// Keeps the edges of each class's first symbol, or gives up if another symbol's edges differ.
///
/// The symbols of a class have equally many edges, so it is enough that each has none that the
/// first lacks.
fn relabel(moves: &Rows<Edge>, classes: &SymbolClasses, edge_count: usize) -> Option<Rows<Edge>> {
    let mut rows = Rows::default();
    rows.offsets.reserve(moves.row_count());
    rows.items.reserve(edge_count);
    // Where in `rows` the latest edges of each class begin.
    let mut first_edge = vec![usize::MAX; classes.count()];
    for source in 0..moves.row_count() {
        let row_start = rows.items.len();
        let (mut current, mut expected) = (None, 0);
        for &(symbol, target) in moves.row(source) {
            let class = classes.class_of(symbol);
            let edge = (SymbolId::new(class.as_u32()), target);
            if current.replace(symbol) != Some(symbol) {
                if classes.symbols(class)[0] == symbol {
                    first_edge[class.index()] = rows.items.len();
                }
                expected = first_edge[class.index()];
            }
            if expected == rows.items.len() && classes.symbols(class)[0] == symbol {
                rows.items.push(edge);
            } else if expected < row_start || rows.items.get(expected) != Some(&edge) {
                return None;
            }
            expected += 1;
        }
        rows.end_row();
    }
    Some(rows)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fingerprint_collision_is_noticed() {
        let edge = |symbol, target| (SymbolId::new(symbol), NfaStateId::new(target));
        let one_class = SymbolClasses::from_labels([0, 0]);
        let check =
            |edges: [(usize, Edge); 2]| relabel(&Rows::group(2, edges.into_iter()), &one_class, 1);
        assert_eq!(check([(0, edge(0, 1)), (0, edge(1, 1))]).unwrap().items, [edge(0, 1)]);
        assert_eq!(check([(0, edge(0, 1)), (0, edge(1, 0))]), None);
        assert_eq!(check([(0, edge(0, 1)), (1, edge(1, 1))]), None);
        assert_eq!(check([(0, edge(1, 1)), (1, edge(0, 1))]), None);
    }
}
