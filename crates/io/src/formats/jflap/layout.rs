//! Where states go on JFLAP's canvas, which would otherwise pile them up in one corner.
//!
//! States stand in columns by their distance from the start. JFLAP draws straight arrows, so the
//! columns zigzag and bow a little: then an arrow seldom passes through a third state.

use powerset_core::raw::{Rows, WorkingSet};
use powerset_core::{Meter, Stop};

use crate::Automaton;

const MARGIN: u64 = 80;
const COLUMN_WIDTH: u64 = 170;
const ROW_HEIGHT: u64 = 130;
/// A longer column continues in the next one.
const MAX_ROWS: usize = 6;
/// Further columns continue in a new band below.
const MAX_COLUMNS: u64 = 12;

/// The position of each state. With `room_for_start`, the place [`FIRST`] is left free.
pub(super) fn positions(
    automaton: Automaton<'_>,
    room_for_start: bool,
    meter: &Meter<'_>,
) -> Result<impl Iterator<Item = (u64, u64)> + use<>, Stop> {
    let layers = layers(automaton, meter)?;
    let columns = layers.iter().flat_map(|layer| layer.chunks(MAX_ROWS));
    let band_rows = columns.clone().map(<[_]>::len).max().unwrap_or(0) as u64 + 1;
    // For each state: its column, and the rows above and below it.
    meter.hold(size_of::<(u32, u8, u8)>() * automaton.state_count())?;
    let mut places = vec![(0, 0, 0); automaton.state_count()];
    for (column, states) in (u32::from(room_for_start)..).zip(columns) {
        for (row, &state) in (0..).zip(states) {
            places[state as usize] = (column, row, states.len() as u8 - 1 - row);
        }
    }
    Ok(places.into_iter().map(move |(column, above, below)| {
        let [column, above, below] = [column, above.into(), below.into()].map(u64::from);
        let (band, place) = (column / MAX_COLUMNS, column % MAX_COLUMNS);
        // Bands run to and fro, so that the step from one to the next is short.
        let place = if band % 2 == 0 { place } else { MAX_COLUMNS - 1 - place };
        let top = MARGIN + band * band_rows * ROW_HEIGHT + [0, 70, 20][(column % 3) as usize];
        (MARGIN + place * COLUMN_WIDTH + 10 * above * below, top + above * ROW_HEIGHT)
    }))
}

/// The top left place.
pub(super) const FIRST: (u64, u64) = (MARGIN, MARGIN);

/// Breadth-first layers, and then one for the unreachable states.
fn layers(automaton: Automaton<'_>, meter: &Meter<'_>) -> Result<Rows<u32>, Stop> {
    meter.hold(WorkingSet::BYTES_PER_STATE * automaton.state_count())?;
    let (mut placed, mut offsets) = (WorkingSet::new(automaton.state_count()), vec![0]);
    placed.extend(automaton.start_states());
    while let layer = (offsets[offsets.len() - 1]..placed.members().len())
        && !layer.is_empty()
    {
        meter.push(&mut offsets, layer.end)?;
        for index in layer {
            let state = placed.members()[index];
            placed.extend(automaton.epsilon_targets(state).iter().map(|to| to.as_u32()));
            automaton.for_each_successor(state, |to| placed.insert(to));
            meter.spend(1)?;
        }
    }
    placed.extend(automaton.states());
    meter.push(&mut offsets, automaton.state_count())?;
    Ok(Rows { offsets, items: placed.into_members() })
}
