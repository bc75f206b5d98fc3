//! What there is to say about one rule, before it is known where in which file the rule stands.

/// A fault or a doubt, and the byte of the rule's text at which it starts.
#[derive(Debug)]
pub(super) struct Remark {
    pub(super) offset: usize,
    pub(super) message: String,
}

impl Remark {
    pub(super) fn new(offset: usize, message: impl Into<String>) -> Self {
        Self { offset, message: message.into() }
    }

    /// The same remark about a text that starts `bytes` earlier.
    pub(super) fn shifted(self, bytes: usize) -> Self {
        Self { offset: self.offset + bytes, ..self }
    }
}
