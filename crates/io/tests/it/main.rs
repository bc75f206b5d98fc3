//! Tests of every format, and of what happens to a file before and after its format.
#![cfg(feature = "default")]

mod as_saved;
mod atomic;
mod att;
mod aut;
mod ba;
mod bits;
mod bytes;
mod code;
mod compression;
mod decoding;
mod detection;
mod documentation;
mod dot_input;
mod interruption;
mod intervals;
mod jflap;
mod json;
mod kinds;
mod labels;
mod large_inputs;
mod mata;
mod mona;
mod network;
mod openfst;
mod peers;
mod random;
mod round_trip;
mod rules;
mod spellings;
mod support;
mod table;
mod timbuk;
mod walnut;
mod whole;
mod wide;
