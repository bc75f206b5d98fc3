//! Finds the rules of a set that are useless, ambiguous or costly.
//!
//! [`relations`] compares each rule with the earlier ones, and [`explosion`] measures it. Both work
//! on one or a few rules at a time. Only if the rules are too many to compare in pairs, as in a word
//! list, is the whole DFA tried, since it tells which of them overlap.

mod common_word;
mod doubts;
mod explosion;
mod finding;
mod outline;
mod relations;

use std::borrow::Cow;
use std::ops::ControlFlow;

pub use finding::{Finding, FindingKind};
use powerset_core::{Budget, LabelMode, Meter, Nfa};
use rayon::prelude::*;
use relations::Relations;

use super::rules::Rules;
use crate::minimize::Minimization;
use crate::parts::HeldDfa;
use crate::{Config, Error, Method};

/// The states that one question may take, unless the caller sets a limit.
const STATES_PER_QUESTION: usize = 50_000;
/// Up to this many rules, every pair is compared.
const FEW_RULES: usize = 4000;
/// How many rules each thread compares before their findings are reported.
const RULES_PER_THREAD: usize = 32;

/// What is wrong or notable about the rules of a labelled automaton. A rule is a label.
///
/// The findings about the rules' words come first, in the order of the rules, and then those about
/// their size. Every limit holds for each question on its own, and a question that it leaves open
/// is [reported](FindingKind::Undecided). The default state limit is 50,000 here.
///
/// ```
/// use powerset_convert::{Config, FindingKind, lint};
/// use powerset_core::{LabelId, NfaBuilder};
///
/// // Rule 0 is `a*`, and rule 1 is `a`.
/// let mut builder = NfaBuilder::new();
/// let ([p, q, r], a) = (["p", "q", "r"].map(|name| builder.state(name)), builder.symbol("a"));
/// builder.add_start(p).add_transition(p, a, p).add_label(p, LabelId::new(0));
/// builder.add_start(q).add_transition(q, a, r).add_label(r, LabelId::new(1));
///
/// let findings = lint(&builder.build()?, &Config::default())?;
/// assert_eq!(findings[0].kind(), FindingKind::Shadowed);
/// assert_eq!((findings[0].rule(), findings[0].by()), (LabelId::new(1), &[LabelId::new(0)][..]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the call is cancelled, a limit is reached before the rules have been told apart, or the
/// findings do not fit in memory.
pub fn lint(nfa: &Nfa, config: &Config) -> Result<Vec<Finding>, Error> {
    let config = config.clone().budget(config.budget.start());
    let (mut findings, mut outcome) = (Vec::new(), Ok(()));
    let (meter, kept, has_room) = (Meter::new(&config.budget), &mut findings, &mut outcome);
    lint_each(nfa, &config, move |finding| {
        // Running out of time is a finding, so this must not poll.
        *has_room = meter.hold_exactly(meter.held() + finding.bytes()).map(|()| kept.push(finding));
        if has_room.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    Ok(outcome.map(|()| findings)?)
}

/// Like [`lint`], but hands each finding to `report`, until that breaks off.
///
/// Every pair of rules may overlap, so the findings of a large set need not fit in memory.
///
/// # Errors
/// As for [`lint`].
pub fn lint_each(
    nfa: &Nfa,
    config: &Config,
    mut report: impl FnMut(Finding) -> ControlFlow<()> + Send,
) -> Result<(), Error> {
    config.run(|outer| {
        let _span = tracing::info_span!("lint").entered();
        let limit = config.budget.state_limit().map(|it| it.try_into().unwrap_or(usize::MAX));
        let budget = &outer.aside(limit.unwrap_or(STATES_PER_QUESTION));
        let rules = Rules::new(nfa, budget)?;
        let whole =
            (rules.count() > FEW_RULES).then(|| whole_dfa(nfa, limit, budget).ok()).flatten();
        let relations = Relations::new(nfa, &rules, whole.as_deref(), budget);
        let block = RULES_PER_THREAD * rayon::current_num_threads();
        for first in (0..rules.count()).step_by(block) {
            let block = (first..rules.count().min(first + block)).into_par_iter().with_max_len(1);
            let findings: Result<Vec<_>, Error> =
                block.map(|rule| relations.findings(rule)).collect();
            if findings?
                .iter_mut()
                .flat_map(|(findings, _memory)| findings.drain(..))
                .try_for_each(&mut report)
                .is_break()
            {
                return Ok(());
            }
        }
        drop(relations);
        drop(whole);
        let _ = explosion::findings(&rules, limit, budget)?.into_iter().try_for_each(report);
        Ok(())
    })
}

/// The minimal DFA with all labels of each word, if it is about as large as the NFA.
fn whole_dfa(nfa: &Nfa, limit: Option<usize>, budget: &Budget) -> Result<HeldDfa, Error> {
    let budget = &budget.aside(limit.unwrap_or(explosion::modest_size(nfa.state_count())));
    let (mut nfa, mut memory) = (Cow::Borrowed(nfa), budget.reserve(0)?);
    if nfa.label_mode() == LabelMode::First {
        budget.resize(&mut memory, 32 * nfa.state_count() + 8 * nfa.transition_count() as usize)?;
        nfa = Cow::Owned(nfa.into_owned().with_label_mode(LabelMode::All));
    }
    let minimized =
        Minimization::new(&nfa, &Config::default().method(Method::Parts), budget).finish()?;
    HeldDfa::new(minimized.into_dfa(), budget)
}
