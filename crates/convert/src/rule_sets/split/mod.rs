//! Divides a rule set into few groups whose DFAs stay under a given size.
//!
//! Each rule gets its minimal DFA. The size of a group is that of their product, which is measured
//! and never estimated. [`greedy`] and [`first_fit`] are the two ways to choose the groups.

mod bin;
mod first_fit;
mod greedy;

use bin::Bin;
use powerset_core::{Budget, Dfa, LabelId, LabelMode, Nfa};
use rayon::prelude::*;

use super::rules::Rules;
use super::size::dfa_within;
use crate::error::Cause;
use crate::minimize::dfa::minimize_dfa_within;
use crate::parts::HeldDfa;
use crate::{Config, Error, Limit};

/// Unless the caller sets a limit, the automata on the way to one rule's minimal DFA may have this
/// many states, or this many times as many as a group.
const STATES_PER_RULE: usize = 50_000;
const STATES_PER_RULE_RATIO: usize = 4;
/// The most states that a try of first-fit may have to visit.
const FIRST_FIT_STATES: usize = 1 << 24;

/// How [`split`] chooses the groups.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Grouping {
    /// Fills one group at a time with the rules that make it grow least.
    #[default]
    LeastGrowth,
    /// Takes the rules in order, and puts each into the first group that has room.
    FirstFit,
}

/// The result of [`split`].
#[derive(Clone, Debug)]
pub struct Split {
    groups: Vec<Group>,
    too_large: Vec<LabelId>,
    undecided: Vec<LabelId>,
}

/// Some rules, and their minimal DFA.
#[derive(Clone, Debug)]
pub struct Group {
    rules: Vec<LabelId>,
    dfa: Dfa,
}

impl Split {
    /// The groups, in the order of their first rules.
    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// The rules that are in no group, because their own minimal DFA is too large.
    pub fn too_large(&self) -> &[LabelId] {
        &self.too_large
    }

    /// The rules that are in no group, because the state limit was reached on the way to their
    /// minimal DFA.
    pub fn undecided(&self) -> &[LabelId] {
        &self.undecided
    }
}

impl Group {
    /// Its rules, in order.
    pub fn rules(&self) -> &[LabelId] {
        &self.rules
    }

    /// The minimal DFA of these rules, with their labels and names and without a sink.
    pub fn dfa(&self) -> &Dfa {
        &self.dfa
    }
}

/// Few DFAs of at most `max_states` states each, which together keep every label of `nfa`.
///
/// A word's labels are those that the DFAs give it, or under [`LabelMode::First`] the least of
/// them. Words that are accepted without a label go into one of the DFAs too. A rule that does not
/// fit alone is left out and [named](Split::too_large). The groups do not depend on the threads.
///
/// The state limit of `config` holds for the automata on the way to each rule's minimal DFA. Here
/// its default is 50,000, or four times `max_states` if that is more.
///
/// ```
/// use powerset_convert::{Config, Grouping, split};
/// use powerset_core::{LabelId, NfaBuilder};
///
/// // Lengths that are multiples of 2, 3, 4 and 9. One DFA would have 36 states.
/// let mut builder = NfaBuilder::new();
/// let a = builder.symbol("a");
/// for (rule, length) in (0..).zip([2, 3, 4, 9]) {
///     let ring: Vec<_> = (0..length).map(|_| builder.add_state()).collect();
///     builder.add_start(ring[0]).add_label(ring[0], LabelId::new(rule));
///     for (index, &state) in ring.iter().enumerate() {
///         builder.add_transition(state, a, ring[(index + 1) % length]);
///     }
/// }
///
/// let split = split(&builder.build()?, 9, Grouping::default(), &Config::default())?;
/// let sizes: Vec<_> = split.groups().iter().map(|group| group.dfa().state_count()).collect();
/// assert_eq!(sizes, [4, 9]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the call is cancelled or runs out of time or memory, or if the words without a label need
/// too many states.
pub fn split(
    nfa: &Nfa,
    max_states: u64,
    grouping: Grouping,
    config: &Config,
) -> Result<Split, Error> {
    config.run(|budget| {
        let _span = tracing::info_span!("split").entered();
        let as_size = |states: u64| states.try_into().unwrap_or(usize::MAX);
        let most: usize = as_size(max_states);
        let effort = STATES_PER_RULE.max(most.saturating_mul(STATES_PER_RULE_RATIO));
        let effort = budget.aside(config.budget.state_limit().map_or(effort, as_size));
        let rules = Rules::new(nfa, budget)?;
        let build = |rule: usize| match dfa_within(&rules.nfa_of(&[rule], budget)?.0, most, &effort)
        {
            Err(error) if matches!(error.limit(), Some(Limit::States(_))) => Ok(Err(error)),
            outcome => outcome.map(Ok),
        };
        let count = rules.count() + usize::from(rules.accept_without_label());
        let built = (0..count).into_par_iter().with_max_len(1).map(build);
        let built: Vec<Result<Option<HeldDfa>, Error>> = built.collect::<Result<_, Error>>()?;

        let mut split = Split { groups: Vec::new(), too_large: Vec::new(), undecided: Vec::new() };
        let (mut labels, mut dfas) = (Vec::new(), Vec::new());
        for (rule, outcome) in built.iter().enumerate() {
            match (outcome, rules.labels.get(rule).copied()) {
                (Ok(Some(dfa)), label) => {
                    labels.push(label);
                    dfas.push(&**dfa);
                }
                (Ok(None), Some(label)) => split.too_large.push(label),
                (Err(_), Some(label)) => split.undecided.push(label),
                (Ok(None), None) => return Err(Error::new(Cause::Indivisible(max_states), budget)),
                (Err(error), None) => return Err(error.clone()),
            }
        }

        let budget = &budget.aside(most);
        let mut bins = match grouping {
            Grouping::LeastGrowth => by_least_growth(&dfas, most, budget)?,
            Grouping::FirstFit => first_fit::pack(&dfas, most, budget)?,
        };
        bins.sort_by_key(|bin| bin.members.iter().min().copied());
        let groups = bins.into_par_iter().map(|bin| finish(bin, &labels, nfa, budget));
        let groups: Vec<(Vec<LabelId>, HeldDfa)> = groups.collect::<Result<_, _>>()?;
        split
            .groups
            .extend(groups.into_iter().map(|(rules, it)| Group { rules, dfa: it.into_dfa() }));
        Ok(split)
    })
}

/// First-fit is sometimes lucky, so it gets a try where that costs little.
fn by_least_growth(dfas: &[&Dfa], most: usize, budget: &Budget) -> Result<Vec<Bin>, Error> {
    let bins = greedy::pack(dfas, most, budget)?;
    if bins.len() < 3 || (dfas.len() * bins.len()).saturating_mul(most) > FIRST_FIT_STATES {
        return Ok(bins);
    }
    let rival = first_fit::pack(dfas, most, budget)?;
    Ok(if rival.len() < bins.len() { rival } else { bins })
}

/// The rules of a bin, and its minimal DFA with the names of only those.
fn finish(
    bin: Bin,
    labels: &[Option<LabelId>],
    nfa: &Nfa,
    budget: &Budget,
) -> Result<(Vec<LabelId>, HeldDfa), Error> {
    let mut rules: Vec<LabelId> = bin.members.iter().filter_map(|&it| labels[it]).collect();
    rules.sort_unstable();
    let is_minimal = nfa.label_mode() == LabelMode::All && rules.len() == bin.members.len();
    let mut dfa =
        if is_minimal { bin.dfa.into_dfa() } else { minimize_dfa_within(&bin.dfa, false, budget)? };

    // The words without a label may be alone in a group.
    let labelling = dfa.raw_labelling().filter(|_| !rules.is_empty());
    dfa.set_raw_labelling(labelling.map(|it| it.select(0..dfa.state_count()).naming_only(&rules)));
    Ok((rules, HeldDfa::new(dfa, budget)?))
}
