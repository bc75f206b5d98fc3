//! The subset construction as first taught: every subset is a state, reachable or not.
//!
//! State ids have 32 bits, so the NFA has fewer than 32 states and a subset is one [`Mask`].

use powerset_core::raw::{DistinctRows, Labelling, SymbolClasses, Table, bits};
use powerset_core::{Budget, Dfa, DfaStateId, Meter, Nfa, NfaStateId, StateSet};
use rayon::prelude::*;

use crate::error::Cause;
use crate::labels::collect_labels;
use crate::{Config, Error};

/// Bit `i` stands for NFA state `i`.
type Mask = u32;

/// How many subsets, or cells of the table, are handled between two looks at the limits.
const CHUNK: usize = 1 << 12;
/// A [`StateSet`] of up to 31 members, with what it allocates.
const BYTES_PER_KEPT_SUBSET: usize = 256;

/// The complete DFA whose states are all 2ⁿ subsets of `nfa`'s n states.
///
/// They are ordered by size and then by their members, so ∅ is state 0. The start state is the
/// ε-closure E of the NFA's, δ(S, a) = E(move(E(S), a)), and a subset accepts when a member does.
/// It has the labels of its members. [`Dfa::without_unreachable`] leaves those that matter.
///
/// ```
/// use powerset_convert::{Config, all_subsets};
/// use powerset_core::NfaBuilder;
///
/// let mut builder = NfaBuilder::new();
/// let (p, q, a) = (builder.state("p"), builder.state("q"), builder.symbol("a"));
/// builder.add_start(p).add_transition(p, a, p).add_transition(p, a, q);
/// let dfa = all_subsets(&builder.build()?, &Config::default().keep_subsets(true))?;
/// let names: Vec<_> = dfa.states().filter_map(|state| dfa.subset_name(state)).collect();
/// assert_eq!(names, ["∅", "{p}", "{q}", "{p,q}"]);
/// assert_eq!(dfa.without_unreachable().state_count(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// At once if 2ⁿ states would pass the limit on states or memory; later if time runs out or the
/// call is cancelled.
pub fn all_subsets(nfa: &Nfa, config: &Config) -> Result<Dfa, Error> {
    config.run(|budget| {
        let _span = tracing::info_span!("all_subsets").entered();
        let nfa_states = nfa.state_count();
        let too_many = |stop: powerset_core::Stop| match stop.limit() {
            Some(limit) => Error::new(Cause::TooManySubsets { nfa_states, limit }, budget),
            None => stop.into(),
        };
        budget.check_states(2_u64.saturating_pow(nfa_states as u32)).map_err(too_many)?;
        let meter = Meter::new(budget);
        let (classes, steps) = steps_by_class(nfa, &meter)?;
        let (count, width) = (1_usize << nfa_states, steps.row_count());
        let kept_bytes = if config.keep_subsets { BYTES_PER_KEPT_SUBSET } else { 0 };
        let bytes_each = size_of::<u32>() * (width + 2) + size_of::<bool>() + kept_bytes;
        let _memory = budget.reserve(count.saturating_mul(bytes_each)).map_err(too_many)?;

        let (subsets, id_of) = order_subsets(nfa_states, budget)?;
        let mut cells = vec![0; count * width];
        let rows = CHUNK.div_ceil(width.max(1));
        let chunks = cells.par_chunks_mut(rows * width.max(1)).zip(subsets.par_chunks(rows));
        chunks.try_for_each(|(cells, subsets)| {
            for (row, &subset) in cells.chunks_mut(width).zip(subsets) {
                for (cell, step) in row.iter_mut().zip(steps.iter()) {
                    let target = members(subset).fold(0, |union, q| union | step[q.index()]);
                    *cell = id_of[target as usize];
                }
            }
            budget.poll()
        })?;
        budget.advance(count, count)?;

        let accepting = mask(nfa.accepting_states());
        let start = id_of[mask(&nfa.closure(nfa.start_states().iter())) as usize];
        let mut dfa = Dfa::from_raw(
            nfa.raw_alphabet(),
            classes,
            Table::Dense { width, cells },
            subsets.iter().map(|subset| subset & accepting != 0).collect(),
            DfaStateId::new(start),
        );
        let builder = nfa.raw_labelling().map(Labelling::builder);
        let (labelling, _held) = collect_labels(builder, count, budget, |state, labels| {
            labels.extend(members(subsets[state]).flat_map(|member| nfa.labels(member)));
        })?;
        dfa.set_raw_labelling(labelling);
        if config.keep_subsets {
            let mut sets = Vec::with_capacity(count);
            for chunk in subsets.chunks(16 * CHUNK) {
                budget.poll()?;
                sets.par_extend(chunk.par_iter().map(|&it| members(it).collect::<StateSet>()));
            }
            dfa.set_raw_subsets(nfa, sets);
        }
        Ok(dfa)
    })
}

/// The symbols that move alike, and for each class δ\* from each state.
fn steps_by_class(
    nfa: &Nfa,
    meter: &Meter<'_>,
) -> Result<(SymbolClasses, DistinctRows<Mask>), Error> {
    let (mut steps, mut classes) = (DistinctRows::default(), Vec::new());
    for symbol in nfa.alphabet().symbols() {
        meter.spend(nfa.state_count().pow(2))?;
        meter.hold_exactly(nfa.alphabet().len() * 32 + steps.allocated_bytes())?;
        let step: Vec<Mask> = nfa.states().map(|q| mask(&nfa.run_from([q], [symbol]))).collect();
        classes.push(steps.intern(&step).0);
    }
    Ok((SymbolClasses::from_labels(classes), steps))
}

/// The subsets of `n` states by size and then by members, and the place of each in that order.
fn order_subsets(n: usize, budget: &Budget) -> Result<(Vec<Mask>, Vec<u32>), Error> {
    let (mut next_id, mut binomial) = (vec![0], 1);
    for size in 0..n {
        next_id.push(next_id[size] + binomial);
        binomial = binomial * (n - size) / (size + 1);
    }
    let count = 1_usize << n;
    let (mut subsets, mut id_of) = (vec![0; count], vec![0; count]);
    // With state 0 as the highest bit, counting down lists the subsets of each size in order.
    for mirrored in (0..count).rev() {
        if mirrored.is_multiple_of(CHUNK) {
            budget.advance(count - mirrored, 0)?;
        }
        let subset = (mirrored as Mask).reverse_bits().unbounded_shr(Mask::BITS - n as u32);
        let id = &mut next_id[subset.count_ones() as usize];
        (subsets[*id], id_of[subset as usize]) = (subset, *id as u32);
        *id += 1;
    }
    Ok((subsets, id_of))
}

fn mask(set: &StateSet) -> Mask {
    set.iter().fold(0, |mask, state| mask | 1 << state.as_u32())
}

fn members(mask: Mask) -> impl Iterator<Item = NfaStateId> {
    bits::ones(mask.into()).map(|state| NfaStateId::new(state as u32))
}
