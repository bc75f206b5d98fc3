#![doc = include_str!("../README.md")]

mod all_subsets;
mod bound;
mod collections;
mod common_alphabet;
mod compare;
mod complement;
mod config;
mod determinize;
mod engine;
mod epsilon;
mod error;
mod first_steps;
mod forecast;
mod hand_over;
mod intersect;
mod labels;
mod lazy;
mod method;
mod minimize;
mod parts;
mod reduce;
mod rule_sets;
mod threads;
pub mod wide;
mod words;

pub use all_subsets::all_subsets;
pub use bound::Forecast;
pub use compare::{Counterexample, Side, Verdict, equivalent, included, universal, verify};
pub use complement::complement;
pub use config::{Config, Sets};
pub use determinize::determinize;
pub use epsilon::remove_epsilon;
pub use error::Error;
pub use first_steps::first_steps;
pub use forecast::forecast;
pub use intersect::intersect;
pub use lazy::{LazyDfa, Matcher, Scanner};
pub use method::Method;
pub use minimize::{Minimized, minimize, minimize_dfa};
#[doc(no_inline)]
pub use powerset_core::{
    Alphabet, Budget, Decision, Dfa, DfaBuilder, DfaStateId, Diagram, LabelId, LabelMode, Nfa,
    NfaBuilder, NfaStateId, StateSet, Stop, SymbolId, WideAutomaton, Word,
};
#[doc(inline)]
pub use powerset_core::{CancelToken, Limit, MemoryBudget, Progress, Reservation};
pub use rule_sets::{Finding, FindingKind, Group, Grouping, Split, lint, lint_each, split};
pub use words::{AcceptedWord, WordCount, count_words, first_words, sample_words};

/// The engine's keys and rows, as flat arrays for the construction on disk. Not part of the
/// supported API.
#[doc(hidden)]
pub mod raw {
    pub use crate::engine::{KEY_VERSION, StepScratch, Stepper, prefetch};
    pub use crate::forecast::{RoomBeyond, refuse_if_hopeless};
    pub use crate::hand_over::{Outcome, Unfinished, determinize_or_hand_over};
}
