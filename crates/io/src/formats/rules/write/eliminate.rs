//! State elimination: an automaton loses one state after another, and its edges gain expressions.
//!
//! Removing a state copies the expression of each edge into it once for each edge out of it, and
//! the other way round. The order decides the size of the result, so the state that would add least
//! goes first (Delgado and Morais's heuristic).

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use powerset_core::{Nfa, NfaStateId};

use super::terms::{Term, Terms};
use crate::formats::rules::limits::MAX_RULE_BYTES;
use crate::{Error, WriteOptions};

/// A few seconds' worth of [`Terms::work`].
const MAX_WORK: usize = 20_000_000;
const WORK_BETWEEN_POLLS: usize = 1 << 12;
/// A node with its first edges, which each take a whole node of a B-tree, and a further edge.
pub(super) const BYTES_PER_STATE: usize = 700;
const BYTES_PER_EDGE: usize = 100;

pub(super) fn too_long() -> Error {
    Error::too_large(format!(
        "the pattern would pass the limit of {MAX_RULE_BYTES} bytes; \
         an NFA or a minimal DFA for the language may give a shorter one"
    ))
}

/// An expression for the language of `nfa`, which is trimmed, or `None` if that is empty.
pub(super) fn eliminate(
    nfa: &Nfa,
    terms: &mut Terms,
    options: &WriteOptions,
) -> Result<Option<Term>, Error> {
    let (source, sink) = (nfa.state_count(), nfa.state_count() + 1);
    let nodes = vec![Node::default(); sink + 1];
    let mut graph = Graph { nodes, terms, size: 0, edge_count: 0, options, next_poll: 0 };
    for from in nfa.states() {
        let mut moves = nfa.transitions(from).to_vec();
        moves.sort_by_key(|&(_, to)| to);
        for alike in moves.chunk_by(|left, right| left.1 == right.1) {
            let term = graph.terms.symbols(alike.iter().map(|&(on, _)| on).collect());
            graph.add(from.index(), term, alike[0].1.index())?;
        }
        let accepts = nfa.accepting_states().contains(from).then_some(sink);
        let mut silent =
            nfa.epsilon_targets(from).iter().copied().map(NfaStateId::index).chain(accepts);
        silent.try_for_each(|to| graph.add(from.index(), Term::EMPTY_WORD, to))?;
    }
    nfa.start_states().iter().try_for_each(|to| graph.add(source, Term::EMPTY_WORD, to.index()))?;

    let mut queue: BinaryHeap<_> = (0..source).map(|it| Reverse((graph.cost(it), it))).collect();
    while let Some(Reverse((cost, state))) = queue.pop() {
        // A state is queued again whenever its cost changes.
        if cost == graph.cost(state) {
            let neighbours = graph.remove(state)?.into_iter().filter(|&it| it < source);
            queue.extend(neighbours.map(|it| Reverse((graph.cost(it), it))));
        }
    }
    Ok(graph.take(source, sink))
}

#[derive(Clone, Default)]
struct Node {
    /// The alternatives on the edge to each state. They become one term when it is removed.
    edges: BTreeMap<usize, Vec<Term>>,
    /// Without the node itself.
    sources: BTreeSet<usize>,
    /// The sizes of the terms on the edges in, on the edges out, and on its loop.
    size_in: usize,
    size_out: usize,
    size_of_loop: usize,
}

struct Graph<'a> {
    nodes: Vec<Node>,
    terms: &'a mut Terms,
    /// Of all terms on edges, each of which ends up in the result.
    size: usize,
    edge_count: usize,
    options: &'a WriteOptions,
    next_poll: usize,
}

impl Graph<'_> {
    /// How much removing a state would add, and then how much it would copy. The second keeps a
    /// long chain from being copied at every step.
    fn cost(&self, state: usize) -> (usize, usize) {
        let Node { edges, sources, size_in, size_out, size_of_loop } = &self.nodes[state];
        let (ins, outs) = (sources.len(), edges.len() - usize::from(*size_of_loop > 0));
        let copies = [outs, ins, ins * outs].map(|count| count.saturating_sub(1));
        (size_in * copies[0] + size_out * copies[1] + size_of_loop * copies[2], size_in + size_out)
    }

    fn add(&mut self, from: usize, term: Term, to: usize) -> Result<(), Error> {
        let alternatives = self.nodes[from].edges.entry(to).or_default();
        self.edge_count += usize::from(alternatives.is_empty());
        if alternatives.last() != Some(&term) {
            alternatives.push(term);
            let size = self.terms.size(term);
            self.resize(from, to, |total| *total += size);
        }
        if from != to {
            self.nodes[to].sources.insert(from);
        }
        if self.terms.work >= self.next_poll {
            self.next_poll = self.terms.work + WORK_BETWEEN_POLLS;
            let graph = self.nodes.len() * BYTES_PER_STATE + self.edge_count * BYTES_PER_EDGE;
            self.options.poll_held(graph + self.terms.bytes())?;
        }
        if self.size > MAX_RULE_BYTES || self.terms.work > MAX_WORK {
            Err(too_long())
        } else {
            Ok(())
        }
    }

    /// Removes an edge.
    fn take(&mut self, from: usize, to: usize) -> Option<Term> {
        let alternatives = self.nodes[from].edges.remove(&to)?;
        self.nodes[to].sources.remove(&from);
        self.edge_count -= 1;
        let size: usize = alternatives.iter().map(|&term| self.terms.size(term)).sum();
        self.resize(from, to, |total| *total -= size);
        Some(self.terms.choice(&alternatives))
    }

    fn resize(&mut self, from: usize, to: usize, change: impl Fn(&mut usize)) {
        change(&mut self.size);
        if from == to {
            change(&mut self.nodes[from].size_of_loop);
        } else {
            change(&mut self.nodes[from].size_out);
            change(&mut self.nodes[to].size_in);
        }
    }

    /// Returns the states that were its neighbours.
    fn remove(&mut self, state: usize) -> Result<Vec<usize>, Error> {
        let around = self.take(state, state).unwrap_or(Term::EMPTY_WORD);
        let around = self.terms.star(around);
        let sources = Vec::from_iter(self.nodes[state].sources.iter().copied());
        let targets = Vec::from_iter(self.nodes[state].edges.keys().copied());
        let ins: Vec<_> = sources.iter().filter_map(|&from| self.take(from, state)).collect();
        let outs: Vec<_> = targets.iter().filter_map(|&to| self.take(state, to)).collect();
        for (&from, &before) in sources.iter().zip(&ins) {
            for (&to, &after) in targets.iter().zip(&outs) {
                let term = self.terms.sequence(&[before, around, after]);
                self.add(from, term, to)?;
            }
        }
        Ok([sources, targets].concat())
    }
}
