//! Whether the lines of a machine come in the order in which `fstprint` writes them: the start
//! state and then the others by number, each with its moves and then its acceptance.

use powerset_core::NfaStateId;

#[derive(Default)]
pub(super) struct LineOrder {
    /// The state of the line before, and whether that line was its acceptance.
    previous: Option<(NfaStateId, bool)>,
    /// Of the states after the first.
    highest_number: Option<u64>,
    is_broken: bool,
}

impl LineOrder {
    /// `state` is that of the next line, and `number` gives what the file calls it.
    #[inline]
    pub(super) fn note(
        &mut self,
        state: NfaStateId,
        is_acceptance: bool,
        number: impl FnOnce() -> Option<u64>,
    ) {
        match self.previous.replace((state, is_acceptance)) {
            None => {}
            Some(_) if self.is_broken => {}
            Some((same, was_acceptance)) if same == state => self.is_broken = was_acceptance,
            Some(_) => {
                let number = number();
                let is_first = state.index() == 0;
                self.is_broken = is_first || (number.is_some() && number <= self.highest_number);
                self.highest_number = number;
            }
        }
    }

    pub(super) fn is_that_of_fstprint(&self) -> bool {
        !self.is_broken
    }
}
