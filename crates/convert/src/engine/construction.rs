//! One subset construction from start to finish: a search, and the changes of plan along its way.

use std::sync::Arc;

use powerset_core::raw::{Labelling, SymbolClasses, Table};
use powerset_core::{Alphabet, Budget, Dfa, DfaStateId, NfaStateId, StateSet};
use rayon::prelude::*;

use super::buffer::Reservations;
use super::graph::{BackwardEquivalence, Graph};
use super::labels;
use super::plan::{Options, Plan, Planner};
use super::sample::Sample;
use super::search::{Pace, Search};
use super::sets::Expander;
use crate::threads::{self, OrSerial};
use crate::{Error, Limit, Reservation};

/// The most cycles that each thread spends in one [`advance`](Construction::advance).
const TURN_WORK: u64 = 1 << 22;

/// A finished construction. State 0 is the start, and states are numbered breadth-first.
pub(crate) struct Built {
    pub(crate) table: Table,
    pub(crate) accepting: Vec<bool>,
    /// `None` if the graph has no labels.
    pub(crate) labelling: Option<Labelling>,
    /// Stands for the memory of the fields above.
    pub(crate) memory: Reservations,
}

impl Built {
    /// The DFA, and what stands for its memory.
    pub(crate) fn into_dfa(
        self,
        alphabet: Arc<Alphabet>,
        classes: SymbolClasses,
    ) -> (Dfa, Reservations) {
        let start = DfaStateId::new(0);
        let mut dfa = Dfa::from_raw(alphabet, classes, self.table, self.accepting, start);
        dfa.set_raw_labelling(self.labelling);
        (dfa, self.memory)
    }
}

/// A subset construction that can pause, so that several can take turns.
pub(crate) struct Construction<'a> {
    search: Search<'a>,
    expander: Expander<'a>,
    planner: Planner,
    /// Set once the expander's graph has one state for each group of this.
    equivalence: Option<BackwardEquivalence>,
    has_sought_equivalence: bool,
    /// Made when the search ends.
    labelling: Option<(Labelling, Reservation)>,
    budget: &'a Budget,
}

/// What a review asks for that cannot be done while the search runs.
enum Change {
    Plan(Plan),
    MergeStates(Sample),
}

impl<'a> Construction<'a> {
    pub(crate) fn new(
        graph: Arc<Graph<'a>>,
        options: Options,
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        let planner = Planner::new(&graph, options);
        let Plan { representation, layout } = planner.plan;
        let expander = Expander::new(graph, representation, budget)?;
        let search = Search::new(expander.graph(), &expander, layout, options, budget)?;
        let (equivalence, has_sought_equivalence, labelling) = Default::default();
        Ok(Self {
            search,
            expander,
            planner,
            equivalence,
            has_sought_equivalence,
            labelling,
            budget,
        })
    }

    /// Does a few milliseconds of work at most, and says whether more remains.
    pub(crate) fn advance(&mut self) -> Result<bool, Error> {
        let done = self.search.pace().work;
        let until = done + done.clamp(1 << 16, TURN_WORK * threads::count() as u64);
        self.advance_while(|_, work| work < until)
    }

    /// Works while `go_on` says so, and says whether more remains. A pause stops every thread, so one
    /// long call is faster than many short ones.
    ///
    /// `go_on` is often given the states found and roughly the cycles spent, and must be quick.
    pub(crate) fn advance_while(
        &mut self,
        mut go_on: impl FnMut(usize, u64) -> bool + Send,
    ) -> Result<bool, Error> {
        let mut goes_on = true;
        while goes_on && self.search.pace().frontier() > 0 {
            let Self { search, expander, planner, budget, has_sought_equivalence, .. } = self;
            let mut change = None;
            search.run(expander, &mut |pace, keys| {
                if planner.is_due(pace) {
                    let _span = tracing::debug_span!("review", found = pace.found).entered();
                    let (sample, graph) =
                        (Sample::of(keys, pace.expanded, expander), expander.graph());
                    change = if !*has_sought_equivalence && merging_may_pay(graph, &sample, pace) {
                        Some(Change::MergeStates(sample))
                    } else {
                        let plan = planner.review(graph, &sample, pace, false, budget);
                        (plan != planner.plan).then_some(Change::Plan(plan))
                    };
                }
                goes_on = go_on(pace.found, pace.work);
                goes_on && change.is_none()
            })?;
            match change.map_or(Ok(()), |change| self.apply(change)) {
                // The present plan may still fit.
                Err(error) if matches!(error.limit(), Some(Limit::Memory(_))) => {
                    self.planner.forget_graph()
                }
                outcome => outcome?,
            }
        }
        let is_over = self.search.pace().frontier() == 0;
        if is_over {
            self.search.stop();
            self.labelling = labels::of_subsets(&self.search, &self.expander, self.budget)?;
        }
        Ok(!is_over)
    }

    fn apply(&mut self, change: Change) -> Result<(), Error> {
        let graph = Arc::clone(self.expander.graph());
        match change {
            Change::Plan(plan) => self.carry_over(graph, plan, None),
            Change::MergeStates(sample) => {
                self.has_sought_equivalence = true;
                let equivalence =
                    BackwardEquivalence::find(&graph, &sample.all_members(), self.budget)?;
                let Some((sample, equivalence)) =
                    equivalence.and_then(|found| Some((sample.shrunk_by(&found)?, found)))
                else {
                    return Ok(());
                };
                let merged = Arc::new(equivalence.merge(&graph, self.budget)?);
                self.planner.forget_graph();
                let plan =
                    self.planner.review(&merged, &sample, self.search.pace(), true, self.budget);
                self.carry_over(merged, plan, Some(equivalence))
            }
        }
    }

    /// Goes on under `plan`, with all the states found so far. `graph` is merged if `merging` is given.
    fn carry_over(
        &mut self,
        graph: Arc<Graph<'a>>,
        plan: Plan,
        merging: Option<BackwardEquivalence>,
    ) -> Result<(), Error> {
        let _span = tracing::debug_span!("carry over", found = self.found()).entered();
        tracing::debug!(?plan, nfa_states = graph.state_count(), "changing the plan");
        let (old, budget) = (&self.expander, self.budget);
        if merging.is_none() && plan.representation == old.representation() {
            self.search.carry_over(old, plan.layout, None)?;
        } else {
            let (new, mut members) =
                (Expander::new(graph, plan.representation, budget)?, Vec::new());
            let mut recode = |key: &[u64], recoded: &mut Vec<u64>| {
                old.decode(key, &mut members);
                merging.iter().for_each(|equivalence| equivalence.to_groups(&mut members));
                new.encode(&mut members, recoded, budget)
            };
            let keys_change = merging.is_some()
                || plan.representation.encoding() != old.representation().encoding();
            self.search.carry_over(
                &new,
                plan.layout,
                if keys_change { Some(&mut recode) } else { None },
            )?;
            self.expander = new;
        }
        self.planner.plan = plan;
        self.equivalence = merging.or(self.equivalence.take());
        Ok(())
    }

    /// The graph that it works on, which merging states replaces.
    pub(crate) fn graph(&self) -> &Arc<Graph<'a>> {
        self.expander.graph()
    }

    /// The subsets found so far.
    pub(crate) fn found(&self) -> usize {
        self.search.pace().found
    }

    /// The subsets whose moves are known.
    pub(crate) fn expanded(&self) -> usize {
        self.search.pace().expanded
    }

    /// The `(class, target)` moves of an expanded state.
    pub(crate) fn row(&self, state: usize) -> impl Iterator<Item = (u32, u32)> {
        self.search.row(state)
    }

    /// Replaces `members` by the subset behind a state, in any order, as states of the first graph.
    pub(crate) fn nfa_states(&self, state: usize, members: &mut Vec<u32>) {
        self.expander.decode(self.search.keys().get(state), members);
        if let Some(equivalence) = &self.equivalence {
            *members = equivalence.originals(members);
        }
    }

    /// The subset behind each state found so far, and the memory they hold.
    pub(crate) fn subsets(&self) -> Result<(Vec<StateSet>, Reservation), Error> {
        let mut bytes = self.found() * size_of::<StateSet>();
        let mut memory = self.budget.reserve(bytes)?;
        let mut subsets = Vec::with_capacity(self.found());
        let per_round = ((1 << 24) / self.expander.graph().state_count().max(1) + 16).min(1024);
        while subsets.len() < self.found() {
            let states = subsets.len()..self.found().min(subsets.len() + per_round);
            subsets.par_extend(
                states
                    .clone()
                    .into_par_iter()
                    .with_min_len(16)
                    .or_serial()
                    .map(|state| self.subset(state)),
            );
            bytes += subsets[states].iter().map(StateSet::heap_bytes).sum::<usize>();
            self.budget.resize(&mut memory, bytes)?;
            self.budget.poll()?;
        }
        Ok((subsets, memory))
    }

    fn subset(&self, state: usize) -> StateSet {
        let mut members = Vec::new();
        self.nfa_states(state, &mut members);
        members.sort_unstable();
        let mut set: StateSet = members.into_iter().map(NfaStateId::new).collect();
        set.compact();
        set
    }

    /// Frees what only advancing would need.
    pub(crate) fn abandon(&mut self) {
        self.search.stop();
    }

    /// The result, once no work remains.
    pub(crate) fn finish(self) -> Built {
        let (table, accepting, mut memory) = self.search.finish();
        let (labelling, of_labels) = self.labelling.unzip();
        memory.extend(of_labels);
        Built { table, accepting, labelling, memory }
    }
}

/// Whether subsets have members to lose, and looking for equivalent states would add little to the
/// work that is done or waiting.
fn merging_may_pay(graph: &Graph<'_>, sample: &Sample, pace: &Pace) -> bool {
    let average = sample.average(graph, 1, None);
    let waiting = (pace.frontier() * (average.members + average.edges)) as u64 * 8;
    average.members >= 4 && pace.work + waiting >= 24 * graph.size() as u64
}
