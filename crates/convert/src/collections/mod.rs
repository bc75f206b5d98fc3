//! Small data structures that minimization and comparison share. The engine uses none of them.

mod buckets;
mod families;

pub(crate) use buckets::Buckets;
pub(crate) use families::Families;
pub(crate) use powerset_core::raw::WorkingSet;
