//! The labels that start states gain in ε-removal, so that the empty word keeps its own.

use powerset_core::raw::Labelling;
use powerset_core::{Budget, Meter, Nfa};

use super::components::Components;
use crate::collections::WorkingSet;
use crate::{Error, Reservation};

/// Gives each start state the labels of its ε-closure, and every other state its own.
pub(super) fn labelling(
    nfa: &Nfa,
    components: &Components,
    budget: &Budget,
) -> Result<Option<(Labelling, Reservation)>, Error> {
    let Some(old) = nfa.raw_labelling() else { return Ok(None) };
    let scratch_bytes = nfa.state_count() * 32 + 2 * old.memory_bytes();
    let meter = Meter::new(budget);
    meter.hold(scratch_bytes)?;
    let mut starts: Vec<u32> = nfa.start_states().iter().map(|it| components.of(it)).collect();
    // Successors come first, so a search can stop at another start state and take its labels.
    starts.sort_unstable();
    starts.dedup();

    let (mut builder, mut labels) = (old.builder(), Vec::new());
    let mut set_of_closure: Vec<Option<u32>> = vec![None; components.count()];
    let mut closure = WorkingSet::new(components.count());
    for start in starts {
        labels.clear();
        closure.clear();
        closure.insert(start);
        let mut visited = 0;
        while let Some(&component) = closure.members().get(visited) {
            visited += 1;
            let known_labels = labels.len();
            if let Some(set) = set_of_closure[component as usize] {
                labels.extend_from_slice(builder.sets().row(set as usize));
            } else {
                labels.extend(components.members(component).iter().flat_map(|&it| nfa.labels(it)));
                components.successors(component).iter().for_each(|&next| closure.insert(next));
            }
            meter.spend(labels.len() - known_labels)?;
            let label_bytes = 3 * size_of_val(&labels[..]);
            meter.hold_exactly(scratch_bytes + builder.memory_bytes() + label_bytes)?;
        }
        set_of_closure[start as usize] = Some(builder.intern(&labels));
    }
    let set_of_state = nfa.states().map(|state| {
        let closure = set_of_closure[components.of(state) as usize];
        let gained = closure.filter(|_| nfa.start_states().contains(state));
        gained.unwrap_or_else(|| builder.intern(nfa.labels(state)))
    });
    let set_of_state = set_of_state.collect();
    Ok(Some((builder.finish_with(set_of_state), meter.into_reservation())))
}
