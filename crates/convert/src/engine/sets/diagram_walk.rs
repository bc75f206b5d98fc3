//! Finds the successors of sets whose members are nodes of decision diagrams.
//!
//! A set of states has one successor: the set of their diagrams. Any other set has two, for the
//! first variable that one of its members tests. The others wait unchanged, and no step is spent on
//! a variable that none of them tests.

use powerset_core::raw::{NO_MOVE, Rows, WorkingSet};

use super::successors::{Halt, SuccessorSink};
use crate::engine::key::{Keys, Packing};

/// Roughly the cycles that it takes to carry one member over to a successor.
const MEMBER_WORK: u64 = 20;

/// The members of sets: decisions in the order of their variables, and then states.
pub(crate) struct DiagramGraph {
    pub(crate) nodes: Vec<DiagramNode>,
    /// For each state, its diagrams.
    pub(crate) roots: Rows<u32>,
    pub(crate) epsilon: Rows<u32>,
    pub(crate) start: Vec<u32>,
    pub(crate) accepting: Vec<u32>,
}

pub(crate) struct DiagramNode {
    pub(crate) variable: u32,
    /// Then both branches are taken at once, and it is never a member itself.
    pub(crate) is_erased: bool,
    /// Either may be [`NO_MOVE`].
    pub(crate) branches: [u32; 2],
    /// The only state that it can lead to, or [`NO_MOVE`]. Beside that state, it adds nothing to a set.
    pub(crate) sole_target: u32,
}

pub(in crate::engine) struct DiagramWalk {
    member_count: usize,
    reached: WorkingSet,
    source: Vec<u32>,
    members: Vec<u32>,
}

impl DiagramGraph {
    pub(in crate::engine) fn member_count(&self) -> usize {
        self.nodes.len() + self.roots.row_count()
    }

    /// `None` for a state.
    #[inline]
    pub(in crate::engine) fn node(&self, member: u32) -> Option<&DiagramNode> {
        self.nodes.get(member as usize)
    }

    #[inline]
    fn state(&self, member: u32) -> usize {
        member as usize - self.nodes.len()
    }
}

impl DiagramWalk {
    pub(in crate::engine) fn new(graph: &DiagramGraph) -> Self {
        Self {
            member_count: graph.member_count(),
            reached: WorkingSet::new(graph.member_count()),
            source: Vec::new(),
            members: Vec::new(),
        }
    }

    pub(in crate::engine) fn start(mut self, graph: &DiagramGraph) -> Vec<u32> {
        self.members.clone_from(&graph.start);
        self.settle(graph);
        self.members
    }

    pub(super) fn expand(
        &mut self,
        graph: &DiagramGraph,
        sources: Keys<'_>,
        out: &mut SuccessorSink<'_>,
    ) -> Result<(), Halt> {
        // A thread keeps its working memory from one tiny search to the next.
        if self.member_count < graph.member_count() {
            *self = Self::new(graph);
        }
        let packing = Packing::below(graph.member_count());
        for position in 0..sources.count() {
            self.source.clear();
            packing.unpack(sources.get(position), |member| self.source.push(member));
            let variable = |&member: &u32| graph.node(member).map(|node| node.variable);
            let first = self.source.first().and_then(variable);
            let tested = self.source.iter().take_while(|it| variable(it) == first).count();
            for value in 0..if first.is_some() { 2 } else { 1 } {
                let (tested, waiting) = self.source.split_at(tested);
                self.members.clear();
                for &member in tested {
                    match graph.node(member).map(|node| node.branches[value]) {
                        Some(NO_MOVE) => {}
                        Some(branch) => self.members.push(branch),
                        None => self.members.extend(graph.roots.row(graph.state(member))),
                    }
                }
                self.members.extend(waiting);
                out.group.work += MEMBER_WORK * self.members.len() as u64;
                self.settle(graph);
                if !self.members.is_empty() {
                    out.push_list(2 * position + value, packing, self.members.iter().copied())?;
                }
            }
        }
        Ok(())
    }

    /// Gives the members the one form that a set has.
    fn settle(&mut self, graph: &DiagramGraph) {
        let Self { reached, members, .. } = self;
        reached.close_under(members.drain(..), |member| {
            let erased = graph.node(member).filter(|node| node.is_erased);
            erased
                .map_or([NO_MOVE; 2], |node| node.branches)
                .into_iter()
                .filter(|&it| it != NO_MOVE)
        });
        let matters = |node: &DiagramNode| {
            !node.is_erased && (node.sole_target == NO_MOVE || !reached.contains(node.sole_target))
        };
        members.extend(reached.members().iter().filter(|&&it| graph.node(it).is_none_or(matters)));
        if !graph.epsilon.items.is_empty() && members.iter().all(|&it| graph.node(it).is_none()) {
            reached.close_under(members.drain(..), |it| {
                graph.epsilon.row(graph.state(it)).iter().copied()
            });
            members.extend(reached.members());
        }
        members.sort_unstable();
    }
}
