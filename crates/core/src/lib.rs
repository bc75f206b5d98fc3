//! Finite automata in flat arrays: [`Nfa`], [`Dfa`] and the [`Alphabet`] they read.
//!
//! It also has the [`Budget`] under which the other crates work. It starts no threads, and its only
//! I/O is to ask the system how much memory there is.

mod alphabet;
mod bits;
mod budget;
mod bytes;
mod cycles;
mod dfa;
mod error;
mod id;
mod labels;
mod language;
mod message;
mod names;
mod nfa;
mod ops;
mod paths;
mod predicate;
mod reach;
mod refinement;
mod rows;
#[cfg(feature = "serde")]
mod serial;
mod state_set;
mod wide;
mod word;

pub use alphabet::{Alphabet, AlphabetKind};
pub use budget::{Budget, CancelToken, Limit, MemoryBudget, Meter, Progress, Reservation, Stop};
pub use dfa::{Dfa, DfaBuilder, Naming};
pub use error::Error;
pub use id::{ClassId, DfaStateId, LabelId, NfaStateId, SymbolId};
pub use labels::LabelMode;
pub use message::{Message, Setting};
pub use nfa::{Nfa, NfaBuilder};
pub use paths::{ComputationTree, Configuration, Fate, TreeNode};
pub use state_set::StateSet;
pub use wide::{Decision, Diagram, MAX_VARIABLES, WideAutomaton};
pub use word::Word;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

/// What only the other powerset crates need, such as layouts that they fill directly.
///
/// Not part of the supported API.
#[doc(hidden)]
pub mod raw {
    pub use crate::bytes::{byte_name, byte_names, escape_invalid, symbol_named_after};
    pub use crate::cycles::number_components;
    pub use crate::dfa::classes::{EqualColumns, SymbolClasses};
    pub use crate::dfa::stream::{BlockSource, Blocks, Detail, DfaStream, StateBlock};
    pub use crate::dfa::table::{NO_MOVE, Table};
    pub use crate::error::{excerpt, printable};
    pub use crate::labels::{Labelling, LabellingBuilder};
    pub use crate::predicate::{
        Partition, Ranges, Refusal, Syntax, complement, is_predicate, normalized,
        predicate_of_symbol, quote_variable, spell_ranges,
    };
    pub use crate::reach::{WorkingSet, distances, reached, reached_along};
    pub use crate::refinement::Refinement;
    pub use crate::rows::{DistinctRows, Rows, number_distinct};
    pub use crate::wide::{BottomUp, Descent, DiagramStore, Split, Visit};

    /// Sets of small numbers as the bits of borrowed words.
    pub mod bits {
        pub use crate::bits::*;
    }
}
