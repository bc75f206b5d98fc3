//! A DFA as source code: tables, and a few functions that run them.
//!
//! `machine` makes the automaton read bytes, `tables` lays it out, and `c` and `rust` put the tables
//! into their templates. Names from the input go only into string literals, as ASCII with escapes.

mod c;
mod machine;
mod rust;
mod tables;

use crate::Automaton;
use crate::codec::Codec;
use crate::repertoire::Repertoire;

pub(super) const C: Codec = Codec { write: Some(c::write), write_warnings, ..Codec::NONE };
pub(super) const RUST: Codec = Codec { write: Some(rust::write), write_warnings, ..Codec::NONE };

fn write_warnings(automaton: Automaton<'_>) -> Vec<String> {
    let message = "the symbols are not characters, so the matcher reads byte i as symbol i";
    Vec::from_iter(Repertoire::of(automaton.alphabet()).is_none().then(|| message.to_owned()))
}
