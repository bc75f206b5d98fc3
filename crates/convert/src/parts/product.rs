//! The reachable product of two DFAs: the DFA of their union, with the labels of both.
//!
//! States are numbered breadth-first in symbol order. Threads take a [`Chunk`] of rows each, and
//! only read the pairs that are known. One thread then numbers the few that were not.

use foldhash::HashMap;
use powerset_core::raw::{Labelling, NO_MOVE, Rows, Table};
use powerset_core::{Budget, Dfa, DfaStateId, Meter};
use rayon::prelude::*;

use super::chunk::Chunk;
use super::factors::Factors;
use super::held::HeldDfa;
use super::pairs::{Pair, Pairs};
use crate::engine::Buffer;
use crate::{Error, Reservation};

/// The cells that are worth handing to another thread.
const CHUNK_CELLS: usize = 1 << 15;
const CHUNKS_PER_THREAD: usize = 6;

/// The product has no dead state, as its factors have none. Symbols share a class in it if they do
/// in both factors.
pub(crate) fn product(left: &Dfa, right: &Dfa, budget: &Budget) -> Result<HeldDfa, Error> {
    let factors = Factors::new([left, right], budget)?;
    let mut pairs = Pairs::starting_at(factors.start(), budget)?;
    let fill = if factors.is_sparse() { sparse_table } else { dense_table };
    let (table, table_memory) = fill(&factors, &mut pairs, budget)?;

    let flags_memory = budget.reserve(pairs.found().len() * (1 + size_of::<u32>()))?;
    let accepts = |dfa: &Dfa, state| state != NO_MOVE && dfa.is_accepting(DfaStateId::new(state));
    let states = pairs.found().iter().map(|pair| pair.states());
    let accepting: Vec<bool> = states.map(|[p, q]| accepts(left, p) | accepts(right, q)).collect();
    let labelling = labelling(factors.dfas, pairs.found(), &accepting, budget)?;
    let start = DfaStateId::new(0);
    let mut dfa = Dfa::from_raw(left.raw_alphabet(), factors.classes, table, accepting, start);
    dfa.set_raw_labelling(labelling);
    drop((pairs, table_memory, flags_memory));
    HeldDfa::new(dfa, budget)
}

/// Calls `then` with the product of `dfas`, of which there is at least one.
pub(crate) fn with_product<T>(
    dfas: &[&Dfa],
    budget: &Budget,
    then: &dyn Fn(&Dfa) -> Result<T, Error>,
) -> Result<T, Error> {
    if let [dfa] = dfas {
        return then(dfa);
    }
    let (left, right) = dfas.split_at(dfas.len() / 2);
    let both: HeldDfa = with_product(left, budget, &|left| {
        with_product(right, budget, &|right| product(left, right, budget))
    })?;
    then(&both)
}

/// The states that the [`product`] would have, unless they are more than `most`.
pub(crate) fn product_size(
    left: &Dfa,
    right: &Dfa,
    most: usize,
    budget: &Budget,
) -> Result<Option<usize>, Error> {
    let factors = Factors::new([left, right], budget)?;
    let (mut pairs, mut scratch) =
        (Pairs::starting_at(factors.start(), budget)?, factors.scratch());
    let (mut expanded, meter) = (0, Meter::new(budget));
    while let Some(&pair) = pairs.found().get(expanded) {
        if pairs.found().len() > most {
            return Ok(None);
        }
        meter.spend(factors.classes.count().min(256))?;
        factors.successors(pair, &mut scratch, |_, to| pairs.number(to, budget).map(drop))?;
        expanded += 1;
    }
    Ok(Some(expanded))
}

fn dense_table(
    factors: &Factors<'_>,
    pairs: &mut Pairs,
    budget: &Budget,
) -> Result<(Table, Reservation), Error> {
    let width = factors.classes.count();
    let chunk = CHUNK_CELLS.div_ceil(width);
    let (mut cells, mut expanded) = (Buffer::new(budget)?, 0);
    let (mut chunks, meter) = (Vec::new(), Meter::new(budget));
    while expanded < pairs.found().len() {
        let waiting = &pairs.found()[expanded..];
        let most = chunk * CHUNKS_PER_THREAD * rayon::current_num_threads();
        let batch = &waiting[..waiting.len().min(most)];
        let rows = cells.append(batch.len() * width, budget)?;
        meter.hold_exactly(meter.held().max(rows.len() * Chunk::BYTES_PER_CELL))?;
        let count = batch.len().div_ceil(chunk);
        chunks.resize_with(chunks.len().max(count), || Chunk::new(factors));
        expanded += batch.len();

        if count == 1 {
            chunks[0].expand(factors, batch, pairs, rows);
            chunks[0].number(pairs, budget)?;
            chunks[0].commit(rows);
        } else {
            let work = rows.par_chunks_mut(chunk * width).zip(&mut chunks);
            (work.zip(batch.par_chunks(chunk)))
                .for_each(|((rows, chunk), sources)| chunk.expand(factors, sources, pairs, rows));
            chunks[..count].iter_mut().try_for_each(|chunk| chunk.number(pairs, budget))?;
            let work = rows.par_chunks_mut(chunk * width).zip(&chunks);
            work.for_each(|(rows, chunk)| chunk.commit(rows));
        }
        budget.advance(pairs.found().len(), expanded)?;
    }
    let (cells, memory) = cells.into_parts();
    Ok((Table::Dense { width, cells }, memory))
}

/// Nearly every move of a sparse product finds a state, so threads would have little to share.
fn sparse_table(
    factors: &Factors<'_>,
    pairs: &mut Pairs,
    budget: &Budget,
) -> Result<(Table, Reservation), Error> {
    let (mut rows, mut scratch, meter) = (Rows::default(), factors.scratch(), Meter::new(budget));
    while let Some(&pair) = pairs.found().get(rows.row_count()) {
        meter.grow(&mut rows.items, factors.classes.count())?;
        factors.successors(pair, &mut scratch, |class, to| {
            pairs.number(to, budget).map(|number| rows.items.push((class, number)))
        })?;
        meter.push(&mut rows.offsets, rows.items.len())?;
        pairs.report(rows.row_count(), budget)?;
    }
    Ok((Table::Sparse(rows), meter.into_reservation()))
}

fn labelling(
    dfas: [&Dfa; 2],
    pairs: &[Pair],
    accepting: &[bool],
    budget: &Budget,
) -> Result<Option<Labelling>, Error> {
    let labellings = dfas.map(Dfa::raw_labelling);
    let Some(mut builder) = labellings[0].or(labellings[1]).map(Labelling::builder) else {
        return Ok(None);
    };
    let (mut unions, mut labels) = (HashMap::default(), Vec::new());
    let (mut sets, meter) = (vec![0; pairs.len()], Meter::new(budget));
    for state in (0..pairs.len()).filter(|&state| accepting[state]) {
        let states = pairs[state].states();
        let sides = [0, 1].map(|side| {
            labellings[side].filter(|_| states[side] != NO_MOVE).zip(Some(states[side] as usize))
        });
        let key = sides.map(|side| side.map_or(0, |(labelling, at)| labelling.set_index(at)));
        let known = unions.len();
        sets[state] = *unions.entry(key).or_insert_with(|| {
            labels.clear();
            sides.iter().flatten().for_each(|&(it, at)| labels.extend_from_slice(it.of(at)));
            builder.intern(&labels)
        });
        if unions.len() > known {
            meter.spend(labels.len())?;
            meter.hold_exactly(builder.memory_bytes() + 16 * unions.capacity())?;
        }
    }
    Ok(Some(builder.finish_with(sets)))
}
