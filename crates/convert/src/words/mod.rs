//! The words of a language: the first ones, how many have a length, and a fair sample of those.
//!
//! A word is made of *letters*. A symbol that is a set of characters, bytes or numbers has each of
//! them as a letter, so `[a-z]` has 26 words. A name or a formula over bits is one letter.

mod count;
mod first;
mod letters;

pub use count::{WordCount, count_words, sample_words};
pub use first::first_words;
pub use letters::AcceptedWord;
