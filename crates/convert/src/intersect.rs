//! The intersection of two languages, by the product construction.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use powerset_core::raw::{Labelling, Rows};
use powerset_core::{Budget, Meter, Nfa, NfaStateId, StateSet, SymbolId};

use crate::collections::BudgetedVec;
use crate::common_alphabet::over_common_alphabet;
use crate::labels::collect_labels;
use crate::{Config, Error, Reservation};

/// Nobody reads the names of a larger product, and they would be most of its size.
const MOST_NAMED_STATES: usize = 10_000;
/// How many moves are made between two looks at the limits.
const POLL_INTERVAL: usize = 1 << 12;

type Pair = (NfaStateId, NfaStateId);

/// Accepts the words that both automata accept.
///
/// Its states are the reachable pairs of states, in breadth-first order. They are called `(p,q)`,
/// or numbered if there are more than 10,000. Both sides move together on a symbol, and either
/// alone on ε. Symbols are matched by what they mean, as in [`Nfa::with_common_alphabet`].
///
/// A word has the labels that either side gives it, or the least of those if a side is in
/// [`LabelMode::First`](powerset_core::LabelMode::First).
///
/// ```
/// use powerset_convert::{Config, intersect};
/// use powerset_core::NfaBuilder;
///
/// let cycle = |length: usize| {
///     let mut builder = NfaBuilder::new();
///     let a = builder.symbol("a");
///     let states: Vec<_> = (0..length).map(|_| builder.add_state()).collect();
///     for (index, &state) in states.iter().enumerate() {
///         builder.add_transition(state, a, states[(index + 1) % length]);
///     }
///     builder.add_start(states[0]).add_accepting(states[0]);
///     builder.build()
/// };
/// assert_eq!(intersect(&cycle(2)?, &cycle(3)?, &Config::default())?.state_count(), 6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a limit is reached, the call is cancelled, or the alphabets
/// [cannot be reconciled](Error::is_irreconcilable).
pub fn intersect(left: &Nfa, right: &Nfa, config: &Config) -> Result<Nfa, Error> {
    config.run(|budget| {
        let _span = tracing::info_span!("intersect").entered();
        let ([left, right], _held) = over_common_alphabet([left, right], budget)?;
        product(&left, &right, budget)
    })
}

fn product(left: &Nfa, right: &Nfa, budget: &Budget) -> Result<Nfa, Error> {
    let mut pairs = Pairs::new(budget)?;
    let mut start = StateSet::new();
    for p in left.start_states().iter() {
        for q in right.start_states().iter() {
            start.insert(pairs.id((p, q))?);
        }
    }
    let (mut moves, mut epsilon) = (GrowingRows::new(budget)?, GrowingRows::new(budget)?);
    let meter = Meter::new(budget);
    while let Some(&(p, q)) = pairs.list.get(pairs.expanded) {
        meter.spend(left.transitions(p).len())?;
        for (symbol, pair) in joint_moves(left, right, (p, q)) {
            moves.items.push((symbol, pairs.id(pair)?), budget)?;
        }
        let left_alone = left.epsilon_targets(p).iter().map(|&next| (next, q));
        for pair in left_alone.chain(right.epsilon_targets(q).iter().map(|&next| (p, next))) {
            epsilon.items.push(pairs.id(pair)?, budget)?;
        }
        moves.end_row(budget)?;
        epsilon.end_row(budget)?;
        pairs.expanded += 1;
    }
    budget.advance(pairs.list.len(), pairs.expanded)?;

    let accepts = |&(p, q): &Pair| {
        left.accepting_states().contains(p) && right.accepting_states().contains(q)
    };
    let accepting = (0..).zip(pairs.list.iter()).filter(|(_, pair)| accepts(pair));
    let _sets_held = budget.reserve(pairs.list.len() * size_of::<u32>())?;
    let accepting = accepting.map(|(id, _)| NfaStateId::new(id)).collect();
    let labelling = labels(left, right, &pairs.list, &accepting, budget)?;
    let name = |&(p, q): &Pair| format!("({},{})", left.state_name(p), right.state_name(q));
    let named = if pairs.list.len() <= MOST_NAMED_STATES { &pairs.list[..] } else { &[] };
    let name_bytes = |&(p, q): &Pair| left.state_name(p).len() + right.state_name(q).len() + 16;
    // Their text grows by doubling.
    budget.check_room(3 * named.iter().map(name_bytes).sum::<usize>())?;
    let (names, moves, epsilon) = (named.iter().map(name), moves.finish(), epsilon.finish());
    let mut both = Nfa::from_raw(left.raw_alphabet(), names, moves, epsilon, start, accepting);
    both.set_raw_labelling(labelling.map(|(labelling, _)| labelling));
    Ok(both)
}

/// Gives each accepting pair the labels of both its states.
fn labels(
    left: &Nfa,
    right: &Nfa,
    pairs: &[Pair],
    accepting: &StateSet,
    budget: &Budget,
) -> Result<Option<(Labelling, Reservation)>, Error> {
    let labellings = [left, right].into_iter().filter_map(Nfa::raw_labelling);
    let Some(builder) = Labelling::joint_builder(labellings) else { return Ok(None) };
    let labelling = collect_labels(builder, pairs.len(), budget, |state, labels| {
        if accepting.contains(NfaStateId::new(state as u32)) {
            let (p, q) = pairs[state];
            labels.extend(left.labels(p).iter().chain(right.labels(q)));
        }
    });
    labelling.map(Some)
}

fn joint_moves(left: &Nfa, right: &Nfa, (p, q): Pair) -> impl Iterator<Item = (SymbolId, Pair)> {
    left.transitions(p).iter().flat_map(move |&(symbol, left_target)| {
        right.targets(q, symbol).map(move |right_target| (symbol, (left_target, right_target)))
    })
}

/// The pairs found so far, numbered in order of arrival.
struct Pairs<'a> {
    list: BudgetedVec<Pair>,
    expanded: usize,
    ids: HashTable<u32>,
    ids_memory: Reservation,
    hasher: RandomState,
    lookups: usize,
    budget: &'a Budget,
}

impl<'a> Pairs<'a> {
    /// A table that grows holds its old slots and twice as many new ones, of 5 bytes and 7/8 full.
    const GROWTH_BYTES_PER_ID: usize = 18;

    fn new(budget: &'a Budget) -> Result<Self, Error> {
        let (list, ids_memory) = (BudgetedVec::new(budget)?, budget.reserve(0)?);
        let (ids, hasher) = Default::default();
        Ok(Self { list, expanded: 0, ids, ids_memory, hasher, lookups: 0, budget })
    }

    fn id(&mut self, pair: Pair) -> Result<NfaStateId, Error> {
        let Self { list, ids, hasher, budget, .. } = self;
        if self.lookups.is_multiple_of(POLL_INTERVAL) {
            budget.advance(list.len(), self.expanded)?;
        }
        self.lookups += 1;
        let hash = hasher.hash_one(pair);
        if let Some(&id) = ids.find(hash, |&id| list[id as usize] == pair) {
            return Ok(NfaStateId::new(id));
        }
        if ids.len() == ids.capacity() {
            budget.resize(&mut self.ids_memory, ids.len() * Self::GROWTH_BYTES_PER_ID)?;
        }
        let id = list.len() as u32;
        list.push(pair, budget)?;
        ids.insert_unique(hash, id, |&id| hasher.hash_one(list[id as usize]));
        Ok(NfaStateId::new(id))
    }
}

struct GrowingRows<T> {
    offsets: BudgetedVec<usize>,
    items: BudgetedVec<T>,
}

impl<T: Copy + Ord> GrowingRows<T> {
    fn new(budget: &Budget) -> Result<Self, Error> {
        let mut rows =
            Self { offsets: BudgetedVec::new(budget)?, items: BudgetedVec::new(budget)? };
        rows.end_row(budget)?;
        Ok(rows)
    }

    fn end_row(&mut self, budget: &Budget) -> Result<(), Error> {
        self.offsets.push(self.items.len(), budget)
    }

    fn finish(self) -> Rows<T> {
        let mut rows = Rows { offsets: self.offsets.into_vec(), items: self.items.into_vec() };
        rows.sort_and_dedup();
        rows
    }
}
