//! Deterministic automata, stored by symbol class.
//!
//! Real alphabets are mostly redundant (a rule set over 256 bytes tells about 30 groups apart), so
//! a DFA has one column for each class of symbols that move alike.

mod builder;
pub(crate) mod classes;
mod labels;
mod naming;
mod reachable;
mod size;
pub(crate) mod stream;
pub(crate) mod table;

use std::borrow::Cow;
use std::sync::Arc;

pub use builder::DfaBuilder;
use classes::SymbolClasses;
pub(crate) use naming::letters;
use table::Table;

use crate::labels::Labelling;
use crate::names::Names;
use crate::rows::Rows;
use crate::{
    Alphabet, Budget, ClassId, DfaStateId, Meter, Nfa, NfaStateId, StateSet, Stop, SymbolId,
};

/// A deterministic finite automaton. It always has a start state; moves may be missing.
///
/// `powerset-convert` makes one from an [`Nfa`], and a [`DfaBuilder`] from its parts. Methods that
/// take a state, symbol or class panic if it is not this automaton's.
#[derive(Clone, Debug)]
pub struct Dfa {
    alphabet: Arc<Alphabet>,
    classes: SymbolClasses,
    table: Table,
    accepting: Vec<bool>,
    labelling: Option<Box<Labelling>>,
    start: DfaStateId,
    pub(crate) names: Names,
    naming: Naming,
    pub(crate) subsets: Option<Subsets>,
}

/// How a [`Dfa`] names its states.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Naming {
    /// `q0`, `q1`, …, or the names given to the [`DfaBuilder`](crate::DfaBuilder).
    #[default]
    Ids,
    /// `{p,q}`: the subset behind the state. Like `Ids` for a DFA that keeps no subsets.
    Subsets,
    /// `A` to `Z`, then `AA`, `AB`, ….
    Letters,
}

#[derive(Clone, Debug)]
pub(crate) struct Subsets {
    pub(crate) sets: Vec<StateSet>,
    pub(crate) member_names: Arc<Names>,
}

impl Dfa {
    /// The symbols it reads.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.accepting.len()
    }

    /// The number of transitions, one for each symbol and not each class. Scans the table.
    pub fn transition_count(&self) -> u64 {
        let size = |class| self.class_symbols(ClassId::new(class)).len() as u32;
        self.table.weight(&(0..self.class_count() as u32).map(size).collect::<Vec<_>>())
    }

    /// Whether every state has a move on every symbol. Scans the table.
    pub fn is_complete(&self) -> bool {
        self.states().all(|state| self.class_transitions(state).count() == self.class_count())
    }

    /// Every state, in order.
    pub fn states(&self) -> impl ExactSizeIterator<Item = DfaStateId> + Clone + use<> {
        (0..self.state_count() as u32).map(DfaStateId::new)
    }

    /// The start state.
    pub fn start_state(&self) -> DfaStateId {
        self.start
    }

    /// Whether `state` accepts.
    #[inline]
    pub fn is_accepting(&self, state: DfaStateId) -> bool {
        self.accepting[state.index()]
    }

    /// Where `symbol` leads from `state`, if anywhere.
    #[inline]
    pub fn target(&self, state: DfaStateId, symbol: SymbolId) -> Option<DfaStateId> {
        self.table.target(state.index(), self.class_of(symbol).index()).map(DfaStateId::new)
    }

    /// The moves out of a state, in symbol order.
    pub fn transitions(&self, state: DfaStateId) -> impl Iterator<Item = (SymbolId, DfaStateId)> {
        // Walks the row and not the alphabet, which may be far larger.
        let mut moves: Vec<_> = (self.class_transitions(state))
            .flat_map(|(class, to)| self.class_symbols(class).iter().map(move |&on| (on, to)))
            .collect();
        moves.sort_unstable();
        moves.into_iter()
    }

    /// Whether `word` leads from the start state to an accepting one.
    pub fn accepts(&self, word: impl IntoIterator<Item = SymbolId>) -> bool {
        let end = word.into_iter().try_fold(self.start, |state, symbol| self.target(state, symbol));
        end.is_some_and(|state| self.is_accepting(state))
    }

    /// The number of symbol classes. Two classes may still happen to move alike.
    pub fn class_count(&self) -> usize {
        self.classes.count()
    }

    /// The class of a symbol. Classes are numbered in the order of their first symbols.
    #[inline]
    pub fn class_of(&self, symbol: SymbolId) -> ClassId {
        self.classes.class_of(symbol)
    }

    /// The symbols of a class, in order.
    #[inline]
    pub fn class_symbols(&self, class: ClassId) -> &[SymbolId] {
        self.classes.symbols(class)
    }

    /// The moves out of a state, one for each class, in class order.
    #[inline]
    pub fn class_transitions(
        &self,
        state: DfaStateId,
    ) -> impl Iterator<Item = (ClassId, DfaStateId)> + Clone + '_ {
        self.table.row(state.index()).map(|(class, to)| (ClassId::new(class), DfaStateId::new(to)))
    }

    /// Whether the subset behind each state was kept.
    pub fn has_subsets(&self) -> bool {
        self.subsets.is_some()
    }

    /// The NFA states that `state` stands for, if subsets were kept.
    pub fn subset(&self, state: DfaStateId) -> Option<&StateSet> {
        self.subsets.as_ref().map(|subsets| &subsets.sets[state.index()])
    }

    /// The name that a member of a [`subset`](Self::subset) had in its NFA.
    pub fn member_name(&self, member: NfaStateId) -> Option<Cow<'_, str>> {
        self.subsets.as_ref().map(|subsets| subsets.member_names.of_state(member.as_u32()))
    }

    /// `Nfa::from(self)` under a budget. It has a move for each symbol where this has one for each
    /// class, so it can be far larger.
    ///
    /// # Errors
    /// If memory or time runs out, or the work is cancelled.
    pub fn to_nfa(&self, budget: &Budget) -> Result<Nfa, Stop> {
        let (budget, move_count) = (budget.start(), self.transition_count() as usize);
        let (meter, labels) = (Meter::new(&budget), self.raw_labelling());
        meter.hold(8 * (move_count + 2 * self.state_count()))?;
        meter.hold(labels.map_or(0, Labelling::memory_bytes))?;
        let same_id = |state: DfaStateId| NfaStateId::new(state.as_u32());
        let mut moves = Rows::with_capacity(self.state_count(), move_count);
        for state in self.states() {
            moves.push_row(self.transitions(state).map(|(symbol, to)| (symbol, same_id(to))));
            meter.spend(moves.row(state.index()).len())?;
        }
        // The text of the names grows by doubling.
        let named = self.states().filter(|_| !self.has_numbered_names());
        let names = named.map(|state| self.state_name(state));
        let names = names.map(|name| meter.hold(2 * (name.len() + 8)).map(|()| name));
        Ok(Nfa {
            alphabet: self.raw_alphabet(),
            names: Arc::new(names.collect::<Result<_, _>>()?),
            moves,
            epsilon: Rows::default(),
            start: StateSet::from_iter([same_id(self.start)]),
            accepting: self.states().filter(|&it| self.is_accepting(it)).map(same_id).collect(),
            labelling: labels.cloned().map(Arc::new),
        })
    }

    /// Takes the parts on trust: targets are in range, and `accepting` has one entry a state.
    #[doc(hidden)]
    pub fn from_raw(
        alphabet: Arc<Alphabet>,
        classes: SymbolClasses,
        table: Table,
        accepting: Vec<bool>,
        start: DfaStateId,
    ) -> Self {
        let (labelling, names, naming, subsets) = Default::default();
        Self { alphabet, classes, table, accepting, labelling, start, names, naming, subsets }
    }

    /// The parts that [`from_raw`](Self::from_raw) takes.
    #[doc(hidden)]
    pub fn into_raw(self) -> (Arc<Alphabet>, SymbolClasses, Table, Vec<bool>, DfaStateId) {
        (self.alphabet, self.classes, self.table, self.accepting, self.start)
    }

    #[doc(hidden)]
    pub fn raw_alphabet(&self) -> Arc<Alphabet> {
        Arc::clone(&self.alphabet)
    }

    #[doc(hidden)]
    pub fn raw_table(&self) -> &Table {
        &self.table
    }

    #[doc(hidden)]
    pub fn raw_accepting_mut(&mut self) -> &mut [bool] {
        &mut self.accepting
    }

    /// Takes on trust that there is one set a state, each distinct and made of `nfa`'s states.
    #[doc(hidden)]
    pub fn set_raw_subsets(&mut self, nfa: &Nfa, sets: Vec<StateSet>) {
        self.subsets = Some(Subsets { sets, member_names: Arc::clone(&nfa.names) });
    }
}

/// Equal automata have the same states, names, moves and labels, however they are stored.
impl PartialEq for Dfa {
    fn eq(&self, that: &Self) -> bool {
        (&self.alphabet, &self.accepting, self.start)
            == (&that.alphabet, &that.accepting, that.start)
            && self.labelling == that.labelling
            && self.states().all(|state| {
                self.transitions(state).eq(that.transitions(state))
                    && self.state_name(state) == that.state_name(state)
                    && self.subset(state) == that.subset(state)
            })
    }
}

impl Eq for Dfa {}

/// The same states, names and labels; each move becomes a choice of one.
impl From<&Dfa> for Nfa {
    fn from(dfa: &Dfa) -> Self {
        dfa.to_nfa(&Budget::new().max_memory(u64::MAX)).expect("the system has memory for it")
    }
}
