//! What the constructions share in carrying labels from one automaton to another.

use powerset_core::raw::{Labelling, LabellingBuilder};
use powerset_core::{Budget, LabelId, Meter};

use crate::{Error, Reservation};

/// The labelling of `state_count` states if there is a `builder`, and its memory. `labels_of` adds
/// one state's labels to an empty list, in any order and with repeats.
pub(crate) fn collect_labels(
    builder: Option<LabellingBuilder>,
    state_count: usize,
    budget: &Budget,
    mut labels_of: impl FnMut(usize, &mut Vec<LabelId>),
) -> Result<(Option<Labelling>, Reservation), Error> {
    let (index_bytes, meter) = (state_count * size_of::<u32>(), Meter::new(budget));
    let Some(mut builder) = builder else { return Ok((None, meter.into_reservation())) };
    meter.hold(index_bytes)?;
    let (mut sets, mut labels) = (Vec::with_capacity(state_count), Vec::new());
    for state in 0..state_count {
        labels.clear();
        labels_of(state, &mut labels);
        meter.spend(labels.len())?;
        sets.push(builder.intern(&labels));
        meter.hold_exactly(index_bytes + builder.memory_bytes())?;
    }
    Ok((Some(builder.finish_with(sets)), meter.into_reservation()))
}

/// The labels that some state may have, in order. Those that only have a name are left out.
pub(crate) fn used_labels(labelling: &Labelling) -> Vec<LabelId> {
    let mut labels = labelling.sets().items.clone();
    labels.sort_unstable();
    labels.dedup();
    labels
}
