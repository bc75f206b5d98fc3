//! Puts the operands of one call over one alphabet, within that call's limits.
//!
//! Splitting ranges or bit formulas can multiply the moves, so this is not a free first step.

use std::borrow::Cow;
use std::cell::RefCell;

use powerset_core::{Budget, Nfa, raw};

use crate::error::Cause;
use crate::{Error, Reservation};

/// The same two languages, in which a symbol id means the same, and the memory of any copies.
pub(crate) fn over_common_alphabet<'a>(
    operands: [&'a Nfa; 2],
    budget: &Budget,
) -> Result<([Cow<'a, Nfa>; 2], Reservation), Error> {
    let (held, stop) = (RefCell::new(budget.reserve(0)?), RefCell::new(None));
    let watch = |bytes: usize| {
        let held = &mut *held.borrow_mut();
        let total = bytes.saturating_add(held.bytes() as usize);
        let outcome = budget.resize(held, total).and_then(|()| budget.poll());
        outcome.map_err(|error| stop.replace(Some(Error::from(error)))).is_ok()
    };
    match raw::over_common_alphabet(&operands, &watch) {
        Ok(both) => Ok((both.try_into().expect("each operand gives one NFA"), held.into_inner())),
        Err(cause) => {
            Err(stop.take().unwrap_or_else(|| Error::new(Cause::Alphabets(cause), budget)))
        }
    }
}
