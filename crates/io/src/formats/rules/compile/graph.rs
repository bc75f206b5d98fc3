//! One rule on its way to an NFA: nodes whose edges read sets of bytes, or nothing.

use std::ops::Range;

use powerset_core::raw::{Rows, reached_along};

use super::context::Assertion;
use super::set_table::SetId;

pub(super) type RuleNode = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    Read(SetId),
    Epsilon,
    /// An ε-move that stays one in the NFA, because it is a link of a long chain.
    Link,
    /// An ε-move that is open only where the assertion holds.
    Assert(Assertion),
    /// The node accepts. The edge leads back to it.
    Accept,
}

pub(super) type Edge = (Step, RuleNode);

#[derive(Default)]
pub(super) struct RuleGraph {
    spans: Vec<Range<u32>>,
    edges: Vec<Edge>,
    pub(super) start: RuleNode,
}

impl RuleGraph {
    pub(super) fn node_count(&self) -> usize {
        self.spans.len()
    }

    pub(super) fn edge_count(&self) -> usize {
        self.edges.len()
    }

    /// A bound on what it takes as it grows, is trimmed and becomes states.
    pub(super) fn cost(&self) -> usize {
        48 * (self.node_count() + self.edge_count())
    }

    pub(super) fn edges(&self, node: RuleNode) -> &[Edge] {
        let span = &self.spans[node as usize];
        &self.edges[span.start as usize..span.end as usize]
    }

    pub(super) fn all_edges(&self) -> impl Iterator<Item = (RuleNode, Edge)> + Clone + '_ {
        let nodes = 0..self.node_count() as RuleNode;
        nodes.flat_map(|from| self.edges(from).iter().map(move |&edge| (from, edge)))
    }

    /// A node without edges, so that edges can lead to it before it is [defined](Self::define).
    pub(super) fn reserve(&mut self) -> RuleNode {
        self.spans.push(0..0);
        self.spans.len() as RuleNode - 1
    }

    pub(super) fn define(
        &mut self,
        node: RuleNode,
        edges: impl IntoIterator<Item = Edge>,
    ) -> RuleNode {
        let first = self.edges.len() as u32;
        self.edges.extend(edges);
        self.spans[node as usize] = first..self.edges.len() as u32;
        node
    }

    pub(super) fn add(&mut self, edges: impl IntoIterator<Item = Edge>) -> RuleNode {
        let node = self.reserve();
        self.define(node, edges)
    }

    /// For each node, whether steps that `follow` holds for lead from it to a `goal` step.
    pub(super) fn leads_to(
        &self,
        goal: impl Fn(Step) -> bool,
        follow: impl Fn(Step) -> bool,
    ) -> Vec<bool> {
        let followed = self.all_edges().filter(|&(_, (step, _))| follow(step));
        let sources =
            Rows::group(self.node_count(), followed.map(|(from, (_, to))| (to as usize, from)));
        let goals = self.all_edges().filter(|&(_, (step, _))| goal(step));
        reached_along(&sources, goals.map(|(from, _)| from))
    }

    /// Removes the edges after which nothing can be accepted.
    pub(super) fn trim(&mut self) {
        let is_live = self.leads_to(|step| step == Step::Accept, |_| true);
        for span in &mut self.spans {
            let mut kept = span.start;
            for index in span.clone() {
                let edge = self.edges[index as usize];
                self.edges[kept as usize] = edge;
                kept += u32::from(is_live[edge.1 as usize]);
            }
            span.end = kept;
        }
    }
}
