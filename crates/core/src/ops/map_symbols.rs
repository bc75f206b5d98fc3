//! Replacing symbols, which is how they are renamed, hidden, merged and split.

use std::sync::Arc;

use crate::rows::Rows;
use crate::{Alphabet, Budget, Error, Meter, Nfa, NfaStateId, SymbolId};

impl Nfa {
    /// The same states over another `alphabet`. A move on a symbol becomes one move for each of
    /// its `images`, of which there may be none, one or several. An image of `None` is ε.
    ///
    /// ```
    /// use powerset_core::{Alphabet, Budget, NfaBuilder};
    ///
    /// let mut builder = NfaBuilder::new();
    /// let [p, q, r] = ["p", "q", "r"].map(|name| builder.state(name));
    /// let [call, silent] = ["call", "tau"].map(|name| builder.symbol(name));
    /// builder.add_start(p).add_accepting(r).add_transition(p, call, q).add_transition(q, silent, r);
    ///
    /// let mut alphabet = Alphabet::new();
    /// let c = alphabet.insert("c");
    /// let images = |symbol| [(symbol == call).then_some(c)];
    /// let mapped = builder.build()?.map_symbols(alphabet, images, &Budget::new())?;
    /// assert_eq!(mapped.transitions(p), [(c, q)]);
    /// assert_eq!(mapped.epsilon_targets(q), [r]);
    /// # Ok::<(), powerset_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If an image is not in `alphabet`, or the budget [stops](Error::stop) the work.
    pub fn map_symbols<I: IntoIterator<Item = Option<SymbolId>>>(
        &self,
        alphabet: Alphabet,
        mut images: impl FnMut(SymbolId) -> I,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let (mut replacements, mut is_hidden) = (Rows::default(), vec![false; self.alphabet.len()]);
        for symbol in self.alphabet.symbols() {
            for image in images(symbol) {
                image
                    .map_or(Ok(()), |it| Error::check_id("symbol", it.as_u32(), alphabet.len()))?;
                is_hidden[symbol.index()] |= image.is_none();
                replacements.items.extend(image);
            }
            replacements.end_row();
        }
        let budget = budget.start();
        let meter = Meter::new(&budget);
        let mut mapped = self.replace_symbols(&alphabet.into(), &replacements, &meter)?;
        if self.moves.items.iter().any(|(symbol, _)| is_hidden[symbol.index()]) {
            meter.hold(self.moves.memory_bytes())?;
            let targets = |state| {
                let hidden = self.transitions(state).iter().filter(|it| is_hidden[it.0.index()]);
                self.epsilon_targets(state).iter().copied().chain(hidden.map(|it| it.1))
            };
            mapped.epsilon = self.states().map(targets).collect();
            mapped.epsilon.sort_and_dedup();
        }
        Ok(mapped)
    }

    /// Takes on trust that `replacements` has a row of `alphabet`'s symbols for each old symbol.
    #[doc(hidden)]
    pub fn raw_relabel(&self, alphabet: &Arc<Alphabet>, replacements: &Rows<SymbolId>) -> Self {
        self.replace_symbols(alphabet, replacements, &Meter::new(Budget::unlimited()))
            .expect("the system has the memory")
    }

    pub(crate) fn replace_symbols(
        &self,
        alphabet: &Arc<Alphabet>,
        replacements: &Rows<SymbolId>,
        meter: &Meter<'_>,
    ) -> Result<Self, Error> {
        let count: usize =
            self.moves.items.iter().map(|(old, _)| replacements.row(old.index()).len()).sum();
        let rest = size_of_val(&*self.moves.offsets) + self.epsilon.memory_bytes();
        meter
            .hold(count.saturating_mul(size_of::<(SymbolId, NfaStateId)>()).saturating_add(rest))?;
        let mut moves = Rows::default();
        moves.items.reserve_exact(count);
        moves.offsets.reserve_exact(self.state_count());
        for state in self.states() {
            for &(old, target) in self.transitions(state) {
                let parts = replacements.row(old.index());
                meter.spend(parts.len())?;
                moves.items.extend(parts.iter().map(|&new| (new, target)));
            }
            moves.end_row();
        }
        moves.sort_and_dedup();
        Ok(self.with_moves(Arc::clone(alphabet), moves))
    }

    /// The same states and ε-moves, with other symbols and moves.
    pub(crate) fn with_moves(
        &self,
        alphabet: Arc<Alphabet>,
        moves: Rows<(SymbolId, NfaStateId)>,
    ) -> Self {
        Self {
            alphabet,
            names: Arc::clone(&self.names),
            moves,
            epsilon: self.epsilon.clone(),
            start: self.start.clone(),
            accepting: self.accepting.clone(),
            labelling: self.labelling.clone(),
        }
    }
}
