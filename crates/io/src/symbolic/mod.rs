//! What files need of symbols that stand for sets: formulas, character classes, ranges of numbers.
//!
//! Their meaning, and the splitting of overlapping ones into minterms, belong to `powerset-core`.

mod align;
mod tokens;

pub use align::align;
use powerset_core::raw::is_predicate;
pub(crate) use powerset_core::raw::{Partition, Refusal, predicate_of_symbol};
use powerset_core::{Alphabet, AlphabetKind};
pub use tokens::TokenMap;

use crate::source::Source;
use crate::wide::Moves;

/// [`Alphabet::validate`] within the limits.
pub(crate) fn validate(alphabet: &Alphabet, source: &mut Source<'_>) -> Result<(), crate::Error> {
    /// The steps that a name is parsed into, or the ranges that the alphabet then keeps.
    const PARSING_FACTOR: usize = 64;
    let meter = source.meter();
    match alphabet.kind() {
        AlphabetKind::Explicit => {}
        AlphabetKind::Bits if matches!(source.moves, Moves::Formulas) => {}
        AlphabetKind::Bits => {
            if let Err(error) = Partition::of_names_within(alphabet, meter.budget())
                && !source.keeps_formulas(error.has_too_many_minterms())
            {
                return Err(error.into());
            }
        }
        _ => {
            let bytes: usize = alphabet.symbols().map(|it| alphabet.name(it).len()).sum();
            meter.hold(PARSING_FACTOR * bytes)?;
            alphabet.validate()?;
        }
    }
    Ok(())
}

/// Each mention of a variable in a well-formed formula, with any quotes.
pub(crate) fn variables_in(mut formula: &str) -> impl Iterator<Item = &str> {
    let is_between = |c: char| c.is_whitespace() || matches!(c, '&' | '|' | '!' | '(' | ')');
    let words = std::iter::from_fn(move || {
        formula = formula.trim_start_matches(is_between);
        let mut is_escaped = false;
        let closes = |c: char| {
            let was_escaped = std::mem::replace(&mut is_escaped, false);
            is_escaped = c == '\\' && !was_escaped;
            c == '"' && !was_escaped
        };
        let end = match formula.strip_prefix('"') {
            Some(inside) => inside.find(closes).map(|at| at + 2),
            None => formula.find(is_between),
        };
        let word;
        (word, formula) = formula.split_at(end.unwrap_or(formula.len()));
        Some(word).filter(|word| !word.is_empty())
    });
    let is_constant = |word: &str| ["true", "false"].iter().any(|it| it.eq_ignore_ascii_case(word));
    words.filter(move |word| !word.starts_with('\\') && !is_constant(word))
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
