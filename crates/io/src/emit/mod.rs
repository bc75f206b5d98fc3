//! What the writers of the formats with one move a line have in common.
//!
//! These formats carry the large outputs, so nothing in the loop over moves goes through `fmt` or
//! allocates: the text around each symbol is spelled once, and blocks of states are independent.

mod digits;
mod limits;
mod lines;
mod moves;
mod names;
mod stencil;
mod streamed;
mod symbols;

pub(crate) use limits::{cannot_hold, refuse_epsilon, survives_in_line, with_one_start};
pub(crate) use lines::Lines;
pub(crate) use moves::Moves;
pub(crate) use names::{ListedState, Numbering, StateNames, unused_name};
pub(crate) use symbols::SpelledSymbols;
