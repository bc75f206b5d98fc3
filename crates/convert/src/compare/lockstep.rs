//! Runs an NFA and a DFA in lockstep, looking for a word on which they differ.
//!
//! A word takes the DFA to a state and the NFA to a set. The pair needs no visit if the set lies
//! between sets that met the same state earlier: it contains one of them, and is contained in their
//! union. It then has their labels too, under any label mode. So a subset DFA costs one visit for
//! each state, and a minimal DFA far fewer visits than there are subsets.

use std::borrow::Cow;
use std::ops::ControlFlow::{Break, Continue};

use powerset_core::raw::Rows;
use powerset_core::{Budget, Dfa, DfaStateId, LabelId, Meter, Nfa};

use super::difference::{Difference, EQUIVALENCE, Excess, Side};
use super::moves::Moves;
use super::search::{Status, WordSearch};
use super::trail::{Origin, Trail};
use crate::collections::{Buckets, Families, WorkingSet};
use crate::{Error, Reservation};

pub(super) struct Lockstep<'a> {
    moves: Moves<'a>,
    letters_of_class: Rows<u32>,
    pairs: Pairs<'a>,
    targets: Buckets,
    _dfa_memory: Option<Reservation>,
}

impl<'a> Lockstep<'a> {
    /// The automata have one alphabet. `dfa_memory` stands for a DFA that is owned.
    pub(super) fn new(
        nfa: &'a Nfa,
        nfa_side: Side,
        dfa: Cow<'a, Dfa>,
        dfa_memory: Option<Reservation>,
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        let moves = Moves::new(&[nfa], |symbol| dfa.class_of(symbol).as_u32(), budget)?;
        let classes = moves.symbols.iter().map(|&symbol| dfa.class_of(symbol).index());
        let letters_of_class = Rows::group(dfa.class_count(), classes.zip(0..));
        let pairs = Pairs::new(moves.state_count(), nfa_side, dfa, budget)?;
        let targets = moves.buckets();
        Ok(Self { moves, letters_of_class, pairs, targets, _dfa_memory: dfa_memory })
    }
}

impl WordSearch for Lockstep<'_> {
    fn step(&mut self, budget: &Budget) -> Result<Status, Error> {
        let Self { moves, pairs, targets, .. } = self;
        if !pairs.trail.has_root() {
            let start = Some(pairs.dfa.start_state());
            if let found @ Some(_) = pairs.visit(moves, start, moves.start(0), None)? {
                return Ok(Break(found));
            }
        }
        let Some((number, (state, set))) = pairs.trail.pop(budget)? else { return Ok(Break(None)) };
        moves.step(pairs.met.members(set), targets);
        let mut letters = targets.keys().to_vec();
        for (class, _) in state.into_iter().flat_map(|state| pairs.dfa.class_transitions(state)) {
            let of_class = self.letters_of_class.row(class.index()).iter();
            letters.extend(of_class.filter(|&&letter| targets.get(letter).is_empty()));
        }
        letters.sort_unstable();
        for letter in letters {
            let next = state.and_then(|at| pairs.dfa.target(at, moves.symbols[letter as usize]));
            let (targets, origin) = (targets.get(letter), Some((number, letter)));
            if let found @ Some(_) = pairs.visit(moves, next, targets, origin)? {
                return Ok(Break(found));
            }
        }
        Ok(Continue(()))
    }
}

/// The union of the sets that a DFA state has met.
#[derive(Clone)]
enum Union {
    Nothing,
    /// The only one, as stored in [`Pairs::met`].
    One(u32),
    Several(Vec<u32>),
}

/// The pairs of a DFA state and a set that have been visited.
struct Pairs<'a> {
    nfa_side: Side,
    dfa: Cow<'a, Dfa>,
    /// The sets that each DFA state has met. The last entry is for a DFA that has no move.
    met: Families,
    unions: Vec<Union>,
    union_bytes: usize,
    trail: Trail<(Option<DfaStateId>, u32)>,
    set: WorkingSet,
    labels: Vec<LabelId>,
    meter: Meter<'a>,
}

impl<'a> Pairs<'a> {
    fn new(
        nfa_state_count: usize,
        nfa_side: Side,
        dfa: Cow<'a, Dfa>,
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        let slots = dfa.state_count() + 1;
        let union_bytes = slots * size_of::<Union>();
        let meter = Meter::new(budget);
        meter.hold(Families::empty_bytes(slots) + union_bytes)?;
        Ok(Self {
            nfa_side,
            dfa,
            met: Families::new(slots),
            unions: vec![Union::Nothing; slots],
            union_bytes,
            trail: Trail::new(),
            set: WorkingSet::new(nfa_state_count),
            labels: Vec::new(),
            meter,
        })
    }

    fn visit(
        &mut self,
        moves: &Moves<'_>,
        state: Option<DfaStateId>,
        targets: &[u32],
        origin: Origin,
    ) -> Result<Option<Difference>, Error> {
        moves.close(targets, &mut self.set);
        let (set, slot) = (&self.set, state.map_or(self.dfa.state_count(), DfaStateId::index));
        self.meter.spend(set.members().len())?;
        let union = match &self.unions[slot] {
            Union::Nothing => &[],
            Union::One(only) => self.met.members(*only),
            Union::Several(members) => &members[..],
        };
        let shared = union.iter().filter(|&&member| set.contains(member)).count();
        let is_within_union = shared == set.members().len();
        let is_union = is_within_union && shared == union.len() && shared > 0;
        if is_union || (is_within_union && self.met.has_subset_of(slot as u32, set)) {
            return Ok(None);
        }

        let mut answers = [None; 2];
        answers[self.nfa_side as usize] = moves.answer(0, set.members(), &mut self.labels);
        answers[self.nfa_side.opposite() as usize] =
            state.filter(|&at| self.dfa.is_accepting(at)).map(|at| self.dfa.labels(at));
        if let Some(excess) = Excess::among(answers, EQUIVALENCE) {
            return Ok(Some(Difference { word: moves.word(&self.trail.letters(origin)), excess }));
        }
        let stored = self.met.store(set.members());
        self.met.add(slot as u32, stored);
        self.trail.push((state, stored), origin);
        if !is_within_union {
            self.widen_union(slot, stored);
        }
        self.meter.hold_exactly(self.met.bytes() + self.trail.bytes() + self.union_bytes)?;
        Ok(None)
    }

    fn widen_union(&mut self, slot: usize, stored: u32) {
        let (mut members, old_capacity) =
            match std::mem::replace(&mut self.unions[slot], Union::One(stored)) {
                Union::Nothing => return,
                Union::One(only) => (self.met.members(only).to_vec(), 0),
                Union::Several(members) => {
                    let capacity = members.capacity();
                    (members, capacity)
                }
            };
        members.retain(|&member| !self.set.contains(member));
        members.extend_from_slice(self.set.members());
        self.union_bytes += (members.capacity() - old_capacity) * size_of::<u32>();
        self.unions[slot] = Union::Several(members);
    }
}

#[cfg(test)]
mod tests {
    use powerset_core::NfaBuilder;

    use super::*;

    /// The start accepts every word. Beside it, a chain tells 2³⁰ subsets apart.
    #[test]
    fn a_set_between_earlier_ones_is_not_visited() {
        let mut builder = NfaBuilder::new();
        let (start, a, b) = (builder.add_state(), builder.symbol("a"), builder.symbol("b"));
        builder.add_start(start).add_accepting(start);
        builder.add_transition(start, a, start).add_transition(start, b, start);
        let dfa = Dfa::try_from(&builder.clone().build().unwrap()).unwrap();
        let chain: Vec<_> = (0..30).map(|_| builder.add_state()).collect();
        builder.add_transition(start, a, chain[0]);
        for pair in chain.windows(2) {
            builder.add_transition(pair[0], a, pair[1]).add_transition(pair[0], b, pair[1]);
        }
        let nfa = builder.build().unwrap();
        let budget = Budget::new().max_states(31).start();
        let mut search = Lockstep::new(&nfa, Side::Left, Cow::Owned(dfa), None, &budget).unwrap();
        assert!(search.finish(&budget).unwrap().is_none());
    }
}
