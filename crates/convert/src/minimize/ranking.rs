//! Decides which runner gets a free thread.

use std::time::Duration;

use super::runner::{Runner, ready};
use crate::Method;

/// A method whose time estimate is this many times that of a running one gets no thread, not even
/// an idle one, because threads slow each other.
const FAR_BEHIND: f64 = 3.0;
/// Within this factor, a method may take a thread from one that could use it.
const CLOSE_BEHIND: f64 = 1.5;

/// A construction that started late, on a further reduced NFA, becomes the favourite if it does
/// this many times less work.
const LEAST_SAVING: f64 = 1.5;
/// Penalties on the time estimate of a construction that duplicates the favourite's work, so that
/// only one of them gets the thread. The first is for one that may yet replace the favourite, and
/// the second for one that has been replaced.
const ON_TRIAL: u32 = 8;
const SUPERSEDED: u32 = 32;
/// Simulation saves more as the search deepens, so its estimate is divided by its saving so far,
/// but by no more than this.
const MOST_CREDIT: f64 = 4.0;

/// The idle runner that looks closest to its end, unless it is too far behind those that are busy.
pub(super) fn next_runner(runners: &[Runner<'_>], threads: usize) -> Option<usize> {
    let favourite = favourite_construction(runners);
    let guess = |index: usize| -> Duration {
        let outlook = runners[index].outlook();
        match favourite.filter(|_| outlook.level_sizes.is_some()) {
            Some((favourite, _)) if index < favourite => outlook.time_ahead * SUPERSEDED,
            Some((favourite, _)) if index > favourite => outlook.time_ahead * ON_TRIAL,
            Some((_, saving)) if runners[index].method() == Method::Simulation => {
                outlook.time_ahead.div_f64(saving.clamp(1.0, MOST_CREDIT))
            }
            _ => outlook.time_ahead,
        }
    };
    let (busy, idle) = (|&it: &usize| runners[it].is_busy(), |&it: &usize| !runners[it].is_busy());
    let next = ready(runners).filter(idle).min_by_key(|&index| guess(index))?;
    let is_close_behind = |ahead: usize| {
        let factor = match [ahead, next].map(|it| runners[it].outlook().uses_threads) {
            [false, _] => FAR_BEHIND,
            [true, false] => (threads as f64 / 2.0).clamp(CLOSE_BEHIND, FAR_BEHIND),
            [true, true] => CLOSE_BEHIND,
        };
        // A method that is only starting has no guess yet.
        guess(ahead).is_zero() || guess(next) <= guess(ahead).mul_f64(factor)
    };
    ready(runners).filter(busy).all(is_close_behind).then_some(next)
}

/// The forward constructions do much the same work, so only one of them is worth a full share.
/// A later one never has more subsets than an earlier one, but it may be far behind.
/// Also gives what the favourite saves over the one before it.
fn favourite_construction(runners: &[Runner<'_>]) -> Option<(usize, f64)> {
    let mut constructions = runners.iter().enumerate().filter_map(|(index, runner)| {
        let outlook = runner.outlook();
        Some((index, outlook.spent, outlook.level_sizes.as_ref()?))
    });
    let (mut favourite, mut its_saving) = (constructions.next()?, 1.0);
    for later @ (_, spent, level_sizes) in constructions {
        let saving = level_sizes.saving_over(favourite.2);
        if 2 * spent >= favourite.1 || saving >= LEAST_SAVING {
            (favourite, its_saving) = (later, saving);
        }
    }
    Some((favourite.0, its_saving))
}
