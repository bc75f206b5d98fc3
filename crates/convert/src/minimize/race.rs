//! Chooses a method by running several in turns, until one of them finishes.
//!
//! No method wins everywhere, but each can guess the time that it still needs, and the
//! [`tracks`](super::tracks) give turns to the least guesses. A guess grows with the time spent, so a
//! wrong one costs a bounded multiple of the winner's time. The subset construction has a
//! [`head_start`].
//!
//! A method that reaches the state limit is out. One that runs out of memory starts again when it
//! has fewer rivals, so the race only fails if every method fails on its own.

use std::sync::Arc;
use std::time::{Duration, Instant};

use powerset_core::{Budget, Nfa};

use super::attempt::Context;
use super::head_start::{self, Reduction};
use super::minimized::Minimized;
use super::runner::{Runner, Turn, ready, running};
use super::tracks::{Event, SHORTEST_TURN, Tracks};
use crate::engine::{Built, Construction, Graph, Options};
use crate::reduce::reduce;
use crate::{Config, Error, Limit, Method};

const RIVALS: [Method; 3] = [Method::OnTheFly, Method::Reversal, Method::Simulation];

/// The cycles that a [`sprint`](Race::sprint) may take: about what entering a pool would.
const SPRINT_WORK: u64 = 1 << 16;

pub(crate) struct Race<'a> {
    graph: Arc<Graph<'a>>,
    context: Arc<Context<'a>>,
    method: Method,
    complete: bool,
    /// The first may still be at work on the graph from before the reduction.
    runners: Vec<Runner<'a>>,
    is_reduced: bool,
    /// The time of all turns so far, but for the reduction.
    age: Duration,
}

impl<'a> Race<'a> {
    pub(crate) fn new(nfa: &'a Nfa, config: &Config, budget: &'a Budget) -> Result<Self, Error> {
        let (graph, classes) = Graph::from_nfa(nfa, budget)?;
        let context = Context {
            alphabet: nfa.raw_alphabet(),
            classes,
            options: config.engine_options(),
            budget,
        };
        let first = if config.method == Method::Auto { Method::Subset } else { config.method };
        Ok(Self {
            graph: Arc::new(graph),
            context: Arc::new(context),
            method: config.method,
            complete: config.complete,
            runners: vec![Runner::new(first)],
            is_reduced: false,
            age: Duration::ZERO,
        })
    }

    /// The result, if the subset construction takes so little that no race is worth starting.
    pub(super) fn sprint(self) -> Result<Option<Minimized>, Error> {
        let options = Options { complete: false, ..self.context.options };
        let mut construction = Construction::new(self.graph, options, self.context.budget)?;
        if construction.advance_while(|_, work| work < SPRINT_WORK)? {
            return Ok(None);
        }
        let dfa = self.context.minimize(construction.finish(), self.complete)?;
        Ok(Some(Minimized { dfa, method: Method::Subset }))
    }

    pub(crate) fn finish(mut self) -> Result<Minimized, Error> {
        loop {
            if let Some(minimized) = self.run_for(Duration::MAX)? {
                return Ok(minimized);
            }
        }
    }

    /// Lets the methods work for about `time` at most. After a result or an error the race is over.
    pub(crate) fn run_for(&mut self, time: Duration) -> Result<Option<Minimized>, Error> {
        let (first, budget) = (&mut self.runners[0], self.context.budget);
        if self.is_reduced {
            let events = self.run_tracks(time);
            // Count all who shared the memory: those still running, and those that just ended.
            let rivals = (running(&self.runners) + events.len()).saturating_sub(1);
            self.settle(events, rivals)
        } else if first.method() != Method::Subset {
            self.admit_rivals(reduce(&self.graph, budget)).map(|()| None)
        } else if head_start::goes_on_alone(first.outlook(), &self.graph) {
            let events = self.run_tracks(time.min(SHORTEST_TURN.max(self.age / 4)));
            self.settle(events, 0)
        } else {
            let (turn, reduction) = head_start::reduce_beside(first, &self.graph, &self.context);
            // A reduction that was given up is made again if the DFA cannot be minimized.
            if !matches!(turn, Ok(Turn::Done(_))) {
                self.admit_rivals(reduction)?;
            }
            self.settle(vec![(0, turn)], 1)
        }
    }

    fn run_tracks(&mut self, time: Duration) -> Vec<Event> {
        let started = Instant::now();
        let events = Tracks::run(&mut self.runners, &self.graph, &self.context, self.age, time);
        self.age += started.elapsed();
        events
    }

    fn admit_rivals(&mut self, reduction: Reduction) -> Result<(), Error> {
        match reduction {
            // Even one state less can halve the subsets.
            Ok(Some(reduced)) => {
                self.graph = Arc::new(reduced);
                self.runners[0].too_many_rivals = 0;
                self.runners.push(Runner::new(self.runners[0].method()));
            }
            Err(error) if !error.is_about_size() => return Err(error),
            Err(_) if self.runners[0].is_running() => {
                self.runners[0].stop();
                return self.admit_rivals(reduce(&self.graph, self.context.budget));
            }
            _ => {}
        }
        self.is_reduced = true;
        if self.method == Method::Auto {
            self.runners.extend(RIVALS.map(Runner::new));
        }
        Ok(())
    }

    /// Each of the runners in `events` shared the memory with this many `rivals`.
    fn settle(&mut self, events: Vec<Event>, rivals: usize) -> Result<Option<Minimized>, Error> {
        let mut last_error = None;
        for (index, turn) in events {
            let (error, rivals) = match turn {
                Ok(Turn::Paused) => continue,
                Ok(Turn::SameAsSubset) => {
                    self.leave_to_subset(index);
                    continue;
                }
                Ok(Turn::Done(built)) => match self.conclude(index, built) {
                    Ok(minimized) => return Ok(Some(minimized)),
                    Err(error) => (error, 0),
                },
                Err(error) => (error, rivals),
            };
            if !error.is_about_size() {
                return Err(error);
            }
            self.drop_out(index, &error, rivals);
            if !self.is_reduced {
                self.admit_rivals(reduce(&self.graph, self.context.budget))?;
            }
            last_error = Some(error);
        }
        match last_error {
            Some(error) if ready(&self.runners).next().is_none() => Err(error),
            _ => Ok(None),
        }
    }

    /// Retires a method that would only repeat the subset method, or has it stand in if that is out.
    fn leave_to_subset(&mut self, index: usize) {
        if self.runners.iter().any(|it| it.method() == Method::Subset && it.too_many_rivals > 0) {
            self.runners[index].too_many_rivals = 0;
        } else {
            self.runners[index].become_subset();
        }
    }

    fn conclude(&mut self, index: usize, built: Built) -> Result<Minimized, Error> {
        let method = self.runners[index].method();
        tracing::debug!(%method, states = built.accepting.len(), after = ?self.age, "won");
        self.runners.iter_mut().for_each(Runner::stop);
        Ok(Minimized { dfa: self.context.minimize(built, self.complete)?, method })
    }

    /// `rivals` were running when the runner reached a limit.
    fn drop_out(&mut self, index: usize, error: &Error, rivals: usize) {
        tracing::debug!(method = %self.runners[index].method(), %error, "dropped out");
        // A forecast holds even without rivals.
        let may_fit = matches!(error.limit(), Some(Limit::Memory(_))) && error.forecast().is_none();
        let limit = &mut self.runners[index].too_many_rivals;
        *limit = if may_fit { rivals.min(limit.saturating_sub(1)) } else { 0 };
        // The construction on the unreduced NFA needs more room than the one on the reduced NFA.
        if self.runners[0].too_many_rivals == 0 {
            self.runners[0].stop();
        }
    }
}
