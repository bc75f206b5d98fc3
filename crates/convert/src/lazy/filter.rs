//! Finds which parts of an NFA over bytes a word could match at all, so that the rest need not run.
//!
//! Most rules hold a literal that ordinary text lacks. In the NFA, that is a *cut*: moves that every
//! accepting path takes one of, and that begin an unlikely run of bytes. The filter looks for those
//! runs anywhere in the word, and its label `i` says that part `i` may match. It is much like a
//! trie, so its DFA stays small however the parts themselves would multiply.

use std::collections::VecDeque;

use powerset_core::{Alphabet, Budget, LabelId, Nfa, NfaBuilder, NfaStateId, SymbolId};
use rayon::prelude::*;

use crate::Error;
use crate::parts::{Parts, loops_on_every_symbol};

/// Guesses at how often a byte occurs. They affect only speed.
const PRINTABLE_CHANCE: f32 = 1.0 / 32.0;
const OTHER_CHANCE: f32 = 1.0 / 512.0;
/// A state that moves on this much of a text is *wide*, and ends a run.
const WIDE_CHANCE: f32 = 0.5;
/// The chances up to which a cut is sought, best first.
const CUT_CHANCES: [f32; 6] = [1e-9, 1e-7, 2e-6, 4e-5, 3e-4, 4e-3];
/// No run is followed for more moves than this.
const LONGEST_RUN: u32 = 8;

/// The filter, and the parts that it says nothing about.
pub(super) struct Filter {
    pub(super) nfa: Nfa,
    pub(super) unfiltered: Vec<usize>,
}

/// The runs of one part. State 0 is the filter's start, and state 1 means that a run was found.
struct Runs {
    state_count: u32,
    /// A symbol of `None` is ε.
    moves: Vec<(u32, Option<SymbolId>, u32)>,
}

const START: u32 = 0;
const FOUND: u32 = 1;

impl Filter {
    /// `None` if no part gains from one.
    pub(super) fn new(
        parts: &Parts<'_>,
        alphabet: &Alphabet,
        budget: &Budget,
    ) -> Result<Option<Self>, Error> {
        let chances = Vec::from_iter(alphabet.symbols().map(|symbol| chance(alphabet, symbol)));
        let runs_of = |part| {
            budget.poll()?;
            let (nfa, _copy) = parts.nfa_of(&[part], budget)?;
            let _working = budget.reserve(32 * nfa.state_count())?;
            let runs = Analysis::new(&nfa, &chances).runs();
            let size = runs.as_ref().map_or(0, |runs| runs.moves.len() + alphabet.len());
            Ok::<_, Error>((runs, budget.reserve(48 * size)?))
        };
        let all: Vec<_> =
            (0..parts.count()).into_par_iter().map(runs_of).collect::<Result<_, _>>()?;
        let mut builder = NfaBuilder::with_alphabet(alphabet.clone());
        let start = add_loop(&mut builder);
        builder.add_start(start);
        let mut unfiltered = Vec::new();
        for (part, (runs, _)) in all.iter().enumerate() {
            let Some(runs) = runs else {
                unfiltered.push(part);
                continue;
            };
            let mut states = vec![start, add_loop(&mut builder)];
            states.resize_with(runs.state_count as usize, || builder.add_state());
            builder.add_label(states[FOUND as usize], LabelId::new(part as u32));
            for &(from, symbol, to) in &runs.moves {
                let (from, to) = (states[from as usize], states[to as usize]);
                match symbol {
                    Some(symbol) => builder.add_transition(from, symbol, to),
                    None => builder.add_epsilon(from, to),
                };
            }
        }
        let nfa = builder.build().expect("the ids are the builder's own");
        Ok((unfiltered.len() < parts.count()).then_some(Self { nfa, unfiltered }))
    }
}

/// A new state that loops on every symbol.
fn add_loop(builder: &mut NfaBuilder) -> NfaStateId {
    let state = builder.add_state();
    builder
        .alphabet()
        .symbols()
        .for_each(|symbol| _ = builder.add_transition(state, symbol, state));
    state
}

fn chance(alphabet: &Alphabet, symbol: SymbolId) -> f32 {
    let bytes = alphabet.ranges(symbol).into_iter().flatten().flat_map(Clone::clone);
    bytes
        .map(|byte| if (0x20..0x7f).contains(&byte) { PRINTABLE_CHANCE } else { OTHER_CHANCE })
        .sum()
}

/// How unlikely the runs from each state of one part are.
struct Analysis<'a> {
    nfa: &'a Nfa,
    of_symbol: &'a [f32],
    /// Whether a state is wide or accepts.
    ends_run: Vec<bool>,
    /// The chance that a text goes on with a whole run from the state.
    of_state: Vec<f32>,
}

impl<'a> Analysis<'a> {
    fn new(nfa: &'a Nfa, of_symbol: &'a [f32]) -> Self {
        let ends_run = Vec::from_iter(nfa.states().map(|state| {
            let symbols = nfa.transitions(state).chunk_by(|a, b| a.0 == b.0);
            symbols.map(|same| of_symbol[same[0].0.index()]).sum::<f32>() >= WIDE_CHANCE
                || nfa.accepting_states().contains(state)
        }));
        let mut analysis =
            Self { nfa, of_symbol, ends_run, of_state: vec![1.0; nfa.state_count()] };
        for _ in 1..LONGEST_RUN {
            analysis.of_state =
                nfa.states().map(|state| analysis.one_move_further(state)).collect();
        }
        analysis
    }

    fn one_move_further(&self, state: NfaStateId) -> f32 {
        if self.ends_run[state.index()] {
            return 1.0;
        }
        let reading = self.nfa.transitions(state).iter().map(|&edge| self.of_move(edge));
        let silent = self.nfa.epsilon_targets(state).iter().map(|to| self.of_state[to.index()]);
        reading.chain(silent).sum::<f32>().min(1.0)
    }

    fn of_move(&self, (symbol, target): (SymbolId, NfaStateId)) -> f32 {
        self.of_symbol[symbol.index()] * self.of_state[target.index()]
    }

    /// `None` if the part has no good cut, or is so plain that it is as cheap to run as its runs.
    fn runs(&self) -> Option<Runs> {
        let is_plain = |state: NfaStateId| {
            !self.ends_run[state.index()]
                || self.nfa.transitions(state).is_empty()
                || (loops_on_every_symbol(self.nfa, state)
                    && (self.nfa.start_states().contains(state)
                        || self.nfa.accepting_states().contains(state)))
        };
        if self.nfa.states().all(is_plain) {
            return None;
        }
        CUT_CHANCES.iter().find_map(|&most| self.cut(most)).map(|cut| self.follow(&cut))
    }

    /// The first moves no likelier than `most` on each path, if every accepting path has one.
    fn cut(&self, most: f32) -> Option<Vec<(SymbolId, NfaStateId)>> {
        let (mut cut, mut is_seen) = (Vec::new(), vec![false; self.nfa.state_count()]);
        let mut pending = Vec::from_iter(self.nfa.start_states().iter());
        while let Some(state) = pending.pop() {
            if std::mem::replace(&mut is_seen[state.index()], true) {
                continue;
            }
            if self.nfa.accepting_states().contains(state) {
                return None;
            }
            pending.extend(self.nfa.epsilon_targets(state));
            for &edge in self.nfa.transitions(state) {
                if self.of_move(edge) <= most {
                    cut.push(edge);
                } else if pending.last() != Some(&edge.1) {
                    pending.push(edge.1);
                }
            }
        }
        cut.retain(|edge| !is_seen[edge.1.index()]);
        cut.sort_unstable();
        cut.dedup();
        Some(cut)
    }

    /// Copies the states behind the cut, as far as a run goes.
    fn follow(&self, cut: &[(SymbolId, NfaStateId)]) -> Runs {
        let mut runs = Runs { state_count: 2, moves: Vec::new() };
        let mut copy_of = vec![None; self.nfa.state_count()];
        let mut queue = VecDeque::from_iter(cut.iter().map(|&(on, to)| (START, Some(on), to, 1)));
        while let Some((from, symbol, state, length)) = queue.pop_front() {
            let copy = *copy_of[state.index()].get_or_insert_with(|| {
                if self.ends_run[state.index()] || length == LONGEST_RUN {
                    return FOUND;
                }
                let copy = runs.state_count;
                runs.state_count += 1;
                let reading = self.nfa.transitions(state).iter().map(|&(on, to)| (Some(on), to));
                let silent = self.nfa.epsilon_targets(state).iter().map(|&to| (None, to));
                queue.extend(reading.chain(silent).map(|(on, to)| (copy, on, to, length + 1)));
                copy
            });
            runs.moves.push((from, symbol, copy));
        }
        runs
    }
}
