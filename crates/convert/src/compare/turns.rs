//! Shares the time of a long search with another way to the same answer.

use std::ops::ControlFlow::Break;
use std::time::{Duration, Instant};

use super::difference::Difference;
use super::search::WordSearch;
use crate::Error;
use crate::limits::Guard;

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
    mut rival: impl FnMut() -> Result<bool, Error>,
    guard: &Guard,
) -> Result<Winner, Error> {
    let (started, mut rival_time, mut rival_has_room) = (Instant::now(), Duration::ZERO, true);
    for step in 0.. {
        if rival_has_room && step > STEPS_ALONE && rival_time < started.elapsed() / 2 {
            let turn = Instant::now();
            match rival() {
                Ok(true) => return Ok(Winner::Rival),
                Ok(false) => rival_time += turn.elapsed(),
                Err(error) if error.is_about_size() => rival_has_room = false,
                Err(error) => return Err(error),
            }
        } else {
            match search.step(guard) {
                Ok(Break(difference)) => return Ok(Winner::Search(difference)),
                Ok(_) => {}
                Err(error) if error.is_about_size() => break,
                Err(error) => return Err(error),
            }
        }
    }
    drop(search);
    while !rival()? {}
    Ok(Winner::Rival)
}
