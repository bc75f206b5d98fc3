//! The questions about one rule that a limit has left open.

use powerset_core::LabelId;

use super::finding::{Evidence, Finding, FindingKind};
use crate::{Error, Limit};

#[derive(Default)]
pub(super) struct Doubts {
    questions: Vec<FindingKind>,
    limit: Option<Limit>,
}

impl Doubts {
    /// The answer, or `None` if a limit leaves `questions` open. Other errors are passed on.
    pub(super) fn settle<T>(
        &mut self,
        questions: &[FindingKind],
        outcome: Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        match outcome {
            Ok(answer) => Ok(Some(answer)),
            Err(error) => {
                self.limit = Some(error.limit().ok_or(error)?);
                self.questions.extend(questions);
                Ok(None)
            }
        }
    }

    pub(super) fn include(&self, question: FindingKind) -> bool {
        self.questions.contains(&question)
    }

    pub(super) fn into_finding(mut self, rule: LabelId) -> Option<Finding> {
        self.questions.sort_unstable();
        self.questions.dedup();
        let evidence = Evidence::Open(self.questions, self.limit?);
        Some(Finding::new(FindingKind::Undecided, rule, Vec::new(), evidence))
    }
}
