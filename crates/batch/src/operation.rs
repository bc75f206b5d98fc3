//! The operations that make one automaton from others, over symbols or over diagrams.

use std::slice::Chunks;
use std::sync::Arc;

use powerset_convert::{Config, wide};
use powerset_core::Nfa;

use crate::any_automaton::AnyAutomaton;
use crate::error::{Error, Result};

/// Makes one automaton from others. The first three take any number, and the rest take one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// [`Nfa::union`].
    Union,
    /// [`Nfa::concat`].
    Concat,
    /// [`powerset_convert::intersect`].
    Intersect,
    /// [`powerset_convert::complement`].
    Complement,
    /// [`Nfa::star`].
    Star,
    /// [`Nfa::reverse`].
    Reverse,
    /// [`Nfa::trim`].
    Trim,
    /// [`Nfa::without_unreachable`].
    RemoveUnreachable,
    /// [`powerset_convert::remove_epsilon`].
    RemoveEpsilon,
}

impl Operation {
    /// The result for these operands.
    ///
    /// # Errors
    /// If there are too few or too many, their alphabets cannot be reconciled, a limit is reached
    /// or the call is cancelled.
    pub fn apply(self, operands: &[AnyAutomaton], config: &Config) -> Result<AnyAutomaton> {
        if self.groups(operands).len() != 1 {
            return Err(Error::new(format!("{self:?} cannot take {} operands", operands.len())));
        }
        let budget = config.get_budget();
        let transform = |change: &dyn Fn(&Nfa) -> Result<Nfa>| match &operands[0] {
            AnyAutomaton::Wide(wide) => wide.transform(budget, change).map(AnyAutomaton::from),
            plain => change(&*plain.to_nfa(budget)?).map(AnyAutomaton::from),
        };
        match self {
            Self::Union => AnyAutomaton::in_common_form(
                operands,
                budget,
                |all| Ok(Nfa::union_within(all.iter().map(|it| &**it), budget)?.into()),
                |all| fold(all, |a, b| a.union(b, budget)).map(AnyAutomaton::Wide),
            ),
            Self::Concat => AnyAutomaton::in_common_form(
                operands,
                budget,
                |all| fold(all, |a, b| a.concat_within(b, budget)).map(AnyAutomaton::Nfa),
                |all| fold(all, |a, b| a.concat(b, budget)).map(AnyAutomaton::Wide),
            ),
            Self::Intersect => AnyAutomaton::in_common_form(
                operands,
                budget,
                |all| {
                    fold(all, |a, b| powerset_convert::intersect(a, b, config))
                        .map(AnyAutomaton::Nfa)
                },
                |all| fold(all, |a, b| wide::intersect(a, b, config)).map(AnyAutomaton::Wide),
            ),
            Self::Complement => Ok(match &operands[0] {
                AnyAutomaton::Wide(nfa) => wide::complement(nfa, config)?.into(),
                plain => powerset_convert::complement(&*plain.to_nfa(budget)?, config)?.into(),
            }),
            Self::Star => transform(&|nfa| Ok(nfa.star())),
            Self::Reverse => transform(&|nfa| Ok(nfa.reverse())),
            Self::Trim => transform(&|nfa| Ok(nfa.trim())),
            Self::RemoveUnreachable => transform(&|nfa| Ok(nfa.without_unreachable())),
            Self::RemoveEpsilon => {
                transform(&|nfa| Ok(powerset_convert::remove_epsilon(nfa, config)?))
            }
        }
    }

    /// The operands of each result: all together, or each by itself.
    pub(crate) fn groups(self, operands: &[AnyAutomaton]) -> Chunks<'_, AnyAutomaton> {
        let takes_all = matches!(self, Self::Union | Self::Concat | Self::Intersect);
        operands.chunks(if takes_all { usize::MAX } else { 1 })
    }
}

/// Joins one or more operands from left to right.
fn fold<T, E: Into<Error>>(
    operands: &[Arc<T>],
    join: impl Fn(&T, &T) -> std::result::Result<T, E>,
) -> Result<Arc<T>> {
    let next = |left: Arc<T>, right: &Arc<T>| join(&left, right).map(Arc::new).map_err(Into::into);
    operands[1..].iter().try_fold(Arc::clone(&operands[0]), next)
}
