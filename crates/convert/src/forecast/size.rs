//! The lower bounds that a forecast has proved so far.

use crate::Forecast;

/// How many subsets are reachable, at least. The empty one is not counted.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Size {
    pub(super) states: f64,
    /// Those with a [broad](super::outline::Outline::is_broad) member, whose rows are long.
    pub(super) broad: f64,
    /// Whether there are no more than `states`.
    pub(super) is_exact: bool,
}

impl Size {
    /// The start state, which every DFA has.
    pub(super) const START: Self = Self { states: 1.0, broad: 0.0, is_exact: false };

    /// What both prove together.
    pub(super) fn max(self, other: Self) -> Self {
        Self {
            states: self.states.max(other.states),
            broad: self.broad.max(other.broad),
            is_exact: self.is_exact || other.is_exact,
        }
    }

    pub(super) fn forecast(self) -> Forecast {
        Forecast::new(self.states, self.is_exact)
    }
}
