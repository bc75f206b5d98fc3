//! Sets of characters, numbers or bytes, as lists of ranges.

use std::ops::RangeInclusive;

use super::allowance::Allowance;
use super::formula;
use super::refusal::Refusal;
use super::step::Step;
use crate::{AlphabetKind, Budget, Error};

/// Sorted ranges that are not empty and do not touch.
pub type Ranges = Vec<RangeInclusive<u32>>;

/// The values for which one predicate holds.
pub(crate) fn ranges_of(predicate: &str, kind: AlphabetKind) -> Result<Ranges, Error> {
    let allowance = Allowance::new(predicate.len(), Budget::unlimited());
    formula::parse(predicate, kind)
        .map_err(|syntax| Refusal::Malformed(0, syntax))
        .and_then(|steps| evaluate(&steps, kind.last_value(), &allowance))
        .map_err(|why| why.explain(&[predicate]))
}

/// The values up to `last` for which a parsed predicate holds.
pub(super) fn evaluate(
    steps: &[Step<'_>],
    last: u32,
    allowance: &Allowance<'_>,
) -> Result<Ranges, Refusal> {
    let mut stack: Vec<Ranges> = Vec::new();
    for &step in steps {
        let result = match step {
            Step::Constant(value) => value.then_some(0..=last).into_iter().collect(),
            Step::Range(low, high) => vec![low..=high],
            Step::Not => complement(&stack.pop().expect("the parser put an operand first"), last),
            Step::Or(count) => normalized(stack.drain(stack.len() - count..).flatten().collect()),
            Step::And(count) => {
                let factors = stack.drain(stack.len() - count..);
                let outside = factors.flat_map(|factor| complement(&factor, last));
                complement(&normalized(outside.collect()), last)
            }
            Step::Variable(_) => unreachable!("only formulas over bits have variables"),
        };
        allowance.spend(1 + result.len())?;
        stack.push(result);
    }
    let values = stack.pop().expect("a predicate has a value");
    allowance.meter.hold(size_of::<Ranges>() + values.capacity() * size_of::<[u32; 3]>())?;
    Ok(values)
}

/// The union of any ranges.
pub fn normalized(mut ranges: Vec<RangeInclusive<u32>>) -> Ranges {
    ranges.retain(|range| !range.is_empty());
    ranges.sort_by_key(|range| *range.start());
    ranges.dedup_by(|next, kept| {
        let touches = *next.start() <= kept.end().saturating_add(1);
        if touches {
            *kept = *kept.start()..=*kept.end().max(next.end());
        }
        touches
    });
    ranges
}

/// The values up to `last` that `ranges` leave out.
pub fn complement(ranges: &[RangeInclusive<u32>], last: u32) -> Ranges {
    let starts = [Some(0)].into_iter().chain(ranges.iter().map(|it| it.end().checked_add(1)));
    let ends = ranges.iter().map(|it| it.start().checked_sub(1)).chain([Some(last)]);
    let gaps = starts.zip(ends).filter_map(|(start, end)| Some(start?..=end?));
    gaps.filter(|gap| !gap.is_empty()).collect()
}
