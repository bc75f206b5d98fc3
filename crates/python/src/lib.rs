//! `powerset._native`, the compiled half of the Python package.
//!
//! The half in `python/powerset` is the API: it checks arguments and shapes results. This one moves
//! values between the two languages, and calls the libraries on other threads (see `call`). It
//! holds no algorithm. `python/powerset/_native.pyi` describes all that it exports.

#![cfg(any(feature = "bindings", test))]
#![allow(missing_debug_implementations, reason = "no Rust program can use this crate")]

#[cfg(feature = "bindings")]
mod bindings;
mod pool;
