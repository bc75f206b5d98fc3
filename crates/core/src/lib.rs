//! Finite automata in flat arrays: [`Nfa`], [`Dfa`] and the [`Alphabet`] they read.
//!
//! This crate starts no threads and does no I/O.

mod alphabet;
mod dfa;
mod error;
mod id;
mod labels;
mod names;
mod nfa;
mod ops;
mod paths;
mod reach;
mod rows;
#[cfg(feature = "serde")]
mod serial;
mod state_set;

pub use alphabet::{Alphabet, AlphabetKind};
pub use dfa::{Dfa, DfaBuilder, Naming};
pub use error::Error;
pub use id::{ClassId, DfaStateId, LabelId, NfaStateId, SymbolId};
pub use labels::LabelMode;
pub use nfa::{Nfa, NfaBuilder};
pub use paths::{ComputationTree, Configuration, Fate, TreeNode};
pub use state_set::StateSet;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

/// Flat layouts that the other powerset crates fill directly. Not part of the supported API.
#[doc(hidden)]
pub mod raw {
    pub use crate::dfa::classes::SymbolClasses;
    pub use crate::dfa::table::{NO_MOVE, Table};
    pub use crate::labels::{Labelling, LabellingBuilder};
    pub use crate::rows::Rows;
}
