//! Makes reduced decision diagrams, in which equal functions are the same [`Diagram`].

use std::hash::BuildHasher;
use std::ops::ControlFlow::{Break, Continue};

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use hashbrown::HashTable;

use super::descent::{Descent, Split};
use super::diagram::{Decision, Diagram, MAX_NODES};
use crate::{Budget, Limit, Meter, Stop};

/// Results of earlier operations are forgotten once there are this many.
const MOST_REMEMBERED: usize = 1 << 16;

/// The decisions of any number of diagrams, each stored once and after its branches.
#[derive(Debug)]
pub struct DiagramStore<'a> {
    decisions: Vec<Decision>,
    /// For each decision, the first one that has it for its newest branch, or 0. Most have no other,
    /// and that branch was made a moment ago, so this saves the cache misses of the index.
    first_parents: Vec<u32>,
    /// The decisions that are no first parent.
    index: HashTable<u32>,
    hasher: RandomState,
    results: HashMap<(Operation, Diagram, Diagram), Diagram>,
    has_met_a_choice: bool,
    most_decisions: usize,
    /// The pairs of decisions that operations may still visit.
    steps_left: usize,
    meter: Meter<'a>,
    results_meter: Meter<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Operation {
    Within,
    Outside,
    Union,
}

impl<'a> DiagramStore<'a> {
    /// An empty store that charges `budget`.
    pub fn new(budget: &'a Budget) -> Self {
        let (decisions, first_parents, index, hasher, results, has_met_a_choice) =
            Default::default();
        let (meter, results_meter) = (Meter::new(budget), Meter::new(budget));
        let (most_decisions, steps_left) = (MAX_NODES, usize::MAX);
        Self {
            decisions,
            first_parents,
            index,
            hasher,
            results,
            has_met_a_choice,
            most_decisions,
            steps_left,
            meter,
            results_meter,
        }
    }

    /// All that it has made.
    pub fn decisions(&self) -> &[Decision] {
        &self.decisions
    }

    /// The same, for good.
    pub fn into_decisions(self) -> Vec<Decision> {
        self.decisions
    }

    /// The diagram that tests `variable`, which must come before those that `branches` test.
    ///
    /// # Errors
    /// If the budget has no room or time for it.
    #[inline]
    pub fn decide(&mut self, variable: u32, branches: [Diagram; 2]) -> Result<Diagram, Stop> {
        if branches[0] == branches[1] {
            return Ok(branches[0]);
        }
        let decision = Decision { variable, branches };
        let newest = branches[0].decision().max(branches[1].decision());
        let index = match newest.map(|branch| (branch, self.first_parents[branch] as usize)) {
            Some((branch, 0)) => {
                self.first_parents[branch] = self.add(decision)?;
                self.first_parents[branch] as usize
            }
            Some((_, parent)) if self.decisions[parent] == decision => parent,
            _ => self.look_up(decision)? as usize,
        };
        Ok(Diagram::from_decision(index))
    }

    fn look_up(&mut self, decision: Decision) -> Result<u32, Stop> {
        let hash = self.hasher.hash_one(decision);
        if let Some(&known) = self.index.find(hash, |&it| self.decisions[it as usize] == decision) {
            return Ok(known);
        }
        let new = self.add(decision)?;
        let Self { decisions, index, hasher, meter, .. } = self;
        let rehash = |&it: &u32| hasher.hash_one(decisions[it as usize]);
        if index.len() == index.capacity() {
            // Moving a table costs a cache miss for each entry, so it grows fourfold.
            meter.hold(4 * index.allocation_size())?;
            index.reserve(3 * index.len(), rehash);
        }
        index.insert_unique(hash, new, rehash);
        Ok(new)
    }

    #[inline]
    fn add(&mut self, decision: Decision) -> Result<u32, Stop> {
        let new = self.decisions.len();
        if new == self.most_decisions {
            return Err(self.meter.budget().reached(Limit::Size));
        }
        self.meter.grow(&mut self.decisions, 1)?;
        self.meter.push(&mut self.first_parents, 0)?;
        self.decisions.push(decision);
        Ok(new as u32)
    }

    /// Forgets every diagram, and keeps the memory.
    pub(crate) fn clear(&mut self) {
        self.decisions.clear();
        self.first_parents.clear();
        self.index.clear();
        self.results.clear();
    }

    /// The number of decisions in `diagram`.
    pub(crate) fn size(&self, diagram: Diagram) -> Result<usize, Stop> {
        let (mut seen, mut pending) = (HashSet::default(), vec![diagram]);
        while let Some(next) = pending.pop() {
            if let Some(index) = next.decision().filter(|_| seen.insert(next)) {
                self.meter.spend(4)?;
                pending.extend(self.decisions[index].branches);
            }
        }
        Ok(seen.len())
    }

    /// Stops `work` at [`Limit::Size`] rather than let it make more decisions or take more steps.
    /// Also tells how many steps it took.
    pub(crate) fn bounded<T>(
        &mut self,
        most_new: usize,
        most_steps: usize,
        work: impl FnOnce(&mut Self) -> T,
    ) -> (T, usize) {
        self.most_decisions = MAX_NODES.min(self.decisions.len().saturating_add(most_new));
        self.steps_left = most_steps;
        let outcome = (work(self), most_steps - self.steps_left);
        (self.most_decisions, self.steps_left) = (MAX_NODES, usize::MAX);
        outcome
    }

    /// `diagram` for the letters that `guard` leads anywhere on, and nowhere for the others.
    pub(crate) fn within(&mut self, guard: Diagram, diagram: Diagram) -> Result<Diagram, Stop> {
        self.begin(Operation::Within, guard, diagram)
    }

    /// `diagram` for the letters that `guard` leads nowhere on, and nowhere for the others.
    pub(crate) fn outside(&mut self, guard: Diagram, diagram: Diagram) -> Result<Diagram, Stop> {
        self.begin(Operation::Outside, guard, diagram)
    }

    /// Leads wherever either does. Where they lead to different states, it has
    /// [met a choice](Self::has_met_a_choice) and takes one.
    pub(crate) fn union(&mut self, left: Diagram, right: Diagram) -> Result<Diagram, Stop> {
        self.begin(Operation::Union, left.min(right), left.max(right))
    }

    pub(crate) fn has_met_a_choice(&self) -> bool {
        self.has_met_a_choice
    }

    /// Like [`decide`](Self::decide), for a variable anywhere in the order.
    pub(crate) fn select(
        &mut self,
        variable: u32,
        branches: [Diagram; 2],
    ) -> Result<Diagram, Stop> {
        if branches.iter().all(|it| variable < it.first_variable(&self.decisions)) {
            return self.decide(variable, branches);
        }
        let is_true = self.decide(variable, [Diagram::NOWHERE, Diagram::TRUE])?;
        let (low, high) = (self.outside(is_true, branches[0])?, self.within(is_true, branches[1])?);
        self.union(low, high)
    }

    fn begin(
        &mut self,
        operation: Operation,
        left: Diagram,
        right: Diagram,
    ) -> Result<Diagram, Stop> {
        if self.results.len() > MOST_REMEMBERED {
            self.results = HashMap::default();
            self.results_meter.hold_exactly(0)?;
        }
        Applying { store: self, operation }.descend([left, right])
    }

    fn known(&mut self, operation: Operation, left: Diagram, right: Diagram) -> Option<Diagram> {
        const NOWHERE: Diagram = Diagram::NOWHERE;
        match (operation, left, right) {
            (Operation::Union, NOWHERE, other) | (Operation::Union, other, NOWHERE) => Some(other),
            (Operation::Within, NOWHERE, _) | (_, _, NOWHERE) => Some(NOWHERE),
            (Operation::Outside, NOWHERE, _) => Some(right),
            (Operation::Within, ..) if left.state().is_some() => Some(right),
            (Operation::Outside, ..) if left.state().is_some() => Some(NOWHERE),
            (Operation::Union, ..) if left == right => Some(left),
            (Operation::Union, ..) if left.state().is_some() && right.state().is_some() => {
                self.has_met_a_choice = true;
                Some(left)
            }
            _ => self.results.get(&(operation, left, right)).copied(),
        }
    }
}

struct Applying<'s, 'a> {
    store: &'s mut DiagramStore<'a>,
    operation: Operation,
}

impl Descent for Applying<'_, '_> {
    type Task = [Diagram; 2];
    type Pending = ([Diagram; 2], u32);
    type Value = Diagram;
    type Error = Stop;

    fn split(&mut self, [left, right]: [Diagram; 2]) -> Result<Split<Self>, Stop> {
        if let Some(known) = self.store.known(self.operation, left, right) {
            return Ok(Break(known));
        }
        let decisions = self.store.decisions();
        let variable = left.first_variable(decisions).min(right.first_variable(decisions));
        let [lefts, rights] = [left, right].map(|it| it.branches(variable, decisions));
        Ok(Continue((([left, right], variable), [[lefts[0], rights[0]], [lefts[1], rights[1]]])))
    }

    fn join(
        &mut self,
        ([left, right], variable): Self::Pending,
        halves: [Diagram; 2],
    ) -> Result<Diagram, Stop> {
        let (key, result) = ((self.operation, left, right), self.store.decide(variable, halves)?);
        let DiagramStore { results, results_meter, steps_left, .. } = self.store;
        let too_long = || results_meter.budget().reached(Limit::Size);
        *steps_left = steps_left.checked_sub(1).ok_or_else(too_long)?;
        if results.len() == results.capacity() {
            // The table doubles, and is never quite full.
            results_meter.hold_exactly(4 * results.len() * size_of_val(&(key, result)))?;
        }
        results.insert(key, result);
        results_meter.spend(4).map(|()| result)
    }
}
