//! What the two halves of a proof share.

use super::conflicts::Conflicts;
use super::cores::Cores;
use super::guess::Guess;
use super::signatures::Signatures;

/// In units of a few nanoseconds.
pub(super) const WORK_PER_STEP: usize = 1 << 16;

pub(super) struct Round {
    pub(super) signatures: Signatures,
    pub(super) cores: Cores,
    pub(super) guess: Guess,
    pub(super) conflicts: Conflicts,
}
