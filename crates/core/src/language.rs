//! The first questions about a language: is it empty, is it finite, what is its first word?
//!
//! Each takes linear time, on an NFA too. Whether a language is universal can take exponential
//! time, so that question is in `powerset-convert`.

use crate::cycles::number_components;
use crate::reach::{distances, reached};
use crate::rows::Rows;
use crate::{Dfa, DfaStateId, Nfa, NfaStateId, SymbolId};

impl Nfa {
    /// Whether it accepts no word at all.
    pub fn is_empty(&self) -> bool {
        Paths::from(self).is_empty()
    }

    /// Whether it accepts finitely many sequences of symbols.
    pub fn is_finite(&self) -> bool {
        Paths::from(self).is_finite()
    }

    /// The first word that it accepts, by length and then in symbol order.
    ///
    /// [`Alphabet::example_text`](crate::Alphabet::example_text) turns it into text.
    pub fn shortest_word(&self) -> Option<Vec<SymbolId>> {
        Paths::from(self).shortest_word()
    }
}

impl Dfa {
    /// Whether it accepts no word at all.
    pub fn is_empty(&self) -> bool {
        Paths::from(self).is_empty()
    }

    /// Whether it accepts finitely many sequences of symbols.
    pub fn is_finite(&self) -> bool {
        Paths::from(self).is_finite()
    }

    /// The first word that it accepts, by length and then in symbol order.
    ///
    /// [`Alphabet::example_text`](crate::Alphabet::example_text) turns it into text.
    pub fn shortest_word(&self) -> Option<Vec<SymbolId>> {
        Paths::from(self).shortest_word()
    }
}

const EPSILON: u32 = u32::MAX;
const NEVER: u32 = u32::MAX;

/// What NFAs and DFAs have in common here.
struct Paths {
    /// For each state, a `(target, symbol)` pair for each target, with the first symbol that leads
    /// there; and another with [`EPSILON`] if an ε-move does.
    edges: Rows<(u32, u32)>,
    start: Vec<u32>,
    accepting: Vec<u32>,
}

impl From<&Nfa> for Paths {
    fn from(nfa: &Nfa) -> Self {
        let edges = distinct_edges(nfa.states().map(|state| {
            let moves = nfa.transitions(state).iter().map(|(on, to)| (to.as_u32(), on.as_u32()));
            moves.chain(nfa.epsilon_targets(state).iter().map(|to| (to.as_u32(), EPSILON)))
        }));
        let [start, accepting] =
            [&nfa.start, &nfa.accepting].map(|set| set.iter().map(NfaStateId::as_u32).collect());
        Self { edges, start, accepting }
    }
}

impl From<&Dfa> for Paths {
    fn from(dfa: &Dfa) -> Self {
        let edges = distinct_edges(dfa.states().map(|state| {
            let moves = dfa.class_transitions(state);
            moves.map(|(class, to)| (to.as_u32(), dfa.class_symbols(class)[0].as_u32()))
        }));
        let accepting = dfa.states().filter(|&it| dfa.is_accepting(it)).map(DfaStateId::as_u32);
        Self { edges, start: vec![dfa.start_state().as_u32()], accepting: accepting.collect() }
    }
}

fn distinct_edges(
    states: impl Iterator<Item = impl Iterator<Item = (u32, u32)>>,
) -> Rows<(u32, u32)> {
    let (mut edges, mut row) = (Rows::default(), Vec::new());
    for moves in states {
        row.extend(moves);
        row.sort_unstable();
        row.dedup_by_key(|&mut (target, symbol)| (target, symbol == EPSILON));
        edges.push_row(row.drain(..));
    }
    edges
}

impl Paths {
    fn is_empty(&self) -> bool {
        let reachable = self.reachable();
        !self.accepting.iter().any(|&state| reachable[state as usize])
    }

    /// A language is infinite if a cycle that reads something lies on an accepting path.
    fn is_finite(&self) -> bool {
        let (reachable, distance) = (self.reachable(), self.distances());
        let nth_target = |state, n: usize| self.edges.row(state).get(n).map(|it| it.0 as usize);
        let (component, _) = number_components(self.state_count(), nth_target);
        let mut useful =
            (0..self.state_count()).filter(|&it| reachable[it] && distance[it] != NEVER);
        !useful.any(|state| {
            let stays = |target: u32| component[target as usize] == component[state];
            self.edges.row(state).iter().any(|&(target, symbol)| symbol != EPSILON && stays(target))
        })
    }

    /// Follows all shortest paths at once, and takes the first symbol that keeps one of them.
    fn shortest_word(&self) -> Option<Vec<SymbolId>> {
        let distance = self.distances();
        let length = self.start.iter().map(|&state| distance[state as usize]).min()?;
        if length == NEVER {
            return None;
        }
        let mut is_seen = vec![false; self.state_count()];
        let (mut word, mut active) = (Vec::new(), self.start.clone());
        for left in (1..=length).rev() {
            let mut onward = Vec::new();
            while let Some(state) = active.pop().map(|state| state as usize) {
                if distance[state] != left || std::mem::replace(&mut is_seen[state], true) {
                    continue;
                }
                for &(target, symbol) in self.edges.row(state) {
                    if symbol == EPSILON {
                        active.push(target);
                    } else if distance[target as usize] < left {
                        onward.push((symbol, target));
                    }
                }
            }
            let (first, _) = *onward.iter().min().expect("a shortest path goes on");
            active.extend(onward.iter().filter(|edge| edge.0 == first).map(|edge| edge.1));
            word.push(SymbolId::new(first));
        }
        Some(word)
    }

    fn state_count(&self) -> usize {
        self.edges.row_count()
    }

    fn reachable(&self) -> Vec<bool> {
        let targets = |state: u32| self.edges.row(state as usize).iter().map(|edge| edge.0);
        reached(self.state_count(), self.start.iter().copied(), targets)
    }

    /// The fewest symbols that lead from each state to an accepting one, or [`NEVER`].
    fn distances(&self) -> Vec<u32> {
        let reversed = (0..self.state_count()).flat_map(|source| {
            let edges = self.edges.row(source).iter();
            edges.map(move |&(target, symbol)| (target as usize, (source as u32, symbol)))
        });
        let sources = Rows::group(self.state_count(), reversed);
        distances(self.state_count(), &self.accepting, |state| {
            sources.row(state).iter().map(|&(source, symbol)| (source, symbol == EPSILON))
        })
    }
}
