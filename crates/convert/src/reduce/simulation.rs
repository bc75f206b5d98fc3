//! Finds the NFA states that add nothing to a subset which holds certain others.
//!
//! In the simulation preorder, `p` is above `q` if it accepts when `q` does, with labels to which
//! those of `q` add nothing, and can answer each move of `q` with a move to a state above the target.
//!
//! Subsets that differ only in states below other members have the same language. Instead of
//! pruning those states from each subset, ε-moves add them all. That merges the same subsets, and
//! the engine's bit-parallel kernels do it at almost no cost.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::VecDeque;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use powerset_core::raw::{Rows, number_components};
use powerset_core::{Budget, Meter};

use super::moves::moves;
use crate::collections::Buckets;
use crate::engine::Graph;
use crate::{Error, Reservation};

const WORK_PER_STEP: usize = 1 << 16;
const ROWS_PER_STEP: usize = 256;

/// Starts from "any state is above any other" and strikes out pairs, a few rows at a time.
pub(crate) struct Simulation<'a> {
    graph: Arc<Graph<'a>>,
    reversed: Graph<'a>,
    above: Vec<FixedBitSet>,
    /// The states whose rows shrank, so that the rows of their sources must be checked again.
    changed: VecDeque<u32>,
    is_changed: Vec<bool>,
    /// Scratch: by class, the sources of one state, and those of the states above it.
    buckets: Option<[Buckets; 2]>,
    _held: Reservation,
}

impl<'a> Simulation<'a> {
    /// The relation takes a bit for each pair of states, and time for each state and move.
    pub(crate) const MOST_STATES: usize = 1 << 15;

    pub(crate) fn new(graph: Arc<Graph<'a>>, budget: &Budget) -> Result<Self, Error> {
        let count = graph.state_count();
        let held = budget.reserve(count * (count / 8 + 96) + graph.size() * 8)?;
        let reversed = graph.reversed(budget)?;
        let (changed, is_changed) = (targets_first(&graph).into(), vec![true; count]);
        Ok(Self {
            graph,
            reversed,
            above: Vec::new(),
            changed,
            is_changed,
            buckets: None,
            _held: held,
        })
    }

    /// Does a fraction of a millisecond of work, and says whether more remains.
    pub(crate) fn advance(&mut self) -> bool {
        if self.above.len() < self.graph.state_count() {
            self.add_rows();
            return true;
        }
        let by_class = || Buckets::new(self.graph.class_count + 1);
        let [mut sources, mut answering] =
            self.buckets.take().unwrap_or_else(|| [by_class(), by_class()]);
        let mut allowed = FixedBitSet::with_capacity(self.above.len());
        let mut work = 0;
        while work < WORK_PER_STEP {
            let Some(target) = self.changed.pop_front() else { return false };
            self.is_changed[target as usize] = false;
            sources.fill(moves(&self.reversed, target));
            let above_target = self.above[target as usize].ones();
            answering.fill(above_target.flat_map(|state| moves(&self.reversed, state as u32)));
            for &class in sources.keys() {
                allowed.clear();
                answering.get(class).iter().for_each(|&state| allowed.insert(state as usize));
                sources.get(class).iter().for_each(|&source| self.restrict(source, &allowed));
                work += sources.get(class).len() * allowed.len().div_ceil(256);
            }
            work += answering.keys().iter().map(|&class| answering.get(class).len()).sum::<usize>();
        }
        self.buckets = Some([sources, answering]);
        true
    }

    /// Once [`advance`](Self::advance) has returned false: the graph in which states above each
    /// other are one, and each state has ε-moves to those below it. `None` if no pair is related.
    pub(crate) fn saturated(&self, budget: &Budget) -> Result<Option<Graph<'a>>, Error> {
        let heights: Vec<usize> = self.above.iter().map(|row| row.count_ones(..)).collect();
        if heights.iter().all(|&height| height == 1) {
            return Ok(None);
        }
        let (mut group_of, mut leaders) = (Vec::new(), Vec::new());
        for (state, row) in self.above.iter().enumerate() {
            let equal = row.ones().find(|&other| other < state && heights[other] == heights[state]);
            group_of.push(equal.map_or(leaders.len() as u32, |equal| group_of[equal]));
            leaders.extend(equal.is_none().then_some(state));
        }
        let merged = self.graph.quotient(&group_of, leaders.len(), budget)?;

        let mut downward: Vec<(u32, u32)> = merged.all_epsilon_edges().collect();
        let meter = Meter::new(budget);
        for &state in &leaders {
            meter.spend(heights[state] * self.above.len() / 64)?;
            meter.hold_exactly((downward.len() + heights[state]) * 20)?;
            let nearest = self.just_above(state, &heights).into_iter();
            downward.extend(nearest.map(|upper| (group_of[upper], group_of[state])));
        }
        let by_source = downward.iter().map(|&(from, to)| (from as usize, to));
        let mut epsilon = Rows::group(leaders.len(), by_source);
        epsilon.sort_and_dedup();
        let Graph { class_count, moves, start, accepting, labelling, .. } = merged;
        let saturated = Graph::new(class_count, moves, Some(epsilon), start, accepting, budget)?;
        saturated.with_labelling(labelling.map(Cow::into_owned), budget).map(Some)
    }

    /// A few at a time, so that the memory is only touched if this method stays in the race.
    fn add_rows(&mut self) {
        let mut accepting = FixedBitSet::with_capacity(self.graph.state_count());
        accepting.extend(self.reversed.start.iter().map(|&state| state as usize));
        let mut all = FixedBitSet::with_capacity(self.graph.state_count());
        all.insert_range(..);
        for state in (self.above.len()..self.graph.state_count()).take(ROWS_PER_STEP) {
            let mut row = if self.graph.accepting[state] { &accepting } else { &all }.clone();
            if let Some(labels) =
                self.graph.labelling.as_ref().filter(|it| !it.of(state).is_empty())
            {
                let lacks = |&it: &usize| !labels.mode().absorbs(labels.of(it), labels.of(state));
                accepting.ones().filter(lacks).for_each(|other| row.remove(other));
            }
            self.above.push(row);
        }
    }

    fn restrict(&mut self, state: u32, allowed: &FixedBitSet) {
        let row = &mut self.above[state as usize];
        if !row.is_subset(allowed) {
            row.intersect_with(allowed);
            if !std::mem::replace(&mut self.is_changed[state as usize], true) {
                self.changed.push_back(state);
            }
        }
    }

    /// The states strictly above `state` with none in between. `heights` counts each row.
    fn just_above(&self, state: usize, heights: &[usize]) -> Vec<usize> {
        let strictly_above = self.above[state].ones().filter(|&it| heights[it] < heights[state]);
        let mut uppers: Vec<usize> = strictly_above.collect();
        uppers.sort_unstable_by_key(|&upper| std::cmp::Reverse(heights[upper]));
        let mut implied = FixedBitSet::with_capacity(self.above.len());
        uppers.retain(|&upper| {
            let is_nearest = !implied.contains(upper);
            if is_nearest {
                implied.union_with(&self.above[upper]);
            }
            is_nearest
        });
        uppers
    }
}

/// The states in an order that takes each only once if there is no cycle. Within a cycle it counts
/// down, as moves mostly lead to higher numbers.
fn targets_first(graph: &Graph<'_>) -> Vec<u32> {
    let nth_target = |state: usize, nth: usize| {
        let (edges, epsilon) = (graph.edges(state as u32), graph.epsilon_targets(state as u32));
        let reading = edges.get(nth).map(|(_, to)| to.index());
        reading.or_else(|| epsilon.get(nth - edges.len()).map(|&to| to as usize))
    };
    let (cycle_of, _) = number_components(graph.state_count(), nth_target);
    let mut states: Vec<u32> = (0..graph.state_count() as u32).collect();
    states.sort_unstable_by_key(|&state| (cycle_of[state as usize], Reverse(state)));
    states
}
