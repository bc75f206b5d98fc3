//! Graphs made from graphs.

use std::borrow::Cow;

use powerset_core::raw::Rows;
use powerset_core::{Budget, NfaStateId};

use super::model::Graph;
use crate::Error;

impl Graph<'_> {
    /// The group of a state that [`quotient`](Self::quotient) leaves out.
    pub(crate) const DROPPED: u32 = u32::MAX;

    /// The graph of the reversed language, with the same states and no labels.
    pub(crate) fn reversed(&self, budget: &Budget) -> Result<Graph<'static>, Error> {
        budget.check_room(self.size() * 16)?;
        let count = self.state_count();
        let edges = self.all_edges();
        let edges = edges.map(|(from, class, to)| (to as usize, (class, NfaStateId::new(from))));
        let mut moves = Rows::group(count, edges);
        moves.sort_and_dedup();
        let epsilon = self.all_epsilon_edges().map(|(from, to)| (to as usize, from));
        let epsilon = self.epsilon.is_some().then(|| Rows::group(count, epsilon));
        let start = (0..count as u32).filter(|&state| self.accepting[state as usize]).collect();
        let mut accepting = vec![false; count];
        self.start.iter().for_each(|&state| accepting[state as usize] = true);
        Graph::new(self.class_count, Cow::Owned(moves), epsilon, start, accepting, budget)
    }

    /// The graph with one state for each group, which has the moves and labels of all its members.
    pub(crate) fn quotient(
        &self,
        group_of: &[u32],
        group_count: usize,
        budget: &Budget,
    ) -> Result<Graph<'static>, Error> {
        budget.check_room(self.size() * 16)?;
        let group = |state: u32| Some(group_of[state as usize]).filter(|&id| id != Self::DROPPED);
        let edges = self.all_edges().filter_map(|(from, class, to)| {
            Some((group(from)? as usize, (class, NfaStateId::new(group(to)?))))
        });
        let mut moves = Rows::group(group_count, edges);
        moves.sort_and_dedup();
        let epsilon = self.epsilon.is_some().then(|| {
            let edges = self.all_epsilon_edges();
            let edges = edges.filter_map(|(from, to)| Some((group(from)? as usize, group(to)?)));
            let mut rows =
                Rows::group(group_count, edges.filter(|&(from, to)| from != to as usize));
            rows.sort_and_dedup();
            rows
        });
        let mut start: Vec<u32> = self.start.iter().filter_map(|&state| group(state)).collect();
        start.sort_unstable();
        start.dedup();
        let mut accepting = vec![false; group_count];
        let accepting_states = (0..).zip(&self.accepting).filter(|&(_, &accepts)| accepts);
        for id in accepting_states.filter_map(|(state, _)| group(state)) {
            accepting[id as usize] = true;
        }
        let labelling = self.labelling.as_ref().map(|of_states| {
            let members = (0..self.state_count() as u32)
                .filter_map(|state| Some((group(state)? as usize, state as usize)));
            let (members, mut labels) = (Rows::group(group_count, members), Vec::new());
            let (mut builder, mut memory) = (of_states.builder(), budget.reserve(0)?);
            for id in 0..group_count {
                of_states.merge(members.row(id).iter().copied(), &mut labels);
                budget
                    .resize(&mut memory, builder.memory_bytes() + 2 * size_of_val(&labels[..]))?;
                builder.push(&labels);
            }
            Ok::<_, Error>(builder.finish())
        });
        Graph::new(self.class_count, Cow::Owned(moves), epsilon, start, accepting, budget)?
            .with_labelling(labelling.transpose()?, budget)
    }
}
