//! The algorithms for [`WideAutomaton`]s, whose letters are assignments to many Boolean variables.
//!
//! There is no second engine. A node of a decision diagram is an NFA state that reads one bit, so
//! such an automaton is an ordinary NFA that reads a letter in several [`Steps`], and every method
//! of minimizing and comparing applies. The subset construction itself also takes diagrams as they
//! are, and then skips the variables that no member of a subset tests.
//!
//! A DFA's states are numbered breadth-first, with letters in order: by the first variable, false
//! before true, then by the next. Its diagrams are reduced and shared. State limits and progress
//! count the states between letters.
//!
//! ```
//! use powerset_convert::{Config, Decision, Diagram, NfaBuilder, WideAutomaton, wide};
//!
//! // Waits for each of 200 variables in turn.
//! let (mut states, mut decisions, mut moves) = (NfaBuilder::new(), Vec::new(), Vec::new());
//! let ids = Vec::from_iter((0..=200).map(|_| states.add_state()));
//! for (variable, step) in (0..).zip(ids.windows(2)) {
//!     let branches = [Diagram::NOWHERE, Diagram::to_state(step[1])];
//!     moves.push((step[0], Diagram::to_state(step[0])));
//!     moves.push((step[0], Diagram::from_decision(decisions.len())));
//!     decisions.push(Decision { variable, branches });
//! }
//! states.add_start(ids[0]).add_accepting(ids[200]);
//! let variables = (0..200).map(|index| Some(format!("a{index}"))).collect();
//! let nfa = WideAutomaton::new(states.build()?, variables, decisions, &moves)?;
//!
//! assert_eq!(wide::determinize(&nfa, &Config::new())?.state_count(), 201);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod blocks;
mod product;
mod refine;
mod rough;
mod steps;
mod subsets;

use std::borrow::Cow;

use powerset_core::{Budget, Dfa, LabelMode, Nfa, WideAutomaton};
pub use steps::Steps;

use self::blocks::Blocks;
use self::rough::RoughDfa;
use crate::error::Cause;
use crate::{Config, Error, Method, Verdict};

/// The head start of the subset construction on diagrams, in processor cycles for each state that
/// [`Steps`] would have. That is about what making and reducing those costs.
const HEAD_START: u64 = 1500;

/// As [`determinize`](crate::determinize). Erased variables are gone from the result.
///
/// # Errors
/// If a limit is reached or the call is cancelled.
pub fn determinize(nfa: &WideAutomaton, config: &Config) -> Result<WideAutomaton, Error> {
    config.run(|budget| {
        let _span = tracing::info_span!("determinize", nfa_states = nfa.state_count()).entered();
        let rough = subsets::construct(nfa, config, u64::MAX, budget)?;
        rough.expect("no bound was set on the work").finish(config.complete, budget)
    })
}

/// As [`minimize`](crate::minimize). Also returns the method that found the result.
///
/// # Errors
/// If a limit is reached or the call is cancelled.
pub fn minimize(nfa: &WideAutomaton, config: &Config) -> Result<(WideAutomaton, Method), Error> {
    config.run(|budget| {
        let _span = tracing::info_span!("minimize", nfa_states = nfa.state_count()).entered();
        minimize_within(nfa, &config.clone().keep_subsets(false), budget)
    })
}

fn minimize_within(
    nfa: &WideAutomaton,
    config: &Config,
    budget: &Budget,
) -> Result<(WideAutomaton, Method), Error> {
    let may_take_subsets = matches!(config.method, Method::Auto | Method::Subset);
    if may_take_subsets && nfa.is_dfa() {
        return Ok((minimize_dfa(&RoughDfa::of(nfa, budget)?, config, budget)?, Method::Subset));
    }
    let _held = budget.reserve(nfa.memory_bytes() as usize)?;
    let nfa = &nfa.without_moves_to_sinks();
    let blocks = Blocks::new(&[nfa]);
    if may_take_subsets {
        let work = blocks.state_count(nfa, budget)? as u64 * HEAD_START;
        match subsets::construct(nfa, config, work, budget) {
            Ok(Some(dfa)) => return Ok((minimize_dfa(&dfa, config, budget)?, Method::Subset)),
            Err(error) if !error.is_about_size() => return Err(error),
            _ => {}
        }
    }
    minimize_in_steps(nfa, blocks, config, budget)
}

fn minimize_dfa(
    dfa: &RoughDfa<'_>,
    config: &Config,
    budget: &Budget,
) -> Result<WideAutomaton, Error> {
    if let Some(minimal) = refine::minimize(dfa, config.complete, budget)? {
        return Ok(minimal);
    }
    let deep = dfa.finish(false, budget)?;
    let _held = budget.reserve(deep.memory_bytes() as usize)?;
    let config = config.clone().method(Method::Subset);
    Ok(minimize_in_steps(&deep, Blocks::new(&[&deep]), &config, budget)?.0)
}

fn minimize_in_steps(
    nfa: &WideAutomaton,
    blocks: Blocks,
    config: &Config,
    budget: &Budget,
) -> Result<(WideAutomaton, Method), Error> {
    let steps = Steps::over(nfa, blocks, budget)?;
    let config = nested(config, budget);
    let minimal = crate::minimize(steps.nfa(), &steps.config(&config))?;
    Ok((steps.decode_minimal(minimal.dfa(), &config)?, minimal.method()))
}

/// As [`complement`](crate::complement).
///
/// # Errors
/// If a limit is reached or the call is cancelled.
pub fn complement(nfa: &WideAutomaton, config: &Config) -> Result<WideAutomaton, Error> {
    config.run(|budget| {
        let _span = tracing::info_span!("complement", nfa_states = nfa.state_count()).entered();
        let unlabelled = nfa.clone().with_label_mode(LabelMode::None);
        let mut rough = match nfa.is_dfa() && !config.keep_subsets {
            true => RoughDfa::of(&unlabelled, budget)?,
            false => subsets::construct(&unlabelled, config, u64::MAX, budget)?
                .expect("no bound was set on the work"),
        };
        rough.swap_acceptance();
        rough.finish(true, budget)
    })
}

/// As [`intersect`](crate::intersect), over the variables of both. Two DFAs give a DFA.
///
/// # Errors
/// If they have too many variables together, a limit is reached or the call is cancelled.
pub fn intersect(
    left: &WideAutomaton,
    right: &WideAutomaton,
    config: &Config,
) -> Result<WideAutomaton, Error> {
    config.run(|budget| {
        let _span = tracing::info_span!("intersect").entered();
        let _held = budget.reserve(2 * (left.memory_bytes() + right.memory_bytes()) as usize)?;
        let [left, right] = align(left, right, budget)?.map(|it| it.without_moves_to_sinks());
        product::product(&left, &right, budget)
    })
}

/// As [`equivalent`](crate::equivalent). Each letter of a counterexample is a formula that gives
/// every variable a value.
///
/// # Errors
/// If they have too many variables together, a limit is reached or the call is cancelled.
pub fn equivalent(a: &WideAutomaton, b: &WideAutomaton, config: &Config) -> Result<Verdict, Error> {
    compare([a, b], true, config, crate::equivalent)
}

/// As [`included`](crate::included), with counterexamples as for [`equivalent`].
///
/// # Errors
/// The same.
pub fn included(a: &WideAutomaton, b: &WideAutomaton, config: &Config) -> Result<Verdict, Error> {
    compare([a, b], true, config, crate::included)
}

/// As [`verify`](crate::verify), on the [`Steps`] of both.
///
/// # Errors
/// The same.
pub fn verify(nfa: &WideAutomaton, dfa: &WideAutomaton, config: &Config) -> Result<Verdict, Error> {
    compare([nfa, dfa], false, config, |nfa, dfa, config| match Dfa::try_from(dfa) {
        Ok(dfa) => crate::verify(nfa, &dfa, config),
        Err(_) => crate::equivalent(nfa, dfa, config),
    })
}

fn compare(
    [left, right]: [&WideAutomaton; 2],
    may_determinize: bool,
    config: &Config,
    decide: fn(&Nfa, &Nfa, &Config) -> Result<Verdict, Error>,
) -> Result<Verdict, Error> {
    config.run(|budget| {
        let _held = budget.reserve(2 * (left.memory_bytes() + right.memory_bytes()) as usize)?;
        let config = nested(config, budget).complete(false).keep_subsets(false);
        let prepared = |it| if may_determinize { small_dfa(it, &config, budget) } else { Ok(None) };
        let smaller = [prepared(left)?, prepared(right)?];
        let [left, right] =
            [(&smaller[0], left), (&smaller[1], right)].map(|it| it.0.as_ref().unwrap_or(it.1));
        let [left, right] = align(left, right, budget)?.map(|it| it.without_moves_to_sinks());
        let blocks = Blocks::new(&[&left, &right]);
        let steps =
            [Steps::over(&left, blocks.clone(), budget)?, Steps::over(&right, blocks, budget)?];
        let verdict = decide(steps[0].nfa(), steps[1].nfa(), &steps[0].config(&config))?;
        Ok(verdict.respelled(|word| {
            steps[0].letters(word).iter().map(|letter| left.letter_name(letter)).collect()
        }))
    })
}

/// The subset DFA, if that is quickly found. In many steps, a large subset is very slow to follow.
fn small_dfa(
    nfa: &WideAutomaton,
    config: &Config,
    budget: &Budget,
) -> Result<Option<WideAutomaton>, Error> {
    if nfa.is_dfa() {
        return Ok(None);
    }
    let work = Blocks::new(&[nfa]).state_count(nfa, budget)? as u64 * HEAD_START;
    match subsets::construct(nfa, config, work, budget) {
        Err(error) if error.is_about_size() => Ok(None),
        built => built?.map(|dfa| dfa.finish(false, budget)).transpose(),
    }
}

fn align<'a>(
    left: &'a WideAutomaton,
    right: &'a WideAutomaton,
    budget: &Budget,
) -> Result<[Cow<'a, WideAutomaton>; 2], Error> {
    WideAutomaton::with_common_variables(left, right, budget).map_err(|error| match error.stop() {
        Some(stop) => stop.clone().into(),
        None => Error::new(Cause::Alphabets(error), budget),
    })
}

/// For a call within a call, which has its threads and its clock already.
fn nested(config: &Config, budget: &Budget) -> Config {
    config.clone().threads(0).budget(budget.clone())
}
