//! Whether the lines of a machine come in the order in which `fstprint` writes them: the start
//! state and then the others by number, each with its moves and then its acceptance.

#[derive(Default)]
pub(super) struct LineOrder {
    first_state: Option<u64>,
    /// The state of the line before, and whether that line was its acceptance.
    previous: Option<(u64, bool)>,
    is_broken: bool,
}

impl LineOrder {
    /// Takes in the next line, which is about `state`.
    #[inline]
    pub(super) fn note(&mut self, state: u64, is_acceptance: bool) {
        let first = *self.first_state.get_or_insert(state);
        self.is_broken |= match self.previous.replace((state, is_acceptance)) {
            None => false,
            Some((same, was_acceptance)) if same == state => was_acceptance,
            Some((previous, _)) => state == first || (previous != first && state < previous),
        };
    }

    pub(super) fn is_that_of_fstprint(&self) -> bool {
        !self.is_broken
    }
}
