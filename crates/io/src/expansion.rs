//! The limit on labels that stand for many symbols.
//!
//! A range or a formula becomes a move for each symbol in it, so a small file can ask for any
//! amount of memory. Readers count the moves before they make any.

use powerset_core::raw::MAX_EXPANDED_MOVES as MAX_MOVES;

/// Fails if the moves that each transition expands to are too many in all.
pub(crate) fn check_expansion(moves: impl Iterator<Item = usize>) -> Result<(), crate::Error> {
    let total: u64 = moves.map(|count| count as u64).sum();
    if total <= MAX_MOVES {
        return Ok(());
    }
    let message = format!("the labels stand for {total} moves; the limit is {MAX_MOVES}");
    Err(crate::Error::new(message))
}
