//! What [`lint`](super::lint) reports.

use std::fmt;

use powerset_core::{LabelId, SymbolId};

use crate::Limit;

/// One fact about a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    kind: FindingKind,
    rule: LabelId,
    by: Vec<LabelId>,
    evidence: Evidence,
}

/// The kinds of [`Finding`]. An *earlier* rule is one with a lower label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum FindingKind {
    /// The rule matches nothing.
    Empty,
    /// It matches the same words as an earlier rule.
    Duplicate,
    /// It is no duplicate, but each of its words is matched by some earlier rule.
    Shadowed,
    /// It has a word in common with an earlier rule, of which it is no duplicate.
    Overlap,
    /// Its minimal DFA is very large, or it multiplies the states of the other rules.
    Explosive,
    /// A limit left some questions about it open.
    Undecided,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Evidence {
    None,
    Word(Vec<SymbolId>),
    MoreStatesThan(u64),
    /// In hundredths.
    Factor(u32),
    Open(Vec<FindingKind>, Limit),
}

impl Finding {
    pub(super) fn new(
        kind: FindingKind,
        rule: LabelId,
        by: Vec<LabelId>,
        evidence: Evidence,
    ) -> Self {
        Self { kind, rule, by, evidence }
    }

    /// The most that it takes in a list that grows by doubling.
    pub(super) fn bytes(&self) -> usize {
        2 * size_of::<Self>() + size_of_val(self.by()) + 2 * self.word().map_or(0, size_of_val) + 16
    }

    /// What was found.
    pub fn kind(&self) -> FindingKind {
        self.kind
    }

    /// The rule that it is about.
    pub fn rule(&self) -> LabelId {
        self.rule
    }

    /// The earlier rules that take part, in order: the first that it duplicates, the one that it
    /// overlaps, or some that shadow it together.
    pub fn by(&self) -> &[LabelId] {
        &self.by
    }

    /// For a duplicate, a shadowed rule or an overlap: a word that the rule matches, and so does
    /// one of those [`by`](Self::by) which it was found.
    pub fn word(&self) -> Option<&[SymbolId]> {
        if let Evidence::Word(word) = &self.evidence { Some(word) } else { None }
    }

    /// For a rule that explodes alone: its minimal DFA has more states than this.
    pub fn more_states_than(&self) -> Option<u64> {
        if let Evidence::MoreStatesThan(states) = self.evidence { Some(states) } else { None }
    }

    /// For a rule that multiplies the others: the states of its union with a sample of them,
    /// divided by the states that the two have apart.
    pub fn factor(&self) -> Option<f64> {
        if let Evidence::Factor(percent) = self.evidence {
            Some(f64::from(percent) / 100.0)
        } else {
            None
        }
    }

    /// For an undecided rule: the kinds of finding that may be missing.
    pub fn open_questions(&self) -> &[FindingKind] {
        if let Evidence::Open(questions, _) = &self.evidence { questions } else { &[] }
    }

    /// For an undecided rule: the limit that was reached.
    pub fn limit(&self) -> Option<Limit> {
        if let Evidence::Open(_, limit) = self.evidence { Some(limit) } else { None }
    }
}

impl FindingKind {
    /// The name in the command's output, such as `shadowed`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Empty => "empty",
            Self::Duplicate => "duplicate",
            Self::Shadowed => "shadowed",
            Self::Overlap => "overlap",
            Self::Explosive => "explosive",
            Self::Undecided => "undecided",
        }
    }
}

impl fmt::Display for FindingKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
