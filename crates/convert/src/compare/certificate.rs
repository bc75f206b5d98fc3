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
use powerset_core::{Dfa, Nfa};

use super::antichains::Antichains;
use super::lockstep::Lockstep;
use super::moves::Moves;
use super::turns::{Winner, take_turns};
use super::{Difference, Search, Side, nfa_of};
use crate::Error;
use crate::collections::{Buckets, WorkingSet};
use crate::engine::Graph;
use crate::limits::Guard;
use crate::minimize::OnTheFly;

/// The on-the-fly method is too slow to help with a larger DFA.
const MOST_STATES: usize = 50_000;

/// A DFA whose states are sets of NFA states. State 0 is the start.
struct Certificate<'a> {
    sets: &'a Rows<u32>,
    moves: &'a Table,
    classes: &'a SymbolClasses,
}

/// A shortest word that only the NFA (on the left) or only the DFA accepts. They have one alphabet.
pub(super) fn search(nfa: &Nfa, dfa: &Dfa, guard: &Guard) -> Result<Option<Difference>, Error> {
    let lockstep = || Lockstep::new(nfa, Side::Left, Cow::Borrowed(dfa), guard);
    if dfa.state_count() <= MOST_STATES {
        let (mut running, mut is_proved) = (None, false);
        let prove = || {
            let (mut method, classes) = match running.take() {
                Some(running) => running,
                None => {
                    let (graph, classes) = Graph::from_nfa(nfa, guard)?;
                    (Box::new(OnTheFly::new(Arc::new(graph), guard)?), classes)
                }
            };
            if method.advance()? {
                running = Some((method, classes));
                return Ok(false);
            }
            let (sets, moves, _held) = method.into_cores();
            let certificate = Certificate { sets: &sets, moves: &moves, classes: &classes };
            is_proved = certificate.shows_included(dfa, nfa, guard)? && includes(dfa, nfa, guard)?;
            Ok(true)
        };
        match take_turns(Box::new(lockstep()?), prove, guard)? {
            Winner::Search(difference) => return Ok(difference),
            Winner::Rival if is_proved => return Ok(None),
            Winner::Rival => {}
        }
    }
    lockstep()?.finish(guard)
}

/// Whether `dfa` accepts every word that `nfa` does.
fn includes(dfa: &Dfa, nfa: &Nfa, guard: &Guard) -> Result<bool, Error> {
    let (dfa, _held) = nfa_of(dfa, guard)?;
    Ok(Antichains::new([nfa, &dfa], &[Side::Left], guard)?.finish(guard)?.is_none())
}

impl Certificate<'_> {
    /// Whether each word of `dfa` leads to a set that has an accepting state, and that `nfa` really
    /// reaches all of.
    fn shows_included(&self, dfa: &Dfa, nfa: &Nfa, guard: &Guard) -> Result<bool, Error> {
        let moves = Moves::new(&[nfa], |symbol| dfa.class_of(symbol).as_u32(), guard)?;
        let mut reached = WorkingSet::new(moves.state_count());
        let mut is_reached = |set: u32, targets: &[u32]| {
            moves.close(targets, &mut reached);
            self.sets.row(set as usize).iter().all(|&member| reached.contains(member))
        };
        if !is_reached(0, &moves.starts[0]) {
            return Ok(false);
        }
        let (mut unvisited, mut seen) = (vec![(dfa.start_state(), 0)], HashSet::default());
        let (mut targets, mut held) = (Buckets::new(moves.symbols.len()), guard.reserve(0)?);
        while let Some((state, set)) = unvisited.pop() {
            guard.poll()?;
            guard.resize(&mut held, seen.len() * 48)?;
            let members = self.sets.row(set as usize);
            if dfa.is_accepting(state) && !moves.any_accepts(members) {
                return Ok(false);
            }
            moves.step(members, &mut targets);
            for (letter, &symbol) in (0..).zip(&moves.symbols) {
                let Some(next_state) = dfa.target(state, symbol) else { continue };
                let next = self.moves.target(set as usize, self.classes.class_of(symbol).index());
                let Some(next) = next.filter(|&next| is_reached(next, targets.get(letter))) else {
                    return Ok(false);
                };
                if seen.insert((next_state, next)) {
                    unvisited.push((next_state, next));
                }
            }
        }
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use powerset_core::NfaBuilder;

    use super::*;
    use crate::limits::Limits;

    /// Checks a certificate that `a*` is included in the language of two states that accept, with
    /// a move from the first to the second and perhaps a loop there.
    fn passes(has_loop: bool, sets: &[&[u32]], targets: &[u32]) -> bool {
        let mut builder = NfaBuilder::new();
        let (p, a) = (builder.add_state(), builder.symbol("a"));
        builder.add_start(p).add_accepting(p);
        let dfa = Dfa::try_from(&builder.clone().add_transition(p, a, p).clone().build().unwrap());
        let q = builder.add_state();
        builder.add_accepting(q).add_transition(p, a, q);
        if has_loop {
            builder.add_transition(q, a, q);
        }
        let members = (0..).zip(sets).flat_map(|(set, all)| all.iter().map(move |&it| (set, it)));
        let certificate = Certificate {
            sets: &Rows::group(sets.len(), members),
            moves: &Table::Dense { width: 1, cells: targets.to_vec() },
            classes: &SymbolClasses::singletons(1),
        };
        let guard = Guard::new(&Limits::default());
        certificate.shows_included(&dfa.unwrap(), &builder.build().unwrap(), &guard).unwrap()
    }

    #[test]
    fn only_a_true_certificate_passes() {
        assert!(passes(true, &[&[0], &[1]], &[1, 1]));
        assert!(!passes(false, &[&[0], &[1]], &[1, 1]), "it invents a move");
        assert!(!passes(true, &[&[1]], &[0]), "it invents a start state");
        assert!(!passes(false, &[&[0], &[1], &[]], &[1, 2, 2]), "it does not reach acceptance");
    }
}
