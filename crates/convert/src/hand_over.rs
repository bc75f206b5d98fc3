//! Lets a subset construction that runs out of memory pass its work to one that has a disk.

use std::fmt;

use powerset_core::{Dfa, Nfa};

use crate::determinize::Determinization;
use crate::engine::{Construction, Stepper};
use crate::forecast::RoomBeyond;
use crate::{Config, Error, Limit};

/// How [`determinize_or_hand_over`] ended.
#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "there is one for each construction")]
pub enum Outcome<T> {
    /// The DFA fitted.
    Finished(Dfa),
    /// It did not, and this is what the caller made of the work so far.
    HandedOver(T),
}

/// A construction that reached the memory limit. Its states are numbered as the DFA's will be.
pub struct Unfinished<'a> {
    construction: &'a Construction<'a>,
    error: Error,
}

/// [`determinize`](crate::determinize), except that when memory or ids run out it frees its index
/// and calls `take_over`. The rest of its memory is freed when that returns.
///
/// # Errors
/// If another limit is reached, the call is cancelled, or not even the start state fits. A forecast
/// only stops it for the caller's state limit, or if the DFA fits neither in memory nor `beyond` it.
pub fn determinize_or_hand_over<T: Send>(
    nfa: &Nfa,
    config: &Config,
    beyond: RoomBeyond,
    take_over: impl FnOnce(Unfinished<'_>) -> T + Send,
) -> Result<Outcome<T>, Error> {
    config.run(|budget| {
        let mut work = Determinization::new(nfa, config, budget)?;
        work.lookout.look_beyond_memory(beyond);
        match work.explore() {
            Ok(()) => Ok(Outcome::Finished(work.finish())),
            Err(error) if is_for_want_of_room(&error, config) => {
                work.construction.abandon();
                Ok(Outcome::HandedOver(take_over(Unfinished {
                    construction: &work.construction,
                    error,
                })))
            }
            Err(error) => Err(error),
        }
    })
}

/// A state limit that the caller did not set is the one that 32-bit ids impose.
fn is_for_want_of_room(error: &Error, config: &Config) -> bool {
    match error.limit() {
        _ if error.forecast().is_some() => false,
        Some(Limit::Memory(_)) => true,
        Some(Limit::States(states)) => config.budget.state_limit() != Some(states),
        _ => false,
    }
}

impl Unfinished<'_> {
    /// The number of states found.
    pub fn found(&self) -> usize {
        self.construction.found()
    }

    /// The number of states that have a [`row`](Self::row). The others are the frontier.
    pub fn expanded(&self) -> usize {
        self.construction.expanded()
    }

    /// The `(class, target)` moves of an expanded state, by class.
    pub fn row(&self, state: usize) -> impl Iterator<Item = (u32, u32)> {
        self.construction.row(state)
    }

    /// Replaces `key` by that of a state's subset. `stepper` must be of the same NFA.
    pub fn key(&self, stepper: &Stepper<'_>, state: usize, key: &mut Vec<u8>) {
        let mut states = Vec::with_capacity(64);
        self.construction.nfa_states(state, &mut states);
        stepper.key_of(states, key);
    }

    /// What [`determinize`](crate::determinize) would have returned.
    pub fn error(&self) -> &Error {
        &self.error
    }
}

impl fmt::Debug for Unfinished<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Unfinished").field("error", &self.error).finish_non_exhaustive()
    }
}
