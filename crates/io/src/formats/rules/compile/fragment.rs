//! The finished states of some consecutive rules, whose moves still read sets of bytes.
//!
//! A graph becomes states by losing its ε-moves: a state takes over the edges of the nodes that it
//! reaches without reading. That can square the number of edges, as in `a?b?c?…`, so a state that
//! would gain many keeps its ε-moves instead.

use powerset_core::raw::{Rows, WorkingSet};
use powerset_core::{LabelId, Meter, Stop};

use super::graph::{Edge, RuleGraph, RuleNode, Step};
use super::set_table::{SetId, SetTable};

/// How many edges a state may take over from nodes that it shares with other states.
const MAX_COPIED_EDGES: usize = 64;
const NO_STATE: u32 = u32::MAX;

pub(crate) struct Fragment {
    pub(super) table: SetTable,
    pub(super) moves: Rows<(SetId, u32)>,
    pub(super) epsilon: Vec<(u32, u32)>,
    pub(super) starts: Vec<u32>,
    /// In the order of the states.
    pub(super) accepting: Vec<(u32, LabelId)>,
}

impl Fragment {
    pub(super) fn new() -> Self {
        let (moves, epsilon, starts, accepting) = Default::default();
        Self { table: SetTable::new(), moves, epsilon, starts, accepting }
    }

    pub(crate) fn state_count(&self) -> usize {
        self.moves.row_count()
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.moves.items.len() + self.epsilon.len()
    }

    /// The bytes that its lists fill. They may have allocated twice as many.
    pub(crate) fn memory_bytes(&self) -> usize {
        let marks = size_of_val(&*self.starts) + size_of_val(&*self.accepting);
        self.moves.memory_bytes()
            + size_of_val(&*self.epsilon)
            + marks
            + self.table.allocated_bytes()
    }

    /// Makes `meter` hold what it may have allocated once it has `edges` more.
    pub(super) fn charge(&self, edges: usize, meter: &Meter<'_>) -> Result<(), Stop> {
        meter.hold_exactly(2 * (self.memory_bytes() + 16 * (edges + 2)))?;
        meter.spend(edges)
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.moves.offsets.shrink_to_fit();
        self.moves.items.shrink_to_fit();
        self.epsilon.shrink_to_fit();
        self.starts.shrink_to_fit();
        self.accepting.shrink_to_fit();
    }

    /// Adds the chain of a word. Its first state loops on `before`, and its last on `after`.
    pub(super) fn add_word(
        &mut self,
        word: &[u8],
        [before, after]: [Option<SetId>; 2],
        label: LabelId,
    ) {
        let mut state = self.state_count() as u32;
        self.starts.push(state);
        self.moves.items.extend(before.map(|any| (any, state)));
        for &byte in word {
            state += 1;
            self.moves.items.push((SetId::of(byte), state));
            self.moves.end_row();
        }
        self.moves.items.extend(after.map(|any| (any, state)));
        self.moves.end_row();
        self.accepting.push((state, label));
    }

    /// Adds a graph that has no assertions and no dead ends. Its states are numbered breadth-first.
    pub(super) fn add_graph(
        &mut self,
        graph: &RuleGraph,
        label: LabelId,
        meter: &Meter<'_>,
    ) -> Result<(), Stop> {
        let first = self.state_count() as u32;
        let mut gatherer = EdgeGatherer::new(graph);
        let mut states = vec![NO_STATE; graph.node_count()];
        let mut nodes = vec![skip_forwards(graph, graph.start)];
        states[nodes[0] as usize] = first;
        self.starts.push(first);
        while let Some(&node) = nodes.get(self.state_count() - first as usize) {
            let from = states[node as usize];
            let mut state_of = |node| {
                let node = skip_forwards(graph, node);
                if states[node as usize] == NO_STATE {
                    states[node as usize] = first + nodes.len() as u32;
                    nodes.push(node);
                }
                states[node as usize]
            };
            let mut accepts = false;
            let edges = gatherer.edges(node);
            self.charge(edges.len(), meter)?;
            for &(step, to) in edges {
                match step {
                    Step::Read(set) => self.moves.items.push((set, state_of(to))),
                    Step::Accept => accepts = true,
                    _ => self.epsilon.extend(Some((from, state_of(to))).filter(|it| it.1 != from)),
                }
            }
            self.accepting.extend(accepts.then_some((from, label)));
            self.moves.end_row();
        }
        Ok(())
    }
}

/// Passes over nodes that only lead on. They form no cycle, since that would be a dead end.
fn skip_forwards(graph: &RuleGraph, mut node: RuleNode) -> RuleNode {
    while let &[(Step::Epsilon, next)] = graph.edges(node) {
        node = next;
    }
    node
}

struct EdgeGatherer<'a> {
    graph: &'a RuleGraph,
    in_degrees: Vec<u8>,
    visited: WorkingSet,
    found: Vec<Edge>,
}

impl<'a> EdgeGatherer<'a> {
    fn new(graph: &'a RuleGraph) -> Self {
        let mut in_degrees = vec![0u8; graph.node_count()];
        for to in graph.all_edges().map(|(_, (_, to))| to).chain([graph.start]) {
            in_degrees[to as usize] = in_degrees[to as usize].saturating_add(1);
        }
        Self { graph, in_degrees, visited: WorkingSet::new(graph.node_count()), found: Vec::new() }
    }

    /// The edges of the state that `node` becomes.
    fn edges(&mut self, node: RuleNode) -> &[Edge] {
        let own = self.graph.edges(node);
        if own.iter().all(|&(step, _)| step != Step::Epsilon) {
            return own;
        }
        if !self.walk(node, u8::MAX, own.len() + MAX_COPIED_EDGES) {
            self.walk(node, 1, usize::MAX);
        }
        &self.found
    }

    /// Follows ε-moves into nodes of at most `in_degree`. Fails on meeting over `budget` edges.
    fn walk(&mut self, node: RuleNode, in_degree: u8, mut budget: usize) -> bool {
        self.found.clear();
        self.visited.clear();
        self.visited.insert(node);
        let mut done = 0;
        while let Some(&node) = self.visited.members().get(done) {
            done += 1;
            let edges = self.graph.edges(node);
            let Some(left) = budget.checked_sub(edges.len()) else { return false };
            budget = left;
            for &(step, to) in edges {
                if step != Step::Epsilon || self.in_degrees[to as usize] > in_degree {
                    self.found.push((step, to));
                } else {
                    self.visited.insert(to);
                }
            }
        }
        true
    }
}
