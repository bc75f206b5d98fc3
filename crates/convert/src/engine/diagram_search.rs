//! The search over sets of the nodes of decision diagrams. It has one representation, and no plan.

use std::borrow::Cow;
use std::sync::Arc;

use powerset_core::Budget;
use powerset_core::raw::Rows;

use super::graph::Graph;
use super::key::Packing;
use super::plan::Options;
use super::search::{Search, TableLayout};
use super::sets::{DiagramGraph, DiagramWalk, Expander};
use crate::{Config, Error};

/// Sets are numbered as they are found. Those of states alone are the states of the DFA, and the
/// others are its decisions.
pub(crate) struct DiagramSearch<'a> {
    search: Search<'a>,
    expander: Expander<'a>,
    diagrams: Arc<DiagramGraph>,
}

impl<'a> DiagramSearch<'a> {
    pub(crate) fn new(
        diagrams: DiagramGraph,
        config: &Config,
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        // All that the search wants of a graph is which members start and accept.
        let count = diagrams.member_count();
        let no_moves = Cow::Owned(Rows { offsets: vec![0; count + 1], items: Vec::new() });
        let mut accepting = vec![false; count];
        diagrams.accepting.iter().for_each(|&member| accepting[member as usize] = true);
        let start = DiagramWalk::new(&diagrams).start(&diagrams);
        let graph = Arc::new(Graph::new(2, no_moves, None, start, accepting, budget)?);
        let diagrams = Arc::new(diagrams);
        let expander = Expander::of_diagrams(graph, Arc::clone(&diagrams), budget)?;
        let layout = TableLayout { class_count: 2, dense: true };
        let options = Options { complete: false, ..config.engine_options() };
        let search = Search::new(expander.graph(), &expander, layout, options, budget)?;
        Ok(Self { search, expander, diagrams })
    }

    /// Says whether it has finished within about `most_work` cycles. States are counted in `budget`.
    pub(crate) fn run(&mut self, most_work: u64, budget: &Budget) -> Result<bool, Error> {
        let Self { search, expander, diagrams } = self;
        // How many sets have been looked at, and the states among them: found, and expanded.
        let (mut counts, mut outcome) = ([(0, 0); 2], Ok(()));
        let ran = search.run(expander, &mut |pace, keys| {
            for ((seen, states), end) in counts.iter_mut().zip([pace.found, pace.expanded]) {
                let is_state = |&set: &usize| variable_of(keys.get(set), diagrams).is_none();
                *states += (std::mem::replace(seen, end)..end).filter(is_state).count() as u64;
            }
            outcome = budget.advance_by_letters(counts[0].1, counts[1].1);
            outcome.is_ok() && pace.work < most_work
        });
        ran.map_err(|error| Error { progress: budget.progress(), ..error })?;
        search.stop();
        Ok(outcome.map(|()| search.pace().frontier() == 0)?)
    }

    pub(crate) fn found(&self) -> usize {
        self.search.pace().found
    }

    /// The variable that a set tests, or `None` if it is one of states.
    pub(crate) fn variable(&self, set: usize) -> Option<u32> {
        variable_of(self.search.keys().get(set), &self.diagrams)
    }

    /// The successor of a set for each value of its variable. One of states has only the first.
    pub(crate) fn row(&self, set: usize) -> impl Iterator<Item = (u32, u32)> {
        self.search.row(set)
    }

    pub(crate) fn accepts(&self, set: usize) -> bool {
        self.search.accepting()[set]
    }

    /// Replaces `states` by the members of a set of states, in order.
    pub(crate) fn states(&self, set: usize, states: &mut Vec<u32>) {
        self.expander.decode(self.search.keys().get(set), states);
        states.iter_mut().for_each(|member| *member -= self.diagrams.nodes.len() as u32);
    }
}

fn variable_of(key: &[u64], diagrams: &DiagramGraph) -> Option<u32> {
    let mut first = None;
    Packing::below(diagrams.member_count())
        .unpack(&key[..1], |member| _ = first.get_or_insert(member));
    Some(diagrams.node(first?)?.variable)
}
