//! Builds the minimal DFA of one rule, or proves that it is too large without building it.
//!
//! Many subsets prove nothing, as they may be equivalent. But subsets that disagree on whether they
//! accept some *test word* are different states of the minimal DFA. The tests here are the ends of
//! words that the rule matches, which tell apart the copies of a counted repetition.

use std::hash::BuildHasher;

use foldhash::HashSet;
use foldhash::quality::FixedState;
use powerset_core::{Nfa, NfaStateId, StateSet, SymbolId};

use crate::collections::WorkingSet;
use crate::determinize::Determinization;
use crate::engine::Graph;
use crate::limits::{Guard, Poller};
use crate::minimize::Minimization;
use crate::minimize::dfa::minimize_dfa_within;
use crate::parts::HeldDfa;
use crate::{Config, Error, Method, Reservation};

const MOST_TESTS: usize = 4096;
/// Subsets are tested when they are this many quarters of the states allowed.
const CHECKPOINTS: [usize; 2] = [5, 14];
/// A walk ends after this many steps in a row to states that it had seen.
const PATIENCE: usize = 4;

/// The minimal DFA, or `None` if that has more than `most` states.
///
/// Fails at the state limit if it can neither be built nor be shown to be too large.
pub(super) fn dfa_within(nfa: &Nfa, most: usize, guard: &Guard) -> Result<Option<HeldDfa>, Error> {
    let by = |method| Minimization::new(nfa, &Config::default().method(method), guard).finish();
    let minimal = match explore(nfa, most, guard) {
        Ok(Exploration::TooLarge) => return Ok(None),
        Ok(Exploration::Finished(dfa)) => minimize_dfa_within(&dfa, false, guard)?,
        Err(error) if !error.is_about_size() => return Err(error),
        // The on-the-fly method would take far longer than these to give up.
        _ => match by(Method::Simulation) {
            Err(error) if error.is_about_size() => by(Method::Reversal)?.into_dfa(),
            outcome => outcome?.into_dfa(),
        },
    };
    (minimal.state_count() <= most).then(|| HeldDfa::new(minimal, guard)).transpose()
}

enum Exploration {
    Finished(Box<HeldDfa>),
    TooLarge,
    Inconclusive,
}

fn explore(nfa: &Nfa, most: usize, guard: &Guard) -> Result<Exploration, Error> {
    let (mut work, mut tests) = (Determinization::new(nfa, &Config::default(), guard)?, None);
    for quarters in CHECKPOINTS {
        while work.construction.found() <= most.saturating_mul(quarters) / 4 {
            if !work.construction.advance()? {
                return Ok(Exploration::Finished(Box::new(HeldDfa::new(work.finish(), guard)?)));
            }
        }
        let tests = match &mut tests {
            Some(tests) => tests,
            none => none.insert(Tests::new(nfa, guard)?),
        };
        let (subsets, _memory) = work.construction.subsets()?;
        if tests.count_different(&subsets, guard)? > most {
            return Ok(Exploration::TooLarge);
        }
    }
    Ok(Exploration::Inconclusive)
}

/// For each state of an NFA, the test words that it accepts, one bit each.
struct Tests {
    bits: Vec<u64>,
    words_per_state: usize,
    _memory: Reservation,
}

impl Tests {
    /// Walks backwards from accepting states, to states not yet seen where it can. What has been
    /// read after each step is a test.
    fn new(nfa: &Nfa, guard: &Guard) -> Result<Self, Error> {
        let backward = Graph::from_nfa(nfa, guard)?.0.reversed(guard)?;
        let state_count = backward.state_count();
        let words_per_state = (2 * state_count).min(MOST_TESTS).div_ceil(64);
        let _memory = guard.reserve(state_count * (8 * words_per_state + 16))?;
        let mut bits = vec![0; state_count * words_per_state];

        // The states that accept the current test, and those of them that the walk is at.
        let (mut accepting, mut places) =
            (WorkingSet::new(state_count), WorkingSet::new(state_count));
        let (mut visits, mut stale) = (vec![0_u32; state_count], PATIENCE);
        let (mut targets, mut poller) = (Vec::new(), Poller::default());
        for test in 0..64 * words_per_state {
            let edges = places.members().iter().flat_map(|&state| backward.edges(state));
            let order = |edge: &&(SymbolId, NfaStateId)| {
                (visits[edge.1.index()], FixedState::default().hash_one((test, edge)))
            };
            match edges.min_by_key(order).filter(|_| stale < PATIENCE) {
                Some(&(class, source)) => {
                    stale = if visits[source.index()] == 0 { 0 } else { stale + 1 };
                    visits[source.index()] += 1;
                    places.close(&[source.as_u32()], backward.epsilon.as_ref());
                    let edges = accepting.members().iter().flat_map(|&state| backward.edges(state));
                    targets.clear();
                    targets.extend(edges.filter(|it| it.0 == class).map(|it| it.1.as_u32()));
                    accepting.close(&targets, backward.epsilon.as_ref());
                }
                None => {
                    stale = 0;
                    places.close(&backward.start, backward.epsilon.as_ref());
                    accepting.close(&backward.start, backward.epsilon.as_ref());
                }
            }
            for &state in accepting.members() {
                bits[state as usize * words_per_state + test / 64] |= 1 << (test % 64);
            }
            poller.count(16 * accepting.members().len(), guard)?;
        }
        Ok(Self { bits, words_per_state, _memory })
    }

    /// No more than the live states that `subsets` are in the minimal DFA. A collision of hashes
    /// only lowers the count.
    fn count_different(&self, subsets: &[StateSet], guard: &Guard) -> Result<usize, Error> {
        let _memory = guard.reserve(32 * subsets.len())?;
        let (mut answers, mut poller) = (HashSet::default(), Poller::default());
        let mut accepted = vec![0; self.words_per_state];
        for subset in subsets {
            accepted.fill(0);
            subset.iter().for_each(|state| {
                let own = &self.bits[state.index() * self.words_per_state..];
                accepted.iter_mut().zip(own).for_each(|(all, own)| *all |= own);
            });
            if accepted.iter().any(|&word| word != 0) {
                answers.insert(FixedState::default().hash_one(&accepted));
            }
            poller.count(subset.len() * self.words_per_state / 4, guard)?;
        }
        Ok(answers.len())
    }
}
