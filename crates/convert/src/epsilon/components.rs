//! The ε-moves of an NFA with each cycle collapsed into one node.

use powerset_core::raw::{Rows, number_components};
use powerset_core::{Budget, Nfa, NfaStateId};

use crate::{Error, Reservation};

/// The most that the search and its result hold at once, for each state.
const BYTES_PER_STATE: usize = 48;

/// The strongly connected components of the ε-moves. Members of one share their ε-closure.
///
/// An ε-move that leaves a component always leads to one with a lower number.
pub(crate) struct Components {
    of_state: Vec<u32>,
    members: Rows<NfaStateId>,
    successors: Rows<u32>,
    _memory: Reservation,
}

impl Components {
    pub(crate) fn new(nfa: &Nfa, budget: &Budget) -> Result<Self, Error> {
        let move_bytes = size_of::<u32>() * nfa.epsilon_count() as usize;
        let memory = budget.reserve(BYTES_PER_STATE * nfa.state_count() + move_bytes)?;
        let (of_state, count) = number_components(nfa.state_count(), |state, nth| {
            nfa.epsilon_targets(NfaStateId::new(state as u32)).get(nth).map(|target| target.index())
        });
        budget.poll()?;
        let of = |state: NfaStateId| of_state[state.index()];
        let members = Rows::group(count, nfa.states().map(|state| (of(state) as usize, state)));
        let moves = nfa.states().flat_map(|from| {
            nfa.epsilon_targets(from).iter().map(move |&to| (of(from) as usize, of(to)))
        });
        let mut successors = Rows::group(count, moves.filter(|&(from, to)| from != to as usize));
        successors.sort_and_dedup();
        Ok(Self { of_state, members, successors, _memory: memory })
    }

    pub(crate) fn count(&self) -> usize {
        self.members.row_count()
    }

    pub(crate) fn of(&self, state: NfaStateId) -> u32 {
        self.of_state[state.index()]
    }

    /// The states of a component, in order.
    pub(crate) fn members(&self, component: u32) -> &[NfaStateId] {
        self.members.row(component as usize)
    }

    /// The other components that one ε-move leads to, in order.
    pub(crate) fn successors(&self, component: u32) -> &[u32] {
        self.successors.row(component as usize)
    }
}
