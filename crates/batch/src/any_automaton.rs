//! An automaton over symbols or over diagrams, and the choice between their algorithms.

use std::sync::Arc;

use powerset_convert::{Config, Limit, Method, Verdict, wide};
use powerset_core::{Alphabet, AlphabetKind, Budget, Dfa, Naming, Nfa, WideAutomaton};
use powerset_io::{Automaton, Document};

use crate::error::{Error, Result};

/// An automaton in whichever form suits its alphabet. Clones share it.
///
/// Its methods, and each [`Operation`](crate::Operation), stay with symbols where they can. They
/// take diagrams if an operand has them, or if formulas have too many minterms together.
#[derive(Clone, Debug, PartialEq)]
pub enum AnyAutomaton {
    /// An NFA over symbols, which may be minterms.
    Nfa(Arc<Nfa>),
    /// A DFA, likewise.
    Dfa(Arc<Dfa>),
    /// Either, over Boolean variables.
    Wide(Arc<WideAutomaton>),
}

/// Evaluates an expression that reads the same for each form.
macro_rules! each_form {
    ($automaton:expr, $it:ident => $expression:expr) => {
        match $automaton {
            Self::Nfa($it) => $expression,
            Self::Dfa($it) => $expression,
            Self::Wide($it) => $expression,
        }
    };
}

impl AnyAutomaton {
    /// The sections of a document, which may have been read with [diagrams](crate::ReadOptions::diagrams).
    pub fn all_in(document: Document) -> Vec<Self> {
        match document.wide_automata().is_empty() {
            true => document.into_automata().into_iter().map(Self::from).collect(),
            false => document.into_wide_automata().into_iter().map(Self::from).collect(),
        }
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        each_form!(self, it => it.state_count())
    }

    /// The number of transitions, as its form counts them. That may take a scan.
    pub fn transition_count(&self) -> u64 {
        each_form!(self, it => it.transition_count())
    }

    /// Its symbols, of which there are none if it has diagrams.
    pub fn alphabet(&self) -> &Alphabet {
        match self {
            Self::Nfa(nfa) => nfa.alphabet(),
            Self::Dfa(dfa) => dfa.alphabet(),
            Self::Wide(wide) => wide.states().alphabet(),
        }
    }

    /// Its states, names and labels. Moves by diagrams are left out, and it then has no symbols.
    pub fn outline(&self) -> Automaton<'_> {
        match self {
            Self::Nfa(nfa) => (&**nfa).into(),
            Self::Dfa(dfa) => (&**dfa).into(),
            Self::Wide(wide) => wide.states().into(),
        }
    }

    /// `None` if it moves by symbols.
    pub fn as_wide(&self) -> Option<&WideAutomaton> {
        if let Self::Wide(wide) = self { Some(wide) } else { None }
    }

    /// As an NFA over symbols. Diagrams become minterms.
    ///
    /// # Errors
    /// If those are too many, or the copy passes the budget.
    pub fn to_nfa(&self, budget: &Budget) -> Result<Arc<Nfa>> {
        Ok(Arc::new(match self {
            Self::Nfa(nfa) => return Ok(Arc::clone(nfa)),
            Self::Dfa(dfa) => {
                dfa.to_nfa(budget).map_err(|it| Error::stopped(it, "copying a DFA"))?
            }
            Self::Wide(wide) => wide.to_minterms(budget)?,
        }))
    }

    /// The subset DFA.
    ///
    /// # Errors
    /// If a limit is reached or the call is cancelled.
    pub fn determinize(&self, config: &Config) -> Result<Self> {
        Ok(match self {
            Self::Wide(nfa) => wide::determinize(nfa, config)?.into(),
            _ => powerset_convert::determinize(&*self.to_nfa(config.get_budget())?, config)?.into(),
        })
    }

    /// The minimal DFA, and the method that found it.
    ///
    /// # Errors
    /// If a limit is reached or the call is cancelled.
    pub fn minimize(&self, config: &Config) -> Result<(Self, Method)> {
        Ok(match self {
            Self::Nfa(nfa) => {
                let minimized = powerset_convert::minimize(nfa, config)?;
                let method = minimized.method();
                (minimized.into_dfa().into(), method)
            }
            Self::Dfa(dfa) => (powerset_convert::minimize_dfa(dfa, config)?.into(), Method::Subset),
            Self::Wide(nfa) => wide::minimize(nfa, config).map(|it| (it.0.into(), it.1))?,
        })
    }

    /// Names the states of a DFA anew. An NFA over symbols keeps its names.
    #[must_use]
    pub fn with_naming(mut self, naming: Naming) -> Self {
        match self {
            Self::Nfa(_) => {}
            Self::Dfa(ref mut dfa) => Arc::make_mut(dfa).set_naming(naming),
            Self::Wide(wide) => return Arc::unwrap_or_clone(wide).with_naming(naming).into(),
        }
        self
    }

    /// As [`powerset_convert::equivalent`].
    ///
    /// # Errors
    /// If the alphabets cannot be reconciled, a limit is reached or the call is cancelled.
    pub fn equivalent(&self, other: &Self, config: &Config) -> Result<Verdict> {
        Self::in_common_form(
            &[self.clone(), other.clone()],
            config.get_budget(),
            |both| Ok(powerset_convert::equivalent(&both[0], &both[1], config)?),
            |both| Ok(wide::equivalent(&both[0], &both[1], config)?),
        )
    }

    /// As [`powerset_convert::included`].
    ///
    /// # Errors
    /// The same.
    pub fn included(&self, other: &Self, config: &Config) -> Result<Verdict> {
        Self::in_common_form(
            &[self.clone(), other.clone()],
            config.get_budget(),
            |both| Ok(powerset_convert::included(&both[0], &both[1], config)?),
            |both| Ok(wide::included(&both[0], &both[1], config)?),
        )
    }

    /// Works on `operands` over symbols if that can be done, and else over diagrams.
    pub(crate) fn in_common_form<T>(
        operands: &[Self],
        budget: &Budget,
        on_symbols: impl FnOnce(&[Arc<Nfa>]) -> Result<T>,
        on_diagrams: impl FnOnce(&[Arc<WideAutomaton>]) -> Result<T>,
    ) -> Result<T> {
        let widened = || operands.iter().map(|it| it.to_wide(budget)).collect::<Result<Vec<_>>>();
        if operands.iter().any(|it| it.as_wide().is_some()) {
            return on_diagrams(&widened()?);
        }
        let nfas = operands.iter().map(|it| it.to_nfa(budget)).collect::<Result<Vec<_>>>()?;
        on_symbols(&nfas).or_else(|failure| {
            // Apart from the user's limits, only too many minterms can stop work on formulas.
            let is_refusal =
                matches!(failure.limit(), None | Some(Limit::Size)) && !failure.is_cancelled();
            match (is_refusal && operands.iter().any(Self::has_formulas)).then(widened) {
                Some(Ok(wide)) => on_diagrams(&wide),
                Some(Err(stopped)) if stopped.limit().is_some() => Err(stopped),
                _ => Err(failure),
            }
        })
    }

    /// Whether its symbols are formulas over Boolean variables.
    pub(crate) fn has_formulas(&self) -> bool {
        self.alphabet().kind() == AlphabetKind::Bits
    }

    /// With diagrams for its formulas. Plain names are read as formulas too.
    pub(crate) fn to_wide(&self, budget: &Budget) -> Result<Arc<WideAutomaton>> {
        match (self, self.alphabet().kind()) {
            (Self::Wide(wide), _) => Ok(Arc::clone(wide)),
            (_, AlphabetKind::Bits | AlphabetKind::Explicit) => {
                Ok(WideAutomaton::from_formulas(&*self.to_nfa(budget)?, budget)?.into())
            }
            _ => Err(Error::new(
                "one automaton reads Boolean variables, and another bytes, characters or numbers",
            )),
        }
    }

    pub(crate) fn memory_bytes(&self) -> u64 {
        match self {
            Self::Nfa(nfa) => nfa.memory_bytes() as u64,
            Self::Dfa(dfa) => dfa.memory_bytes() as u64,
            Self::Wide(wide) => wide.memory_bytes(),
        }
    }
}

impl From<Nfa> for AnyAutomaton {
    fn from(nfa: Nfa) -> Self {
        Self::Nfa(Arc::new(nfa))
    }
}

impl From<Dfa> for AnyAutomaton {
    fn from(dfa: Dfa) -> Self {
        Self::Dfa(Arc::new(dfa))
    }
}

impl From<WideAutomaton> for AnyAutomaton {
    fn from(wide: WideAutomaton) -> Self {
        Self::Wide(Arc::new(wide))
    }
}
