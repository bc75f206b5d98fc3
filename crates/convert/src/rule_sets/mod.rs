//! Questions about a rule set whose whole DFA may be too large to build.
//!
//! Any labelled automaton is a rule set: a rule is a label, and matches the words that have it.

mod lint;
mod rules;
mod size;
mod split;
mod test_words;

pub use lint::{Finding, FindingKind, lint, lint_each};
pub use split::{Group, Grouping, Split, split};
