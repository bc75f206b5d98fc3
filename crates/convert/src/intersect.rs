//! The intersection of two languages, by the product construction.

use std::sync::Arc;

use powerset_core::raw::{Labelling, Rows};
use powerset_core::{Alphabet, Budget, Meter, Nfa, NfaStateId, StateSet, SymbolId};

use crate::common_alphabet::over_common_alphabet;
use crate::labels::collect_labels;
use crate::parts::{Pair, Pairs};
use crate::{Config, Error};

/// Nobody reads the names of a larger product, and they would be most of its size.
const MOST_NAMED_STATES: usize = 10_000;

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
    let (mut pairs, meter) = (StatePairs::new(left, right, budget)?, Meter::new(budget));
    let mut moves = Rows::default();
    while let Some([p, q]) = pairs.next()? {
        meter.spend(left.transitions(p).len())?;
        for &(symbol, left_target) in left.transitions(p) {
            for right_target in right.targets(q, symbol) {
                meter.push(&mut moves.items, (symbol, pairs.id(left_target, right_target)?))?;
            }
        }
        meter.push(&mut moves.offsets, moves.items.len())?;
        pairs.follow_epsilon_moves([p, q])?;
    }
    moves.sort_and_dedup();
    pairs.finish(left.raw_alphabet(), moves)
}

/// All of a product but its moves on letters: the states, with their ε-moves, labels and names.
pub(crate) struct StatePairs<'a> {
    left: &'a Nfa,
    right: &'a Nfa,
    pairs: Pairs,
    start: StateSet,
    /// Has a row for each pair that has been expanded.
    epsilon: Rows<NfaStateId>,
    meter: Meter<'a>,
}

impl<'a> StatePairs<'a> {
    pub(crate) fn new(left: &'a Nfa, right: &'a Nfa, budget: &'a Budget) -> Result<Self, Error> {
        let (pairs, (start, epsilon)) = (Pairs::new(budget)?, Default::default());
        let mut this = Self { left, right, pairs, start, epsilon, meter: Meter::new(budget) };
        for p in left.start_states().iter() {
            for q in right.start_states().iter() {
                let both = this.id(p, q)?;
                this.start.insert(both);
            }
        }
        Ok(this)
    }

    #[inline]
    pub(crate) fn id(&mut self, p: NfaStateId, q: NfaStateId) -> Result<NfaStateId, Error> {
        self.meter.spend(1)?;
        let id = self.pairs.number(Pair::new(p.as_u32(), q.as_u32()), self.meter.budget())?;
        self.meter.budget().check_states(u64::from(id) + 1)?;
        Ok(NfaStateId::new(id))
    }

    /// The pair to expand, which is done once its [ε-moves](Self::follow_epsilon_moves) are known.
    pub(crate) fn next(&self) -> Result<Option<[NfaStateId; 2]>, Error> {
        self.pairs.report(self.epsilon.row_count(), self.meter.budget())?;
        Ok(self.pairs.found().get(self.epsilon.row_count()).map(states))
    }

    pub(crate) fn follow_epsilon_moves(&mut self, [p, q]: [NfaStateId; 2]) -> Result<(), Error> {
        let left_alone = self.left.epsilon_targets(p).iter().map(|&next| (next, q));
        for (p, q) in left_alone.chain(self.right.epsilon_targets(q).iter().map(|&next| (p, next)))
        {
            let target = self.id(p, q)?;
            self.meter.push(&mut self.epsilon.items, target)?;
        }
        Ok(self.meter.push(&mut self.epsilon.offsets, self.epsilon.items.len())?)
    }

    pub(crate) fn finish(
        self,
        alphabet: Arc<Alphabet>,
        moves: Rows<(SymbolId, NfaStateId)>,
    ) -> Result<Nfa, Error> {
        let Self { left, right, pairs, start, mut epsilon, meter } = self;
        let (pairs, budget) = (pairs.found(), meter.budget());
        epsilon.sort_and_dedup();

        meter.hold(pairs.len() * size_of::<u32>())?;
        let accepts = |state: usize| {
            let [p, q] = states(&pairs[state]);
            left.accepting_states().contains(p) && right.accepting_states().contains(q)
        };
        let accepting = (0..pairs.len()).filter(|&it| accepts(it));
        let accepting = accepting.map(|it| NfaStateId::new(it as u32)).collect();
        let builder =
            Labelling::joint_builder([left, right].into_iter().flat_map(Nfa::raw_labelling));
        let (labelling, _held) = collect_labels(builder, pairs.len(), budget, |state, labels| {
            if accepts(state) {
                let [p, q] = states(&pairs[state]);
                labels.extend(left.labels(p).iter().chain(right.labels(q)));
            }
        })?;
        let named = pairs.iter().filter(|_| pairs.len() <= MOST_NAMED_STATES).map(states);
        let names = named.map(|[p, q]| [left.state_name(p), right.state_name(q)]);
        // Their text grows by doubling.
        meter.hold(3 * names.clone().map(|[p, q]| p.len() + q.len() + 16).sum::<usize>())?;
        let names = names.map(|[p, q]| format!("({p},{q})"));
        let mut both = Nfa::from_raw(alphabet, names, moves, epsilon, start, accepting);
        both.set_raw_labelling(labelling);
        Ok(both)
    }
}

fn states(pair: &Pair) -> [NfaStateId; 2] {
    pair.states().map(NfaStateId::new)
}
