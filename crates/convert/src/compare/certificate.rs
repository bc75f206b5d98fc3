//! Verifies a small DFA of an NFA whose subsets are too many to visit.
//!
//! That the DFA accepts all that the NFA does is a plain product. For the converse, the on-the-fly
//! method suggests a *certificate*: a small part of each subset that is enough to reach acceptance.
//! None of it is trusted. Every move is checked against the NFA here, so a faulty certificate can
//! fail to prove a right DFA but never pass a wrong one.

use std::borrow::Cow;
use std::sync::Arc;

use foldhash::HashSet;
use powerset_core::raw::{Rows, SymbolClasses, Table};
use powerset_core::{Budget, Dfa, DfaStateId, LabelMode, Meter, Nfa};

use super::difference::{Difference, Side};
use super::lockstep::Lockstep;
use super::moves::Moves;
use super::search::WordSearch;
use super::turns::{Winner, take_turns};
use crate::Error;
use crate::collections::WorkingSet;
use crate::engine::Graph;
use crate::minimize::OnTheFly;

/// The on-the-fly method is too slow to help with a larger DFA.
const MOST_STATES: usize = 50_000;
/// A pair of states in a hash set that is growing, and on a stack.
const BYTES_PER_PAIR: usize = 72;

/// A DFA whose states are sets of NFA states. State 0 is the start.
struct Certificate<'a> {
    sets: &'a Rows<u32>,
    moves: &'a Table,
    classes: &'a SymbolClasses,
}

/// The first word on which the NFA (on the left) and the DFA differ. They have one alphabet.
pub(super) fn search(nfa: &Nfa, dfa: &Dfa, budget: &Budget) -> Result<Option<Difference>, Error> {
    let lockstep = || Lockstep::new(nfa, Side::Left, Cow::Borrowed(dfa), None, budget);
    if dfa.state_count() <= MOST_STATES {
        let (mut running, mut is_proved) = (None, false);
        let prove = || {
            let (mut method, classes) = match running.take() {
                Some(running) => running,
                None => {
                    let (graph, classes) = Graph::from_nfa(nfa, budget)?;
                    (Box::new(OnTheFly::new(Arc::new(graph), budget)?), classes)
                }
            };
            if method.advance()? {
                running = Some((method, classes));
                return Ok(false);
            }
            let (sets, moves, _held) = method.into_cores();
            let certificate = Certificate { sets: &sets, moves: &moves, classes: &classes };
            is_proved = certificate.proves(nfa, dfa, budget)?;
            Ok(true)
        };
        match take_turns(Box::new(lockstep()?), prove, budget)? {
            Winner::Search(difference) => return Ok(difference),
            Winner::Rival if is_proved => return Ok(None),
            Winner::Rival => {}
        }
    }
    lockstep()?.finish(budget)
}

impl Certificate<'_> {
    /// Whether the two give each word the same answer.
    fn proves(&self, nfa: &Nfa, dfa: &Dfa, budget: &Budget) -> Result<bool, Error> {
        let moves = Moves::new(&[nfa], |symbol| dfa.class_of(symbol).as_u32(), budget)?;
        Ok(self.bears_out(dfa, &moves, budget)? && covers(dfa, &moves, nfa.label_mode(), budget)?)
    }

    /// Whether each word of `dfa` leads to a set that accepts with the same labels, and that the NFA
    /// really reaches all of.
    fn bears_out(&self, dfa: &Dfa, moves: &Moves<'_>, budget: &Budget) -> Result<bool, Error> {
        let mut reached = WorkingSet::new(moves.state_count());
        let mut is_reached = |set: u32, targets: &[u32]| {
            moves.close(targets, &mut reached);
            self.sets.row(set as usize).iter().all(|&member| reached.contains(member))
        };
        if !is_reached(0, moves.start(0)) {
            return Ok(false);
        }
        let (mut targets, mut labels) = (moves.buckets(), Vec::new());
        holds_throughout(vec![(Some(dfa.start_state()), 0)], budget, |(state, set), successors| {
            let Some(state) = state else { return true };
            let members = self.sets.row(set as usize);
            let answer = moves.answer(0, members, &mut labels);
            if dfa.is_accepting(state) && answer != Some(dfa.labels(state)) {
                return false;
            }
            moves.step(members, &mut targets);
            (0..).zip(&moves.symbols).all(|(letter, &symbol)| {
                let Some(next_state) = dfa.target(state, symbol) else { return true };
                let next = self.moves.target(set as usize, self.classes.class_of(symbol).index());
                let next = next.filter(|&next| is_reached(next, targets.get(letter)));
                successors.extend(next.map(|next| (Some(next_state), next)));
                next.is_some()
            })
        })
    }
}

/// Whether no state of the NFA adds anything to the answer of a DFA state that the same word reaches.
fn covers(dfa: &Dfa, moves: &Moves<'_>, mode: LabelMode, budget: &Budget) -> Result<bool, Error> {
    let mut closure = WorkingSet::new(moves.state_count());
    moves.close(moves.start(0), &mut closure);
    let start: Vec<Pair> =
        closure.members().iter().map(|&it| (Some(dfa.start_state()), it)).collect();
    let (mut targets, mut labels) = (moves.buckets(), Vec::new());
    holds_throughout(start, budget, |(state, member), successors| {
        moves.step(&[member], &mut targets);
        for &letter in targets.keys() {
            let next = state.and_then(|state| dfa.target(state, moves.symbols[letter as usize]));
            moves.close(targets.get(letter), &mut closure);
            successors.extend(closure.members().iter().map(|&member| (next, member)));
        }
        let Some(labels) = moves.answer(0, &[member], &mut labels) else { return true };
        let given = state.filter(|&state| dfa.is_accepting(state)).map(|state| dfa.labels(state));
        // Not `LabelMode::absorbs`: the methods under test rely on that.
        given.is_some_and(|given| match mode {
            LabelMode::First => {
                labels.iter().all(|label| given.first().is_some_and(|it| it <= label))
            }
            _ => labels.iter().all(|label| given.binary_search(label).is_ok()),
        })
    })
}

/// Where a word takes the DFA, if anywhere, and a set of the certificate or a state of the NFA.
type Pair = (Option<DfaStateId>, u32);

/// Whether `check` passes every pair that is reachable from `start`. It also lists their successors.
fn holds_throughout(
    mut arrivals: Vec<Pair>,
    budget: &Budget,
    mut check: impl FnMut(Pair, &mut Vec<Pair>) -> bool,
) -> Result<bool, Error> {
    let (mut seen, mut unvisited, meter) = (HashSet::default(), Vec::new(), Meter::new(budget));
    loop {
        budget.poll()?;
        meter.hold_exactly((seen.len() + arrivals.capacity()) * BYTES_PER_PAIR)?;
        unvisited.extend(arrivals.drain(..).filter(|&pair| seen.insert(pair)));
        let Some(pair) = unvisited.pop() else { return Ok(true) };
        if !check(pair, &mut arrivals) {
            return Ok(false);
        }
    }
}

#[cfg(test)]
mod tests {
    use powerset_core::{LabelId, NfaBuilder, NfaStateId};

    use super::*;

    /// An automaton over `a` that starts in state 0. Its states accept, with these labels.
    fn unary(labels: &[&[u32]], moves: &[(u32, u32)]) -> Nfa {
        let mut builder = NfaBuilder::new();
        let a = builder.symbol("a");
        for &labels in labels {
            let state = builder.add_state();
            builder.add_accepting(state);
            for &label in labels {
                builder.add_label(state, LabelId::new(label));
            }
        }
        for &(from, to) in moves {
            builder.add_transition(NfaStateId::new(from), a, NfaStateId::new(to));
        }
        builder.add_start(NfaStateId::new(0));
        builder.build().unwrap()
    }

    fn proves(nfa: &Nfa, dfa: &Nfa, sets: &[&[u32]], targets: &[u32]) -> bool {
        let members = (0..).zip(sets).flat_map(|(set, all)| all.iter().map(move |&it| (set, it)));
        let certificate = Certificate {
            sets: &Rows::group(sets.len(), members),
            moves: &Table::Dense { width: 1, cells: targets.to_vec() },
            classes: &SymbolClasses::singletons(1),
        };
        let budget = Budget::new().start();
        certificate.proves(nfa, &Dfa::try_from(dfa).unwrap(), &budget).unwrap()
    }

    #[test]
    fn only_a_true_certificate_passes() {
        let any_word = unary(&[&[]], &[(0, 0)]);
        let (looping, short) =
            (unary(&[&[], &[]], &[(0, 1), (1, 1)]), unary(&[&[], &[]], &[(0, 1)]));
        assert!(proves(&looping, &any_word, &[&[0], &[1]], &[1, 1]));
        assert!(!proves(&short, &any_word, &[&[0], &[1]], &[1, 1]), "it invents a move");
        assert!(!proves(&looping, &any_word, &[&[1]], &[0]), "it invents a start state");
        assert!(!proves(&short, &any_word, &[&[0], &[1], &[]], &[1, 2, 2]), "it does not accept");
        assert!(!proves(&looping, &short, &[&[0], &[1]], &[1, 1]), "the DFA lacks words");
    }

    #[test]
    fn a_certificate_cannot_hide_or_invent_a_label() {
        let nfa = unary(&[&[], &[1], &[2]], &[(0, 1), (0, 2)]);
        let lexer = nfa.clone().with_label_mode(LabelMode::First);
        let passes = |nfa, labels, set| {
            proves(nfa, &unary(&[&[], labels], &[(0, 1)]), &[&[0], set], &[1, 1])
        };
        assert!(passes(&nfa, &[1, 2], &[1, 2]));
        assert!(!passes(&nfa, &[1], &[1]));
        assert!(!passes(&nfa, &[1, 2, 3], &[1, 2]));
        assert!(passes(&lexer, &[1], &[1]));
        assert!(!passes(&lexer, &[2], &[2]));
    }
}
