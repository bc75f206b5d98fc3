//! The names of symbols and states, stored without an allocation for each.

mod interner;
mod namer;
mod numbered;
mod states;

pub(crate) use interner::Interner;
pub(crate) use namer::{StateNamer, primed};
pub(crate) use states::Names;
