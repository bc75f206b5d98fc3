//! Small data structures that minimization and comparison share. The engine uses none of them.

mod buckets;
mod budgeted_vec;
mod families;
mod partition;
mod working_set;

pub(crate) use buckets::Buckets;
pub(crate) use budgeted_vec::BudgetedVec;
pub(crate) use families::Families;
pub(crate) use partition::Partition;
pub(crate) use working_set::WorkingSet;
