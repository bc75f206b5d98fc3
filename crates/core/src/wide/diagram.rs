//! The nodes of decision diagrams, whose leaves are states.

use std::fmt;

use crate::NfaStateId;

/// The most variables of a [`WideAutomaton`](crate::WideAutomaton), erased ones included. The formula
/// of a diagram may nest once for each.
pub const MAX_VARIABLES: usize = 4096;

/// The most states and the most decisions, which share 32 bits.
pub(super) const MAX_NODES: usize = IS_STATE as usize - 1;
const IS_STATE: u32 = 1 << 31;

/// Says where each letter leads: nowhere, to one state, or to wherever a [`Decision`] says.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Diagram(u32);

/// Tests one variable of a letter. Both branches may test only later variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Decision {
    /// Its place among the [variables](crate::WideAutomaton::variables).
    pub variable: u32,
    /// Where a letter leads if the variable is false, and if it is true.
    pub branches: [Diagram; 2],
}

impl Diagram {
    /// No letter leads anywhere.
    pub const NOWHERE: Self = Self(u32::MAX);
    /// A diagram without other leaves than this one and [`NOWHERE`](Self::NOWHERE) is a *guard*: a
    /// set of letters.
    pub(crate) const TRUE: Self = Self(IS_STATE);

    /// Every letter leads to `state`.
    ///
    /// # Panics
    /// If its id is 2³¹ − 1 or more.
    #[inline]
    pub fn to_state(state: NfaStateId) -> Self {
        assert!(state.index() < MAX_NODES, "a diagram has no room for state {}", state.index());
        Self(state.as_u32() | IS_STATE)
    }

    /// Begins with the decision at `index` among an automaton's.
    ///
    /// # Panics
    /// If that is 2³¹ − 1 or more.
    #[inline]
    pub fn from_decision(index: usize) -> Self {
        assert!(index < MAX_NODES, "a diagram has no room for decision {index}");
        Self(index as u32)
    }

    /// The state that every letter leads to, if it is a leaf.
    #[inline]
    pub fn state(self) -> Option<NfaStateId> {
        (self.0 >= IS_STATE && self != Self::NOWHERE).then(|| NfaStateId::new(self.0 - IS_STATE))
    }

    /// The index of its first decision, if it has any.
    #[inline]
    pub fn decision(self) -> Option<usize> {
        (self.0 < IS_STATE).then_some(self.0 as usize)
    }

    /// The variable that it tests first. A leaf comes after every variable.
    #[inline]
    pub fn first_variable(self, decisions: &[Decision]) -> u32 {
        self.decision().map_or(u32::MAX, |index| decisions[index].variable)
    }

    /// What is left of it once `variable`, before which it tests nothing, is false or true.
    #[inline]
    pub fn branches(self, variable: u32, decisions: &[Decision]) -> [Self; 2] {
        match self.decision().map(|index| &decisions[index]) {
            Some(decision) if decision.variable == variable => decision.branches,
            _ => [self; 2],
        }
    }

    /// The same diagram in an automaton that has more states and decisions in front of its own.
    pub(super) fn shifted(self, states: usize, decisions: usize) -> Self {
        match (self.state(), self.decision()) {
            (Some(state), _) => Self::to_state(NfaStateId::new((state.index() + states) as u32)),
            (_, Some(index)) => Self::from_decision(index + decisions),
            _ => self,
        }
    }
}

/// [`NOWHERE`](Self::NOWHERE).
impl Default for Diagram {
    fn default() -> Self {
        Self::NOWHERE
    }
}

impl fmt::Debug for Diagram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.state(), self.decision()) {
            (Some(state), _) => write!(f, "state {}", state.index()),
            (_, Some(index)) => write!(f, "decision {index}"),
            _ => f.write_str("nowhere"),
        }
    }
}
