//! What files need of symbols that stand for sets: formulas, character classes, ranges of numbers.
//!
//! Their meaning, and the splitting of overlapping ones into minterms, belong to `powerset-core`.

mod align;
mod tokens;

pub use align::align;
use powerset_core::AlphabetKind;
use powerset_core::raw::is_predicate;
pub(crate) use powerset_core::raw::{Partition, Refusal, predicate_of_symbol};
pub use tokens::TokenMap;

/// Whether intervals are plainly about numbers, as `[10-55]` is and `[0-9]` is not.
pub(crate) fn are_numbers(predicates: &[&str]) -> bool {
    let has_long_bound = |predicate: &&str| {
        let is_long = |text: &str| text.len() > 1 && !text.starts_with('0');
        let is_long_number = |text: &str| is_long(text) && text.parse::<u32>().is_ok();
        let mut ranges = predicate.split(['[', '^', ']']).filter_map(|class| class.split_once('-'));
        is_long_number(predicate)
            || ranges.any(|(low, high)| is_long_number(low) || is_long_number(high))
    };
    predicates.iter().any(has_long_bound)
        && predicates.iter().all(|predicate| is_predicate(predicate, AlphabetKind::Numbers))
}
