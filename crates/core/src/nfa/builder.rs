//! Collects states and moves in any order, then sorts them into an [`Nfa`].

use std::sync::Arc;

use crate::labels::{Labelling, Legend};
use crate::names::StateNamer;
use crate::rows::Rows;
use crate::{Alphabet, Error, LabelId, Nfa, NfaStateId, StateSet, SymbolId};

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
}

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
