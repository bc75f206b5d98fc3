//! ANML and MNRL, two spellings of the networks that automata processors run on streams of bytes.
//!
//! An *element* has a set of bytes. When it is enabled and the next byte is in that set, it
//! matches: it enables its targets for the byte after, and may report a code. A word is accepted
//! if a report fires on its last byte, and the codes are its labels.

#[cfg(feature = "anml")]
pub(super) mod anml;
mod element;
#[cfg(feature = "mnrl")]
pub(super) mod mnrl;
mod symbol_set;
mod to_nfa;
