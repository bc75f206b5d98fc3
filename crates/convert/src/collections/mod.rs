//! Small data structures that minimization and comparison share. The engine uses none of them.

mod buckets;
mod budgeted_vec;
mod families;

pub(crate) use buckets::Buckets;
pub(crate) use budgeted_vec::BudgetedVec;
pub(crate) use families::Families;
pub(crate) use powerset_core::raw::{Refinement as Partition, WorkingSet};
