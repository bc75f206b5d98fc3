//! Putting two automata over one alphabet.

use std::sync::Arc;

use crate::rows::Rows;
use crate::{Alphabet, Nfa, SymbolId};

impl Nfa {
    /// The same two languages over one alphabet, so that a [`SymbolId`] means the same in both.
    ///
    /// Symbols are matched by name: `left`'s come first, then those that only `right` has. An
    /// automaton with an [`other`](Alphabet::other) symbol moves on each symbol that is new to it
    /// as it does on that one. States and their names do not change.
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
        if left.alphabet == right.alphabet {
            return (left.clone(), right.clone());
        }
        let common = Arc::new(merge(&left.alphabet, &right.alphabet));
        (left.over(&common), right.over(&common))
    }

    /// This automaton over `wider`, which names every symbol that its own alphabet names.
    fn over(&self, wider: &Arc<Alphabet>) -> Self {
        let own = &self.alphabet;
        let replacing = wider.symbols().filter_map(|new| {
            let namesake = own.find(wider.name(new)).filter(|_| Some(new) != wider.other());
            Some((namesake.or(own.other())?.index(), new))
        });
        self.raw_relabel(wider, &Rows::group(own.len(), replacing))
    }

    /// Takes on trust that `replacements` has a row of `alphabet`'s symbols for each old symbol.
    #[doc(hidden)]
    pub fn raw_relabel(&self, alphabet: &Arc<Alphabet>, replacements: &Rows<SymbolId>) -> Self {
        let mut moves = Rows::default();
        for state in self.states() {
            for &(old, target) in self.transitions(state) {
                moves.items.extend(replacements.row(old.index()).iter().map(|&new| (new, target)));
            }
            moves.end_row();
        }
        moves.sort_and_dedup();
        Self {
            alphabet: Arc::clone(alphabet),
            names: Arc::clone(&self.names),
            moves,
            epsilon: self.epsilon.clone(),
            start: self.start.clone(),
            accepting: self.accepting.clone(),
            labelling: self.labelling.clone(),
        }
    }
}

/// The named symbols of both, and then one `other` symbol if either has one.
fn merge(left: &Alphabet, right: &Alphabet) -> Alphabet {
    let mut merged = Alphabet::new();
    merged.set_kind(if left.is_empty() { right.kind() } else { left.kind() });
    for alphabet in [left, right] {
        for symbol in alphabet.symbols().filter(|&symbol| Some(symbol) != alphabet.other()) {
            merged.insert(alphabet.name(symbol));
        }
    }
    let other = [left, right].into_iter().find_map(|side| Some(side.name(side.other()?)));
    if let Some(name) = other {
        // The opposite side may use this name for an ordinary symbol.
        let mut name = name.to_owned();
        while merged.find(&name).is_some() {
            name.push('\'');
        }
        merged.insert_other(&name);
    }
    merged
}
