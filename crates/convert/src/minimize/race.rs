//! Runs methods in turns until one of them finishes.
//!
//! No method wins everywhere, and none can tell early how long it will take. Most inputs are easy,
//! so the plain subset construction has a head start. Then the NFA is reduced, and each step goes
//! to the method that has had least of its share of the time. No share is ever zero, so a race
//! costs a bounded multiple of its winner's time.
//!
//! A method that reaches the state limit is out. One that runs out of memory starts again when it
//! has fewer rivals, so the race only fails if every method fails on its own.

use std::sync::Arc;
use std::time::{Duration, Instant};

use powerset_core::Nfa;

use super::attempt::{Attempt, Context, Outlook, Step};
use super::minimized::Minimized;
use super::on_the_fly::OnTheFly;
use super::reversal::Reversal;
use super::simulated::Simulated;
use crate::engine::{Built, Graph};
use crate::limits::Guard;
use crate::reduce::reduce;
use crate::{Config, Error, Limit, Method};

/// For each state and move of the NFA. That is a few times what reducing it costs.
const HEAD_START: Duration = Duration::from_nanos(1500);
const SHORTEST_HEAD_START: Duration = Duration::from_millis(2);
/// Until a race is this old, the input may still be easy for the subset construction.
const YOUTH: Duration = Duration::from_secs(1);
/// Where double reversal wins, it often needs no longer than this.
const TRIAL: Duration = Duration::from_millis(10);
const RIVALS: [Method; 3] = [Method::OnTheFly, Method::Reversal, Method::Simulation];

pub(crate) struct Race<'a> {
    graph: Arc<Graph<'a>>,
    context: Arc<Context<'a>>,
    method: Method,
    complete: bool,
    runners: Vec<Runner<'a>>,
    /// `None` once the graph has been reduced.
    head_start: Option<Duration>,
    /// The time of all turns so far.
    age: Duration,
}

struct Runner<'a> {
    method: Method,
    attempt: Option<Box<dyn Attempt<'a> + 'a>>,
    /// The time of its turns.
    spent: Duration,
    /// The time of each of its turns, divided by its share then.
    charged: Duration,
    /// It starts when fewer rivals than this are running.
    too_many_rivals: usize,
}

impl<'a> Race<'a> {
    pub(crate) fn new(nfa: &'a Nfa, config: &Config, guard: &'a Guard) -> Result<Self, Error> {
        let (graph, classes) = Graph::from_nfa(nfa, guard)?;
        let context = Context { alphabet: nfa.raw_alphabet(), classes, sets: config.sets, guard };
        let (first, head_start) = match config.method {
            Method::Auto | Method::Subset => {
                (Method::Subset, HEAD_START.mul_f64(graph.size() as f64).max(SHORTEST_HEAD_START))
            }
            forced => (forced, Duration::ZERO),
        };
        Ok(Self {
            graph: Arc::new(graph),
            context: Arc::new(context),
            method: config.method,
            complete: config.complete,
            runners: vec![Runner::new(first)],
            head_start: Some(head_start),
            age: Duration::ZERO,
        })
    }

    pub(crate) fn finish(mut self) -> Result<Minimized, Error> {
        loop {
            if let Some(minimized) = self.take_turn()? {
                return Ok(minimized);
            }
        }
    }

    /// Lets one method do one step. After a result or an error the race is over.
    pub(crate) fn take_turn(&mut self) -> Result<Option<Minimized>, Error> {
        if self.head_start.is_some_and(|head_start| self.age >= head_start) {
            self.end_head_start()?;
        }
        let index = self.next_runner().expect("a race ends with its last runner");
        match self.step(index) {
            Err(error) if error.is_about_size() => self.drop_out(index, error).map(|()| None),
            outcome => outcome,
        }
    }

    fn step(&mut self, index: usize) -> Result<Option<Minimized>, Error> {
        let (method, started) = (self.runners[index].method, Instant::now());
        let attempt = match self.runners[index].attempt.take().map(Attempt::step).transpose()? {
            None => self.start(method)?,
            Some(Step::Next(attempt)) => attempt,
            Some(Step::Done(built)) => return self.conclude(method, built).map(Some),
            Some(Step::SameAsSubset) if self.is_running(Method::Subset) => {
                self.runners[index].too_many_rivals = 0;
                return Ok(None);
            }
            Some(Step::SameAsSubset) => self.start(Method::Subset)?,
        };
        let (runner, elapsed) = (&mut self.runners[index], started.elapsed());
        self.age += elapsed;
        runner.charged += elapsed / share(method, attempt.outlook(), self.age, runner.spent);
        runner.spent += elapsed;
        runner.attempt = Some(attempt);
        Ok(None)
    }

    fn start(&self, method: Method) -> Result<Box<dyn Attempt<'a> + 'a>, Error> {
        let (graph, context) = (Arc::clone(&self.graph), Arc::clone(&self.context));
        Ok(match method {
            Method::Auto | Method::Parts | Method::Subset => Box::new(context.construct(graph)?),
            Method::Reversal => Box::new(Reversal::new(graph, context)?),
            Method::Simulation => Box::new(Simulated::new(graph, context)?),
            Method::OnTheFly => Box::new(OnTheFly::new(graph, context.guard)?),
        })
    }

    fn conclude(&mut self, method: Method, built: Built) -> Result<Minimized, Error> {
        tracing::debug!(%method, states = built.accepting.len(), after = ?self.age, "won");
        self.runners.iter_mut().for_each(|runner| runner.attempt = None);
        Ok(Minimized { dfa: self.context.minimize(built, self.complete)?, method })
    }

    /// Fails if that was the last hope.
    fn drop_out(&mut self, index: usize, error: Error) -> Result<(), Error> {
        tracing::debug!(method = %self.runners[index].method, %error, "dropped out");
        if self.head_start.is_some() {
            return self.end_head_start();
        }
        let is_memory = matches!(error.limit(), Some(Limit::Memory(_)));
        // A forecast holds even without rivals.
        let rivals = if is_memory && error.forecast().is_none() { self.running() } else { 0 };
        let runner = &mut self.runners[index];
        runner.too_many_rivals = rivals.min(runner.too_many_rivals - 1);
        self.next_runner().map(|_| ()).ok_or(error)
    }

    fn end_head_start(&mut self) -> Result<(), Error> {
        self.head_start = None;
        self.runners[0].charged = Duration::ZERO;
        if self.method == Method::Auto {
            self.runners.extend(RIVALS.map(Runner::new));
        }
        match reduce(&self.graph, self.context.guard) {
            Ok(reduced) => {
                // Even one state less can halve the subsets.
                if reduced.state_count() < self.graph.state_count() {
                    self.runners[0].attempt = None;
                }
                self.graph = Arc::new(reduced);
                Ok(())
            }
            Err(error) if error.is_about_size() => Ok(()),
            Err(error) => Err(error),
        }
    }

    fn next_runner(&self) -> Option<usize> {
        let running = self.running();
        let is_ready = |it: &Runner<'_>| it.attempt.is_some() || running < it.too_many_rivals;
        let ready = self.runners.iter().enumerate().filter(|(_, runner)| is_ready(runner));
        ready.min_by_key(|(_, runner)| runner.charged).map(|(index, _)| index)
    }

    fn running(&self) -> usize {
        self.runners.iter().filter(|runner| runner.attempt.is_some()).count()
    }

    fn is_running(&self, method: Method) -> bool {
        self.runners.iter().any(|runner| runner.method == method && runner.attempt.is_some())
    }
}

impl Runner<'_> {
    fn new(method: Method) -> Self {
        let (spent, charged) = Default::default();
        Self { method, attempt: None, spent, charged, too_many_rivals: RIVALS.len() + 1 }
    }
}

/// A method's part of the time, relative to its rivals'.
fn share(method: Method, outlook: Outlook, race_age: Duration, spent: Duration) -> u32 {
    let is_young = race_age < YOUTH;
    match (method, outlook) {
        (Method::Subset, Outlook::Good) if is_young => 64,
        (Method::Subset, _) if is_young => 16,
        (Method::OnTheFly, Outlook::Poor) => 1,
        (Method::OnTheFly, _) => 16,
        (Method::Reversal, _) if spent < TRIAL => 16,
        _ if is_young => 1,
        // It never has more subsets than the subset method.
        (Method::Simulation, _) => 10,
        (_, Outlook::Good) => 12,
        _ => 4,
    }
}
