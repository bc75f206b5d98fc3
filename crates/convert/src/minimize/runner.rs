//! One method's place in a race: its work so far, and how promising that looks.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::attempt::{Attempt, Context, IsOver, Outlook, Step};
use super::on_the_fly::OnTheFly;
use super::reversal::Reversal;
use super::simulated::Simulated;
use super::subsets::{Stage, Subsets};
use crate::engine::{Built, Graph};
use crate::{Error, Method};

pub(super) struct Runner<'a> {
    method: Method,
    /// `None` while it has a turn.
    work: Option<MethodState<'a>>,
    /// As of its last turn. Before the first its estimate is zero, so every method gets to start.
    outlook: Outlook,
    /// It may start only while fewer rivals than this are running. Running out of memory lowers
    /// it, and 0 means that it is out of the race.
    pub(super) too_many_rivals: usize,
}

/// What a thread takes from a runner for one turn.
pub(super) struct MethodState<'a> {
    method: Method,
    /// `None` before its first turn, and once it has stopped.
    attempt: Option<Box<dyn Attempt<'a> + 'a>>,
    /// The time of its turns in this stage.
    spent: Duration,
}

/// How a turn ended.
pub(super) enum Turn {
    Paused,
    Done(Built),
    SameAsSubset,
}

/// The runners that have started, or may.
pub(super) fn ready(runners: &[Runner<'_>]) -> impl Iterator<Item = usize> {
    let running = running(runners);
    let is_ready = move |it: &Runner<'_>| it.is_running() || running < it.too_many_rivals;
    (0..runners.len()).filter(move |&index| is_ready(&runners[index]))
}

pub(super) fn running(runners: &[Runner<'_>]) -> usize {
    runners.iter().filter(|runner| runner.is_running()).count()
}

impl<'a> Runner<'a> {
    pub(super) fn new(method: Method) -> Self {
        let (work, outlook) = (Some(MethodState::new(method)), Outlook::default());
        Self { method, work, outlook, too_many_rivals: Method::ALL.len() }
    }

    pub(super) fn method(&self) -> Method {
        self.method
    }

    pub(super) fn outlook(&self) -> &Outlook {
        &self.outlook
    }

    pub(super) fn is_busy(&self) -> bool {
        self.work.is_none()
    }

    pub(super) fn is_running(&self) -> bool {
        self.work.as_ref().is_none_or(|work| work.attempt.is_some())
    }

    pub(super) fn begin_turn(&mut self) -> MethodState<'a> {
        self.work.take().expect("a runner has one turn at a time")
    }

    pub(super) fn end_turn(&mut self, work: MethodState<'a>) {
        self.outlook = work.outlook();
        self.work = Some(work);
    }

    /// Frees its memory. If it gets another turn, it starts afresh.
    pub(super) fn stop(&mut self) {
        self.end_turn(MethodState::new(self.method));
    }

    /// Goes on as the subset method, under its own name.
    pub(super) fn become_subset(&mut self) {
        self.end_turn(MethodState::new(Method::Subset));
    }
}

impl<'a> MethodState<'a> {
    fn new(method: Method) -> Self {
        Self { method, attempt: None, spent: Duration::ZERO }
    }

    pub(super) fn outlook(&self) -> Outlook {
        self.attempt.as_ref().map_or_else(Outlook::default, |it| it.outlook(self.spent))
    }

    /// Starts it, or takes steps until `is_over` or the stage ends.
    pub(super) fn take_turn(
        &mut self,
        graph: &Arc<Graph<'a>>,
        context: &Arc<Context<'a>>,
        is_over: IsOver<'_>,
    ) -> Result<Turn, Error> {
        let started = Instant::now();
        let Some(mut attempt) = self.attempt.take() else {
            self.attempt = Some(start(self.method, Arc::clone(graph), Arc::clone(context))?);
            self.spent = started.elapsed();
            return Ok(Turn::Paused);
        };
        self.attempt = Some(loop {
            match attempt.step(is_over)? {
                Step::Next(next) if !is_over() => attempt = next,
                Step::Next(next) => {
                    self.spent += started.elapsed();
                    break next;
                }
                Step::NextStage(next) => {
                    self.spent = Duration::ZERO;
                    break next;
                }
                Step::Done(built) => return Ok(Turn::Done(built)),
                Step::SameAsSubset => return Ok(Turn::SameAsSubset),
            }
        });
        Ok(Turn::Paused)
    }
}

fn start<'a>(
    method: Method,
    graph: Arc<Graph<'a>>,
    context: Arc<Context<'a>>,
) -> Result<Box<dyn Attempt<'a> + 'a>, Error> {
    Ok(match method {
        Method::Auto | Method::Parts | Method::Subset => {
            Box::new(Subsets::new(graph, Stage::Forward, &context)?)
        }
        Method::Reversal => Box::new(Reversal::new(graph, context)?),
        Method::Simulation => Box::new(Simulated::new(graph, context)),
        Method::OnTheFly => Box::new(OnTheFly::new(graph, context.budget)?),
    })
}
