//! Looks for a word that one NFA accepts and another does not, without determinizing either.
//!
//! This is the antichain algorithm. A word takes the first NFA to some states, and the second to a
//! set of states, the *macrostate*. If one of those states has met a subset of that macrostate
//! before, any difference that lies ahead was within reach then too, so the state is dropped. The
//! same holds for labels, as long as a set has those of all its members.

use std::ops::ControlFlow::{Break, Continue};

use powerset_core::{Budget, LabelId, Meter, Nfa};

use super::difference::{Difference, Excess, Side, Sides};
use super::moves::Moves;
use super::search::{Status, WordSearch};
use super::trail::{Origin, Trail};
use crate::Error;
use crate::collections::{Buckets, Families, WorkingSet};

pub(super) struct Antichains<'a> {
    moves: Moves<'a>,
    visited: Visited<'a>,
    /// For each side in question, the targets of its states and of its macrostate, by letter.
    targets: Vec<[Buckets; 2]>,
}

impl<'a> Antichains<'a> {
    /// The NFAs have one alphabet, and one that keeps only the first label is deterministic.
    pub(super) fn new(nfas: [&'a Nfa; 2], sides: Sides, budget: &'a Budget) -> Result<Self, Error> {
        let moves = Moves::new(&nfas, |_| 0, budget)?;
        let visited = Visited::new(moves.state_count(), sides, budget)?;
        let targets = sides.iter().map(|_| [moves.buckets(), moves.buckets()]).collect();
        Ok(Self { moves, visited, targets })
    }
}

impl WordSearch for Antichains<'_> {
    fn step(&mut self, budget: &Budget) -> Result<Status, Error> {
        let Self { moves, visited, targets } = self;
        if !visited.trail.has_root() {
            let starts =
                |side: Side| [side, side.opposite()].map(|side| moves.start(side as usize));
            if let found @ Some(_) = visited.visit(moves, starts, None, budget)? {
                return Ok(Break(found));
            }
        }
        let Some((number, node)) = visited.trail.pop(budget)? else { return Ok(Break(None)) };
        let mut letters = Vec::new();
        for (sets, targets) in node.iter().zip(&mut *targets) {
            for (index, targets) in targets.iter_mut().enumerate() {
                moves.step(sets.map_or(&[], |sets| visited.met.members(sets[index])), targets);
            }
            letters.extend_from_slice(targets[0].keys());
        }
        letters.sort_unstable();
        letters.dedup();
        for letter in letters {
            let next = |side: Side| targets[side as usize].each_ref().map(|it| it.get(letter));
            if let found @ Some(_) = visited.visit(moves, next, Some((number, letter)), budget)? {
                return Ok(Break(found));
            }
        }
        Ok(Continue(()))
    }
}

/// One word. For each side that has states left: those and the macrostate, as in [`Visited::met`].
/// The sides share a node so that words come in order, whichever side has the excess.
type WordSets = [Option<[u32; 2]>; 2];

struct Visited<'a> {
    sides: Sides,
    /// For each state, the macrostates that it has met.
    met: Families,
    trail: Trail<WordSets>,
    /// Scratch space for each side.
    sets: [WorkingSet; 2],
    labels: [Vec<LabelId>; 2],
    meter: Meter<'a>,
}

impl<'a> Visited<'a> {
    fn new(state_count: usize, sides: Sides, budget: &'a Budget) -> Result<Self, Error> {
        let meter = Meter::new(budget);
        meter.hold(Families::empty_bytes(state_count))?;
        Ok(Self {
            sides,
            met: Families::new(state_count),
            trail: Trail::new(),
            sets: [(); 2].map(|()| WorkingSet::new(state_count)),
            labels: Default::default(),
            meter,
        })
    }

    /// `targets` gives a side's states and its macrostate, before ε-closure.
    fn visit<'t>(
        &mut self,
        moves: &Moves<'_>,
        targets: impl Fn(Side) -> [&'t [u32]; 2],
        origin: Origin,
        budget: &Budget,
    ) -> Result<Option<Difference>, Error> {
        let mut node = WordSets::default();
        for &side in self.sides {
            let (own, other) = (side as usize, side.opposite() as usize);
            let [states, macrostate] = targets(side);
            if states.is_empty() {
                continue;
            }
            moves.close(states, &mut self.sets[own]);
            moves.close(macrostate, &mut self.sets[other]);
            if self.excess(moves, &[side]).is_some() {
                return self.replay(moves, origin, budget).map(Some);
            }
            let (macrostate, mut new) = (&self.sets[other], Vec::new());
            for &state in self.sets[own].members() {
                self.meter.spend(macrostate.members().len())?;
                if !self.met.has_subset_of(state, macrostate) {
                    new.push(state);
                }
            }
            if !new.is_empty() {
                let sets = [self.met.store(&new), self.met.store(macrostate.members())];
                new.iter().for_each(|&state| self.met.add(state, sets[1]));
                node[own] = Some(sets);
            }
        }
        if node != WordSets::default() {
            self.trail.push(node, origin);
            self.meter.hold_exactly(self.met.bytes() + self.trail.bytes())?;
        }
        Ok(None)
    }

    fn excess(&mut self, moves: &Moves<'_>, sides: &[Side]) -> Option<Excess> {
        let ([left, right], [left_labels, right_labels]) = (&self.sets, &mut self.labels);
        let left = moves.answer(0, left.members(), left_labels);
        Excess::among([left, moves.answer(1, right.members(), right_labels)], sides)
    }

    /// Runs the word again with no state dropped, so that the excess does not depend on the search.
    fn replay(
        &mut self,
        moves: &Moves<'_>,
        origin: Origin,
        budget: &Budget,
    ) -> Result<Difference, Error> {
        let (letters, mut targets) = (self.trail.letters(origin), moves.buckets());
        for (nfa, set) in self.sets.iter_mut().enumerate() {
            moves.close(moves.start(nfa), set);
            for &letter in &letters {
                budget.poll()?;
                moves.step(set.members(), &mut targets);
                moves.close(targets.get(letter), set);
            }
        }
        let excess = self.excess(moves, self.sides).expect("more states have no less excess");
        Ok(Difference { word: moves.word(&letters), excess })
    }
}
