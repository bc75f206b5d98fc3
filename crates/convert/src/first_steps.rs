//! The beginning of a subset construction, for showing a few steps of one that is too large to end.
//!
//! It is the textbook loop on plain sets. The engine expands thousands of states at a time, and so
//! cannot stop after the first few.

use std::collections::{BTreeMap, HashMap};

use powerset_core::raw::{Rows, SymbolClasses, Table};
use powerset_core::{Dfa, DfaStateId, Nfa, NfaStateId, StateSet, SymbolId};

use crate::{Config, Error};

/// What a subset takes in the list and in the index, besides its members.
const BYTES_PER_SUBSET: usize = 256;
const BYTES_PER_MEMBER: usize = 16;

/// The first `steps` states of what [`determinize`](crate::determinize) would make, with their moves
/// and subsets. The states that those moves lead to follow, and have no moves yet.
///
/// # Errors
/// If even that much passes a limit.
pub fn first_steps(nfa: &Nfa, steps: usize, config: &Config) -> Result<Dfa, Error> {
    config.run(|budget| {
        let start = nfa.closure(nfa.start_states().iter());
        let mut ids = HashMap::from([(Vec::from_iter(start.iter()), 0)]);
        let (mut subsets, mut rows) = (vec![start], Rows::default());
        let (mut memory, mut bytes) = (budget.reserve(0)?, 0);
        while rows.row_count() < subsets.len().min(steps) {
            let state = rows.row_count();
            for (symbol, targets) in moves_by_symbol(nfa, &subsets[state], config.complete) {
                let target = nfa.closure(targets);
                let id = *ids.entry(Vec::from_iter(target.iter())).or_insert_with(|| {
                    bytes += BYTES_PER_SUBSET + BYTES_PER_MEMBER * target.len();
                    subsets.push(target);
                    subsets.len() as u32 - 1
                });
                rows.items.push((symbol.as_u32(), id));
                budget.resize(&mut memory, bytes + 2 * size_of_val(&*rows.items))?;
                budget.advance(subsets.len(), state)?;
            }
            rows.end_row();
        }
        (rows.row_count()..subsets.len()).for_each(|_| rows.end_row());
        Ok(assemble(nfa, rows, subsets))
    })
}

/// The targets of a subset's moves on each symbol, in order. Symbols without any count only if
/// `complete`.
fn moves_by_symbol(
    nfa: &Nfa,
    subset: &StateSet,
    complete: bool,
) -> BTreeMap<SymbolId, Vec<NfaStateId>> {
    let all = nfa.alphabet().symbols().filter(|_| complete);
    let mut moves: BTreeMap<_, _> = all.map(|symbol| (symbol, Vec::new())).collect();
    for &(symbol, target) in subset.iter().flat_map(|member| nfa.transitions(member)) {
        moves.entry(symbol).or_default().push(target);
    }
    moves
}

fn assemble(nfa: &Nfa, rows: Rows<(u32, u32)>, subsets: Vec<StateSet>) -> Dfa {
    let mut dfa = Dfa::from_raw(
        nfa.raw_alphabet(),
        SymbolClasses::singletons(nfa.alphabet().len()),
        Table::Sparse(rows),
        subsets.iter().map(|subset| !subset.is_disjoint(nfa.accepting_states())).collect(),
        DfaStateId::new(0),
    );
    dfa.set_raw_labelling(nfa.raw_labelling().map(|labelling| {
        let mut builder = labelling.builder();
        subsets.iter().for_each(|subset| builder.push(&nfa.labels_of_set(subset)));
        builder.finish()
    }));
    dfa.set_raw_subsets(nfa, subsets);
    dfa
}
