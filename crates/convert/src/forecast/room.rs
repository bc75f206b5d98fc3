//! How large a DFA the limits have room for, and the inquiry into whether it is larger.

use powerset_core::Budget;

use super::inquiry::{Findings, Scope, inquire};
use super::size::Size;
use crate::engine::{Graph, least_bytes};
use crate::error::Cause;
use crate::{Config, Error, Limit};

/// A limit that has room for fewer states than this is reached in no time anyway.
const FEWEST_STATES: u64 = 1 << 16;
/// Hardly any state takes less memory.
const SMALL_STATE_BYTES: u64 = 32;
/// The most effort in all, and for each state that there is room for and each edge of the graph.
const MOST_EFFORT: u64 = 1 << 30;
const EFFORT_PER_STATE: u64 = 16;
/// Spent on a higher bound once the DFA is known not to fit, so that nobody tries a little more.
const POLISHING_EFFORT: u64 = 1 << 24;

#[derive(Clone, Copy)]
pub(super) struct Room {
    /// The most states, and the limit that says so.
    states: (u64, Limit),
    /// `None` if the construction can go on beyond memory.
    bytes: Option<u64>,
}

impl Room {
    /// `None` if there are to be no forecasts.
    pub(super) fn in_memory(budget: &Budget) -> Option<Self> {
        let states = (budget.most_states(), Limit::States(budget.most_states()));
        Self { states, bytes: Some(budget.memory().limit()) }.if_worth_it(budget)
    }

    /// For a construction that neither memory nor 32-bit ids hold back.
    pub(super) fn beyond_memory(config: &Config, budget: &Budget) -> Option<Self> {
        let by_caller = budget.state_limit().map(|states| (states, Limit::States(states)));
        let limits = by_caller.into_iter().chain(config.room_beyond_memory);
        Self { states: limits.min_by_key(|limit| limit.0)?, bytes: None }.if_worth_it(budget)
    }

    fn if_worth_it(self, budget: &Budget) -> Option<Self> {
        (budget.heeds_forecast() && self.most_states() >= FEWEST_STATES).then_some(self)
    }

    pub(super) fn most_states(self) -> u64 {
        self.bytes.map_or(u64::MAX, |bytes| bytes / SMALL_STATE_BYTES).min(self.states.0)
    }

    /// How many times over a DFA of this size fills the tightest limit, and which that is.
    fn load(self, graph: &Graph<'_>, size: Size) -> (f64, Limit) {
        let of_states = (size.states / self.states.0 as f64, self.states.1);
        let needed = least_bytes(graph, size.states, size.broad);
        let of_memory = self.bytes.map(|bytes| (needed / bytes as f64, Limit::Memory(bytes)));
        of_memory.filter(|of_memory| of_memory.0 > of_states.0).unwrap_or(of_states)
    }

    /// Fails if the DFA is shown not to fit, within the effort that is the `allowance` for a likely
    /// number of states. The error has a better bound if it `is_for_people`.
    pub(super) fn check(
        self,
        graph: &Graph<'_>,
        is_for_people: bool,
        budget: &Budget,
        allowance: impl Fn(f64) -> u64,
    ) -> Result<Option<Findings>, Error> {
        let states = self.most_states() as f64;
        let filling = states / self.load(graph, Size { states, broad: states, is_exact: false }).0;
        let work = self.most_states().saturating_add(graph.size() as u64);
        let effort = work.saturating_mul(EFFORT_PER_STATE).min(MOST_EFFORT);
        let scope = Scope { wanted: filling, effort };
        let polishing = if is_for_people { POLISHING_EFFORT } else { 0 };
        let (mut end, mut latest) = (None, Size::START);
        let outcome = inquire(graph, scope, budget, |findings| {
            latest = findings.proved;
            if self.load(graph, latest).0 > 1.0 {
                *end.get_or_insert(findings.effort + polishing)
            } else {
                allowance(findings.likely)
            }
        });
        let findings = match outcome {
            Ok(findings) => Some(findings),
            // The memory that the forecast lacks may be just enough for the construction.
            Err(error) if error.is_about_size() => None,
            Err(error) => return Err(error),
        };
        let size = findings.map_or(latest, |findings| findings.proved);
        match self.load(graph, size) {
            (load, limit) if load > 1.0 => {
                Err(Error::new(Cause::Foreseen(size.forecast(), limit), budget))
            }
            _ => Ok(findings),
        }
    }
}
