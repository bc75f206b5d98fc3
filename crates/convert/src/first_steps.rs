//! The beginning of a subset construction.
//!
//! It is the textbook loop on plain sets. The engine expands thousands of states at a time, and so
//! cannot stop after the first few.

use std::collections::BTreeMap;

use powerset_core::raw::{DistinctRows, Labelling, Rows, SymbolClasses, Table};
use powerset_core::{Dfa, DfaStateId, Meter, Nfa, StateSet};

use crate::labels::collect_labels;
use crate::{Config, Error};

/// What a [`StateSet`] takes besides its members.
const BYTES_PER_SUBSET: usize = 256;

/// The first `steps` states of what [`determinize`](crate::determinize) would make, with their moves
/// and subsets. The states that those moves lead to follow, and have no moves yet.
///
/// This is for showing how a construction begins that is too large to finish.
///
/// # Errors
/// If even that much passes a limit.
pub fn first_steps(nfa: &Nfa, steps: usize, config: &Config) -> Result<Dfa, Error> {
    config.run(|budget| {
        let (mut subsets, mut rows) = (DistinctRows::default(), Rows::default());
        let meter = Meter::new(budget);
        subsets.intern(&Vec::from_iter(nfa.closure(nfa.start_states().iter()).iter()));
        while rows.row_count() < subsets.row_count().min(steps) {
            let state = rows.row_count();
            // A symbol without a move leads to the empty subset, which only a complete DFA has.
            let all = nfa.alphabet().symbols().filter(|_| config.complete);
            let mut moves: BTreeMap<_, _> = all.map(|symbol| (symbol, Vec::new())).collect();
            for &(symbol, target) in subsets.row(state).iter().flat_map(|&it| nfa.transitions(it)) {
                moves.entry(symbol).or_default().push(target);
            }
            for (symbol, targets) in moves {
                let (id, _) = subsets.intern(&Vec::from_iter(nfa.closure(targets).iter()));
                rows.items.push((symbol.as_u32(), id));
                let sets = BYTES_PER_SUBSET * subsets.row_count() + 2 * subsets.allocated_bytes();
                meter.hold_exactly(sets + 2 * rows.memory_bytes())?;
                budget.advance(subsets.row_count(), state)?;
            }
            rows.end_row();
        }
        rows.offsets.resize(subsets.row_count() + 1, rows.items.len());

        let builder = nfa.raw_labelling().map(Labelling::builder);
        let (labelling, _held) =
            collect_labels(builder, rows.row_count(), budget, |state, all| {
                all.extend(subsets.row(state).iter().flat_map(|&member| nfa.labels(member)));
            })?;
        let sets: Vec<StateSet> = subsets.iter().map(|it| it.iter().copied().collect()).collect();
        let accepting = sets.iter().map(|set| !set.is_disjoint(nfa.accepting_states())).collect();
        let (classes, start) =
            (SymbolClasses::singletons(nfa.alphabet().len()), DfaStateId::new(0));
        let mut dfa =
            Dfa::from_raw(nfa.raw_alphabet(), classes, Table::Sparse(rows), accepting, start);
        dfa.set_raw_labelling(labelling);
        dfa.set_raw_subsets(nfa, sets);
        Ok(dfa)
    })
}
