//! A wide DFA as some construction has left it, and the pass that makes it canonical.

use std::borrow::Cow;
use std::sync::Arc;

use powerset_core::raw::{BottomUp, DiagramStore, Labelling, NO_MOVE, Rows, Visit};
use powerset_core::{
    Budget, Decision, Diagram, Limit, Meter, Nfa, NfaStateId, StateSet, Stop, WideAutomaton,
};

use crate::labels::collect_labels;
use crate::{Error, Reservation};

/// Its diagrams need not be reduced, nor its states reachable. They test no erased variable.
pub(super) struct RoughDfa<'a> {
    pub(super) variables: &'a [Option<String>],
    pub(super) decisions: Cow<'a, [Decision]>,
    /// One for each state.
    pub(super) roots: Vec<Diagram>,
    pub(super) start: u32,
    pub(super) accepting: Vec<bool>,
    pub(super) labelling: Option<Labelling>,
    /// The states of an NFA, and the subset of them behind each state.
    pub(super) subsets: Option<(&'a Nfa, Vec<StateSet>, Reservation)>,
    /// The start state is the sink itself, as an empty subset is, or the one state of an empty language.
    pub(super) starts_in_sink: bool,
    sink_accepts: bool,
    _memory: Reservation,
}

/// Numbers states in the order in which their leaves are first asked for.
pub(super) struct Numbering {
    /// By old state; the last stands for nowhere.
    numbers: Vec<u32>,
    /// The old state with each number, or [`NO_MOVE`] for the sink.
    pub(super) order: Vec<u32>,
    has_sink: bool,
}

impl Numbering {
    pub(super) const BYTES_PER_STATE: usize = 12;

    /// With `has_sink`, nowhere becomes a state too.
    pub(super) fn new(state_count: usize, has_sink: bool) -> Self {
        Self { numbers: vec![NO_MOVE; state_count + 1], order: Vec::new(), has_sink }
    }

    /// The new leaf for an old state, or for [`NO_MOVE`].
    #[inline]
    pub(super) fn leaf(&mut self, state: u32) -> Diagram {
        if state == NO_MOVE && !self.has_sink {
            return Diagram::NOWHERE;
        }
        let last = self.numbers.len() - 1;
        let number = &mut self.numbers[last.min(state as usize)];
        if *number == NO_MOVE {
            *number = self.order.len() as u32;
            self.order.push(state);
        }
        Diagram::to_state(NfaStateId::new(*number))
    }
}

impl<'a> RoughDfa<'a> {
    /// State 0 is the start.
    pub(super) fn new(
        variables: &'a [Option<String>],
        decisions: Cow<'a, [Decision]>,
        roots: Vec<Diagram>,
        accepting: Vec<bool>,
        labelling: Option<Labelling>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let owned = if let Cow::Owned(all) = &decisions { size_of_val(&all[..]) } else { 0 };
        let labels = labelling.as_ref().map_or(0, Labelling::memory_bytes);
        let _memory = budget.reserve(owned + labels + 5 * roots.len())?;
        let (start, subsets, starts_in_sink, sink_accepts) = Default::default();
        Ok(Self {
            variables,
            decisions,
            roots,
            start,
            accepting,
            labelling,
            subsets,
            starts_in_sink,
            sink_accepts,
            _memory,
        })
    }

    /// `dfa` must [be one](WideAutomaton::is_dfa).
    pub(super) fn of(dfa: &'a WideAutomaton, budget: &Budget) -> Result<Self, Stop> {
        let states = dfa.states();
        let roots = states.states().map(|it| dfa.diagrams(it).first().copied().unwrap_or_default());
        let accepting = states.states().map(|it| states.accepting_states().contains(it)).collect();
        let (decisions, labelling) = (dfa.decisions().into(), states.raw_labelling().cloned());
        let rough =
            Self::new(dfa.variables(), decisions, roots.collect(), accepting, labelling, budget)?;
        let start = states.start_states().iter().next().map_or(0, NfaStateId::as_u32);
        Ok(Self { start, ..rough })
    }

    pub(super) fn swap_acceptance(&mut self) {
        self.accepting.iter_mut().chain([&mut self.sink_accepts]).for_each(|it| *it = !*it);
    }

    /// The same reachable states, in canonical form.
    pub(super) fn finish(&self, complete: bool, budget: &Budget) -> Result<WideAutomaton, Error> {
        let merged = self.quotient(
            |state| if self.starts_in_sink { NO_MOVE } else { state },
            complete,
            false,
            budget,
        )?;
        Ok(merged.expect("nothing was checked"))
    }

    /// The canonical DFA in which each state is replaced by its `leader`, or by nowhere for
    /// [`NO_MOVE`]. With `checks`, it is `None` unless each state moves and accepts as its leader does.
    pub(super) fn quotient(
        &self,
        leader: impl Fn(u32) -> u32,
        complete: bool,
        checks: bool,
        budget: &Budget,
    ) -> Result<Option<WideAutomaton>, Error> {
        let _span = tracing::info_span!("diagrams", decisions = self.decisions.len()).entered();
        let _memory = budget.reserve(self.roots.len() * (Numbering::BYTES_PER_STATE + 16))?;
        let named = self
            .variables
            .iter()
            .scan(0, |count, it| Some(std::mem::replace(count, *count + u32::from(it.is_some()))));
        let place_of_variable = Vec::from_iter(named);
        let (mut store, mut walk) =
            (DiagramStore::new(budget), BottomUp::new(&self.decisions, budget)?);
        let mut numbering = Numbering::new(self.roots.len(), complete);
        let mut reduced = |root: Diagram, numbering: &mut Numbering| {
            walk.value(root, &mut |visit| match visit {
                Visit::Leaf(leaf) => {
                    Ok(numbering.leaf(leaf.state().map_or(NO_MOVE, |it| leader(it.as_u32()))))
                }
                Visit::Decision(variable, branches) => {
                    store.decide(place_of_variable[variable as usize], branches)
                }
            })
        };
        let root_of = |state: u32| self.roots.get(state as usize).copied().unwrap_or_default();
        if numbering.leaf(leader(self.start)) == Diagram::NOWHERE {
            numbering.order.push(NO_MOVE);
        }
        let mut diagrams = Rows::default();
        while let Some(&state) = numbering.order.get(diagrams.row_count()) {
            let root = reduced(root_of(state), &mut numbering)?;
            diagrams.push_row(Some(root).filter(|&it| it != Diagram::NOWHERE));
        }
        let order = numbering.order.clone();
        budget.advance_by_letters(order.len() as u64, order.len() as u64)?;
        for state in (0..self.roots.len() as u32).filter(|&state| checks && leader(state) != state)
        {
            let mut behaviour = |state| {
                Ok::<_, Stop>((self.output(state), reduced(root_of(state), &mut numbering)?))
            };
            if behaviour(state)? != behaviour(leader(state))? {
                return Ok(None);
            }
        }
        let variables = self.variables.iter().filter(|it| it.is_some()).cloned().collect();
        let states = self.states(&order, budget)?;
        let mut dfa = WideAutomaton::from_raw(states, variables, store.into_decisions(), diagrams);
        if let Some((nfa, sets, memory)) = &self.subsets {
            budget.check_room(memory.bytes() as usize)?;
            let set_of = |&state: &u32| sets.get(state as usize).cloned().unwrap_or_default();
            dfa.set_raw_subsets(nfa, order.iter().map(set_of).collect());
        }
        Ok(Some(dfa))
    }

    /// A number for how a state accepts, which is 0 if it does not.
    pub(super) fn output(&self, state: u32) -> u64 {
        let labels = |labelling: &Labelling| u64::from(labelling.set_index(state as usize));
        match self.accepting.get(state as usize) {
            Some(true) => 1 + self.labelling.as_ref().map_or(0, labels),
            Some(false) => 0,
            None => self.sink_accepts.into(),
        }
    }

    fn states(&self, order: &[u32], budget: &Budget) -> Result<Nfa, Error> {
        let builder = self.labelling.as_ref().map(Labelling::builder);
        let (labelling, _held) = collect_labels(builder, order.len(), budget, |new, labels| {
            let own = self.labelling.as_ref().filter(|_| order[new] != NO_MOVE);
            labels.extend(own.into_iter().flat_map(|it| it.of(order[new] as usize)));
        })?;
        let accepting = (0..).zip(order).filter(|&(_, &old)| self.output(old) > 0);
        let accepting = accepting.map(|(new, _)| NfaStateId::new(new)).collect();
        let (start, no_moves) =
            ([NfaStateId::new(0)].into_iter().collect(), order.iter().map(|_| []).collect());
        let mut states = Nfa::from_raw(
            Arc::default(),
            std::iter::empty(),
            no_moves,
            Rows::default(),
            start,
            accepting,
        );
        states.set_raw_labelling(labelling);
        Ok(states)
    }
}

/// Appends a decision, unless its branches are the same. It does not look for an equal one.
#[inline]
pub(super) fn decide(
    variable: u32,
    branches: [Diagram; 2],
    decisions: &mut Vec<Decision>,
    meter: &Meter<'_>,
) -> Result<Diagram, Stop> {
    if branches[0] == branches[1] {
        return Ok(branches[0]);
    }
    check_count(decisions.len(), meter.budget())?;
    meter.push(decisions, Decision { variable, branches })?;
    Ok(Diagram::from_decision(decisions.len() - 1))
}

/// Fails unless a diagram can name one more than this many states or decisions.
#[inline]
pub(super) fn check_count(count: usize, budget: &Budget) -> Result<(), Stop> {
    if count < i32::MAX as usize { Ok(()) } else { Err(budget.reached(Limit::Size)) }
}
