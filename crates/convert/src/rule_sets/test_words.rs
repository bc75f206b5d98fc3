//! Proves that a minimal DFA is large, without building it.
//!
//! Many subsets prove nothing, as they may be equivalent. But subsets that disagree on whether they
//! accept some *test word* are different states of the minimal DFA. The tests here are the ends of
//! accepted words, which tell apart the copies of a counted repetition.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use foldhash::HashSet;
use foldhash::quality::FixedState;
use powerset_core::raw::{Refinement, Rows, WorkingSet, bits};
use powerset_core::{Budget, Meter};

use crate::collections::Buckets;
use crate::engine::Graph;
use crate::{Error, Reservation};

const MOST_TESTS: usize = 4096;
/// No further tests are sought once those that wait name this many states.
const MOST_WAITING_STATES: usize = 1 << 23;
/// The members and edges that the search may visit, for each state that the limit allows.
const WORK_PER_STATE: u64 = 2048;
/// A hash in a set, with the room that it keeps for growing.
const BYTES_PER_HASH: usize = 32;

/// Whether the tests show more than `most` live states in the minimal DFA.
///
/// This is a subset construction that goes on from only one subset for each set of answers, so
/// equivalent subsets cost it little. A collision of hashes only lowers the count.
pub(super) fn tells_apart_more_than(
    most: usize,
    graph: &Graph<'_>,
    budget: &Budget,
) -> Result<bool, Error> {
    let tests = Tests::new(graph, budget)?;
    let (mut met, mut answers) = (HashSet::default(), HashSet::default());
    let (mut subset, mut accepted) = (WorkingSet::new(graph.state_count()), Vec::new());
    let (mut targets, meter) = (Buckets::new(graph.class_count.max(1)), Meter::new(budget));
    let (mut different, mut expanded) = (Rows::default(), 0);
    let mut work = 0;
    targets.fill(graph.start.iter().map(|&state| (0, state)));
    loop {
        for &class in targets.keys() {
            work += targets.get(class).len() as u64;
            if !met.insert(FixedState::default().hash_one(targets.get(class))) {
                continue;
            }
            subset.close(targets.get(class), graph.epsilon.as_ref());
            if tests.answers(subset.members(), &mut accepted).is_some_and(|it| answers.insert(it)) {
                different.push_slice(subset.members());
            }
            let cost = subset.members().len() * tests.words_per_state.div_ceil(4);
            work += cost as u64;
            meter.spend(cost)?;
        }
        let is_spent = work > budget.most_states().saturating_mul(WORK_PER_STATE);
        if different.row_count() > most || expanded == different.row_count() || is_spent {
            return Ok(different.row_count() > most);
        }
        let hashes = met.len() + answers.len() + 2 * graph.class_count;
        let bytes = 2 * different.memory_bytes() + BYTES_PER_HASH * hashes + 8 * graph.size();
        meter.hold_exactly(bytes)?;
        let edges = different.row(expanded).iter().flat_map(|&state| graph.edges(state));
        targets.fill(edges.map(|&(class, target)| (class.as_u32(), target.as_u32())));
        expanded += 1;
    }
}

/// For each state of an NFA, the test words that it accepts, one bit each.
struct Tests {
    bits: Vec<u64>,
    words_per_state: usize,
    _memory: Reservation,
}

impl Tests {
    /// Starts from the empty word, and puts one more symbol before a test to make the next.
    ///
    /// Words that few states accept go first, and those that tell no further NFA states apart go
    /// last. That follows a counted repetition all the way back to its first copy.
    fn new(graph: &Graph<'_>, budget: &Budget) -> Result<Self, Error> {
        let (backward, state_count) = (graph.reversed(budget)?, graph.state_count());
        let words_per_state = (2 * state_count).min(MOST_TESTS).div_ceil(64);
        let _memory = budget.reserve(8 * state_count * words_per_state)?;
        let fixed_bytes = state_count * (Refinement::BYTES_PER_ELEMENT + 8) + 16 * graph.size();
        let meter = Meter::new(budget);
        meter.hold(fixed_bytes)?;
        let mut bits = vec![0; state_count * words_per_state];

        let mut alike = Refinement::new(Rows::group(2, (0..state_count as u32).map(|it| (1, it))));
        let (mut accepting, mut sources) =
            (WorkingSet::new(state_count), Buckets::new(graph.class_count));
        // For each word that may become a test, the states that accept it without ε-moves first.
        let mut words = Rows::group(1, backward.start.iter().map(|&state| (0, state)));
        let mut queue = BinaryHeap::from([Reverse((false, 0, 0))]);
        let (mut met, mut test) = (HashSet::default(), 0);
        while test < 64 * words_per_state
            && let Some(Reverse((is_put_off, size, word))) = queue.pop()
        {
            accepting.close(words.row(word), backward.epsilon.as_ref());
            let (members, blocks) = (accepting.members(), alike.block_count());
            meter.spend(16 * members.len())?;
            alike.split_off(members.iter().copied());
            if alike.block_count() == blocks && !is_put_off {
                queue.push(Reverse((true, size, word)));
                continue;
            }
            for &state in members {
                bits::insert(&mut bits[state as usize * words_per_state..], test);
            }
            test += 1;
            if words.items.len() < MOST_WAITING_STATES {
                let edges = members.iter().flat_map(|&state| backward.edges(state));
                sources.fill(edges.map(|&(class, source)| (class.as_u32(), source.as_u32())));
                for states in sources.keys().iter().map(|&class| sources.get(class)) {
                    if met.insert(FixedState::default().hash_one(states)) {
                        queue.push(Reverse((false, states.len(), words.row_count())));
                        words.push_slice(states);
                    }
                }
                let lists = 2 * words.memory_bytes() + 3 * BYTES_PER_HASH * words.row_count();
                meter.hold_exactly(fixed_bytes + lists)?;
            }
        }
        Ok(Self { bits, words_per_state, _memory })
    }

    /// A hash of the tests that a subset accepts, or `None` if it accepts none, and so may be dead.
    fn answers(&self, subset: &[u32], accepted: &mut Vec<u64>) -> Option<u64> {
        accepted.clear();
        accepted.resize(self.words_per_state, 0);
        for &state in subset {
            bits::include(accepted, &self.bits[state as usize * self.words_per_state..]);
        }
        accepted.iter().any(|&word| word != 0).then(|| FixedState::default().hash_one(accepted))
    }
}
