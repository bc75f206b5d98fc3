//! Tests of the model, and of its operations against the languages that they should give.

mod alphabets;
mod budget;
mod dfa;
mod formulas;
mod labels;
mod language;
mod nfa;
mod operations;
mod paths;
mod raw;
#[cfg(feature = "serde")]
mod serial;
mod state_set;
mod support;
mod wide_formulas;
