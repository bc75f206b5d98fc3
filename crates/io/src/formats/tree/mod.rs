//! Automata that other tools save as nested maps and lists.
//!
//! JSON, YAML and the literals of a program are parsed into one kind of [`node`]. What its keys
//! mean comes from [`crate::loose::keys`], so no tool has a reader of its own.

mod describe;
#[cfg(feature = "json")]
pub(super) mod json;
#[cfg(feature = "list")]
pub(super) mod literal;
mod moves;
mod node;
#[cfg(feature = "yaml")]
pub(super) mod yaml;
