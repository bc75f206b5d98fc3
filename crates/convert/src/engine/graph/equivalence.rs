//! Finds NFA states that the same words lead to. They are in exactly the same subsets, so merging them
//! leaves the DFA as it is, and makes every subset shorter.
//!
//! Three rules group such *backward-equivalent* states. Start states that loop on every class are in
//! every subset. States that each have one way in, on the same class and from the same group, go
//! together. A state whose one way in is an ε-move goes with its source. This turns the chains of a
//! keyword list into a trie. Full backward bisimulation would find more, but not in one pass.

use powerset_core::Budget;
use powerset_core::raw::Rows;

use super::classes::Edge;
use super::model::Graph;
use crate::{Error, Reservation};

const UNREACHED: u32 = Graph::DROPPED;

pub(in crate::engine) struct BackwardEquivalence {
    group_of: Vec<u32>,
    groups: Rows<u32>,
    _memory: Reservation,
}

impl BackwardEquivalence {
    /// Groups the reachable states breadth-first, unless too few of the `common` ones could merge.
    pub(in crate::engine) fn find(
        graph: &Graph<'_>,
        common: &[u32],
        budget: &Budget,
    ) -> Result<Option<Self>, Error> {
        let _memory = budget.reserve(graph.state_count() * 24)?;
        let mut ways_in = vec![0_u8; graph.state_count()];
        graph
            .arrivals()
            .for_each(|state| ways_in[state as usize] = ways_in[state as usize].saturating_add(1));
        let everywhere = in_every_subset(graph);
        everywhere.iter().for_each(|&state| ways_in[state as usize] = 1);
        let has_one_way_in = |state: u32| ways_in[state as usize] == 1;
        if common.iter().filter(|&&state| has_one_way_in(state)).count() * 4 < common.len() {
            return Ok(None);
        }

        let mut found = Self {
            group_of: vec![UNREACHED; graph.state_count()],
            groups: Rows::default(),
            _memory,
        };
        found.add_group(graph, everywhere, &has_one_way_in);
        found.add_group(
            graph,
            graph.start.iter().copied().filter(|&state| has_one_way_in(state)),
            &has_one_way_in,
        );
        let (mut alone, mut entering): (Vec<u32>, Vec<Edge>) = (graph.start.clone(), Vec::new());
        let mut next = 0;
        loop {
            for state in alone.drain(..) {
                found.add_group(graph, [state], &has_one_way_in);
            }
            if next == found.groups.row_count() {
                return Ok(Some(found));
            }
            entering.clear();
            for &member in found.groups.row(next) {
                alone.extend(graph.epsilon_targets(member));
                for &(class, target) in graph.edges(member) {
                    if has_one_way_in(target.as_u32()) {
                        entering.push((class, target));
                    } else if found.group_of[target.index()] == UNREACHED {
                        alone.push(target.as_u32());
                    }
                }
            }
            entering.sort_unstable();
            for edges in entering.chunk_by(|left, right| left.0 == right.0) {
                found.add_group(
                    graph,
                    edges.iter().map(|(_, target)| target.as_u32()),
                    &has_one_way_in,
                );
            }
            next += 1;
        }
    }

    /// Makes a group of those `states` that are in none yet, and of all that only they lead to by ε.
    fn add_group(
        &mut self,
        graph: &Graph<'_>,
        states: impl IntoIterator<Item = u32>,
        has_one_way_in: &impl Fn(u32) -> bool,
    ) {
        let (group, first) = (self.groups.row_count() as u32, self.groups.items.len());
        let members = &mut self.groups.items;
        members
            .extend(states.into_iter().filter(|&state| self.group_of[state as usize] == UNREACHED));
        members[first..].iter().for_each(|&member| self.group_of[member as usize] = group);
        let mut next = first;
        while let Some(&member) = members.get(next) {
            self.group_of[member as usize] = group;
            let is_free =
                |&&to: &&u32| has_one_way_in(to) && self.group_of[to as usize] == UNREACHED;
            members.extend(graph.epsilon_targets(member).iter().filter(is_free));
            next += 1;
        }
        if next > first {
            self.groups.end_row();
        }
    }

    pub(in crate::engine) fn count(&self) -> usize {
        self.groups.row_count()
    }

    /// The graph with one state for each group.
    pub(in crate::engine) fn merge<'a>(
        &self,
        graph: &Graph<'_>,
        budget: &Budget,
    ) -> Result<Graph<'a>, Error> {
        graph.quotient(&self.group_of, self.groups.row_count(), budget)
    }

    /// Replaces some reachable states by their groups, in order.
    pub(in crate::engine) fn to_groups(&self, states: &mut Vec<u32>) {
        states.iter_mut().for_each(|state| *state = self.group_of[*state as usize]);
        states.sort_unstable();
        states.dedup();
    }

    /// The states of some groups.
    pub(in crate::engine) fn originals(&self, groups: &[u32]) -> Vec<u32> {
        groups.iter().flat_map(|&group| self.groups.row(group as usize)).copied().collect()
    }
}

/// The members of the start subset that loop on every class, and what ε-moves lead to from them.
fn in_every_subset(graph: &Graph<'_>) -> Vec<u32> {
    let mut states = graph.start_subset();
    states.retain(|&state| {
        graph.edges(state).iter().filter(|(_, to)| to.as_u32() == state).count()
            == graph.class_count
    });
    graph.closure(states)
}
