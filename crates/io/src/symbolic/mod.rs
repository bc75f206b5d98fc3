//! What files need of symbols that stand for sets: formulas, character classes, ranges of numbers.
//!
//! Their meaning, and the splitting of overlapping ones into minterms, belong to `powerset-core`.

mod align;
mod tokens;

pub use align::align;
use powerset_core::raw::is_predicate;
pub(crate) use powerset_core::raw::{Partition, Refusal, predicate_of_symbol};
use powerset_core::{Alphabet, AlphabetKind, Meter};
pub use tokens::TokenMap;

/// [`Alphabet::validate`] within the limits.
pub(crate) fn validate(alphabet: &Alphabet, meter: &Meter<'_>) -> Result<(), crate::Error> {
    /// The steps that a name is parsed into, or the ranges that the alphabet then keeps.
    const PARSING_FACTOR: usize = 64;
    match alphabet.kind() {
        AlphabetKind::Explicit => {}
        AlphabetKind::Bits => drop(Partition::of_names_within(alphabet, meter.budget())?),
        _ => {
            let bytes: usize = alphabet.symbols().map(|it| alphabet.name(it).len()).sum();
            meter.hold(PARSING_FACTOR * bytes)?;
            alphabet.validate()?;
        }
    }
    Ok(())
}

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
