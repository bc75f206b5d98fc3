//! Shares the time of a long search with another way to the same answer.

use std::ops::ControlFlow::{Break, Continue};
use std::time::{Duration, Instant};

use powerset_core::Budget;

use super::difference::Difference;
use super::search::WordSearch;
use crate::{Error, threads};

/// Most searches are over within this many steps.
const STEPS_ALONE: u64 = 1000;

pub(super) enum Winner {
    Search(Option<Difference>),
    Rival,
}

/// Gives `search` and `rival` half of the time each. `rival` does a step and says whether it is done.
///
/// If one of them reaches the state or memory limit, the other goes on alone. The rival is then
/// called even after it has failed, as the search may have been what crowded it out.
pub(super) fn take_turns(
    mut search: Box<dyn WordSearch + '_>,
    mut rival: impl FnMut() -> Result<bool, Error> + Send,
    budget: &Budget,
) -> Result<Winner, Error> {
    let started = Instant::now();
    let mut steps = (0..=STEPS_ALONE).map(|_| search.step(budget));
    let mut status = steps.find(|it| !matches!(it, Ok(Continue(())))).unwrap_or(Ok(Continue(())));
    if let Ok(Break(difference)) = status {
        return Ok(Winner::Search(difference));
    }
    // Only the rival uses threads.
    threads::enter(budget, move || {
        let (mut rival_time, mut rival_has_room) = (Duration::ZERO, true);
        while let Ok(Continue(())) = status {
            if rival_has_room && rival_time < started.elapsed() / 2 {
                let turn = Instant::now();
                match rival() {
                    Ok(true) => return Ok(Winner::Rival),
                    Ok(false) => rival_time += turn.elapsed(),
                    Err(error) if error.is_about_size() => rival_has_room = false,
                    Err(error) => return Err(error),
                }
            } else {
                status = search.step(budget);
            }
        }
        match status {
            Ok(Break(difference)) => return Ok(Winner::Search(difference)),
            Err(error) if !error.is_about_size() => return Err(error),
            _ => drop(search),
        }
        while !rival()? {}
        Ok(Winner::Rival)
    })
}

#[cfg(test)]
mod tests {
    use super::super::search::Status;
    use super::*;

    /// Goes on for some steps, and then fails or finds no difference.
    struct Scripted(u64, Option<Error>);

    impl WordSearch for Scripted {
        fn step(&mut self, _: &Budget) -> Result<Status, Error> {
            if self.0 == 0 {
                return self.1.take().map_or(Ok(Break(None)), Err);
            }
            self.0 -= 1;
            Ok(Continue(()))
        }
    }

    /// Who wins, and how often the rival was called. It gives `answers`, and is then done.
    fn outcome(search: Scripted, answers: &[Result<bool, Error>]) -> (&'static str, usize) {
        let mut calls = 0;
        let rival = || {
            calls += 1;
            answers.get(calls - 1).cloned().unwrap_or(Ok(true))
        };
        let winner = match take_turns(Box::new(search), rival, &Budget::new().start()) {
            Ok(Winner::Search(_)) => "search",
            Ok(Winner::Rival) => "rival",
            Err(error) if error.is_cancelled() => "cancelled",
            Err(_) => "full",
        };
        (winner, calls)
    }

    #[test]
    fn only_a_lack_of_room_leaves_the_other_to_go_on() {
        let budget = Budget::new().start();
        let full = || Error::from(budget.out_of_memory());
        let cancelled = || Error::from(Budget::new().stop_when(|_| true).poll().unwrap_err());
        let (short, long) = (STEPS_ALONE, 2 * STEPS_ALONE);
        assert_eq!(outcome(Scripted(short, None), &[]), ("search", 0));
        assert_eq!(outcome(Scripted(u64::MAX, None), &[Ok(false), Ok(false)]), ("rival", 3));
        assert_eq!(outcome(Scripted(long, None), &[Err(full())]), ("search", 1));
        assert_eq!(outcome(Scripted(long, None), &[Err(cancelled())]), ("cancelled", 1));
        assert_eq!(outcome(Scripted(0, Some(full())), &[Ok(false)]), ("rival", 2));
        assert_eq!(outcome(Scripted(0, Some(cancelled())), &[]), ("cancelled", 0));
        assert_eq!(outcome(Scripted(long, Some(full())), &[Err(full())]), ("rival", 2));
        assert_eq!(outcome(Scripted(long, Some(full())), &[Err(full()), Err(full())]), ("full", 2));
    }
}
