//! The memory that a construction cannot do without, whichever plan it follows.
//!
//! The forecast refuses an input on these figures, so none may be above what the search reserves.

use super::graph::Graph;

/// The index at its fullest.
const INDEX_BYTES: f64 = 10.6;
/// One word of bits, or the offset of a key of any other kind.
const KEY_BYTES: f64 = 8.0;
const ACCEPTING_BYTES: f64 = 1.0;
const DENSE_CELL_BYTES: f64 = 4.0;
const SPARSE_OFFSET_BYTES: f64 = 8.0;

/// What is reserved once `states` subsets have been expanded. Of these, `broad` have moves on at
/// least half of the classes, so that a sparse row is no shorter than a dense one.
pub(crate) fn least_bytes(graph: &Graph<'_>, states: f64, broad: f64) -> f64 {
    // A forest needs no index, and has no more subsets than states.
    let index = if states > graph.state_count() as f64 + 1.0 { INDEX_BYTES } else { 0.0 };
    let dense_row = DENSE_CELL_BYTES * graph.class_count as f64;
    let rows = broad * dense_row + (states - broad) * dense_row.min(SPARSE_OFFSET_BYTES);
    states * (index + KEY_BYTES + ACCEPTING_BYTES) + rows
}
