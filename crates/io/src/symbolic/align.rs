//! Common minterms for the operands of a comparison or a product.

use powerset_core::{AlphabetKind, Nfa};

use crate::Error;

/// The same two languages over common minterms, so that equal names mean equal symbols.
///
/// This is [`Nfa::try_with_common_alphabet`], except that two explicit automata are returned as
/// they are. Operations on two automata do it themselves.
///
/// ```
/// use powerset_io::{ReadOptions, align, read};
///
/// let load = |label: &str| {
///     let text = format!("@NFA-intervals\n%Initial p\n%Final q\np {label} q\n");
///     read(text.as_bytes(), "example", &ReadOptions::new())?.into_nfa()
/// };
/// let (left, right) = align(&load("[a-m]")?, &load("[h-z]")?)?;
/// let shared = left.alphabet().find("[h-m]").unwrap();
/// assert!(left.accepts([shared]) && right.accepts([shared]));
/// # Ok::<(), powerset_io::Error>(())
/// ```
///
/// # Errors
/// If the two read different kinds of things, or their labels together pass a limit.
pub fn align(left: &Nfa, right: &Nfa) -> Result<(Nfa, Nfa), Error> {
    if [left, right].iter().all(|nfa| nfa.alphabet().kind() == AlphabetKind::Explicit) {
        return Ok((left.clone(), right.clone()));
    }
    Ok(Nfa::try_with_common_alphabet(left, right)?)
}
