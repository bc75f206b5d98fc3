//! A rule's NFA in the form in which millions of pairs of rules can be compared.
//!
//! Moves are on ranges of symbols, so that `.` is two of them and not two hundred, and they are
//! stored in both directions.

use std::collections::VecDeque;

use powerset_core::raw::Rows;
use powerset_core::{Nfa, NfaStateId, SymbolId};

use crate::limits::Guard;
use crate::parts::loops_on_every_symbol;
use crate::{Error, Reservation};

pub(super) const NEVER: u32 = u32::MAX;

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
    /// The states that loop on every symbol.
    loops: Vec<u32>,
    _memory: Reservation,
}

impl Outline {
    pub(super) fn new(nfa: &Nfa, guard: &Guard) -> Result<Self, Error> {
        guard.poll()?;
        guard.check_room(64 * nfa.state_count() + 32 * nfa.transition_count() as usize)?;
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
        let [mut forward, mut backward] = [0, 1].map(|side| {
            let orient = |from: u32, to: u32| if side == 0 { (from, to) } else { (to, from) };
            let moves = moves.iter().map(|&(from, first, last, to)| {
                let (source, target) = orient(from, to);
                (source as usize, RangeMove { first, last, target })
            });
            let mut moves = Rows::group(nfa.state_count(), moves);
            moves.sort_and_dedup();
            let epsilon = epsilon.iter().map(|&(from, to)| orient(from, to));
            let epsilon = Rows::group(nfa.state_count(), epsilon.map(|it| (it.0 as usize, it.1)));
            let mut accepting = vec![false; nfa.state_count()];
            ends[1 - side].iter().for_each(|state| accepting[state.index()] = true);
            let start = ends[side].iter().map(NfaStateId::as_u32).collect();
            Direction { moves, epsilon, start, accepting, remaining: Vec::new() }
        });
        (forward.remaining, backward.remaining) = (backward.depths(), forward.depths());
        let bytes = forward.moves.memory_bytes() + forward.epsilon.memory_bytes();
        let _memory = guard.reserve(2 * (bytes + 5 * nfa.state_count()) + size_of::<Self>())?;
        let loops = nfa.states().filter(|&state| loops_on_every_symbol(nfa, state));
        Ok(Self { forward, backward, loops: loops.map(NfaStateId::as_u32).collect(), _memory })
    }

    pub(super) fn accepts(&self, word: &[SymbolId]) -> bool {
        self.forward.reach(&self.forward.start, word).iter().any(|&it| self.is_accepting(it))
    }

    /// Whether a loop shows that any word may come before `word`, and after it.
    pub(super) fn has_room_around(&self, word: &[SymbolId]) -> [bool; 2] {
        let is_loop = |state: &u32| self.loops.contains(state);
        let early: Vec<u32> = self.forward.start.iter().copied().filter(is_loop).collect();
        let late = self.forward.reach(&self.forward.start, word);
        [
            self.forward.reach(&early, word).iter().any(|&state| self.is_accepting(state)),
            late.iter().any(|state| is_loop(state) && self.is_accepting(*state)),
        ]
    }

    fn is_accepting(&self, state: u32) -> bool {
        self.forward.accepting[state as usize]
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

    /// For each state, the fewest symbols that lead to it.
    fn depths(&self) -> Vec<u32> {
        let mut depths = vec![NEVER; self.accepting.len()];
        let mut queue: VecDeque<(u32, u32)> = self.start.iter().map(|&state| (state, 0)).collect();
        while let Some((state, depth)) = queue.pop_front() {
            if depths[state as usize] == NEVER {
                depths[state as usize] = depth;
                self.epsilon
                    .row(state as usize)
                    .iter()
                    .for_each(|&to| queue.push_front((to, depth)));
                queue
                    .extend(self.moves.row(state as usize).iter().map(|it| (it.target, depth + 1)));
            }
        }
        depths
    }

    /// The states that `word` leads to from `start`.
    fn reach(&self, start: &[u32], word: &[SymbolId]) -> Vec<u32> {
        let mut is_active = vec![false; self.accepting.len()];
        let (mut active, mut entered) = (Vec::new(), start.to_vec());
        let mut symbols = word.iter().map(|symbol| symbol.as_u32());
        loop {
            while let Some(state) = entered.pop() {
                if !std::mem::replace(&mut is_active[state as usize], true) {
                    active.push(state);
                    entered.extend(self.epsilon.row(state as usize));
                }
            }
            let Some(symbol) = symbols.next().filter(|_| !active.is_empty()) else { return active };
            for state in active.drain(..) {
                is_active[state as usize] = false;
                let moves =
                    self.moves.row(state as usize).iter().take_while(|it| it.first <= symbol);
                entered.extend(moves.filter(|it| symbol <= it.last).map(|it| it.target));
            }
        }
    }
}
