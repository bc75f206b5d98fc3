//! How a command ends: with an answer, or with a failure in the form that jobs have.

/// An error as the user gets it, with its hint and exit status. Those of the other crates become one.
pub use powerset_batch::Error as Failure;
pub use powerset_batch::Result;

/// What a command that ran to its end has to say: its exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// Done, accepted, equivalent or included.
    Yes,
    /// Rejected, not equivalent or not included.
    No,
}

impl From<bool> for Answer {
    fn from(yes: bool) -> Self {
        if yes { Self::Yes } else { Self::No }
    }
}
