//! Putting automata over one alphabet, which every operation on two of them does first.

use std::borrow::Cow;
use std::sync::Arc;

use crate::alphabet::CommonAlphabet;
use crate::error::Kind;
use crate::predicate::{UNWATCHED, Watch};
use crate::rows::Rows;
use crate::{Alphabet, AlphabetKind, Error, Nfa, NfaStateId, SymbolId};

/// The most moves that splitting ranges or formulas may give one automaton, where no other limit
/// applies. A small automaton can otherwise ask for any amount of memory.
pub const MAX_EXPANDED_MOVES: u64 = 100_000_000;

const MOVES_BETWEEN_WATCHES: usize = 1 << 16;

impl Nfa {
    /// The same two languages over one alphabet, so that a [`SymbolId`] means the same in both.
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
    /// An automaton with an [`other`](Alphabet::other) symbol moves on whatever is new to it as it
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
    /// a limit: 1,024 variables, 131,072 symbols, or 100,000,000 moves for one automaton.
    pub fn try_with_common_alphabet(left: &Self, right: &Self) -> Result<(Self, Self), Error> {
        try_align(&[left, right]).map(owned_pair)
    }

    /// Like [`try_with_common_alphabet`](Self::try_with_common_alphabet), with no limit on moves.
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

    /// Takes on trust that `replacements` has a row of `alphabet`'s symbols for each old symbol.
    #[doc(hidden)]
    pub fn raw_relabel(&self, alphabet: &Arc<Alphabet>, replacements: &Rows<SymbolId>) -> Self {
        self.replace_symbols(alphabet, replacements, UNWATCHED).expect("nothing stops it")
    }

    fn replace_symbols(
        &self,
        alphabet: &Arc<Alphabet>,
        replacements: &Rows<SymbolId>,
        watch: Watch<'_>,
    ) -> Result<Self, Error> {
        let count = self.replaced_move_count(replacements) as usize;
        let rest = size_of_val(&*self.moves.offsets) + self.epsilon.memory_bytes();
        Error::unless_stopped(watch(count * size_of::<(SymbolId, NfaStateId)>() + rest))?;
        let mut moves = Rows::default();
        moves.items.reserve_exact(count);
        moves.offsets.reserve_exact(self.state_count());
        let (mut row, mut watched) = (Vec::new(), 0);
        for state in self.states() {
            for &(old, target) in self.transitions(state) {
                row.extend(replacements.row(old.index()).iter().map(|&new| (new, target)));
            }
            row.sort_unstable();
            row.dedup();
            moves.items.append(&mut row);
            moves.end_row();
            if moves.items.len() >= watched + MOVES_BETWEEN_WATCHES {
                watched = moves.items.len();
                Error::unless_stopped(watch(0))?;
            }
        }
        Ok(Self {
            alphabet: Arc::clone(alphabet),
            names: Arc::clone(&self.names),
            moves,
            epsilon: self.epsilon.clone(),
            start: self.start.clone(),
            accepting: self.accepting.clone(),
            labelling: self.labelling.clone(),
        })
    }

    fn replaced_move_count(&self, replacements: &Rows<SymbolId>) -> u64 {
        self.moves.items.iter().map(|(old, _)| replacements.row(old.index()).len() as u64).sum()
    }
}

/// The automata over one alphabet, by meaning.
///
/// `watch` is called often, with the bytes that are about to be allocated. If it returns `false`,
/// the work ends in an error for which [`Error::is_irreconcilable`] is false.
pub fn over_common_alphabet<'a>(
    nfas: &[&'a Nfa],
    watch: &dyn Fn(usize) -> bool,
) -> Result<Vec<Cow<'a, Nfa>>, Error> {
    over(nfas, watch, || CommonAlphabet::by_meaning(nfas, watch))
}

/// By meaning, within [`MAX_EXPANDED_MOVES`].
pub(super) fn try_align<'a>(nfas: &[&'a Nfa]) -> Result<Vec<Cow<'a, Nfa>>, Error> {
    over(nfas, UNWATCHED, || {
        let common = CommonAlphabet::by_meaning(nfas, UNWATCHED)?;
        for (nfa, replacements) in nfas.iter().zip(&common.replacements) {
            let count = nfa.replaced_move_count(replacements);
            if count > MAX_EXPANDED_MOVES.max(nfa.transition_count()) {
                return Err(Error(Kind::Irreconcilable(format!(
                    "over one alphabet, an automaton has {count} moves; \
                     the limit is {MAX_EXPANDED_MOVES}"
                ))));
            }
        }
        Ok(common)
    })
}

/// By meaning if that can be done, and else by name.
pub(super) fn align<'a>(nfas: &[&'a Nfa]) -> Vec<Cow<'a, Nfa>> {
    let by_name = |_| CommonAlphabet::by_name(nfas, AlphabetKind::Explicit, UNWATCHED);
    over(nfas, UNWATCHED, || CommonAlphabet::by_meaning(nfas, UNWATCHED).or_else(by_name))
        .expect("any alphabets can be matched by name")
}

fn over<'a>(
    nfas: &[&'a Nfa],
    watch: Watch<'_>,
    common: impl FnOnce() -> Result<CommonAlphabet, Error>,
) -> Result<Vec<Cow<'a, Nfa>>, Error> {
    if nfas.windows(2).all(|pair| pair[0].alphabet == pair[1].alphabet) {
        return Ok(nfas.iter().copied().map(Cow::Borrowed).collect());
    }
    let CommonAlphabet { alphabet, replacements } = common()?;
    let replace = |(&nfa, replacements): (&&'a Nfa, _)| match nfa.alphabet == alphabet {
        true => Ok(Cow::Borrowed(nfa)),
        false => nfa.replace_symbols(&alphabet, replacements, watch).map(Cow::Owned),
    };
    nfas.iter().zip(&replacements).map(replace).collect()
}

fn owned_pair(nfas: Vec<Cow<'_, Nfa>>) -> (Nfa, Nfa) {
    let [left, right] = nfas.try_into().expect("two automata went in");
    (left.into_owned(), right.into_owned())
}
