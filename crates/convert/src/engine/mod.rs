//! The subset construction.
//!
//! - [`graph`] is the NFA as the engine reads it: by symbol class.
//! - [`sets`] are the ways to store a subset and find its successors.
//! - [`driver`] owns the frontier, the index of known subsets and the numbering.
//! - [`plan`] picks a representation from a sample of the subsets.
//!
//! A construction begins with lists, which need no set-up. Each time its work has grown fourfold it
//! takes a sample, and starts again if another plan looks much cheaper. Starting again repeats work
//! that was small or badly planned, and spares each representation from knowing the others.

mod buffer;
mod cpu;
mod driver;
mod footprint;
mod graph;
mod labels;
mod plan;
mod sample;
mod sets;
mod step;
mod tasks;

use std::sync::Arc;

pub(crate) use buffer::Buffer;
pub(crate) use cpu::prefer_huge_pages;
use driver::Search;
pub(crate) use footprint::least_bytes;
pub(crate) use graph::Graph;
use graph::Twins;
use plan::Plan;
use powerset_core::raw::{Labelling, Table};
use powerset_core::{NfaStateId, StateSet};
use rayon::prelude::*;
use sample::Sample;
use sets::LANES;
pub use step::{KEY_VERSION, StepScratch, Stepper};

use crate::limits::Guard;
use crate::{Error, Reservation, Sets};

/// What to build from a [`Graph`].
#[derive(Clone, Copy, Default)]
pub(crate) struct Options {
    /// Whether the empty subset is a state.
    pub(crate) complete: bool,
    pub(crate) sets: Sets,
}

/// A finished construction. State 0 is the start, and states are numbered breadth-first.
pub(crate) struct Built {
    pub(crate) table: Table,
    pub(crate) accepting: Vec<bool>,
    /// `None` if the graph has no labels.
    pub(crate) labelling: Option<Labelling>,
    /// Stands for the memory of the fields above.
    pub(crate) memory: Vec<Reservation>,
}

/// A subset construction that advances one batch at a time, so that several can take turns.
pub(crate) struct Construction<'a> {
    graph: Arc<Graph<'a>>,
    /// Set once `graph` has had its twins merged.
    twins: Option<Twins>,
    options: Options,
    guard: &'a Guard,
    plan: Plan,
    search: Box<dyn Search + 'a>,
    next_review: u64,
    reviews: u32,
    /// How many passes a sliced representation takes for the states expanded so far.
    passes: f64,
    /// Made when the search ends.
    labelling: Option<(Labelling, Reservation)>,
}

impl<'a> Construction<'a> {
    pub(crate) fn new(
        graph: Arc<Graph<'a>>,
        options: Options,
        guard: &'a Guard,
    ) -> Result<Self, Error> {
        let plan = Plan::first(&graph, &options);
        let search = plan.start(&graph, &options, guard)?;
        let next_review = plan::first_review(&graph);
        Ok(Self {
            graph,
            twins: None,
            options,
            guard,
            plan,
            search,
            next_review,
            reviews: 0,
            passes: 0.0,
            labelling: None,
        })
    }

    /// Expands one batch, usually a few milliseconds of work, and says whether more remain.
    pub(crate) fn advance(&mut self) -> Result<bool, Error> {
        let (before, lanes) = (self.expanded(), self.frontier().min(LANES));
        self.search.advance()?;
        self.passes += (self.expanded() - before) as f64 / lanes as f64;
        if self.frontier() > 0 && self.search.work() >= self.next_review {
            self.review()?;
        }
        if let (0, Some(of_members)) = (self.frontier(), &self.graph.labelling) {
            self.labelling = Some(labels::of_subsets(&*self.search, of_members, self.guard)?);
        }
        Ok(self.frontier() > 0)
    }

    /// The graph that it works on, which a change of plan may replace.
    pub(crate) fn graph(&self) -> &Arc<Graph<'a>> {
        &self.graph
    }

    fn frontier(&self) -> usize {
        self.found() - self.expanded()
    }

    /// The subsets found so far. Falls back when the plan changes.
    pub(crate) fn found(&self) -> usize {
        self.search.found()
    }

    /// The subsets whose moves are known. Falls back when the plan changes.
    pub(crate) fn expanded(&self) -> usize {
        self.search.expanded()
    }

    /// The subset behind each state found so far, and the memory they hold.
    pub(crate) fn subsets(&self) -> Result<(Vec<StateSet>, Reservation), Error> {
        const BLOCK: usize = 1024;
        let mut bytes = self.found() * size_of::<StateSet>();
        let mut memory = self.guard.reserve(bytes)?;
        let mut subsets = Vec::with_capacity(self.found());
        let block = BLOCK.min((1 << 24) / self.graph.state_count().max(1) + 16);
        while subsets.len() < self.found() {
            let states = subsets.len()..self.found().min(subsets.len() + block);
            let sets =
                states.clone().into_par_iter().with_min_len(16).map(|state| self.subset(state));
            subsets.par_extend(sets);
            bytes += subsets[states].iter().map(StateSet::heap_bytes).sum::<usize>();
            self.guard.resize(&mut memory, bytes)?;
            self.guard.poll()?;
        }
        Ok((subsets, memory))
    }

    /// The result, once [`advance`](Self::advance) has returned false.
    pub(crate) fn finish(self) -> Built {
        let mut built = self.search.finish();
        if let Some((labelling, memory)) = self.labelling {
            built.labelling = Some(labelling);
            built.memory.push(memory);
        }
        built
    }

    /// Frees what only further batches would need.
    pub(crate) fn abandon(&mut self) {
        self.search.abandon();
    }

    /// The `(class, target)` moves of an expanded state.
    pub(crate) fn row(&self, state: usize) -> Vec<(u32, u32)> {
        self.search.row(state)
    }

    /// The subset behind a state, in any order and as states of the graph that was given.
    pub(crate) fn nfa_states(&self, state: usize) -> Vec<u32> {
        let members = self.search.members(state);
        match &self.twins {
            Some(twins) => twins.originals(&members),
            None => members,
        }
    }

    fn subset(&self, state: usize) -> StateSet {
        let mut members = self.nfa_states(state);
        members.sort_unstable();
        let mut set: StateSet = members.into_iter().map(NfaStateId::new).collect();
        set.compact();
        set
    }

    fn review(&mut self) -> Result<(), Error> {
        let _span = tracing::debug_span!("review", found = self.found()).entered();
        let mut sample = Sample::of(&*self.search, &self.graph);
        self.next_review = self.search.work().saturating_mul(4);
        self.reviews += 1;

        let (mut graph, mut merged) = (Arc::clone(&self.graph), None);
        if self.reviews == 1
            && let Some(twins) = Twins::find(&self.graph, &sample.all_members(), self.guard)?
            && let Some(smaller) = sample.shrunk_by(&twins)
        {
            graph = Arc::new(twins.merge(&self.graph, self.guard)?);
            (sample, merged) = (smaller, Some(twins));
        }
        let lanes =
            self.frontier().max((self.expanded() as f64 / self.passes) as usize).clamp(1, LANES);
        // The later the review, the more a new plan must save to make up for the work it repeats.
        let is_early = self.reviews <= 2 || self.frontier() >= self.expanded() / 2;
        let percent = if merged.is_some() {
            100
        } else if is_early {
            80
        } else {
            50
        };
        let plan = self.plan.revised(&graph, &self.options, &sample.shape(&graph, lanes), percent);
        if merged.is_some() || plan != self.plan {
            tracing::debug!(?plan, nfa_states = graph.state_count(), "starting again");
            self.search = plan.start(&graph, &self.options, self.guard)?;
            (self.plan, self.passes, self.graph) = (plan, 0.0, graph);
            self.twins = merged.or(self.twins.take());
        }
        Ok(())
    }
}
