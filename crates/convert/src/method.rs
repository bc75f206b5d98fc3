//! The ways to a minimal DFA.

use std::fmt;

/// How [`minimize`](crate::minimize) finds the minimal DFA. The result never depends on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Runs the other methods in turns, and takes the first result.
    #[default]
    Auto,
    /// The subset construction, then DFA minimization. Best unless most subsets are redundant.
    Subset,
    /// Brzozowski's double reversal. Best when the reversed language has few subsets.
    Reversal,
    /// The subset construction, with subsets merged if they differ only in states that other
    /// members simulate. Like `Subset` on NFAs that reduce to more than 32,768 states.
    Simulation,
    /// Merges subsets as they are found, by the suffixes they accept, and proves the outcome.
    /// Best when the minimal DFA is small; slow when it is large or deep.
    OnTheFly,
    /// Minimizes each independent part, and multiplies the results. Best for rule sets and unions.
    Parts,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] =
        &[Self::Auto, Self::Subset, Self::Reversal, Self::Simulation, Self::OnTheFly, Self::Parts];

    /// The name on the command line, such as `on-the-fly`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Subset => "subset",
            Self::Reversal => "reversal",
            Self::Simulation => "simulation",
            Self::OnTheFly => "on-the-fly",
            Self::Parts => "parts",
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
