//! The finished states of some consecutive rules, whose moves still read sets of bytes.
//!
//! A graph becomes states by losing its ε-moves: a state takes over the edges of the nodes that it
//! reaches without reading. That can square the number of edges, as in `a?b?c?…`, so a state that
//! would gain many keeps its ε-moves instead.

use powerset_core::LabelId;
use powerset_core::raw::Rows;

use super::graph::{Edge, Graph, Node, Step};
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
    pub(super) fn add_graph(&mut self, graph: &Graph, label: LabelId) {
        let first = self.state_count() as u32;
        let mut closure = Closure::new(graph);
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
            for &(step, to) in closure.edges(node) {
                match step {
                    Step::Read(set) => self.moves.items.push((set, state_of(to))),
                    Step::Accept => accepts = true,
                    _ => self.epsilon.extend(Some((from, state_of(to))).filter(|it| it.1 != from)),
                }
            }
            self.accepting.extend(accepts.then_some((from, label)));
            self.moves.end_row();
        }
    }
}

/// Passes over nodes that only lead on. They form no cycle, since that would be a dead end.
fn skip_forwards(graph: &Graph, mut node: Node) -> Node {
    while let &[(Step::Epsilon, next)] = graph.edges(node) {
        node = next;
    }
    node
}

struct Closure<'a> {
    graph: &'a Graph,
    in_degrees: Vec<u8>,
    /// The number of the last walk that came to each node.
    visits: Vec<u32>,
    walk_count: u32,
    pending: Vec<Node>,
    found: Vec<Edge>,
}

impl<'a> Closure<'a> {
    fn new(graph: &'a Graph) -> Self {
        let mut in_degrees = vec![0u8; graph.node_count()];
        for to in graph.all_edges().map(|(_, (_, to))| to).chain([graph.start]) {
            in_degrees[to as usize] = in_degrees[to as usize].saturating_add(1);
        }
        let visits = vec![0; graph.node_count()];
        Self { graph, in_degrees, visits, walk_count: 0, pending: Vec::new(), found: Vec::new() }
    }

    /// The edges of the state that `node` becomes.
    fn edges(&mut self, node: Node) -> &[Edge] {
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
    fn walk(&mut self, node: Node, in_degree: u8, mut budget: usize) -> bool {
        self.walk_count += 1;
        self.found.clear();
        self.pending.clear();
        self.pending.push(node);
        self.visits[node as usize] = self.walk_count;
        let mut done = 0;
        while let Some(&node) = self.pending.get(done) {
            done += 1;
            let edges = self.graph.edges(node);
            let Some(left) = budget.checked_sub(edges.len()) else { return false };
            budget = left;
            for &(step, to) in edges {
                if step != Step::Epsilon || self.in_degrees[to as usize] > in_degree {
                    self.found.push((step, to));
                } else if self.visits[to as usize] != self.walk_count {
                    self.visits[to as usize] = self.walk_count;
                    self.pending.push(to);
                }
            }
        }
        true
    }
}
