//! Putting automata over one alphabet, which every operation on two of them does first.

use std::borrow::Cow;

use crate::alphabet::CommonAlphabet;
use crate::{AlphabetKind, Budget, Error, Meter, Nfa};

impl Nfa {
    /// The same two languages over one alphabet, so that a [`SymbolId`](crate::SymbolId) means the same in both.
    ///
    /// Symbols are matched by what they mean. States, their names and labels do not change.
    ///
    /// | The alphabets | The common alphabet |
    /// |---|---|
    /// | Both explicit | `left`'s names, then those that only `right` has |
    /// | Both of one other kind | The largest sets that no symbol of either tells apart |
    /// | Only one explicit | The same, with its names read as characters, numbers or formulas |
    /// | Characters and bytes | The same, if one automaton moves on ASCII only |
    ///
    /// An automaton with an [`other`](crate::Alphabet::other) symbol moves on whatever is new to it as it
    /// does on that symbol.
    ///
    /// ```
    /// use powerset_core::{Alphabet, AlphabetKind, Nfa, NfaBuilder};
    ///
    /// let over = |range| {
    ///     let (alphabet, _) = Alphabet::from_ranges(AlphabetKind::Bytes, &[vec![range]])?;
    ///     NfaBuilder::with_alphabet(alphabet).build()
    /// };
    /// let (left, right) = Nfa::try_with_common_alphabet(&over(0x61..=0x6d)?, &over(0x68..=0x7a)?)?;
    /// assert_eq!(left.alphabet(), right.alphabet());
    /// assert!(left.alphabet().find("[h-m]").is_some());
    /// # Ok::<(), powerset_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the alphabets are none of the above, a name cannot be read that way, or splitting passes
    /// a limit: 1,024 variables, 131,072 symbols, or the memory of a default [`Budget`].
    pub fn try_with_common_alphabet(left: &Self, right: &Self) -> Result<(Self, Self), Error> {
        let budget = Budget::new().start();
        Self::common_alphabet_within(&[left, right], &Meter::new(&budget)).map(owned_pair)
    }

    /// Like [`try_with_common_alphabet`](Self::try_with_common_alphabet), for any number of
    /// automata. Only those that change are copied, and `meter` is left holding the copies.
    ///
    /// # Errors
    /// The same, or if the budget [stops](Error::stop) the work.
    pub fn common_alphabet_within<'a>(
        nfas: &[&'a Self],
        meter: &Meter<'_>,
    ) -> Result<Vec<Cow<'a, Self>>, Error> {
        over(nfas, meter, || CommonAlphabet::by_meaning(nfas, meter))
    }

    /// Like [`try_with_common_alphabet`](Self::try_with_common_alphabet), with no limit on memory.
    ///
    /// Alphabets that cannot be reconciled are taken for lists of names: the result is
    /// [explicit](AlphabetKind::Explicit), and two symbols are one if they are spelt alike.
    ///
    /// ```
    /// use powerset_core::{Nfa, NfaBuilder};
    ///
    /// let left = NfaBuilder::with_alphabet(["a", "b"].into_iter().collect()).build()?;
    /// let right = NfaBuilder::with_alphabet(["c", "a"].into_iter().collect()).build()?;
    /// let (left, right) = Nfa::with_common_alphabet(&left, &right);
    /// assert_eq!(left.alphabet(), &["a", "b", "c"].into_iter().collect());
    /// assert_eq!(left.alphabet(), right.alphabet());
    /// # Ok::<(), powerset_core::Error>(())
    /// ```
    pub fn with_common_alphabet(left: &Self, right: &Self) -> (Self, Self) {
        owned_pair(align(&[left, right]))
    }
}

/// What `combine` makes of `nfas` over one alphabet, if that copies each of them once.
pub(super) fn combine_within(
    nfas: &[&Nfa],
    budget: &Budget,
    combine: fn(&[Cow<'_, Nfa>]) -> Nfa,
) -> Result<Nfa, Error> {
    /// A builder's growing lists and the automaton made of them, for each byte of an operand.
    const BUILDING_FACTOR: usize = 4;
    let budget = budget.start();
    let meter = Meter::new(&budget);
    let operands = Nfa::common_alphabet_within(nfas, &meter)?;
    meter.hold(BUILDING_FACTOR * operands.iter().map(|nfa| nfa.memory_bytes()).sum::<usize>())?;
    let combined = combine(&operands);
    budget.poll()?;
    Ok(combined)
}

/// By meaning if that can be done, and else by name.
pub(super) fn align<'a>(nfas: &[&'a Nfa]) -> Vec<Cow<'a, Nfa>> {
    let meter = &Meter::new(Budget::unlimited());
    let by_name = |error: Error| match error.stop() {
        Some(_) => Err(error),
        None => CommonAlphabet::by_name(nfas, AlphabetKind::Explicit, meter),
    };
    over(nfas, meter, || CommonAlphabet::by_meaning(nfas, meter).or_else(by_name))
        .expect("any alphabets can be matched by name, if the system has the memory")
}

fn over<'a>(
    nfas: &[&'a Nfa],
    meter: &Meter<'_>,
    common: impl FnOnce() -> Result<CommonAlphabet, Error>,
) -> Result<Vec<Cow<'a, Nfa>>, Error> {
    if nfas.windows(2).all(|pair| pair[0].alphabet == pair[1].alphabet) {
        return Ok(nfas.iter().copied().map(Cow::Borrowed).collect());
    }
    let CommonAlphabet { alphabet, replacements } = common()?;
    let replace = |(&nfa, replacements): (&&'a Nfa, _)| match nfa.alphabet == alphabet {
        true => Ok(Cow::Borrowed(nfa)),
        false => nfa.replace_symbols(&alphabet, replacements, meter).map(Cow::Owned),
    };
    nfas.iter().zip(&replacements).map(replace).collect()
}

fn owned_pair(nfas: Vec<Cow<'_, Nfa>>) -> (Nfa, Nfa) {
    let [left, right] = nfas.try_into().expect("two automata went in");
    (left.into_owned(), right.into_owned())
}
