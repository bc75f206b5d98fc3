//! A rule's NFA in the form in which millions of pairs of rules can be compared.
//!
//! Moves are on ranges of symbols, so that `.` is two of them and not two hundred, and they are
//! stored in both directions. A rule with counted repetitions also has a *loose* form, in which
//! they are loops. That is far smaller, and accepts all of the rule's words and some more.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::quality::FixedState;
use powerset_core::raw::{Rows, WorkingSet, distances, number_distinct};
use powerset_core::{Budget, Nfa, NfaStateId, SymbolId};

use crate::parts::loops_on_every_symbol;
use crate::{Error, Reservation};

pub(super) const NEVER: u32 = u32::MAX;
/// The loose form merges states that look alike for this many moves.
const LOOSE_DEPTH: usize = 6;
/// Fewer lookalikes than this are more likely a word that recurs than a repetition, and stay apart.
const LEAST_COPIES: usize = 8;

/// A move on the symbols from `first` to `last`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct RangeMove {
    pub(super) first: u32,
    pub(super) last: u32,
    pub(super) target: u32,
}

/// The NFA, or its reversal.
#[derive(PartialEq, Eq)]
pub(super) struct Direction {
    /// Each row is in order.
    pub(super) moves: Rows<RangeMove>,
    pub(super) epsilon: Rows<u32>,
    pub(super) start: Vec<u32>,
    pub(super) accepting: Vec<bool>,
    /// For each state, the fewest symbols that lead to acceptance, or [`NEVER`].
    pub(super) remaining: Vec<u32>,
}

pub(super) struct Outline {
    pub(super) forward: Direction,
    pub(super) backward: Direction,
    /// Forward and backward, if that has at most half the states.
    loose: Option<[Direction; 2]>,
    /// The states that loop on every symbol.
    loops: Vec<u32>,
    _memory: Reservation,
}

impl Outline {
    pub(super) fn new(nfa: &Nfa, budget: &Budget) -> Result<Self, Error> {
        budget.poll()?;
        budget.check_room(64 * nfa.state_count() + 32 * nfa.transition_count() as usize)?;
        let (mut moves, mut epsilon) = (Vec::<(u32, u32, u32, u32)>::new(), Vec::new());
        let mut latest_into = vec![usize::MAX; nfa.state_count()];
        for state in nfa.states() {
            for &(symbol, to) in nfa.transitions(state) {
                let (state, symbol) = (state.as_u32(), symbol.as_u32());
                match moves.get_mut(latest_into[to.index()]) {
                    Some((from, _, last, _)) if *from == state && *last + 1 == symbol => *last += 1,
                    _ => {
                        latest_into[to.index()] = moves.len();
                        moves.push((state, symbol, symbol, to.as_u32()));
                    }
                }
            }
            epsilon
                .extend(nfa.epsilon_targets(state).iter().map(|to| (state.as_u32(), to.as_u32())));
        }
        let ends = [nfa.start_states(), nfa.accepting_states()];
        let ends = ends.map(|states| states.iter().map(NfaStateId::as_u32).collect());
        let arcs = Arcs { moves, epsilon, ends };
        let [forward, backward] = arcs.directions(nfa.state_count(), |state| state);
        let (group_of, group_count) = forward.lookalikes();
        let loose = (2 * group_count <= nfa.state_count())
            .then(|| arcs.directions(group_count, |state| group_of[state as usize]));
        let all = loose.iter().flatten().chain([&forward, &backward]);
        let _memory =
            budget.reserve(all.map(Direction::bytes).sum::<usize>() + size_of::<Self>())?;
        let loops = nfa.states().filter(|&state| loops_on_every_symbol(nfa, state));
        Ok(Self {
            forward,
            backward,
            loose,
            loops: loops.map(NfaStateId::as_u32).collect(),
            _memory,
        })
    }

    pub(super) fn exact(&self) -> [&Direction; 2] {
        [&self.forward, &self.backward]
    }

    pub(super) fn loose(&self) -> Option<[&Direction; 2]> {
        self.loose.as_ref().map(<[_; 2]>::each_ref)
    }

    pub(super) fn accepts(&self, word: &[SymbolId]) -> bool {
        self.forward
            .reach(&self.forward.start, word)
            .members()
            .iter()
            .any(|&it| self.is_accepting(it))
    }

    /// Whether the rule still matches with any text before `word`, and with any text after it.
    pub(super) fn has_room_around(&self, word: &[SymbolId]) -> [bool; 2] {
        let is_loop = |state: &u32| self.loops.contains(state);
        let early: Vec<u32> = self.forward.start.iter().copied().filter(is_loop).collect();
        let late = self.forward.reach(&self.forward.start, word);
        [
            self.forward
                .reach(&early, word)
                .members()
                .iter()
                .any(|&state| self.is_accepting(state)),
            late.members().iter().any(|state| is_loop(state) && self.is_accepting(*state)),
        ]
    }

    fn is_accepting(&self, state: u32) -> bool {
        self.forward.accepting[state as usize]
    }
}

/// What both directions are made from.
struct Arcs {
    /// Each as its source, its first and last symbols, and its target.
    moves: Vec<(u32, u32, u32, u32)>,
    epsilon: Vec<(u32, u32)>,
    /// The start states, and the accepting ones.
    ends: [Vec<u32>; 2],
}

impl Arcs {
    /// Forward and backward, with `count` states, into which `rename` maps those of the NFA.
    fn directions(&self, count: usize, rename: impl Fn(u32) -> u32) -> [Direction; 2] {
        let [mut forward, mut backward] = [0, 1].map(|side| {
            let orient = |from: u32, to: u32| {
                let (source, target) = if side == 0 { (from, to) } else { (to, from) };
                (rename(source) as usize, rename(target))
            };
            let moves = self.moves.iter().map(|&(from, first, last, to)| {
                let (source, target) = orient(from, to);
                (source, RangeMove { first, last, target })
            });
            let mut moves = Rows::group(count, moves);
            let mut epsilon = Rows::group(count, self.epsilon.iter().map(|it| orient(it.0, it.1)));
            moves.sort_and_dedup();
            epsilon.sort_and_dedup();
            moves.items.shrink_to_fit();
            let mut accepting = vec![false; count];
            self.ends[1 - side].iter().for_each(|&state| accepting[rename(state) as usize] = true);
            let start = self.ends[side].iter().map(|&state| rename(state)).collect();
            Direction { moves, epsilon, start, accepting, remaining: Vec::new() }
        });
        (forward.remaining, backward.remaining) = (backward.depths(), forward.depths());
        [forward, backward]
    }
}

impl Direction {
    /// The NFA of all words.
    pub(super) fn universal(symbol_count: usize) -> Self {
        let last = (symbol_count as u32).checked_sub(1);
        let moves = last.into_iter().map(|last| (0, RangeMove { first: 0, last, target: 0 }));
        let (moves, epsilon) = (Rows::group(1, moves), Rows::group(1, std::iter::empty()));
        Self { moves, epsilon, start: vec![0], accepting: vec![true], remaining: vec![0] }
    }

    /// The length of the shortest word that it accepts.
    pub(super) fn least_length(&self) -> Option<u32> {
        self.start.iter().map(|&state| self.remaining[state as usize]).min()
    }

    fn bytes(&self) -> usize {
        self.moves.memory_bytes() + self.epsilon.memory_bytes() + 5 * self.accepting.len()
    }

    /// Groups the copies of each repeated state, and counts the groups. Any grouping would be safe.
    fn lookalikes(&self) -> (Vec<u32>, usize) {
        let hasher = FixedState::default();
        let mut looks = Vec::from_iter(self.accepting.iter().map(|&it| u64::from(it)));
        for _ in 0..LOOSE_DEPTH {
            let look = |state: usize| {
                let moves = self.moves.row(state).iter().map(|it| (it.first, it.last, it.target));
                let silent = self.epsilon.row(state).iter().map(|&to| (1, 0, to));
                let each = moves.chain(silent);
                each.map(|(first, last, to)| hasher.hash_one((first, last, looks[to as usize])))
                    .fold(self.accepting[state].into(), u64::wrapping_add)
            };
            looks = (0..looks.len()).map(look).collect();
        }
        let mut copies = HashMap::<u64, usize>::default();
        looks.iter().for_each(|&look| *copies.entry(look).or_default() += 1);
        let key =
            |state: usize| (looks[state], (copies[&looks[state]] < LEAST_COPIES).then_some(state));
        number_distinct((0..looks.len()).map(key))
    }

    /// For each state, the fewest symbols that lead to it.
    fn depths(&self) -> Vec<u32> {
        distances(self.accepting.len(), &self.start, |state| {
            let silent = self.epsilon.row(state).iter().map(|&to| (to, true));
            silent.chain(self.moves.row(state).iter().map(|it| (it.target, false)))
        })
    }

    /// The states that `word` leads to from `start`.
    fn reach(&self, start: &[u32], word: &[SymbolId]) -> WorkingSet {
        let (mut active, mut entered) = (WorkingSet::new(self.accepting.len()), Vec::new());
        active.close(start, Some(&self.epsilon));
        for symbol in word.iter().map(|symbol| symbol.as_u32()) {
            entered.clear();
            for &state in active.members() {
                let moves =
                    self.moves.row(state as usize).iter().take_while(|it| it.first <= symbol);
                entered.extend(moves.filter(|it| symbol <= it.last).map(|it| it.target));
            }
            active.close(&entered, Some(&self.epsilon));
        }
        active
    }
}
