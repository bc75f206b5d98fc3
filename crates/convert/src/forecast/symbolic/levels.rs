//! The subset construction on a decision diagram: all the subsets of a level move at once.

use powerset_core::raw::SymbolClasses;
use powerset_core::{Budget, SymbolId};

use super::diagram::{Diagram, Family, MOST_COUNTED};
use crate::collections::WorkingSet;
use crate::forecast::outline::Outline;
use crate::forecast::prover::{Prover, Report};
use crate::forecast::size::Size;
use crate::{Error, Reservation};

/// The results that one step computes.
const FUEL: u32 = 1 << 9;
const EFFORT_PER_LOOKUP: u64 = 36;

/// Counts what the reachable subsets have of some states, which only those states lead to.
pub(in crate::forecast) struct Levels<'a> {
    moves: Moves<'a>,
    /// One of each set of classes that the states do not tell apart.
    classes: Vec<u32>,
    diagram: Diagram,
    /// The subsets up to some level, and the empty one. `None` before the first step.
    reached: Option<Family>,
    /// `reached`, and its successors on the classes that are done.
    next: Family,
    classes_done: usize,
    budget: &'a Budget,
    most_bytes: usize,
    memory: Reservation,
}

/// The graph in terms of the diagram's elements.
struct Moves<'a> {
    outline: &'a Outline<'a>,
    /// Element `e` is `states[e - 1]`.
    states: Vec<u32>,
    /// 0 for a state that is left out.
    element_of: Vec<u32>,
    closure: WorkingSet,
    /// What has not been reported yet.
    effort: u64,
}

impl<'a> Levels<'a> {
    /// Counts whole subsets.
    pub(in crate::forecast) fn of_all(
        outline: &'a Outline<'a>,
        most_bytes: usize,
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        Self::new(
            outline,
            outline.tree.iter().map(|&(state, _)| state).collect(),
            most_bytes,
            budget,
        )
    }

    /// `states` are in breadth-first order, which puts the deepest at the diagram's root. A level
    /// then adds nodes on top of the last one's, and most results are known already.
    pub(super) fn new(
        outline: &'a Outline<'a>,
        states: Vec<u32>,
        most_bytes: usize,
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        let mut element_of = vec![0; outline.state_count()];
        (1..).zip(&states).for_each(|(element, &state)| element_of[state as usize] = element);
        let diagram = Diagram::new(states.iter().map(|&state| outline.is_broad(state)));
        let closure = WorkingSet::new(outline.state_count());
        let effort = (outline.state_count() + 16 * states.len()) as u64;
        let mut moves = Moves { outline, states, element_of, closure, effort };
        Ok(Self {
            classes: moves.distinct_classes(),
            moves,
            diagram,
            reached: None,
            next: Family::OF_EMPTY_SET,
            classes_done: 0,
            budget,
            most_bytes,
            memory: budget.reserve(0)?,
        })
    }

    /// Returns when no subset is left to find, or `None` when the diagram stops short of that.
    fn search(&mut self) -> Option<()> {
        let Self { moves, classes, diagram, next, classes_done, .. } = self;
        if self.reached.is_none() {
            let mut start = Vec::new();
            moves.elements(&moves.outline.start, &mut start);
            let start = diagram.only(&start);
            *next = diagram.union(start, Family::OF_EMPTY_SET)?;
        }
        let reached = self.reached.get_or_insert(*next);
        loop {
            for &class in &classes[*classes_done..] {
                let image = diagram
                    .image(*reached, class, &mut |it, to| moves.successors(it, class, to))?;
                *next = diagram.union(*next, image)?;
                *classes_done += 1;
            }
            if next == reached {
                return Some(());
            }
            (*reached, *classes_done) = (*next, 0);
        }
    }
}

impl Prover for Levels<'_> {
    fn step(&mut self, _allowance: u64) -> Result<Report, Error> {
        let bytes = self.diagram.bytes_after(FUEL);
        if bytes > self.most_bytes {
            return Ok(Report { is_last: true, ..Report::default() });
        }
        self.budget.resize(&mut self.memory, bytes)?;
        (self.diagram.fuel, self.diagram.lookups) = (FUEL, 0);
        let is_complete = self.search().is_some();
        let (sets, broad) = self.diagram.count(self.next);
        let states = sets - 1.0;
        let is_exact = is_complete && self.moves.states.len() == self.moves.outline.tree.len();
        Ok(Report {
            effort: EFFORT_PER_LOOKUP * self.diagram.lookups
                + std::mem::take(&mut self.moves.effort),
            proved: Size { states, broad: broad.min(states), is_exact },
            likely: states,
            is_last: is_complete || self.diagram.fuel > 0 || sets >= MOST_COUNTED,
        })
    }
}

impl Moves<'_> {
    /// Replaces `elements` by those of `states` that are not left out, in order.
    fn elements(&self, states: &[u32], elements: &mut Vec<u32>) {
        elements.clear();
        elements
            .extend(states.iter().map(|&it| self.element_of[it as usize]).filter(|&it| it != 0));
        elements.sort_unstable();
    }

    fn successors(&mut self, element: u32, class: u32, targets: &mut Vec<u32>) {
        let graph = self.outline.graph;
        let on_class = graph.targets(self.states[element as usize - 1], class as usize);
        self.closure.close_under(on_class, |state| graph.epsilon_targets(state).iter().copied());
        let members = self.closure.members();
        let visits = members.iter().map(|&member| 2 + graph.epsilon_targets(member).len() as u64);
        self.effort += 10 + 2 * visits.sum::<u64>();
        self.elements(members, targets);
    }

    fn distinct_classes(&mut self) -> Vec<u32> {
        let Outline { graph, class_sets, .. } = self.outline;
        if self.states.len() == self.outline.tree.len() {
            return (0..graph.class_count as u32).collect();
        }
        let links = self.states.iter().flat_map(|&state| self.outline.links_from(state));
        let inner = links.filter(|link| self.element_of[link.target as usize] != 0);
        let mut used: Vec<u32> = inner.map(|link| link.class_set).collect();
        used.sort_unstable();
        used.dedup();
        let mut sets_with = vec![Vec::new(); graph.class_count];
        for set in used {
            class_sets.row(set as usize).iter().for_each(|&it| sets_with[it as usize].push(set));
        }
        self.effort += sets_with.iter().map(|sets| 100 + 8 * sets.len() as u64).sum::<u64>();
        SymbolClasses::from_keys(&sets_with).first_symbols().map(SymbolId::as_u32).collect()
    }
}
