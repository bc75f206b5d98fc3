//! The operations on wide automata that take linear time once their variables agree.

use std::sync::Arc;

use super::{Decision, Diagram, WideAutomaton, check_size, check_variables};
use crate::rows::Rows;
use crate::{Budget, Error, LabelMode, Nfa, NfaStateId};

impl WideAutomaton {
    /// Projects a variable away: a word is accepted if it was for some values of that variable.
    /// `None` if there is no variable of that name. The diagrams are shared, not copied.
    #[must_use]
    pub fn erase(&self, variable: &str) -> Option<Self> {
        let mut variables = self.variables.to_vec();
        *variables.iter_mut().find(|it| it.as_deref() == Some(variable))? = None;
        Some(Self { variables: variables.into(), ..self.clone() })
    }

    /// The same automaton with other names for its variables, such as a formula's arguments.
    ///
    /// # Errors
    /// If two would share a name.
    pub fn rename_variables(&self, mut rename: impl FnMut(&str) -> String) -> Result<Self, Error> {
        let variables =
            Vec::from_iter(self.variables.iter().map(|it| it.as_deref().map(&mut rename)));
        check_variables(&variables)?;
        Ok(Self { variables: variables.into(), ..self.clone() })
    }

    /// As [`Nfa::with_label_mode`].
    #[must_use]
    pub fn with_label_mode(self, mode: LabelMode) -> Self {
        Self { states: self.states.with_label_mode(mode), ..self }
    }

    /// As [`Nfa::union`], over the [variables of both](Self::with_common_variables).
    ///
    /// # Errors
    /// If those cannot be had.
    pub fn union(&self, other: &Self, budget: &Budget) -> Result<Self, Error> {
        // The new start state comes first.
        self.splice(other, budget, Nfa::union, 1)
    }

    /// As [`Nfa::concat`], likewise.
    ///
    /// # Errors
    /// The same.
    pub fn concat(&self, other: &Self, budget: &Budget) -> Result<Self, Error> {
        self.splice(other, budget, Nfa::concat, 0)
    }

    /// `join` must keep the states of both operands in order, from `first` on.
    fn splice(
        &self,
        other: &Self,
        budget: &Budget,
        join: fn(&Nfa, &Nfa) -> Nfa,
        first: usize,
    ) -> Result<Self, Error> {
        let [left, right] = Self::with_common_variables(self, other, budget)?;
        budget.check_room(2 * (left.memory_bytes() + right.memory_bytes()) as usize)?;
        let states = join(&left.states, &right.states);
        let count = left.decisions.len() + right.decisions.len();
        check_size(states.state_count(), count)?;
        let (mut decisions, mut diagrams) = (Vec::with_capacity(count), Rows::default());
        diagrams.offsets.resize(first + 1, 0);
        for operand in [&left, &right] {
            let (state_shift, decision_shift) = (diagrams.row_count(), decisions.len());
            let shifted = |diagram: Diagram| diagram.shifted(state_shift, decision_shift);
            let moved = |it: &Decision| Decision { branches: it.branches.map(shifted), ..*it };
            decisions.extend(operand.decisions.iter().map(moved));
            operand
                .diagrams
                .iter()
                .for_each(|row| diagrams.push_row(row.iter().copied().map(shifted)));
        }
        diagrams.offsets.resize(states.state_count() + 1, diagrams.items.len());
        Ok(Self::from_raw(states, Arc::clone(&left.variables), decisions, diagrams))
    }

    /// The same states without the moves into any that rejects and only leads to itself, such as
    /// the one that makes an automaton complete.
    #[must_use]
    pub fn without_moves_to_sinks(&self) -> Self {
        let is_sink = |state: NfaStateId| {
            self.diagrams(state).iter().all(|&it| it == Diagram::to_state(state))
                && self.states.epsilon_targets(state).is_empty()
                && !self.states.accepting.contains(state)
        };
        let sinks = Vec::from_iter(self.states.states().map(is_sink));
        let mut cut = self.clone();
        if sinks.contains(&true) {
            let is_live = |it: &Diagram| it.state().is_none_or(|state| !sinks[state.index()]);
            let live = |diagram| Some(diagram).filter(is_live).unwrap_or(Diagram::NOWHERE);
            let decisions =
                self.decisions.iter().map(|it| Decision { branches: it.branches.map(live), ..*it });
            cut.decisions = Arc::new(decisions.collect());
            cut.diagrams =
                self.diagrams.iter().map(|row| row.iter().copied().filter(is_live)).collect();
        }
        cut
    }
}
