//! Collects states and moves in any order, and checks that they form a [`Dfa`].

use std::sync::Arc;

use super::classes::SymbolClasses;
use super::table::Table;
use crate::error::Kind;
use crate::rows::Rows;
use crate::{Alphabet, Dfa, DfaStateId, Error, LabelId, Nfa, NfaBuilder, NfaStateId, SymbolId};

/// Builds a [`Dfa`].
///
/// ```
/// use powerset_core::DfaBuilder;
///
/// let mut builder = DfaBuilder::new();
/// let (even, odd) = (builder.state("even"), builder.state("odd"));
/// let a = builder.symbol("a");
/// builder.set_start(even).add_accepting(odd);
/// builder.add_transition(even, a, odd).add_transition(odd, a, even);
/// assert!(builder.build()?.accepts([a, a, a]));
/// # Ok::<(), powerset_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct DfaBuilder {
    parts: NfaBuilder,
    start: Option<DfaStateId>,
}

impl DfaBuilder {
    /// A builder without states or symbols.
    pub fn new() -> Self {
        Self::default()
    }

    /// A builder that starts with these symbols.
    pub fn with_alphabet(alphabet: Alphabet) -> Self {
        Self { parts: NfaBuilder::with_alphabet(alphabet), start: None }
    }

    /// The symbol called `name`, which is added if it is new.
    pub fn symbol(&mut self, name: &str) -> SymbolId {
        self.parts.symbol(name)
    }

    /// The state called `name`, which is added if it is new.
    pub fn state(&mut self, name: &str) -> DfaStateId {
        DfaStateId::new(self.parts.state(name).as_u32())
    }

    /// A new state that is called after its id: `q0`, `q1`, ….
    pub fn add_state(&mut self) -> DfaStateId {
        DfaStateId::new(self.parts.add_state().as_u32())
    }

    /// Makes `state` the start state.
    pub fn set_start(&mut self, state: DfaStateId) -> &mut Self {
        self.start = Some(state);
        self
    }

    /// Makes `state` accept.
    pub fn add_accepting(&mut self, state: DfaStateId) -> &mut Self {
        self.parts.add_accepting(same_id(state));
        self
    }

    /// Makes `state` accept with `label`, beside any labels that it has.
    pub fn add_label(&mut self, state: DfaStateId, label: LabelId) -> &mut Self {
        self.parts.add_label(same_id(state), label);
        self
    }

    /// Gives `label` a name, such as the text of its rule, in place of any that it had.
    pub fn name_label(&mut self, label: LabelId, name: &str) -> &mut Self {
        self.parts.name_label(label, name);
        self
    }

    /// Adds a move.
    pub fn add_transition(
        &mut self,
        from: DfaStateId,
        symbol: SymbolId,
        to: DfaStateId,
    ) -> &mut Self {
        self.parts.add_transition(same_id(from), symbol, same_id(to));
        self
    }

    /// Freezes the automaton.
    ///
    /// # Errors
    /// If there is no start state, a state has two moves on one symbol, or an id did not come from
    /// this builder.
    pub fn build(mut self) -> Result<Dfa, Error> {
        self.parts.add_start(same_id(self.start.ok_or(Error(Kind::NoStartState))?));
        Dfa::try_from(&self.parts.build()?)
    }
}

fn same_id(state: DfaStateId) -> NfaStateId {
    NfaStateId::new(state.as_u32())
}

/// The same states, names and labels, if the NFA [is deterministic](Nfa::is_deterministic) already.
impl TryFrom<&Nfa> for Dfa {
    type Error = Error;

    fn try_from(nfa: &Nfa) -> Result<Self, Error> {
        let refuse = |cause: String| Err(Error(Kind::Nondeterministic(cause)));
        let start = nfa.start.iter().next().ok_or(Error(Kind::NoStartState))?;
        if nfa.start.len() > 1 {
            return refuse(format!("there are {} start states", nfa.start.len()));
        }
        let mut rows = Rows::default();
        for state in nfa.states() {
            let moves = nfa.transitions(state);
            if !nfa.epsilon_targets(state).is_empty() {
                return refuse(format!("state {} has an ε-move", nfa.state_name(state)));
            }
            if let Some(pair) = moves.windows(2).find(|pair| pair[0].0 == pair[1].0) {
                let (name, symbol) = (nfa.state_name(state), nfa.alphabet.name(pair[0].0));
                return refuse(format!("state {name} has several moves on {symbol}"));
            }
            rows.push_row(moves.iter().map(|(symbol, to)| (symbol.as_u32(), to.as_u32())));
        }
        let mut dfa = Self::from_raw(
            Arc::clone(&nfa.alphabet),
            SymbolClasses::singletons(nfa.alphabet.len()),
            Table::Sparse(rows),
            nfa.states().map(|state| nfa.accepting.contains(state)).collect(),
            DfaStateId::new(start.as_u32()),
        );
        dfa.names = (*nfa.names).clone();
        dfa.set_raw_labelling(nfa.raw_labelling().cloned());
        Ok(dfa)
    }
}
