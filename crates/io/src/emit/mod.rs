//! What writers have in common: the [`Sink`], and the text of formats with one move a line.
//!
//! Those formats carry the large outputs, so nothing in the loop over moves goes through `fmt` or
//! allocates: the text around each symbol is spelled once, and blocks of states are independent.

mod digits;
mod limits;
mod lines;
mod moves;
mod names;
mod sink;
mod stencil;
mod streamed;
mod symbols;

pub(crate) use limits::{cannot_hold, refuse_epsilon, regrouped, survives_in_line, with_one_start};
pub(crate) use lines::Lines;
pub(crate) use moves::{Moves, States};
pub(crate) use names::{Numbering, StateNames, listed, unused_name};
pub(crate) use sink::Sink;
pub(crate) use symbols::SpelledSymbols;
