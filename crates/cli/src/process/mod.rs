//! The process as a whole: its memory, its signals and its one exit.

mod ending;
pub mod memory;
mod os;
pub mod watchdog;

pub use ending::{exit, halt_if_ending};
