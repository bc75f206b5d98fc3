//! What there is to say about one rule, before it is known where in which file the rule stands.

use powerset_core::{Message, Stop};

use crate::error::Wording;

/// Why a rule was not compiled. Only what lies in the rule itself can be skipped.
pub(super) enum Fault {
    Rule(Remark),
    Stop(Stop),
}

impl From<Remark> for Fault {
    fn from(remark: Remark) -> Self {
        Self::Rule(remark)
    }
}

impl From<Stop> for Fault {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

/// A fault or a doubt, and the byte of the rule's text at which it starts.
#[derive(Debug)]
pub(super) struct Remark {
    pub(super) offset: usize,
    pub(super) message: Message,
}

impl Remark {
    pub(super) fn new(offset: usize, message: impl Wording) -> Self {
        Self { offset, message: message.into_message() }
    }
}
