//! Stops a subset construction as soon as a forecast shows that it cannot fit.
//!
//! Once the construction has used a small share of its limits, it pauses now and then for a *turn*
//! of the forecast. A turn may take a fixed part of the time that the construction will take, as
//! judged by the states that are known to exist. So the forecast costs little when the DFA fits,
//! and earns more time with every sign that it does not.
//!
//! Each turn starts afresh and goes further. Between turns, the construction has all the memory.

use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use powerset_core::{Budget, Nfa};

use super::prover::NANOS_PER_EFFORT;
use super::room::{Room, RoomBeyond};
use crate::engine::{Construction, Graph, least_bytes};
use crate::error::Cause;
use crate::{Config, Error, Limit, Reservation};

/// The first turn waits for one part in this many of the states or the memory, or for this long.
const SHARE_OF_LIMITS: u64 = 64;
const LONGEST_WAIT: Duration = Duration::from_secs(1);
/// There is no forecast under a time limit this short, which stops a construction soon enough.
const SHORT_TIME_LIMIT: Duration = LONGEST_WAIT;
/// What a state costs is only known after this long, or once this many are found and expanded.
const SETTLING_TIME: Duration = Duration::from_millis(250);
const FEWEST_FOUND: usize = 1 << 14;
const FEWEST_EXPANDED: usize = 1 << 10;
/// A turn gets this part of the construction's time, and at least `GROWTH` times the last one's.
/// All turns together then take 1/60.
const SHARE_OF_TIME: f64 = 1.0 / 90.0;
const GROWTH: u64 = 3;
/// While a search is still widening, expect this many more levels as wide as its frontier, but no
/// more than `MOST_GROWTH` times the states that it has expanded.
const LEVELS_TO_COME: usize = 4;
const MOST_GROWTH: usize = 8;
const LEAST_EFFORT: u64 = 1 << 16;
/// The cycles of work before the first look at the clock.
const FIRST_LOOK: u64 = 1 << 18;
/// What merging the symbols of an NFA takes, for each transition.
const GRAPH_EFFORT: u64 = 3;
/// A construction takes up to about this many times the memory that it certainly needs.
const BOOKING_MARGIN: f64 = 1.5;

/// Keeps watch over one construction.
pub(crate) struct Lookout<'a> {
    budget: &'a Budget,
    /// `None` once there is nothing more to find out.
    room: Option<Room>,
    /// The NFA that a caller wants determinized, and its graph for as long as the construction has
    /// that. Which graph it goes on with depends on the threads, and a forecast must not.
    subject: Option<(&'a Nfa, Weak<Graph<'a>>)>,
    /// The memory that it has told the other jobs of a batch that it will need.
    booking: Option<Reservation>,
    construction_time: Duration,
    widest_frontier: usize,
    /// The next turn needs more states expanded than this, and this allowance.
    next_turn: (usize, u64),
}

impl<'a> Lookout<'a> {
    /// For a construction that is one way among several.
    pub(crate) fn new(budget: &'a Budget) -> Self {
        Self {
            budget,
            room: Room::in_memory(budget)
                .filter(|_| budget.time_limit().is_none_or(|it| it > SHORT_TIME_LIMIT)),
            subject: None,
            booking: None,
            construction_time: Duration::ZERO,
            widest_frontier: 0,
            next_turn: (0, LEAST_EFFORT),
        }
    }

    /// For the construction of the caller's DFA, which has just begun with `graph`.
    pub(crate) fn of_result(
        nfa: &'a Nfa,
        graph: &Arc<Graph<'a>>,
        config: &Config,
        budget: &'a Budget,
    ) -> Self {
        let subject = Some((nfa, Arc::downgrade(graph)));
        let booking = config.bookings.as_ref().and_then(|bookings| bookings.reserve(0));
        Self { subject, booking, ..Self::new(budget) }
    }

    /// Tells it that the construction will be handed over when memory runs out.
    pub(crate) fn look_beyond_memory(&mut self, beyond: RoomBeyond) {
        self.room = Room::beyond(beyond, true, self.budget);
        self.booking = None;
    }

    /// Runs the construction to its end. A pause stops all its threads, so there is none before a
    /// turn could be due, and from then on one for each eighth more work.
    pub(crate) fn finish(&mut self, construction: &mut Construction<'a>) -> Result<(), Error> {
        let (mut next_look, mut is_unfinished) = (FIRST_LOOK, true);
        while is_unfinished {
            let started = Instant::now();
            is_unfinished = construction.advance_while(|found, work| {
                let Some(room) = self.room.filter(|_| work >= next_look) else { return true };
                next_look = work + work / 8;
                !self.has_used_share(found, found, self.construction_time + started.elapsed(), room)
            })?;
            self.construction_time += started.elapsed();
            if is_unfinished {
                self.look(construction)?;
            }
        }
        Ok(())
    }

    /// For a method that takes turns with others: works until `is_over`, and says whether more remains.
    pub(crate) fn advance_until(
        &mut self,
        construction: &mut Construction<'a>,
        is_over: impl Fn() -> bool + Sync,
    ) -> Result<bool, Error> {
        let started = Instant::now();
        let is_unfinished = construction.advance_while(|_, _| !is_over())?;
        self.construction_time += started.elapsed();
        if is_unfinished {
            self.look(construction)?;
        }
        Ok(is_unfinished)
    }

    /// Takes a turn of the forecast if one is due.
    fn look(&mut self, construction: &Construction<'a>) -> Result<(), Error> {
        let (found, expanded) = (construction.found(), construction.expanded());
        if let Some(room) = self.room.filter(|_| expanded > self.next_turn.0) {
            self.next_turn.0 = expanded;
            let per_state =
                self.construction_time.as_nanos() as f64 / NANOS_PER_EFFORT / expanded as f64;
            let (frontier, widest) = (found - expanded, self.widest_frontier);
            self.widest_frontier = widest.max(frontier);
            let to_come = if frontier >= widest { LEVELS_TO_COME * frontier } else { 0 };
            let ahead = (found + to_come.min(MOST_GROWTH * expanded)) as f64;
            let allowance = |likely: f64| (likely.max(ahead) * per_state * SHARE_OF_TIME) as u64;
            if allowance(0.0) >= self.next_turn.1
                && self.has_used_share(found, expanded, self.construction_time, room)
            {
                self.next_turn.1 = allowance(0.0).saturating_mul(GROWTH);
                self.take_turn(construction, room, allowance)?;
            }
        }
        Ok(())
    }

    fn has_used_share(&self, found: usize, expanded: usize, time: Duration, room: Room) -> bool {
        let memory_share = self.budget.memory().limit() / SHARE_OF_LIMITS;
        let has_many = found >= FEWEST_FOUND && expanded >= FEWEST_EXPANDED;
        (has_many || time >= SETTLING_TIME)
            && (found as u64 >= room.most_states() / SHARE_OF_LIMITS
                || self.budget.memory().used() >= memory_share
                || time >= LONGEST_WAIT)
    }

    fn take_turn(
        &mut self,
        construction: &Construction<'a>,
        room: Room,
        allowance: impl Fn(f64) -> u64,
    ) -> Result<(), Error> {
        let graph = match &self.subject {
            None => Arc::clone(construction.graph()),
            Some((_, graph)) if let Some(graph) = graph.upgrade() => graph,
            Some((nfa, _)) if allowance(0.0) < 2 * GRAPH_EFFORT * nfa.transition_count() => {
                return Ok(());
            }
            Some((nfa, _)) => match Graph::from_nfa(nfa, self.budget) {
                Ok((graph, _)) => Arc::new(graph),
                Err(error) => return if error.is_about_size() { Ok(()) } else { Err(error) },
            },
        };
        let findings = room.check(&graph, self.subject.is_some(), self.budget, allowance)?;
        let Some(findings) = findings else { return Ok(()) };
        self.next_turn.1 = self.next_turn.1.max(findings.effort.saturating_mul(GROWTH));
        self.room = self.room.filter(|_| !findings.is_final);

        let size = findings.proved;
        let limit = self.budget.memory().limit();
        let bytes = (least_bytes(&graph, size.states, size.broad) * BOOKING_MARGIN) as u64;
        let is_booked = self.booking.as_mut().is_none_or(|it| it.resize(bytes.min(limit)));
        // Work that is half done is better finished.
        if is_booked || size.states < 2.0 * construction.found() as f64 {
            return Ok(());
        }
        Err(Error::new(Cause::MadeWay(size.forecast(), Limit::Memory(limit)), self.budget))
    }
}

/// Completes the forecast of a construction that has reached a limit, so that its error does not
/// depend on how much time the turns happened to get.
pub(crate) fn with_hindsight(error: Error, nfa: &Nfa, budget: &Budget) -> Error {
    let is_open = error.is_about_size() && error.forecast().is_none();
    let Some(room) = Room::in_memory(budget).filter(|_| is_open) else { return error };
    let graph = Graph::from_nfa(nfa, budget);
    match graph.and_then(|(graph, _)| room.check(&graph, true, budget, |_| u64::MAX)) {
        Err(better) if better.forecast().is_some() || better.is_cancelled() => better,
        _ => error,
    }
}

/// For a construction that does not begin in memory: fails if a short forecast shows that the DFA
/// passes the state limit or the room `beyond` memory.
///
/// # Errors
/// Also if time runs out or the call is cancelled.
pub fn refuse_if_hopeless(nfa: &Nfa, config: &Config, beyond: RoomBeyond) -> Result<(), Error> {
    config.run(|budget| {
        let Some(room) = Room::beyond(beyond, false, budget) else {
            return Ok(());
        };
        let (graph, _) = Graph::from_nfa(nfa, budget)?;
        // One unit of effort for each state is a small part of what a state takes on disk.
        let allowance =
            |likely: f64| (likely as u64).max(32 * (LEAST_EFFORT + graph.size() as u64));
        room.check(&graph, true, budget, allowance).map(|_| ())
    })
}
