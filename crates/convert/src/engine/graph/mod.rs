//! An NFA as the engine reads it: by symbol class, and without names.

mod classes;
mod epsilon_order;
mod equivalence;
mod model;
mod transform;

pub(super) use classes::Edge;
pub(super) use equivalence::BackwardEquivalence;
pub(crate) use model::Graph;
