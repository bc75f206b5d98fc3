//! Puts the operands of one call over one alphabet, within that call's limits.
//!
//! Splitting ranges or bit formulas can multiply the moves, so this is not a free first step.

use std::borrow::Cow;

use powerset_core::{Budget, Meter, Nfa};

use crate::error::Cause;
use crate::{Error, Reservation};

/// The same two languages, in which a symbol id means the same, and the memory of any copies.
pub(crate) fn over_common_alphabet<'a>(
    operands: [&'a Nfa; 2],
    budget: &Budget,
) -> Result<([Cow<'a, Nfa>; 2], Reservation), Error> {
    let meter = Meter::new(budget);
    let both =
        Nfa::common_alphabet_within(&operands, &meter).map_err(|cause| match cause.stop() {
            Some(stop) => stop.clone().into(),
            None => Error::new(Cause::Alphabets(cause), budget),
        })?;
    Ok((both.try_into().expect("each operand gives one NFA"), meter.into_reservation()))
}
