//! What it means for two automata to differ on a word.

use powerset_core::{LabelId, SymbolId};

/// One of two automata, in the order of the arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// The first argument.
    Left,
    /// The second argument.
    Right,
}

impl Side {
    pub(super) fn opposite(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }
}

/// The sides that may have nothing that the other lacks.
pub(super) type Sides = &'static [Side];
pub(super) const EQUIVALENCE: Sides = &[Side::Left, Side::Right];
pub(super) const INCLUSION: Sides = &[Side::Left];

/// What an automaton says of a word: `None` if it rejects, or else the labels, in order.
pub(super) type Answer<'a> = Option<&'a [LabelId]>;

/// What one side has for a word and the other lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Excess {
    pub(super) side: Side,
    /// `None` if the other side rejects the word.
    pub(super) label: Option<LabelId>,
}

impl Excess {
    /// Acceptance, or else the least label, that just one of the `answers` has, if it is of `sides`.
    pub(super) fn among(answers: [Answer<'_>; 2], sides: &[Side]) -> Option<Self> {
        let of_side = |&side: &Side| {
            let own = answers[side as usize]?;
            let Some(other) = answers[side.opposite() as usize] else {
                return Some(Self { side, label: None });
            };
            let label = own.iter().find(|label| other.binary_search(label).is_err())?;
            Some(Self { side, label: Some(*label) })
        };
        sides.iter().filter_map(of_side).min_by_key(|excess| excess.label)
    }
}

/// A word on which two automata differ, and how.
pub(super) struct Difference {
    pub(super) word: Vec<SymbolId>,
    pub(super) excess: Excess,
}
