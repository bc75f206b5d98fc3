//! Predicates: texts that stand for sets, such as `[a-z]`, `[10-55]` or `a1 & !a0`.
//!
//! The predicates on an automaton's edges overlap, while its symbols must not. So they are split
//! into *minterms*, the largest sets that no predicate tells apart, and each minterm becomes a
//! symbol whose name is a predicate for just that set. The algorithms never learn of this: the
//! names carry the meaning through them, and are parsed again when two alphabets meet.
//!
//! Characters, numbers and bytes are split as lists of ranges, and formulas as decision diagrams.

mod allowance;
mod boolean;
mod class;
mod cursor;
mod formula;
mod partition;
mod ranges;
mod refusal;
mod step;
mod sweep;

pub(crate) use boolean::{Speller, guards_of, join_in_pairs};
pub use class::{predicate_of_symbol, spell as spell_ranges};
pub use cursor::Syntax;
pub use formula::{is_predicate, quote_variable};
pub(crate) use formula::{is_variable, literals, unquote_variable};
pub use partition::Partition;
pub(crate) use ranges::ranges_of;
pub use ranges::{Ranges, complement, normalized};
pub use refusal::Refusal;
pub(crate) use refusal::overlap;
pub(crate) use sweep::split_ranges;
