//! Collects states and moves in any order, then sorts them into an [`Nfa`].

use std::sync::Arc;

use crate::labels::{Labelling, Legend};
use crate::names::StateNamer;
use crate::rows::Rows;
use crate::{Alphabet, Error, LabelId, Meter, Nfa, NfaStateId, StateSet, Stop, SymbolId};

/// Builds an [`Nfa`]. Adding a move twice is the same as adding it once.
///
/// ```
/// use powerset_core::NfaBuilder;
///
/// let mut builder = NfaBuilder::new();
/// let (p, q) = (builder.state("p"), builder.state("q"));
/// let a = builder.symbol("a");
/// builder.add_start(p).add_accepting(q).add_transition(p, a, q).add_epsilon(q, p);
/// let nfa = builder.build()?;
/// assert!(nfa.accepts([a, a]));
/// # Ok::<(), powerset_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct NfaBuilder {
    alphabet: Alphabet,
    states: StateNamer,
    moves: Vec<(NfaStateId, SymbolId, NfaStateId)>,
    epsilon: Vec<(NfaStateId, NfaStateId)>,
    start: Vec<NfaStateId>,
    accepting: Vec<NfaStateId>,
    labels: Vec<(NfaStateId, LabelId)>,
    /// Present once there are labels.
    legend: Option<Legend>,
    sort_symbols: bool,
    /// What [`make_room`](Self::make_room) has had a meter hold.
    charged: usize,
    /// The bytes that may be added before it looks at the whole again.
    credit: usize,
}

const MOVE_BYTES: usize = size_of::<(NfaStateId, SymbolId, NfaStateId)>();
/// What the few states, symbols or marks take that come with any call of `make_room`.
const STEP_BYTES: usize = 48;
const MOST_CREDIT: usize = 32 << 10;

impl NfaBuilder {
    /// A builder without states or symbols.
    pub fn new() -> Self {
        Self::default()
    }

    /// A builder that starts with these symbols.
    pub fn with_alphabet(alphabet: Alphabet) -> Self {
        Self { alphabet, ..Self::default() }
    }

    /// The symbols so far.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The symbols so far, to say what they mean or to add to them.
    pub fn alphabet_mut(&mut self) -> &mut Alphabet {
        &mut self.alphabet
    }

    /// The number of states so far.
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// The symbol called `name`, which is added if it is new.
    #[inline]
    pub fn symbol(&mut self, name: &str) -> SymbolId {
        self.alphabet.insert(name)
    }

    /// The state called `name`, which is added if it is new.
    #[inline]
    pub fn state(&mut self, name: &str) -> NfaStateId {
        NfaStateId::new(self.states.named(name))
    }

    /// The state called `name`, if a state has been given that name.
    pub fn find_state(&self, name: &str) -> Option<NfaStateId> {
        self.states.find(name).map(NfaStateId::new)
    }

    /// A new state called `name`, or `name'`, `name''`, `name'3`, … if that is taken.
    pub fn fresh_state(&mut self, name: &str) -> NfaStateId {
        NfaStateId::new(self.states.fresh(name))
    }

    /// A new state that is called after its id: `q0`, `q1`, ….
    pub fn add_state(&mut self) -> NfaStateId {
        NfaStateId::new(self.states.unnamed())
    }

    /// Makes `state` a start state.
    pub fn add_start(&mut self, state: NfaStateId) -> &mut Self {
        self.start.push(state);
        self
    }

    /// Makes `state` accept.
    pub fn add_accepting(&mut self, state: NfaStateId) -> &mut Self {
        self.accepting.push(state);
        self
    }

    /// Makes `state` accept with `label`, beside any labels that it has.
    pub fn add_label(&mut self, state: NfaStateId, label: LabelId) -> &mut Self {
        self.legend_mut();
        self.labels.push((state, label));
        self.add_accepting(state)
    }

    /// Gives `label` a name, such as the text of its rule, in place of any that it had.
    pub fn name_label(&mut self, label: LabelId, name: &str) -> &mut Self {
        self.legend_mut().names.insert(label, name.into());
        self
    }

    /// From now on the automaton has labels, even if no state gets one.
    pub(crate) fn legend_mut(&mut self) -> &mut Legend {
        self.legend.get_or_insert_default()
    }

    /// Adds a move that reads `symbol`.
    #[inline]
    pub fn add_transition(
        &mut self,
        from: NfaStateId,
        symbol: SymbolId,
        to: NfaStateId,
    ) -> &mut Self {
        self.moves.push((from, symbol, to));
        self
    }

    /// Adds a move that reads nothing.
    pub fn add_epsilon(&mut self, from: NfaStateId, to: NfaStateId) -> &mut Self {
        self.epsilon.push((from, to));
        self
    }

    /// Makes [`build`](Self::build) put the symbols in natural order (`a`, `a2`, `a10`, `b`)
    /// instead of the order of arrival. The finished automaton then has other symbol ids.
    pub fn sort_symbols(&mut self) -> &mut Self {
        self.sort_symbols = true;
        self
    }

    /// Charges the next additions to `meter`: this many moves, a few states, symbols, marks and
    /// ε-moves, and names of this many bytes in all.
    ///
    /// Call it before each such step, always with the same meter. That then holds enough for the
    /// builder and for [`build`](Self::build), to within some kilobytes.
    ///
    /// ```
    /// use powerset_core::{Budget, Meter, NfaBuilder};
    ///
    /// let budget = Budget::new().max_memory(1 << 20).start();
    /// let (meter, mut builder) = (Meter::new(&budget), NfaBuilder::new());
    /// assert!(builder.make_room(1000, 0, &meter).is_ok());
    /// assert!(builder.make_room(1_000_000, 0, &meter).is_err());
    /// ```
    ///
    /// # Errors
    /// If the budget has no room for them, time has run out or the work is cancelled.
    #[inline]
    pub fn make_room(
        &mut self,
        moves: usize,
        name_bytes: usize,
        meter: &Meter<'_>,
    ) -> Result<(), Stop> {
        let bytes = moves.saturating_mul(MOVE_BYTES).saturating_add(name_bytes + STEP_BYTES);
        let Some(left) = self.credit.checked_sub(bytes) else {
            return self.charge(moves, name_bytes, meter);
        };
        self.credit = left;
        Ok(())
    }

    #[cold]
    fn charge(&mut self, moves: usize, name_bytes: usize, meter: &Meter<'_>) -> Result<(), Stop> {
        let credit = (self.charged / 16).clamp(1 << 10, MOST_CREDIT);
        meter.spend(credit)?;
        let move_count = self.moves.len().saturating_add(moves);
        let (wanted, old) = (move_count.saturating_add(credit / MOVE_BYTES), self.moves.capacity());
        let capacity = if wanted > old { wanted.max(old + old / 2) } else { old };

        let marks = self.start.capacity() + self.accepting.capacity();
        let lists = 8 * (self.epsilon.capacity() + self.labels.capacity()) + 4 * marks;
        let label_names = self.legend.as_ref().map_or(0, |legend| 64 * legend.names.len());
        let symbols = self.alphabet.memory_bytes();
        let others = self.states.memory_bytes() + symbols + lists + label_names + name_bytes;
        // All but the moves grow by doubling, which may be next.
        let growing = capacity.saturating_mul(MOVE_BYTES).saturating_add(2 * others);
        // Building sorts the moves, the ε-moves and the labels into a row for each state.
        let row_lists =
            1 + usize::from(!self.epsilon.is_empty()) + 2 * usize::from(self.legend.is_some());
        let rows =
            8 * row_lists * self.states.len() + 4 * self.epsilon.len() + 12 * self.labels.len();
        // Readers ask for sorted symbols only at the end, so the copy for that always counts.
        let sorted = symbols + 12 * self.alphabet.len();
        let building =
            move_count.saturating_mul(MOVE_BYTES + 8).saturating_add(others + rows + sorted);

        let needed = growing.max(building);
        meter.hold(needed.saturating_sub(self.charged))?;
        (self.charged, self.credit) = (self.charged.max(needed), credit);
        let reserved = self.moves.try_reserve_exact(capacity - self.moves.len());
        reserved.map_err(|_| meter.budget().refused_by_system())
    }

    /// Takes each state of `moves` for a number below 10⁹, and replaces it by the
    /// [`state`](Self::state) whose name is `prefix` and that number.
    #[doc(hidden)]
    pub fn raw_name_states(
        &mut self,
        prefix: &str,
        moves: &mut [(NfaStateId, SymbolId, NfaStateId)],
    ) {
        self.states.name_all(prefix, moves.iter_mut().flat_map(|(from, _, to)| [from, to]));
    }

    /// The moves so far that read a symbol.
    #[doc(hidden)]
    pub fn raw_moves_mut(&mut self) -> &mut Vec<(NfaStateId, SymbolId, NfaStateId)> {
        &mut self.moves
    }

    /// Freezes the automaton.
    ///
    /// # Errors
    /// If an id did not come from this builder, or there are 2³² states or symbols.
    pub fn build(mut self) -> Result<Nfa, Error> {
        self.check_ids()?;
        self.moves.shrink_to_fit();
        if self.sort_symbols {
            let (sorted, new_ids) = self.alphabet.sorted();
            self.alphabet = sorted;
            self.moves.iter_mut().for_each(|(_, symbol, _)| *symbol = new_ids[symbol.index()]);
        }
        let count = self.states.len();
        let by_source = self.moves.iter().map(|&(from, symbol, to)| (from.index(), (symbol, to)));
        let mut moves = Rows::group(count, by_source);
        drop(self.moves);
        moves.sort_and_dedup();
        let mut epsilon = Rows::default();
        if !self.epsilon.is_empty() {
            epsilon = Rows::group(count, self.epsilon.iter().map(|&(from, to)| (from.index(), to)));
            epsilon.sort_and_dedup();
        }
        let labelling = self.legend.map(|legend| {
            let by_state = self.labels.iter().map(|&(state, label)| (state.index(), label));
            Arc::new(Labelling::from_rows(legend, &Rows::group(count, by_state)))
        });
        Ok(Nfa {
            alphabet: Arc::new(self.alphabet),
            names: Arc::new(self.states.finish()),
            moves,
            epsilon,
            start: to_set(self.start),
            accepting: to_set(self.accepting),
            labelling,
        })
    }

    fn check_ids(&self) -> Result<(), Error> {
        Error::check_count("states", self.states.len())?;
        Error::check_count("symbols", self.alphabet.len())?;
        let highest_state = (self.moves.iter().map(|&(from, _, to)| from.max(to)))
            .chain(self.epsilon.iter().map(|&(from, to)| from.max(to)))
            .chain(self.start.iter().chain(&self.accepting).copied())
            .max();
        if let Some(state) = highest_state {
            Error::check_id("state", state.as_u32(), self.states.len())?;
        }
        if let Some(symbol) = self.moves.iter().map(|&(_, symbol, _)| symbol).max() {
            Error::check_id("symbol", symbol.as_u32(), self.alphabet.len())?;
        }
        Ok(())
    }
}

fn to_set(mut states: Vec<NfaStateId>) -> StateSet {
    states.sort_unstable();
    states.into_iter().collect()
}
