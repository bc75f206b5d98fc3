//! Shares the threads among the runners of a race, with no barrier between their turns.
//!
//! A *track* is a thread that gives turn after turn to the idle runner that looks closest to its end.
//! A further track opens when a second runner is close enough behind. It closes when none is, and
//! its thread then helps the constructions of the others. No track ever waits for another, so a
//! pool whose threads are all busy leaves the race with one track.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::attempt::Context;
use super::ranking;
use super::runner::{Runner, Turn};
use crate::Error;
use crate::engine::Graph;

/// A turn lasts a tenth of the race so far, within these bounds.
pub(super) const SHORTEST_TURN: Duration = Duration::from_micros(150);
const LONGEST_TURN: Duration = Duration::from_millis(20);

/// A runner's index, and a turn of it that did not just pause.
pub(super) type Event = (usize, Result<Turn, Error>);

pub(super) struct Tracks<'r, 'a> {
    graph: &'r Arc<Graph<'a>>,
    context: &'r Arc<Context<'a>>,
    /// How old the race was when the tracks opened, and when that was.
    age: Duration,
    opened: Instant,
    time: Duration,
    has_event: AtomicBool,
    roster: Mutex<Roster<'r, 'a>>,
}

struct Roster<'r, 'a> {
    runners: &'r mut [Runner<'a>],
    /// The threads that are giving a turn.
    busy_threads: Vec<Option<usize>>,
    /// Whether a track has been asked for, and no thread has taken it yet.
    is_track_waiting: bool,
    events: Vec<Event>,
}

impl<'r, 'a> Tracks<'r, 'a> {
    /// Gives at least one turn, and goes on until there is an event or `time` is over.
    pub(super) fn run(
        runners: &'r mut [Runner<'a>],
        graph: &'r Arc<Graph<'a>>,
        context: &'r Arc<Context<'a>>,
        age: Duration,
        time: Duration,
    ) -> Vec<Event> {
        let (busy_threads, is_track_waiting, events) = Default::default();
        let roster = Mutex::new(Roster { runners, busy_threads, is_track_waiting, events });
        let (opened, has_event) = (Instant::now(), AtomicBool::new(false));
        let tracks = Self { graph, context, age, opened, time, has_event, roster };
        rayon::in_place_scope(|scope| tracks.give_turns(scope));
        std::mem::take(&mut tracks.lock().events)
    }

    fn lock(&self) -> MutexGuard<'_, Roster<'r, 'a>> {
        self.roster.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn is_over(&self, time: Duration) -> bool {
        self.has_event.load(Relaxed) || self.opened.elapsed() >= time
    }

    fn open<'s>(&'s self, scope: &rayon::Scope<'s>) {
        let mut roster = self.lock();
        roster.is_track_waiting = false;
        // A thread takes other jobs while it waits within a turn, and would then hold up that turn.
        let is_free = !roster.busy_threads.contains(&rayon::current_thread_index());
        drop(roster);
        if is_free && !self.is_over(self.time) {
            self.give_turns(scope);
        }
    }

    fn give_turns<'s>(&'s self, scope: &rayon::Scope<'s>) {
        let (thread, threads) = (rayon::current_thread_index(), rayon::current_num_threads());
        let mut roster = self.lock();
        while let Some(index) = ranking::next_runner(roster.runners, threads) {
            let mut work = roster.runners[index].begin_turn();
            roster.busy_threads.push(thread);
            let opens_track = !roster.is_track_waiting
                && roster.busy_threads.len() < threads
                && ranking::next_runner(roster.runners, threads).is_some();
            roster.is_track_waiting |= opens_track;
            drop(roster);
            if opens_track {
                scope.spawn(|scope| self.open(scope));
            }

            let started = self.opened.elapsed();
            let end = started + ((self.age + started) / 10).clamp(SHORTEST_TURN, LONGEST_TURN);
            let is_over = || self.is_over(end.min(self.time));
            let turn = work.take_turn(self.graph, self.context, &is_over);

            roster = self.lock();
            roster.busy_threads.retain(|&busy| busy != thread);
            let runner = &mut roster.runners[index];
            runner.end_turn(work);
            let (took, guess) = (self.opened.elapsed() - started, runner.outlook().time_ahead);
            tracing::trace!(index, method = %runner.method(), thread, ?took, ?guess);
            if !matches!(turn, Ok(Turn::Paused)) {
                self.has_event.store(true, Relaxed);
                roster.events.push((index, turn));
            }
            if self.is_over(self.time) {
                break;
            }
        }
    }
}
