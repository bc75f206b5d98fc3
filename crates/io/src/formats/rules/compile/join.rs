//! Puts fragments side by side in one NFA, over one alphabet.

use std::sync::Arc;

use powerset_core::raw::{Labelling, Rows};
use powerset_core::{
    Alphabet, AlphabetKind, Budget, LabelId, Meter, Nfa, NfaBuilder, NfaStateId, Stop, SymbolId,
};

use super::fragment::Fragment;
use super::set_table::SetTable;
use crate::byte_set::ByteSet;
use crate::{Error, parallel};

/// Without `symbols`, the alphabet is the coarsest partition of all bytes that the rules need. With
/// them, byte `i` stands for symbol `i`. `names` has every label, in order. `allow` is asked before
/// the moves are made, with their number.
pub(crate) fn join<'a>(
    fragments: &[Fragment],
    symbols: Option<Alphabet>,
    names: impl Iterator<Item = (LabelId, &'a str)> + Clone + Send,
    meter: &Meter<'_>,
    allow: impl FnOnce(usize) -> Result<(), Error>,
) -> Result<Nfa, Error> {
    let sets = fragments.iter().flat_map(|it| it.table.sets());
    // Each set is listed as ranges, as a class and as symbols.
    meter.hold(sets.map(|set| 256 + 24 * set.iter().count()).sum())?;
    let use_counts: Vec<_> = fragments.iter().map(count_uses).collect();
    let (alphabet, meanings) = match symbols {
        Some(alphabet) => (alphabet, fragments.iter().map(bytes_as_symbols).collect()),
        None => byte_classes(fragments, &use_counts)?,
    };
    let sets = use_counts.iter().flatten().zip(meanings.iter().flatten());
    let move_count: usize = sets.map(|(uses, symbols)| uses * symbols.len()).sum();
    allow(move_count)?;
    meter.hold(
        cost(fragments, move_count) + names.clone().map(|it| 192 + 2 * it.1.len()).sum::<usize>(),
    )?;

    let (mut epsilon, mut starts, mut accepting) = (Vec::new(), Vec::new(), Vec::new());
    let mut state_count = 0;
    for fragment in fragments {
        let id = |state| NfaStateId::new(state_count as u32 + state);
        epsilon.extend(fragment.epsilon.iter().map(|&(from, to)| (id(from).index(), id(to))));
        starts.extend(fragment.starts.iter().copied().map(id));
        accepting.extend(fragment.accepting.iter().map(|&(state, label)| (id(state), label)));
        state_count += fragment.state_count();
    }
    // Every rule was skipped. Most formats cannot do without a start state.
    if state_count == 0 {
        starts.push(NfaStateId::new(0));
        state_count = 1;
    }
    let budget = meter.budget();
    let make_moves = || {
        let mut moves = Rows::default();
        moves.offsets.reserve_exact(state_count);
        moves.items.reserve_exact(move_count);
        for (fragment, meanings) in fragments.iter().zip(&meanings) {
            append_moves(&mut moves, fragment, meanings, budget)?;
        }
        moves.offsets.resize(state_count + 1, 0);
        Ok::<_, Stop>(moves)
    };
    // For a list of words, the labels take as long as the moves.
    let make_marks = || {
        let states = accepting.iter().map(|&(state, _)| state).collect();
        (starts.into_iter().collect(), states, labelling(state_count, &accepting, names))
    };
    let (moves, (starts, accepting, labelling)) = match fragments {
        [_] => (make_moves(), make_marks()),
        _ => parallel::both(make_moves, make_marks),
    };
    let row_count = if epsilon.is_empty() { 0 } else { state_count };
    let mut epsilon = Rows::group(row_count, epsilon.iter().copied());
    epsilon.sort_and_dedup();
    let mut nfa =
        Nfa::from_raw(Arc::new(alphabet), std::iter::empty(), moves?, epsilon, starts, accepting);
    nfa.set_raw_labelling(labelling?);
    Ok(nfa)
}

/// A bound on what the NFA takes as it is made, without the names of its labels.
fn cost(fragments: &[Fragment], move_count: usize) -> usize {
    let has_epsilon = fragments.iter().any(|it| !it.epsilon.is_empty());
    let of = |it: &Fragment| {
        let (per_state, silent) = (if has_epsilon { 20 } else { 12 }, it.epsilon.len());
        per_state * it.state_count() + 36 * silent + 24 * (it.starts.len() + it.accepting.len())
    };
    let widest = fragments.iter().flat_map(|it| it.moves.iter()).map(<[_]>::len).max().unwrap_or(0);
    8 * move_count + 24 * move_count.min(256 * widest) + fragments.iter().map(of).sum::<usize>()
}

/// The symbols of each set of a fragment's table.
type SymbolsOfSets = Vec<Vec<SymbolId>>;

fn count_uses(fragment: &Fragment) -> Vec<usize> {
    let mut counts = vec![0; fragment.table.sets().len()];
    fragment.moves.items.iter().for_each(|(set, _)| counts[set.index()] += 1);
    counts
}

fn bytes_as_symbols(fragment: &Fragment) -> SymbolsOfSets {
    let symbols = |set: &ByteSet| set.iter().map(|byte| SymbolId::new(byte.into())).collect();
    fragment.table.sets().iter().map(symbols).collect()
}

fn byte_classes(
    fragments: &[Fragment],
    use_counts: &[Vec<usize>],
) -> Result<(Alphabet, Vec<SymbolsOfSets>), Error> {
    // Every byte gets a symbol, but only the sets that some move reads may tell two bytes apart.
    let (mut table, mut sets) = (SetTable::new(), vec![ByteSet::ALL.ranges()]);
    let mut positions = Vec::new();
    let mut position = |(&set, &uses): (&ByteSet, &usize)| {
        let id = table.id(set).index();
        positions.resize(table.sets().len(), 0);
        if uses > 0 && positions[id] == 0 {
            positions[id] = sets.len();
            sets.push(set.ranges());
        }
        (uses > 0).then_some(positions[id])
    };
    let positions: Vec<Vec<_>> = (fragments.iter().zip(use_counts))
        .map(|(it, counts)| it.table.sets().iter().zip(counts).map(&mut position).collect())
        .collect();
    let (alphabet, symbols) = Alphabet::from_ranges(AlphabetKind::Bytes, &sets)?;
    let meaning = |at: &Option<usize>| at.map_or_else(Vec::new, |at| symbols[at].clone());
    Ok((alphabet, positions.iter().map(|row| row.iter().map(meaning).collect()).collect()))
}

fn append_moves(
    moves: &mut Rows<(SymbolId, NfaStateId)>,
    fragment: &Fragment,
    meanings: &SymbolsOfSets,
    budget: &Budget,
) -> Result<(), Stop> {
    let first = moves.row_count() as u32;
    let (mut row, meter) = (Vec::new(), Meter::new(budget));
    for state in 0..fragment.state_count() {
        let edges = fragment.moves.row(state);
        meter.spend(edges.len())?;
        let out = if edges.len() == 1 { &mut moves.items } else { &mut row };
        for &(set, to) in edges {
            out.extend(meanings[set.index()].iter().map(|&on| (on, NfaStateId::new(first + to))));
        }
        if !row.is_empty() {
            row.sort_by_key(|&(on, to)| u64::from(on.as_u32()) << 32 | u64::from(to.as_u32()));
            row.dedup();
            moves.items.append(&mut row);
        }
        moves.end_row();
    }
    Ok(())
}

fn labelling<'a>(
    state_count: usize,
    accepting: &[(NfaStateId, LabelId)],
    names: impl Iterator<Item = (LabelId, &'a str)>,
) -> Result<Option<Labelling>, Error> {
    let mut legend = NfaBuilder::new();
    for (label, name) in names {
        legend.name_label(label, name);
    }
    Ok(legend.build()?.raw_labelling().map(|named| {
        let (mut builder, mut set_of_state) = (named.builder(), vec![0; state_count]);
        for &(state, label) in accepting {
            set_of_state[state.index()] = builder.intern(&[label]);
        }
        builder.finish_with(set_of_state)
    }))
}
