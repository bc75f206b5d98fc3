//! Remembers what each edge text of a file means, so that a reader examines it only once.

use powerset_core::{Alphabet, NfaBuilder, NfaStateId, SymbolId};

use crate::Error;

/// A symbol, or `None` for ε.
pub(crate) type Meaning = Option<SymbolId>;

#[derive(Default)]
pub(crate) struct Meanings {
    seen: Alphabet,
    meanings: Vec<Meaning>,
}

impl Meanings {
    /// The meaning of `text`, which `examine` gives at its first sight.
    #[inline]
    pub(crate) fn meaning(
        &mut self,
        text: &str,
        examine: impl FnOnce() -> Result<Meaning, Error>,
    ) -> Result<Meaning, Error> {
        if let Some(known) = self.seen.find(text) {
            return Ok(self.meanings[known.index()]);
        }
        let meaning = examine()?;
        self.seen.insert(text);
        self.meanings.push(meaning);
        Ok(meaning)
    }
}

#[inline]
pub(crate) fn add_move(builder: &mut NfaBuilder, from: NfaStateId, on: Meaning, to: NfaStateId) {
    match on {
        Some(symbol) => builder.add_transition(from, symbol, to),
        None => builder.add_epsilon(from, to),
    };
}
