//! The subset construction on diagrams as they are: the engine's search over sets of their nodes.

use powerset_core::raw::{NO_MOVE, Rows};
use powerset_core::{Budget, Decision, Diagram, Meter, NfaStateId, StateSet, Stop, WideAutomaton};

use super::blocks::node_of;
use super::rough::{RoughDfa, check_count};
use crate::engine::{DiagramGraph, DiagramNode, DiagramSearch};
use crate::labels::collect_labels;
use crate::{Config, Error};

/// `None` if it takes more than about `most_work` processor cycles.
pub(super) fn construct<'a>(
    nfa: &'a WideAutomaton,
    config: &Config,
    most_work: u64,
    budget: &Budget,
) -> Result<Option<RoughDfa<'a>>, Error> {
    let _span = tracing::info_span!("explore", decisions = nfa.decisions().len()).entered();
    let (states, meter, inner) = (nfa.states(), Meter::new(budget), budget.in_steps(0));
    let mut search = DiagramSearch::new(graph_of(nfa, &meter)?, config, &inner)?;
    if !search.run(most_work, budget)? {
        return Ok(None);
    }
    check_count(search.found(), budget)?;
    meter.hold(search.found() * (size_of::<Diagram>() + size_of::<Decision>()))?;
    let (mut subsets, mut decisions) = (Vec::new(), Vec::with_capacity(search.found()));
    let diagrams = Vec::from_iter((0..search.found()).map(|set| match search.variable(set) {
        Some(variable) => {
            decisions.push(Decision { variable, branches: Default::default() });
            Diagram::from_decision(decisions.len() - 1)
        }
        None => {
            subsets.push(set);
            Diagram::to_state(NfaStateId::new(subsets.len() as u32 - 1))
        }
    }));
    let mut roots = vec![Diagram::NOWHERE; subsets.len()];
    for (set, diagram) in diagrams.iter().enumerate() {
        for (value, target) in search.row(set) {
            let target = diagrams[target as usize];
            match diagram.decision() {
                Some(index) => decisions[index].branches[value as usize] = target,
                None => roots[diagram.state().map_or(0, NfaStateId::index)] = target,
            }
        }
    }
    let (mut members, builder) = (Vec::new(), states.raw_labelling().map(|it| it.builder()));
    let (labelling, _held) = collect_labels(builder, subsets.len(), budget, |state, labels| {
        search.states(subsets[state], &mut members);
        labels.extend(members.iter().flat_map(|&it| states.labels(NfaStateId::new(it))));
    })?;
    let keeps_subsets = config.keep_subsets;
    let (mut sets, of_sets) = (Vec::new(), Meter::new(budget));
    for &set in subsets.iter().filter(|_| keeps_subsets) {
        search.states(set, &mut members);
        let mut set = StateSet::from_iter(members.iter().copied().map(NfaStateId::new));
        set.compact();
        of_sets.hold(set.heap_bytes())?;
        of_sets.push(&mut sets, set)?;
    }
    let accepting = subsets.iter().map(|&set| search.accepts(set)).collect();
    drop(search);
    let mut dfa =
        RoughDfa::new(nfa.variables(), decisions.into(), roots, accepting, labelling, budget)?;
    dfa.subsets = keeps_subsets.then(|| (states, sets, of_sets.into_reservation()));
    dfa.starts_in_sink = states.start_states().is_empty();
    Ok(Some(dfa))
}

/// Numbers the decisions by their variables, and the states after them.
fn graph_of(nfa: &WideAutomaton, meter: &Meter<'_>) -> Result<DiagramGraph, Stop> {
    let (decisions, states) = (nfa.decisions(), nfa.states());
    meter.hold(2 * nfa.memory_bytes() as usize)?;
    let variables = decisions.iter().map(|it| it.variable as usize);
    let by_variable = Rows::group(nfa.variables().len(), variables.zip(0_u32..)).items;
    let mut numbers = Vec::from_iter(0..(decisions.len() + nfa.state_count()) as u32);
    by_variable.iter().zip(0..).for_each(|(&index, number)| numbers[index as usize] = number);
    let number = |diagram| node_of(diagram, decisions).map_or(NO_MOVE, |node| numbers[node]);
    let of_state = |state| number(Diagram::to_state(state));

    let mut nodes = Vec::from_iter(by_variable.iter().map(|&index| {
        let Decision { variable, branches } = decisions[index as usize];
        let is_erased = nfa.variables()[variable as usize].is_none();
        DiagramNode { variable, is_erased, branches: branches.map(number), sole_target: NO_MOVE }
    }));
    for at in (0..nodes.len()).rev() {
        let sole = |branch: u32| nodes.get(branch as usize).map_or(branch, |it| it.sole_target);
        nodes[at].sole_target = match nodes[at].branches {
            [one, NO_MOVE] | [NO_MOVE, one] => sole(one),
            [low, high] if sole(low) == sole(high) => sole(low),
            _ => NO_MOVE,
        };
    }
    Ok(DiagramGraph {
        nodes,
        roots: states
            .states()
            .map(|it| nfa.diagrams(it).iter().map(|&root| number(root)))
            .collect(),
        epsilon: states
            .states()
            .map(|it| states.epsilon_targets(it).iter().map(|&to| of_state(to)))
            .collect(),
        start: states.start_states().iter().map(of_state).collect(),
        accepting: states.accepting_states().iter().map(of_state).collect(),
    })
}
