//! Proves that a minimal DFA is large, without building it.
//!
//! Many subsets prove nothing, as they may be equivalent. But subsets that disagree on whether they
//! accept some *test word* are different states of the minimal DFA. The tests here are the ends of
//! accepted words, which tell apart the copies of a counted repetition.

use std::hash::BuildHasher;

use foldhash::HashSet;
use foldhash::quality::FixedState;
use powerset_core::raw::Rows;
use powerset_core::{NfaStateId, SymbolId};

use crate::collections::{Buckets, WorkingSet};
use crate::engine::Graph;
use crate::limits::{Guard, Poller};
use crate::{Error, Reservation};

const MOST_TESTS: usize = 4096;
/// A walk ends after this many steps in a row to states that it had seen.
const PATIENCE: usize = 4;
/// A hash in a set, with the room that it keeps for growing.
const BYTES_PER_HASH: usize = 32;

/// Whether the tests show more than `most` live states in the minimal DFA.
///
/// This is a subset construction that goes on from only one subset for each set of answers, so
/// equivalent subsets cost it little. A collision of hashes only lowers the count.
pub(super) fn tells_apart_more_than(
    most: usize,
    graph: &Graph<'_>,
    guard: &Guard,
) -> Result<bool, Error> {
    let tests = Tests::new(graph, guard)?;
    let (mut met, mut answers) = (HashSet::default(), HashSet::default());
    let (mut subset, mut accepted) = (WorkingSet::new(graph.state_count()), Vec::new());
    let (mut targets, mut poller) = (Buckets::new(graph.class_count.max(1)), Poller::default());
    let (mut different, mut expanded) = (Rows::default(), 0);
    let mut memory = guard.reserve(0)?;
    targets.fill(graph.start.iter().map(|&state| (0, state)));
    loop {
        for &class in targets.keys() {
            if !met.insert(FixedState::default().hash_one(targets.get(class))) {
                continue;
            }
            subset.close(targets.get(class), graph.epsilon.as_ref());
            if tests.answers(subset.members(), &mut accepted).is_some_and(|it| answers.insert(it)) {
                different.items.extend_from_slice(subset.members());
                different.end_row();
            }
            poller.count(subset.members().len() * tests.words_per_state / 4, guard)?;
        }
        if different.row_count() > most || expanded == different.row_count() {
            return Ok(different.row_count() > most);
        }
        let hashes = met.len() + answers.len() + 2 * graph.class_count;
        let bytes = 2 * different.memory_bytes() + BYTES_PER_HASH * hashes + 8 * graph.size();
        if bytes as u64 > memory.bytes() {
            guard.resize(&mut memory, bytes + bytes / 4)?;
        }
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
    /// Walks backwards from accepting states, to states not yet seen where it can. What has been
    /// read after each step is a test.
    fn new(graph: &Graph<'_>, guard: &Guard) -> Result<Self, Error> {
        let backward = graph.reversed(guard)?;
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

    /// A hash of the tests that a subset accepts, or `None` if it accepts none, and so may be dead.
    fn answers(&self, subset: &[u32], accepted: &mut Vec<u64>) -> Option<u64> {
        accepted.clear();
        accepted.resize(self.words_per_state, 0);
        for &state in subset {
            let own = &self.bits[state as usize * self.words_per_state..];
            accepted.iter_mut().zip(own).for_each(|(all, own)| *all |= own);
        }
        accepted.iter().any(|&word| word != 0).then(|| FixedState::default().hash_one(accepted))
    }
}
