//! What the constructions share in carrying labels from one automaton to another.

use powerset_core::raw::{Labelling, LabellingBuilder};
use powerset_core::{Budget, LabelId, LabelMode, Meter};

use crate::{Error, Reservation};

/// The labelling of `state_count` states, and its memory. `labels_of` adds one state's labels to an
/// empty list, in any order and with repeats.
pub(crate) fn collect_labels(
    mut builder: LabellingBuilder,
    state_count: usize,
    budget: &Budget,
    mut labels_of: impl FnMut(usize, &mut Vec<LabelId>),
) -> Result<(Labelling, Reservation), Error> {
    let index_bytes = state_count * size_of::<u32>();
    let (mut held, meter) = (budget.reserve(index_bytes)?, Meter::new(budget));
    let (mut sets, mut labels) = (Vec::with_capacity(state_count), Vec::new());
    for state in 0..state_count {
        labels.clear();
        labels_of(state, &mut labels);
        meter.spend(labels.len())?;
        sets.push(builder.intern(&labels));
        budget.resize(&mut held, index_bytes + builder.memory_bytes())?;
    }
    Ok((builder.finish_with(sets), held))
}

/// The labels that some state may have, in order. Those that only have a name are left out.
pub(crate) fn used_labels(labelling: &Labelling) -> Vec<LabelId> {
    let mut labels = labelling.sets().items.clone();
    labels.sort_unstable();
    labels.dedup();
    labels
}

/// Whether adding the labels `added` to the labels `given` changes nothing. Both are in order.
pub(crate) fn absorbs(given: &[LabelId], added: &[LabelId], mode: LabelMode) -> bool {
    added.iter().all(|label| match mode {
        LabelMode::First => given.first().is_some_and(|least| least <= label),
        _ => given.binary_search(label).is_ok(),
    })
}
