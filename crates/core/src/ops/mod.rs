//! The operations on NFAs whose results have about as many states as their operands.
//!
//! None recurses, and each takes time in proportion to its result, apart from sorting rows.

mod common_alphabet;
mod concat;
mod map_symbols;
mod reverse;
mod splice;
mod star;
mod trim;
mod union;
