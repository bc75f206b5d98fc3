//! Gives each DFA state the labels of its subset's members.
//!
//! This is a pass of its own over the finished subsets, so the search knows nothing of labels and
//! an automaton without them pays nothing.

use powerset_core::raw::{Labelling, Rows};
use powerset_core::{Budget, LabelId};
use rayon::prelude::*;

use super::search::Search;
use super::sets::Expander;
use crate::threads::{self, OrSerial};
use crate::{Error, Reservation};

/// The most states, and the most labels, that one task collects before they are stored.
const TASK_STATES: usize = 1 << 10;
const TASK_LABELS: usize = 1 << 14;

/// The labelling of the states of a finished search, if its graph has labels.
pub(super) fn of_subsets(
    search: &Search<'_>,
    expander: &Expander<'_>,
    budget: &Budget,
) -> Result<Option<(Labelling, Reservation)>, Error> {
    let Some(of_members) = &expander.graph().labelling else { return Ok(None) };
    let (count, label_count) = (search.accepting().len(), of_members.sets().items.len().max(1));
    let per_task = (TASK_LABELS / label_count).clamp(16, TASK_STATES);
    let per_round = per_task * 4 * threads::count();
    let _working =
        budget.reserve(per_round.min(count) * (label_count + 2) * size_of::<LabelId>())?;
    let mut memory = budget.reserve(count * size_of::<u32>())?;
    let (mut builder, mut set_of_state) = (of_members.builder(), Vec::with_capacity(count));
    for first in (0..count).step_by(per_round) {
        let states = (first..count.min(first + per_round)).into_par_iter();
        let collected: Vec<Rows<LabelId>> = states
            .chunks(per_task)
            .or_serial()
            .map(|states| collect(search, expander, of_members, &states))
            .collect();
        for rows in collected {
            let most = builder.memory_bytes() + 4 * rows.memory_bytes();
            budget.resize(&mut memory, count * size_of::<u32>() + most)?;
            set_of_state.extend((0..rows.row_count()).map(|row| builder.intern(rows.row(row))));
        }
        budget.poll()?;
    }
    Ok(Some((builder.finish_with(set_of_state), memory)))
}

fn collect(
    search: &Search<'_>,
    expander: &Expander<'_>,
    of_members: &Labelling,
    states: &[usize],
) -> Rows<LabelId> {
    let (mut rows, mut members, mut labels) = (Rows::default(), Vec::new(), Vec::new());
    for &state in states {
        if search.accepting()[state] {
            expander.decode(search.keys().get(state), &mut members);
            of_members.merge(members.iter().map(|&member| member as usize), &mut labels);
            rows.items.extend_from_slice(&labels);
        }
        rows.end_row();
    }
    rows
}
