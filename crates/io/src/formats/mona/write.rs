//! Writes a complete DFA with reduced diagrams. Node `i` is the leaf of state `i`.

use std::io::Write;

use powerset_core::raw::{BottomUp, DiagramStore, Partition, Visit, excerpt};
use powerset_core::{AlphabetKind, Diagram, Meter, Nfa, NfaStateId, WideAutomaton};

use super::{TITLE, names};
use crate::automaton::View;
use crate::emit::{Sink, cannot_hold};
use crate::{Automaton, Error, Format};

pub(super) fn write(automaton: Automaton<'_>, out: &mut Sink<'_>) -> Result<(), Error> {
    let (meter, budget) = (out.meter, out.meter.budget());
    let made;
    let wide = match automaton.wide() {
        Some(wide) => wide,
        None => {
            made = widened(automaton, meter)?;
            &made
        }
    };
    if let Some(name) = wide.variable_names().find(|name| !names::fits_a_file(name)) {
        let advice = format!("a name has 1 to {} bytes and no space", names::MAX_BYTES);
        return Err(cannot_hold(
            Format::Mona,
            format!("the variable `{}`", excerpt(name)),
            &advice,
        ));
    }
    // Only the states are copied; the decisions are shared.
    meter.hold(wide.states().memory_bytes() + 16 * wide.state_count())?;
    let Some(dfa) = wide.to_dfa(budget)? else {
        let advice = "convert it to a DFA first, or choose json";
        return Err(cannot_hold(Format::Mona, "a nondeterministic automaton", advice));
    };
    if !wide.is_dfa() {
        meter.hold(size_of_val(dfa.decisions()))?;
    }
    write_dfa(&dfa, out)
}

fn widened(automaton: Automaton<'_>, meter: &Meter<'_>) -> Result<WideAutomaton, Error> {
    if automaton.alphabet().kind() != AlphabetKind::Bits {
        let what = "symbols other than assignments to Boolean variables";
        return Err(cannot_hold(Format::Mona, what, "choose a format such as mata"));
    }
    let wide = match automaton.view() {
        View::Nfa(nfa) => WideAutomaton::from_formulas(nfa, meter.budget())?,
        View::Dfa(dfa) => {
            // Each move stands in a growing list and then in its row.
            meter.hold(32 * dfa.transition_count() as usize + 96 * dfa.state_count())?;
            WideAutomaton::from_formulas(&Nfa::from(dfa), meter.budget())?
        }
    };
    meter.hold(wide.memory_bytes() as usize)?;
    Ok(wide)
}

fn write_dfa(dfa: &WideAutomaton, out: &mut Sink<'_>) -> Result<(), Error> {
    let (states, budget) = (dfa.states(), out.meter.budget());
    let accepts = |state| states.accepting_states().contains(state);
    let is_sink = |&state: &NfaStateId| {
        !accepts(state) && dfa.diagrams(state).iter().all(|it| it.state() == Some(state))
    };
    let sink = states.states().find(is_sink);
    let sink = sink.unwrap_or(NfaStateId::new(dfa.state_count() as u32));
    // No decision of a DFA tests an erased variable, so those are left out.
    let places = dfa
        .variables()
        .iter()
        .scan(0, |next, name| Some(std::mem::replace(next, *next + u32::from(name.is_some()))));
    let places = Vec::from_iter(places);

    let (mut store, mut walk) =
        (DiagramStore::new(budget), BottomUp::new(dfa.decisions(), budget)?);
    let mut needs_sink = false;
    let mut copy = |visit: Visit<Diagram>| match visit {
        Visit::Leaf(leaf) => {
            needs_sink |= leaf == Diagram::NOWHERE;
            Ok(Diagram::to_state(leaf.state().unwrap_or(sink)))
        }
        Visit::Decision(variable, branches) => store.decide(places[variable as usize], branches),
    };
    let mut roots = Vec::with_capacity(dfa.state_count() + 1);
    for state in states.states() {
        let diagram = dfa.diagrams(state).first().copied();
        roots.push(walk.value(diagram.unwrap_or(Diagram::NOWHERE), &mut copy)?);
    }
    if needs_sink && sink.index() == roots.len() {
        roots.push(Diagram::to_state(sink));
    }

    let node = |diagram: Diagram| match diagram.state() {
        Some(state) => state.index(),
        None => roots.len() + diagram.decision().expect("every letter leads somewhere"),
    };
    let ids = (0..roots.len() as u32).map(NfaStateId::new);
    writeln!(out, "{TITLE}\nnumber of variables: {}", dfa.variable_names().count())?;
    write_list(out, "variables", dfa.variable_names())?;
    // Only a variable of order 2 may have any value in any letter.
    write_list(out, "orders", dfa.variable_names().map(|_| 2))?;
    writeln!(out, "states: {}", roots.len())?;
    write_list(out, "initial", states.start_states().iter().map(NfaStateId::index))?;
    writeln!(out, "bdd nodes: {}", roots.len() + store.decisions().len())?;
    write_list(out, "final", ids.map(|state| if accepts(state) { 1 } else { -1 }))?;
    write_list(out, "behaviour", roots.iter().map(|&root| node(root)))?;
    writeln!(out, "bdd:")?;
    (0..roots.len()).try_for_each(|state| writeln!(out, " -1 {state} 0"))?;
    for decision in store.decisions() {
        let [low, high] = decision.branches.map(node);
        writeln!(out, " {} {low} {high}", decision.variable)?;
    }
    Ok(writeln!(out, "end")?)
}

fn write_list(
    out: &mut Sink<'_>,
    key: &str,
    mut values: impl Iterator<Item = impl std::fmt::Display>,
) -> std::io::Result<()> {
    write!(out, "{key}:")?;
    values.try_for_each(|value| write!(out, " {value}"))?;
    writeln!(out)
}

pub(super) fn warnings(automaton: Automaton<'_>) -> Vec<String> {
    let warn = |variables: &[&str]| {
        let mut awkward = variables.iter().filter(|name| !names::fits_a_formula(name));
        let warning = awkward.next().map(|name| {
            let others = match awkward.count() {
                0 => String::new(),
                count => format!(" and {count} more"),
            };
            format!("MONA's `import` cannot name the variable `{}`{others}", excerpt(name))
        });
        Vec::from_iter(warning)
    };
    match automaton.wide() {
        Some(wide) => warn(&Vec::from_iter(wide.variable_names())),
        None if automaton.alphabet().kind() != AlphabetKind::Bits => Vec::new(),
        None => {
            Partition::of_names(automaton.alphabet()).map_or(Vec::new(), |it| warn(it.variables()))
        }
    }
}
