//! Automata whose letters are assignments to Boolean variables, however many.
//!
//! The moves of a state are decision diagrams, so nothing here ever lists letters or minterms.

mod align;
mod bottom_up;
mod descent;
mod diagram;
mod formulas;
mod guards;
mod ops;
mod run;
mod store;

use std::borrow::Cow;
use std::sync::Arc;

pub use bottom_up::{BottomUp, Visit};
pub use descent::{Descent, Split};
pub use diagram::{Decision, Diagram, MAX_VARIABLES};
use foldhash::HashSet;
pub use store::DiagramStore;

use crate::dfa::Subsets;
use crate::error::{Kind, excerpt};
use crate::names::{Names, StateNamer};
use crate::rows::Rows;
use crate::{Error, Naming, Nfa, NfaStateId, StateSet};

/// An automaton, deterministic or not, that reads a value for each of its named variables at every
/// step.
///
/// A state has any number of [`Diagram`]s, and a letter leads it wherever one of them says. A
/// variable that has been [erased](Self::erase) stays in the diagrams, where both of its branches
/// count. `powerset_convert::wide` has the algorithms.
///
/// ```
/// use powerset_core::{Decision, Diagram, NfaBuilder, WideAutomaton};
///
/// // The words whose last letter has `alarm` set.
/// let mut states = NfaBuilder::new();
/// let (p, q) = (states.state("p"), states.state("q"));
/// states.add_start(p).add_accepting(q);
/// let on_alarm = Decision { variable: 1, branches: [Diagram::NOWHERE, Diagram::to_state(q)] };
/// let moves = [(p, Diagram::to_state(p)), (p, Diagram::from_decision(0))];
/// let variables = ["door", "alarm"].map(|name| Some(name.to_owned()));
///
/// let wide = WideAutomaton::new(states.build()?, variables.into(), vec![on_alarm], &moves)?;
/// assert!(wide.accepts([[true, false], [false, true]]));
/// assert!(!wide.accepts([[true, false]]));
/// # Ok::<(), powerset_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct WideAutomaton {
    states: Nfa,
    variables: Arc<[Option<String>]>,
    decisions: Arc<Vec<Decision>>,
    /// Never [`Diagram::NOWHERE`].
    pub(crate) diagrams: Rows<Diagram>,
    pub(crate) subsets: Option<Subsets>,
}

impl WideAutomaton {
    /// Gives `moves` to `states`, which bring their names, marks, labels and ε-moves.
    ///
    /// `variables` are in the order in which diagrams test them; `None` is an erased one.
    ///
    /// # Errors
    /// If `states` has other moves, two variables share a name, there are over
    /// [`MAX_VARIABLES`], something is out of range, or a diagram tests variables out of order.
    pub fn new(
        states: Nfa,
        variables: Vec<Option<String>>,
        decisions: Vec<Decision>,
        moves: &[(NfaStateId, Diagram)],
    ) -> Result<Self, Error> {
        check_variables(&variables)?;
        if !states.moves.items.is_empty() {
            return Err(invalid("the states of a wide automaton move by diagrams, not by symbols"));
        }
        check_size(states.state_count(), decisions.len())?;
        let check = |diagram: Diagram| match (diagram.state(), diagram.decision()) {
            (Some(state), _) => Error::check_id("state", state.as_u32(), states.state_count()),
            (_, Some(index)) => Error::check_id("decision", index as u32, decisions.len()),
            _ => Ok(()),
        };
        for (index, &Decision { variable, branches }) in decisions.iter().enumerate() {
            Error::check_id("variable", variable, variables.len())?;
            branches.into_iter().try_for_each(check)?;
            // That also rules out cycles.
            if branches.iter().any(|branch| branch.first_variable(&decisions) <= variable) {
                return Err(invalid(format!("decision {index} tests variables out of order")));
            }
        }
        for &(state, diagram) in moves {
            Error::check_id("state", state.as_u32(), states.state_count()).and(check(diagram))?;
        }
        let moves = moves.iter().filter(|it| it.1 != Diagram::NOWHERE);
        let mut diagrams = Rows::group(states.state_count(), moves.map(|it| (it.0.index(), it.1)));
        diagrams.sort_and_dedup();
        Ok(Self::from_raw(states, variables.into(), decisions, diagrams))
    }

    /// Takes on trust what [`new`](Self::new) checks.
    #[doc(hidden)]
    pub fn from_raw(
        mut states: Nfa,
        variables: Arc<[Option<String>]>,
        decisions: Vec<Decision>,
        diagrams: Rows<Diagram>,
    ) -> Self {
        states.alphabet = Arc::default();
        Self { states, variables, decisions: decisions.into(), diagrams, subsets: None }
    }

    /// Its states with their names, marks, labels and ε-moves, as an NFA that has no symbols.
    pub fn states(&self) -> &Nfa {
        &self.states
    }

    /// Takes on trust that `states` are as many as its own, and have no symbols.
    #[doc(hidden)]
    #[must_use]
    pub fn with_raw_states(self, states: Nfa) -> Self {
        Self { states, ..self }
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.states.state_count()
    }

    /// Its variables, in the order in which diagrams test them. An erased one has no name.
    pub fn variables(&self) -> &[Option<String>] {
        &self.variables
    }

    /// The variables that a letter has values for, in order: those that are not erased.
    pub fn variable_names(&self) -> impl Iterator<Item = &str> + Clone {
        self.variables.iter().flatten().map(String::as_str)
    }

    /// The decisions that its diagrams share, in no particular order.
    pub fn decisions(&self) -> &[Decision] {
        &self.decisions
    }

    /// The moves of a state.
    #[inline]
    pub fn diagrams(&self, state: NfaStateId) -> &[Diagram] {
        self.diagrams.row(state.index())
    }

    /// Whether it has the form of a DFA: one start state, no ε-move, no test of an erased variable,
    /// and no state with several diagrams. [`to_dfa`](Self::to_dfa) finds more to be deterministic.
    pub fn is_dfa(&self) -> bool {
        self.has_one_way_in()
            && self.diagrams.iter().all(|diagrams| diagrams.len() <= 1)
            && (self.variables.iter().all(Option::is_some)
                || !self.decisions.iter().any(|it| self.is_erased(it.variable)))
    }

    /// The states of its NFA that `state` stands for, if it was determinized and those were kept.
    pub fn subset(&self, state: NfaStateId) -> Option<&StateSet> {
        self.subsets.as_ref().map(|subsets| &subsets.sets[state.index()])
    }

    /// The name that a member of a [`subset`](Self::subset) had.
    pub fn member_name(&self, member: NfaStateId) -> Option<Cow<'_, str>> {
        self.subsets.as_ref().map(|subsets| subsets.member_names.of_state(member.as_u32()))
    }

    /// Takes on trust that there is one set a state, each distinct and made of `nfa`'s states.
    #[doc(hidden)]
    pub fn set_raw_subsets(&mut self, nfa: &Nfa, sets: Vec<StateSet>) {
        self.subsets = Some(Subsets { sets, member_names: Arc::clone(&nfa.names) });
    }

    /// The same automaton with its states named anew, as those of a [`Dfa`](crate::Dfa) can be.
    #[must_use]
    pub fn with_naming(mut self, naming: Naming) -> Self {
        let ids = 0..self.state_count();
        self.states.names = Arc::new(match (naming, &self.subsets) {
            (Naming::Letters, _) => names(ids.map(|id| crate::dfa::letters(id as u32))),
            (Naming::Subsets, Some(Subsets { sets, member_names })) => {
                names(sets.iter().map(|set| member_names.of_set(set)))
            }
            _ => Names::default(),
        });
        self
    }

    /// The bytes that it takes on the heap.
    pub fn memory_bytes(&self) -> u64 {
        let names = self.variable_names().map(|name| name.len() + size_of::<String>());
        let sets = self.subsets.iter().flat_map(|it| &it.sets);
        let sets = sets.map(|set| set.heap_bytes() + size_of::<StateSet>());
        let moves = size_of_val(self.decisions()) + self.diagrams.memory_bytes();
        self.states.memory_bytes() as u64 + (moves + names.chain(sets).sum::<usize>()) as u64
    }

    fn has_one_way_in(&self) -> bool {
        self.states.start.len() == 1 && self.states.epsilon_count() == 0
    }

    fn is_erased(&self, variable: u32) -> bool {
        self.variables[variable as usize].is_none()
    }
}

/// Equal automata have the same states, names, variables and diagrams, not merely the same language.
impl PartialEq for WideAutomaton {
    fn eq(&self, that: &Self) -> bool {
        (&self.states, &self.variables) == (&that.states, &that.variables)
            && (&self.decisions, &self.diagrams) == (&that.decisions, &that.diagrams)
            && self.states.states().all(|state| self.subset(state) == that.subset(state))
    }
}

impl Eq for WideAutomaton {}

fn names(distinct: impl Iterator<Item = String>) -> Names {
    let mut namer = StateNamer::default();
    distinct.for_each(|name| _ = namer.fresh(&name));
    namer.finish()
}

fn invalid(message: impl Into<String>) -> Error {
    Error(Kind::Predicate(message.into()))
}

pub(crate) fn check_variables(variables: &[Option<String>]) -> Result<(), Error> {
    if variables.len() > MAX_VARIABLES {
        let count = variables.len();
        return Err(invalid(format!("{count} variables pass the limit of {MAX_VARIABLES}")));
    }
    let mut seen = HashSet::default();
    match variables.iter().flatten().find(|&name| !seen.insert(name)) {
        Some(name) => Err(invalid(format!("two variables are called `{}`", excerpt(name)))),
        None => Ok(()),
    }
}

pub(crate) fn check_size(states: usize, decisions: usize) -> Result<(), Error> {
    match states.max(decisions) <= diagram::MAX_NODES {
        true => Ok(()),
        false => Err(invalid("a wide automaton holds under 2³¹ states, and as many decisions")),
    }
}
