//! What a caller can say about the meaning of an input, in any format.

use super::read::ReadOptions;

impl ReadOptions {
    /// Makes the state of this name a start state. Call it once for each; together they replace
    /// the start states that the file marks. Default: those.
    ///
    /// ```
    /// use powerset_io::ReadOptions;
    ///
    /// let text = "@NFA-explicit\np a q\nq tau p\n";
    /// let options = ReadOptions::new().start("p").accept("q").epsilon("tau").strict(true);
    /// let nfa = powerset_io::read(text.as_bytes(), "example", &options)?.into_nfa()?;
    /// assert_eq!((nfa.start_states().len(), nfa.epsilon_count()), (1, 1));
    /// # Ok::<(), powerset_io::Error>(())
    /// ```
    #[must_use]
    pub fn start(mut self, state: impl Into<String>) -> Self {
        self.start.push(state.into());
        self
    }

    /// Like [`start`](Self::start), for the accepting states.
    #[must_use]
    pub fn accept(mut self, state: impl Into<String>) -> Self {
        self.accepting.push(state.into());
        self
    }

    /// Reads the moves that carry this text as ε-moves, beside those that the format spells as ε.
    /// Call it once for each such text. Default: none.
    #[must_use]
    pub fn epsilon(mut self, text: impl Into<String>) -> Self {
        self.epsilons.push(text.into());
        self
    }

    /// Makes any [warning](crate::Document::warnings) an error. Default: `false`.
    #[must_use]
    pub fn strict(mut self, is_strict: bool) -> Self {
        self.is_strict = is_strict;
        self
    }

    /// Whether the file's own start states will be replaced, so that a reader need not find any.
    pub(crate) fn names_start(&self) -> bool {
        !self.start.is_empty()
    }

    /// The same for its accepting states.
    pub(crate) fn names_accepting(&self) -> bool {
        !self.accepting.is_empty()
    }

    pub(crate) fn is_named_epsilon(&self, text: &str) -> bool {
        self.epsilons.iter().any(|named| named == text)
    }
}
