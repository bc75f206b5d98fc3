//! The serde form of [`Nfa`](crate::Nfa), [`Dfa`](crate::Dfa) and
//! [`WideAutomaton`](crate::WideAutomaton).
//!
//! Each form is declared once, generic over its long lists: writing fills them with iterators over
//! the automaton, and reading with owned values, which are checked before anything trusts them.
//! Every count is the length of a list, so a short input cannot ask for much memory.

mod check;
mod dfa;
mod header;
mod labels;
mod lists;
mod nfa;
mod stream;
mod version;
mod wide;
