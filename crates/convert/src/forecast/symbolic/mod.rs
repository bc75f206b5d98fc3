//! Exact counts of subsets that are far too many to list.
//!
//! Where a DFA explodes through a counted repetition or through independent parts, its subsets are
//! very regular, and a small decision [`diagram`] holds them all. [`levels`] runs the subset
//! construction on it, for the whole NFA or for one of its [`cones`].

mod cones;
mod diagram;
mod levels;

pub(super) use cones::Cones;
pub(super) use levels::Levels;
