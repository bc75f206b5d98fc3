//! What the ways of proving a bound have in common: they work in short steps, and count their effort.
//!
//! *Effort* is counted and never timed, so a forecast is the same on every machine. Its unit is
//! about three nanoseconds of one core.

use super::size::Size;
use crate::Error;

pub(super) const NANOS_PER_EFFORT: f64 = 3.0;

pub(super) trait Prover {
    /// Does a little more work.
    ///
    /// It may give up a step that needs more than `allowance`, but must then report more effort than
    /// that. The allowance must have no other influence on what it does.
    fn step(&mut self, allowance: u64) -> Result<Report, Error>;
}

/// What came of one step.
#[derive(Default)]
pub(super) struct Report {
    pub(super) effort: u64,
    pub(super) proved: Size,
    /// How many subsets there seem to be. It only decides how much effort is worth spending.
    pub(super) likely: f64,
    /// Whether further steps would be of no use.
    pub(super) is_last: bool,
}
