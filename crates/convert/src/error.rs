//! Why a call gave no result.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use powerset_core::{Budget, LabelId, Limit, Progress, Stop};

use crate::bound::Forecast;

/// A call stopped before it had a result. There is never a partial one.
#[derive(Clone, Debug)]
pub struct Error {
    pub(crate) cause: Cause,
    pub(crate) progress: Progress,
    pub(crate) costly_rules: Option<Box<CostlyRules>>,
}

/// The rules that are most to blame for a limit, worst first, and the start of each one's name.
#[derive(Clone, Debug)]
pub(crate) struct CostlyRules {
    pub(crate) labels: Vec<LabelId>,
    pub(crate) names: Vec<Option<String>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Cause {
    Stopped(Stop),
    TooManySubsets {
        nfa_states: usize,
        limit: Limit,
    },
    /// The DFA cannot fit under the limit.
    Foreseen(Forecast, Limit),
    /// It may fit under the memory limit, but not beside the other calls that share it.
    MadeWay(Forecast, Limit),
    /// The words without a label need more than this many states, and no split can part them.
    Indivisible(u64),
    Threads(Arc<AssertUnwindSafe<rayon::ThreadPoolBuildError>>),
    Alphabets(powerset_core::Error),
}

impl Error {
    pub(crate) fn new(cause: Cause, budget: &Budget) -> Self {
        Self { cause, progress: budget.progress(), costly_rules: None }
    }

    /// The limit that was reached, if that is the cause.
    pub fn limit(&self) -> Option<Limit> {
        match self.cause {
            Cause::Stopped(ref stop) => stop.limit(),
            Cause::TooManySubsets { limit, .. }
            | Cause::Foreseen(_, limit)
            | Cause::MadeWay(_, limit) => Some(limit),
            Cause::Indivisible(states) => Some(Limit::States(states)),
            _ => None,
        }
    }

    /// The number of subsets, or a lower bound on it, if that is what showed that the
    /// [`limit`](Self::limit) is too low. It says nothing about the minimal DFA.
    pub fn forecast(&self) -> Option<Forecast> {
        match self.cause {
            Cause::Foreseen(forecast, _) | Cause::MadeWay(forecast, _) => Some(forecast),
            _ => None,
        }
    }

    /// Whether it stopped only because of other calls' [bookings](crate::Config::book_memory).
    pub fn made_way(&self) -> bool {
        matches!(self.cause, Cause::MadeWay(..))
    }

    /// Whether a [`CancelToken`](crate::CancelToken) is the cause.
    pub fn is_cancelled(&self) -> bool {
        matches!(&self.cause, Cause::Stopped(stop) if stop.limit().is_none())
    }

    /// Whether two automata could not be put over one alphabet, as with bit formulas and bytes.
    pub fn is_irreconcilable(&self) -> bool {
        matches!(self.cause, Cause::Alphabets(_))
    }

    /// Whether a way that builds less might have avoided it.
    pub(crate) fn is_about_size(&self) -> bool {
        matches!(self.limit(), Some(Limit::States(_) | Limit::Memory(_)))
    }

    /// If a rule set reached a limit in [`minimize`](crate::minimize) or
    /// [`determinize`](crate::determinize): the labels of the few rules that cost most, worst first.
    pub fn costly_rules(&self) -> &[LabelId] {
        self.costly_rules.as_ref().map_or(&[], |rules| &rules.labels)
    }

    /// How far the call got.
    pub fn progress(&self) -> Progress {
        self.progress
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cause {
            Cause::Threads(cause) => return write!(f, "could not start the threads: {}", cause.0),
            Cause::Alphabets(cause) => return cause.fmt(f),
            Cause::TooManySubsets { nfa_states: n, limit } => {
                return write!(f, "{n} states have 2^{n} subsets, which would pass {limit}");
            }
            Cause::Indivisible(states) => {
                return write!(
                    f,
                    "the words without a label need more than {states} states, and only labels \
                     can be split"
                );
            }
            Cause::Foreseen(size, limit) => {
                write!(f, "the subset construction has {size}, which would pass {limit}; stopped")?;
            }
            Cause::MadeWay(size, limit) => write!(f, "{size} must wait their turn under {limit}")?,
            Cause::Stopped(stop) => stop.fmt(f)?,
        }
        write!(
            f,
            " after {:.2} s, with {} states found and {} of them expanded",
            self.progress.elapsed().as_secs_f64(),
            self.progress.states_found(),
            self.progress.states_expanded(),
        )?;
        self.costly_rules.iter().try_for_each(|rules| write!(f, "; {rules}"))
    }
}

impl fmt::Display for CostlyRules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named = self.labels.iter().zip(&self.names).map(|(label, name)| match name {
            Some(name) => format!("{} ({name})", label.index()),
            None => label.index().to_string(),
        });
        match &named.collect::<Vec<_>>()[..] {
            [rule] => write!(f, "rule {rule} costs most"),
            rules => write!(f, "these rules cost most: {}", rules.join(", ")),
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &self.cause {
            Cause::Stopped(stop) => Some(stop),
            Cause::Threads(cause) => Some(&cause.0),
            Cause::Alphabets(cause) => Some(cause),
            _ => None,
        }
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Self { progress: stop.progress(), cause: Cause::Stopped(stop), costly_rules: None }
    }
}
