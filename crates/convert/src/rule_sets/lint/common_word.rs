//! Finds a short word that two NFAs both accept, by a search over pairs of states.
//!
//! Pairs that are near acceptance go first, since two counted repetitions have far too many pairs to
//! visit level by level. To show that there is no word, all must be visited. But most rules part
//! ways within a few symbols of their start, or else of their end. So a forward and a backward
//! search take turns, and the first to end has the answer.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow::{self, Break, Continue};

use foldhash::HashSet;
use powerset_core::{Alphabet, Budget, Meter, Stop, SymbolId};

use super::outline::{Direction, NEVER, Outline};
use crate::Error;

const NO_PARENT: u32 = u32::MAX;
/// A pair in the list, the queue and the set, with the room that they keep for growing.
const BYTES_PER_PAIR: usize = 96;
/// Most of the millions of searches end within this many pairs, and never touch the shared budget.
const FREE_PAIRS: usize = 512;

/// Picks symbols that make a word easy to read.
pub(super) struct Speller {
    /// For each symbol: 0 if it has a letter or digit, 1 another visible character, and else 2.
    ranks: Vec<u8>,
}

impl Speller {
    pub(super) fn new(alphabet: &Alphabet) -> Self {
        let rank = |symbol| match alphabet.example_bytes(&[symbol])[..] {
            [byte] if byte.is_ascii_alphanumeric() => 0,
            [b' '..=b'~'] => 1,
            _ => 2,
        };
        Self { ranks: alphabet.symbols().map(rank).collect() }
    }

    pub(super) fn word_of(
        &self,
        rule: &Outline,
        budget: &Budget,
    ) -> Result<Option<Vec<SymbolId>>, Error> {
        let all = Direction::universal(self.ranks.len());
        self.first_to_end([rule.exact(), [&all, &all]], budget)
    }

    pub(super) fn common_word(
        &self,
        [left, right]: [&Outline; 2],
        budget: &Budget,
    ) -> Result<Option<Vec<SymbolId>>, Error> {
        // The loose forms mostly settle it: they have no word in common, or one that is right.
        if left.loose().is_some() || right.loose().is_some() {
            let loose = [left, right].map(|rule| rule.loose().unwrap_or(rule.exact()));
            let word = self.first_to_end(loose, budget)?;
            if word.as_ref().is_none_or(|word| left.accepts(word) && right.accepts(word)) {
                return Ok(word);
            }
        }
        self.first_to_end([left.exact(), right.exact()], budget)
    }

    /// Each NFA is given forward and backward.
    fn first_to_end(
        &self,
        [left, right]: [[&Direction; 2]; 2],
        budget: &Budget,
    ) -> Result<Option<Vec<SymbolId>>, Error> {
        let meter = Meter::new(budget);
        let search = |way: usize| PairSearch::new([left[way], right[way]], &meter);
        let mut searches = [search(0)?, search(1)?];
        loop {
            let is_backward = searches[1].work < searches[0].work;
            let search = &mut searches[usize::from(is_backward)];
            if let Break(end) = search.step()? {
                return Ok(end.map(|end| {
                    let mut word = search.trace_back(end, &self.ranks);
                    if !is_backward {
                        word.reverse();
                    }
                    word
                }));
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Visit {
    states: [u32; 2],
    parent: u32,
    /// The symbols read so far.
    depth: u32,
    is_by_epsilon: bool,
}

struct PairSearch<'a> {
    nfas: [&'a Direction; 2],
    visits: Vec<Visit>,
    seen: HashSet<u64>,
    /// The visits that wait, by an estimate of the length of a common word through them.
    queue: BinaryHeap<Reverse<(u32, u32)>>,
    work: usize,
    meter: &'a Meter<'a>,
}

impl<'a> PairSearch<'a> {
    fn new(nfas: [&'a Direction; 2], meter: &'a Meter<'a>) -> Result<Self, Stop> {
        let (visits, seen, queue) = Default::default();
        let mut search = Self { nfas, visits, seen, queue, work: 0, meter };
        for &left in &nfas[0].start {
            for &right in &nfas[1].start {
                let states = [left, right];
                search.add(Visit { states, parent: NO_PARENT, depth: 0, is_by_epsilon: true })?;
            }
        }
        Ok(search)
    }

    /// Ends with the visit of a pair that accepts, if there is one.
    fn step(&mut self) -> Result<ControlFlow<Option<usize>>, Stop> {
        let Some(Reverse((_, parent))) = self.queue.pop() else { return Ok(Break(None)) };
        let (Visit { states, depth, .. }, nfas) = (self.visits[parent as usize], self.nfas);
        if nfas[0].accepting[states[0] as usize] && nfas[1].accepting[states[1] as usize] {
            return Ok(Break(Some(parent as usize)));
        }
        let [lefts, mut rights] = [0, 1].map(|side| nfas[side].moves.row(states[side] as usize));
        for left in lefts {
            while rights.first().is_some_and(|right| right.last < left.first) {
                rights = &rights[1..];
            }
            for right in rights.iter().take_while(|right| right.first <= left.last) {
                if left.first <= right.last {
                    let states = [left.target, right.target];
                    self.add(Visit { states, parent, depth: depth + 1, is_by_epsilon: false })?;
                }
            }
        }
        for side in [0, 1] {
            for &target in nfas[side].epsilon.row(states[side] as usize) {
                let mut states = states;
                states[side] = target;
                self.add(Visit { states, parent, depth, is_by_epsilon: true })?;
            }
        }
        self.work += 1 + lefts.len();
        self.meter.spend(lefts.len()).map(Continue)
    }

    #[inline]
    fn add(&mut self, visit: Visit) -> Result<(), Stop> {
        self.work += 1;
        let [left, right] =
            [0, 1].map(|side| self.nfas[side].remaining[visit.states[side] as usize]);
        let key = u64::from(visit.states[0]) << 32 | u64::from(visit.states[1]);
        if left != NEVER && right != NEVER && self.seen.insert(key) {
            if self.visits.len() >= FREE_PAIRS {
                self.meter.hold(BYTES_PER_PAIR)?;
            }
            let promise = visit.depth.saturating_add(left.saturating_add(right).saturating_mul(2));
            self.queue.push(Reverse((promise, self.visits.len() as u32)));
            self.visits.push(visit);
        }
        self.meter.spend(0)
    }

    /// The symbols on the way to a visit, last first.
    fn trace_back(&self, end: usize, ranks: &[u8]) -> Vec<SymbolId> {
        let (mut word, mut visit) = (Vec::new(), &self.visits[end]);
        while let Some(parent) = self.visits.get(visit.parent as usize) {
            if !visit.is_by_epsilon {
                let [lefts, rights] = [0, 1].map(|side| {
                    let moves = self.nfas[side].moves.row(parent.states[side] as usize).iter();
                    moves.filter(move |it| it.target == visit.states[side])
                });
                let symbols = lefts.flat_map(|left| {
                    (rights.clone())
                        .flat_map(|it| left.first.max(it.first)..=left.last.min(it.last))
                });
                word.extend(
                    symbols.min_by_key(|&symbol| ranks[symbol as usize]).map(SymbolId::new),
                );
            }
            visit = parent;
        }
        word
    }
}
