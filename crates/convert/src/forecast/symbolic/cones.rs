//! Counts within small parts of a large NFA, such as one rule of a set.
//!
//! The *cone* of a state is all the states that lead to it. What a subset has of a cone does not
//! depend on anything outside, so the DFA has at least as many states as the cone's own DFA.

use std::cmp::Reverse;

use powerset_core::Budget;
use powerset_core::raw::Rows;

use super::levels::Levels;
use crate::Error;
use crate::collections::WorkingSet;
use crate::forecast::outline::Outline;
use crate::forecast::prover::{Prover, Report};
use crate::forecast::size::Size;

/// A cone that is not counted by then makes way for the next.
const EFFORT_PER_CONE: u64 = 1 << 22;
/// A shorter repetition cannot remember enough to matter.
const SHORTEST_REPETITION: u32 = 12;

pub(in crate::forecast) struct Cones<'a> {
    outline: &'a Outline<'a>,
    /// The states whose cones are to be counted, the most promising last.
    tips: Vec<u32>,
    predecessors: Rows<u32>,
    /// The states of the cones so far. Their own cones have nothing to add.
    is_covered: Vec<bool>,
    /// The cone at hand, and the effort that it has had.
    current: Option<(Levels<'a>, u64)>,
    budget: &'a Budget,
    most_bytes: usize,
}

impl<'a> Cones<'a> {
    pub(in crate::forecast) fn new(
        outline: &'a Outline<'a>,
        most_bytes: usize,
        budget: &'a Budget,
    ) -> Self {
        let (tips, count) = (ends_of_repetitions(outline), outline.state_count());
        let sources = outline.tree.iter().map(|&(state, _)| state).filter(|_| !tips.is_empty());
        let pairs =
            sources.flat_map(|from| outline.targets(from).map(move |to| (to as usize, from)));
        let (predecessors, is_covered) = (Rows::group(count, pairs), vec![false; count]);
        Self { outline, tips, predecessors, is_covered, current: None, budget, most_bytes }
    }

    fn begin_next(&mut self) -> Result<Report, Error> {
        let mut tips = std::iter::from_fn(|| self.tips.pop());
        let Some(tip) = tips.find(|&tip| !self.is_covered[tip as usize]) else {
            return Ok(Report { is_last: true, ..Report::default() });
        };
        let mut cone = WorkingSet::new(self.outline.state_count());
        cone.close(&[tip], Some(&self.predecessors));
        let in_order = self.outline.tree.iter().map(|&(state, _)| state);
        let states: Vec<u32> = in_order.filter(|&state| cone.contains(state)).collect();
        states.iter().for_each(|&state| self.is_covered[state as usize] = true);
        let visits = states.iter().map(|&state| 8 + self.predecessors.row(state as usize).len());
        let effort = (self.outline.state_count() + 2 * visits.sum::<usize>()) as u64;
        // A larger one is as hard as the whole, which has a count of its own.
        if states.len() <= self.outline.tree.len() * 3 / 4 {
            self.current =
                Some((Levels::new(self.outline, states, self.most_bytes, self.budget)?, 0));
        }
        Ok(Report { effort, proved: Size::START, ..Report::default() })
    }
}

impl Prover for Cones<'_> {
    fn step(&mut self, allowance: u64) -> Result<Report, Error> {
        let Some((levels, effort)) = &mut self.current else { return self.begin_next() };
        let report = levels.step(allowance)?;
        *effort += report.effort;
        if report.is_last || *effort > EFFORT_PER_CONE {
            self.current = None;
        }
        Ok(Report { is_last: false, ..report })
    }
}

/// The states deep in a repetition that a loop can enter again and again, as in `.*key[^\n]{100}`.
/// It remembers where each `key` was, so the longer it is and the shorter the way in, the better.
fn ends_of_repetitions(outline: &Outline<'_>) -> Vec<u32> {
    // For a state behind a loop: its distance from there, and how many wildcards lead up to it.
    let mut places: Vec<Option<(u32, u32)>> = vec![None; outline.state_count()];
    let mut loops = vec![false; outline.state_count()];
    let mut ranked = Vec::new();
    for &(state, parent) in &outline.tree {
        loops[state as usize] = outline.has_loop(state);
        let Some(parent) = parent else { continue };
        let breadth = outline.breadth[parent as usize];
        let place = match places[parent as usize] {
            _ if loops[parent as usize] => (1, 0),
            None => continue,
            Some(place) if breadth == 0 => place,
            Some((distance, wildcards)) if outline.is_wildcard(parent) => {
                (distance + 1, wildcards + 1)
            }
            Some((distance, _)) => (distance + 1, 0),
        };
        places[state as usize] = Some(place);
        if let (distance, wildcards @ SHORTEST_REPETITION..) = place {
            let promise = u64::from(wildcards) * 16 / u64::from(distance - wildcards + 2);
            ranked.push((promise, wildcards, Reverse(state)));
        }
    }
    ranked.sort_unstable();
    ranked.into_iter().map(|(.., Reverse(state))| state).collect()
}
