//! How large a DFA the limits have room for, and the inquiry into whether it is larger.

use powerset_core::Budget;

use super::inquiry::{Findings, Scope, inquire};
use super::size::Size;
use crate::engine::{Graph, least_bytes};
use crate::error::Cause;
use crate::{Error, Limit};

/// A limit that has room for fewer states than this is reached in no time anyway.
const FEWEST_STATES: u64 = 1 << 16;
/// Hardly any state takes less memory.
const SMALL_STATE_BYTES: u64 = 32;
/// The most effort in all, and for each state that there is room for and each edge of the graph.
const MOST_EFFORT: u64 = 1 << 30;
const EFFORT_PER_STATE: u64 = 16;
/// Further effort once the DFA is known not to fit. A bound just above the limit would tempt the
/// user to raise the limit a little and try again.
const POLISHING_EFFORT: u64 = 1 << 24;

/// The most states that fit where a construction goes on beyond memory, and the limit there.
/// `None` if no limit is known.
pub type RoomBeyond = Option<(u64, Limit)>;

/// A DFA fits if it is within the state limit, and fits in memory or beyond it.
#[derive(Clone, Copy)]
pub(super) struct Room {
    state_limit: u64,
    /// The bytes, and the states that have ids. `None` if the DFA is never built in memory.
    memory: Option<(u64, u64)>,
    /// `None` if the DFA is never built elsewhere.
    beyond: Option<(u64, Limit)>,
}

impl Room {
    /// `None` if there are to be no forecasts.
    pub(super) fn in_memory(budget: &Budget) -> Option<Self> {
        Self::new(true, None, budget)
    }

    /// For a construction that can go on beyond memory.
    pub(super) fn beyond(
        beyond: RoomBeyond,
        begins_in_memory: bool,
        budget: &Budget,
    ) -> Option<Self> {
        let beyond = beyond.or(budget.state_limit().map(|states| (states, Limit::States(states))));
        Self::new(begins_in_memory, Some(beyond?), budget)
    }

    fn new(has_memory: bool, beyond: Option<(u64, Limit)>, budget: &Budget) -> Option<Self> {
        let memory = has_memory.then(|| (budget.memory().limit(), budget.most_states()));
        let room = Self { state_limit: budget.state_limit().unwrap_or(u64::MAX), memory, beyond };
        (budget.heeds_forecast() && room.most_states() >= FEWEST_STATES).then_some(room)
    }

    pub(super) fn most_states(self) -> u64 {
        let in_memory = self.memory.map_or(0, |(bytes, ids)| ids.min(bytes / SMALL_STATE_BYTES));
        in_memory.max(self.beyond.map_or(0, |(states, _)| states)).min(self.state_limit)
    }

    /// How many times over a DFA of this size fills the room, and the limit that is to blame.
    fn load(self, graph: &Graph<'_>, size: Size) -> (f64, Limit) {
        let of_states = |most: u64| (size.states / most as f64, Limit::States(most));
        let higher =
            |left: (f64, Limit), right: (f64, Limit)| if right.0 > left.0 { right } else { left };
        let in_memory = self.memory.map_or(of_states(0), |(bytes, ids)| {
            let needed = least_bytes(graph, size.states, size.broad);
            higher(of_states(ids), (needed / bytes as f64, Limit::Memory(bytes)))
        });
        let in_either = self
            .beyond
            .map_or(in_memory, |(states, limit)| (of_states(states).0.min(in_memory.0), limit));
        higher(of_states(self.state_limit), in_either)
    }

    /// Fails if the DFA is shown not to fit, within the effort that is the `allowance` for a likely
    /// number of states. The error has a better bound if it `is_reported` to the user.
    pub(super) fn check(
        self,
        graph: &Graph<'_>,
        is_reported: bool,
        budget: &Budget,
        allowance: impl Fn(f64) -> u64,
    ) -> Result<Option<Findings>, Error> {
        let states = self.most_states() as f64;
        let filling = states / self.load(graph, Size { states, broad: states, is_exact: false }).0;
        let work = self.most_states().saturating_add(graph.size() as u64);
        let effort = work.saturating_mul(EFFORT_PER_STATE).min(MOST_EFFORT);
        let scope = Scope { wanted: filling, effort };
        let polishing = if is_reported { POLISHING_EFFORT } else { 0 };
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
