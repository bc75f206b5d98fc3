//! Chooses the search for two NFAs, and minimizes them on the side if it goes on for long.
//!
//! A search meets subsets one by one, so it can explode where the minimal DFAs are small. Between
//! minimal DFAs the same search is a plain product.

use std::borrow::Cow;

use powerset_core::{Budget, Nfa};

use super::antichains::Antichains;
use super::difference::{Difference, EQUIVALENCE, Side, Sides};
use super::lockstep::Lockstep;
use super::operands::{dfa_of, hides_labels, nfa_of};
use super::search::WordSearch;
use super::turns::{Winner, take_turns};
use crate::minimize::Minimization;
use crate::{Config, Error};

/// The first word for which one of `sides` has an excess. The NFAs have one alphabet.
pub(super) fn search(
    nfas: [&Nfa; 2],
    sides: Sides,
    budget: &Budget,
) -> Result<Option<Difference>, Error> {
    let has_lockstep = sides == EQUIVALENCE && nfas.iter().any(|nfa| nfa.is_deterministic());
    if !has_lockstep && let Some(index) = nfas.iter().position(|nfa| hides_labels(nfa)) {
        let minimized = Minimization::new(nfas[index], &Config::default(), budget).finish()?;
        let (minimal, _held) = nfa_of(&minimized.into_dfa(), budget)?;
        let mut nfas = nfas;
        nfas[index] = &minimal;
        return search(nfas, sides, budget);
    }

    // Subsets are only formed of a side that must match the other's words.
    let operands: Vec<usize> = sides.iter().map(|side| side.opposite() as usize).collect();
    let (mut minimal, mut running) = (Vec::new(), None);
    let minimize_next = || {
        let mut race = match running.take() {
            Some(race) => race,
            None => Minimization::new(nfas[operands[minimal.len()]], &Config::default(), budget),
        };
        match race.take_turn()? {
            Some(minimized) => minimal.push(nfa_of(minimized.dfa(), budget)?),
            None => running = Some(race),
        }
        Ok(minimal.len() == operands.len())
    };
    match take_turns(search_for(nfas, sides, budget)?, minimize_next, budget)? {
        Winner::Search(difference) => Ok(difference),
        Winner::Rival => {
            let mut nfas = nfas;
            operands.iter().zip(&minimal).for_each(|(&index, (nfa, _))| nfas[index] = nfa);
            search_for(nfas, sides, budget)?.finish(budget)
        }
    }
}

fn search_for<'a>(
    nfas: [&'a Nfa; 2],
    sides: Sides,
    budget: &'a Budget,
) -> Result<Box<dyn WordSearch + 'a>, Error> {
    if sides == EQUIVALENCE {
        for side in [Side::Left, Side::Right] {
            if let Some((dfa, held)) = dfa_of(nfas[side.opposite() as usize], budget)? {
                let (nfa, dfa) = (nfas[side as usize], Cow::Owned(dfa));
                return Ok(Box::new(Lockstep::new(nfa, side, dfa, Some(held), budget)?));
            }
        }
    }
    Ok(Box::new(Antichains::new(nfas, sides, budget)?))
}
