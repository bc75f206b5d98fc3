//! One method's place in a race: its work so far, and how promising that looks.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::attempt::{Attempt, Context, Step};
use super::on_the_fly::OnTheFly;
use super::reversal::Reversal;
use super::simulated::Simulated;
use super::subsets::{Stage, Subsets};
use crate::engine::{Built, Graph};
use crate::{Error, Method};

pub(super) struct Runner<'a> {
    pub(super) method: Method,
    /// `None` before its first turn, and once it has stopped.
    attempt: Option<Box<dyn Attempt<'a> + 'a>>,
    /// The time of its turns in this stage.
    spent: Duration,
    is_in_first_stage: bool,
    /// It starts when fewer rivals than this are running.
    pub(super) too_many_rivals: usize,
}

/// How a turn ended.
pub(super) enum Turn {
    Paused,
    Done(Built),
    SameAsSubset,
}

impl<'a> Runner<'a> {
    pub(super) fn new(method: Method) -> Self {
        let (spent, too_many_rivals) = (Duration::ZERO, Method::ALL.len());
        Self { method, attempt: None, spent, is_in_first_stage: true, too_many_rivals }
    }

    pub(super) fn is_running(&self) -> bool {
        self.attempt.is_some()
    }

    pub(super) fn spent(&self) -> Duration {
        self.spent
    }

    /// Whether it is at work that does not run on the parallel engine.
    pub(super) fn takes_one_thread(&self) -> bool {
        matches!(self.method, Method::OnTheFly | Method::Simulation) && self.is_in_first_stage
    }

    /// See [`Attempt::time_ahead`]. Nothing is known against a method that has not started.
    pub(super) fn time_ahead(&self) -> Duration {
        self.attempt.as_ref().map_or(Duration::ZERO, |attempt| attempt.time_ahead(self.spent))
    }

    /// Frees its memory. If it gets another turn, it starts afresh.
    pub(super) fn stop(&mut self) {
        self.attempt = None;
    }

    /// Starts it, or takes steps until `is_over` or the stage ends.
    pub(super) fn take_turn(
        &mut self,
        graph: &Arc<Graph<'a>>,
        context: &Arc<Context<'a>>,
        is_over: impl Fn() -> bool,
    ) -> Result<Turn, Error> {
        let started = Instant::now();
        let Some(mut attempt) = self.attempt.take() else {
            self.attempt = Some(start(self.method, Arc::clone(graph), Arc::clone(context))?);
            (self.spent, self.is_in_first_stage) = (started.elapsed(), true);
            return Ok(Turn::Paused);
        };
        self.attempt = Some(loop {
            match attempt.step()? {
                Step::Next(next) if !is_over() => attempt = next,
                Step::Next(next) => {
                    self.spent += started.elapsed();
                    break next;
                }
                Step::NextStage(next) => {
                    (self.spent, self.is_in_first_stage) = (Duration::ZERO, false);
                    break next;
                }
                Step::Done(built) => return Ok(Turn::Done(built)),
                Step::SameAsSubset => return Ok(Turn::SameAsSubset),
            }
        });
        Ok(Turn::Paused)
    }

    /// Goes on as the subset method, under its own name.
    pub(super) fn become_subset(
        &mut self,
        graph: &Arc<Graph<'a>>,
        context: &Arc<Context<'a>>,
    ) -> Result<(), Error> {
        self.attempt = Some(start(Method::Subset, Arc::clone(graph), Arc::clone(context))?);
        (self.spent, self.is_in_first_stage) = (Duration::ZERO, false);
        Ok(())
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
        Method::OnTheFly => Box::new(OnTheFly::new(graph, context.guard)?),
    })
}
