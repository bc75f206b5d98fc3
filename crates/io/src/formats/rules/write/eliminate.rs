//! State elimination: an automaton loses one state after another, and its edges gain expressions.
//!
//! Removing a state copies the expression of each edge into it once for each edge out of it, and
//! the other way round. The order decides the size of the result, so the state that would add least
//! goes first (Delgado and Morais's heuristic).

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use powerset_core::Meter;

use super::terms::{Term, Terms};
use crate::formats::rules::limits::MAX_RULE_BYTES;
use crate::{Automaton, Error};

/// A node with its first edges, which each take a whole node of a B-tree, and a further edge.
const BYTES_PER_STATE: usize = 700;
const BYTES_PER_EDGE: usize = 100;
/// What making one term of an edge's alternatives may take, for each unit of their size.
const BYTES_PER_FACTOR: usize = 64;

pub(super) fn too_long() -> Error {
    Error::too_large(format!(
        "the pattern would pass the limit of {MAX_RULE_BYTES} bytes; \
         an NFA or a minimal DFA for the language may give a shorter one"
    ))
}

/// An expression for the language of `automaton`, or `None` if that is empty.
pub(super) fn eliminate(
    automaton: Automaton<'_>,
    terms: &mut Terms,
    meter: &Meter<'_>,
) -> Result<Option<Term>, Error> {
    let is_useful = automaton.live_states(true, meter)?;
    let useful = || automaton.states().filter(|&state| is_useful[state as usize]);
    let (source, sink) = (useful().count(), useful().count() + 1);
    meter.hold(sink * BYTES_PER_STATE)?;
    meter.budget().poll()?;
    let states = Vec::from_iter(useful());
    let node_of = |state: u32| states.binary_search(&state).ok();
    let nodes = vec![StateEdges::default(); sink + 1];
    let mut graph = GeneralizedNfa { nodes, terms, size: 0, edge_count: 0, queued: 0, meter };
    for (from, &state) in states.iter().enumerate() {
        let mut moves = automaton.symbol_moves(state);
        moves.sort_by_key(|&(_, to)| to);
        for alike in moves.chunk_by(|left, right| left.1 == right.1) {
            let Some(to) = node_of(alike[0].1) else { continue };
            let term = graph.terms.symbols(alike.iter().map(|&(on, _)| on).collect());
            graph.add(from, term, to)?;
        }
        let silent = automaton.epsilon_targets(state).iter().filter_map(|to| node_of(to.as_u32()));
        let mut silent = silent.chain(automaton.is_accepting(state).then_some(sink));
        silent.try_for_each(|to| graph.add(from, Term::EMPTY_WORD, to))?;
    }
    let mut starts = automaton.start_states().into_iter().filter_map(node_of);
    starts.try_for_each(|to| graph.add(source, Term::EMPTY_WORD, to))?;

    let mut queue: BinaryHeap<_> = (0..source).map(|it| Reverse((graph.cost(it), it))).collect();
    while let Some(Reverse((cost, state))) = queue.pop() {
        // A state is queued again whenever its cost changes.
        if cost == graph.cost(state) {
            let neighbours = graph.remove(state)?.into_iter().filter(|&it| it < source);
            queue.extend(neighbours.map(|it| Reverse((graph.cost(it), it))));
            graph.queued = graph.queued.max(queue.len());
        }
    }
    graph.take(source, sink)
}

#[derive(Clone, Default)]
struct StateEdges {
    /// The alternatives on the edge to each state. They become one term when it is removed.
    edges: BTreeMap<usize, Vec<Term>>,
    /// Without the node itself.
    sources: BTreeSet<usize>,
    /// The sizes of the terms on the edges in, on the edges out, and on its loop.
    size_in: usize,
    size_out: usize,
    size_of_loop: usize,
}

struct GeneralizedNfa<'a> {
    nodes: Vec<StateEdges>,
    terms: &'a mut Terms,
    /// Of all terms on edges, each of which ends up in the result.
    size: usize,
    edge_count: usize,
    /// The most entries that the queue of states has had.
    queued: usize,
    meter: &'a Meter<'a>,
}

impl GeneralizedNfa<'_> {
    /// How much removing a state would add, and then how much it would copy. The second keeps a
    /// long chain from being copied at every step.
    fn cost(&self, state: usize) -> (usize, usize) {
        let StateEdges { edges, sources, size_in, size_out, size_of_loop } = &self.nodes[state];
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
        if self.size > MAX_RULE_BYTES { Err(too_long()) } else { self.charge(0) }
    }

    /// Charges the work so far, all that is held, and `scratch`.
    fn charge(&mut self, scratch: usize) -> Result<(), Error> {
        let graph = self.nodes.len() * BYTES_PER_STATE + self.edge_count * BYTES_PER_EDGE;
        let lists = 2 * (self.size * size_of::<Term>() + self.queued * size_of::<[usize; 3]>());
        self.meter.hold_exactly(graph + lists + self.terms.bytes() + scratch)?;
        Ok(self.meter.spend(8 * std::mem::take(&mut self.terms.work))?)
    }

    /// Removes an edge.
    fn take(&mut self, from: usize, to: usize) -> Result<Option<Term>, Error> {
        let Some(alternatives) = self.nodes[from].edges.remove(&to) else { return Ok(None) };
        let size: usize = alternatives.iter().map(|&term| self.terms.size(term)).sum();
        self.charge(if alternatives.len() > 1 { size * BYTES_PER_FACTOR } else { 0 })?;
        self.nodes[to].sources.remove(&from);
        self.edge_count -= 1;
        self.resize(from, to, |total| *total -= size);
        Ok(Some(self.terms.choice(&alternatives)))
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
        let around = self.take(state, state)?.unwrap_or(Term::EMPTY_WORD);
        let around = self.terms.star(around);
        let sources = Vec::from_iter(self.nodes[state].sources.iter().copied());
        let targets = Vec::from_iter(self.nodes[state].edges.keys().copied());
        let ins = sources.iter().filter_map(|&from| self.take(from, state).transpose());
        let ins = ins.collect::<Result<Vec<_>, _>>()?;
        let outs = targets.iter().filter_map(|&to| self.take(state, to).transpose());
        let outs = outs.collect::<Result<Vec<_>, _>>()?;
        for (&from, &before) in sources.iter().zip(&ins) {
            for (&to, &after) in targets.iter().zip(&outs) {
                let term = self.terms.sequence(&[before, around, after]);
                self.add(from, term, to)?;
            }
        }
        Ok([sources, targets].concat())
    }
}
