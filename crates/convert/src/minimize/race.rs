//! Chooses a method by running several in turns, until one of them finishes.
//!
//! No method wins everywhere, but each can guess the time that it still needs, and the least guess
//! gets the next turn. A guess grows with the time spent, so a wrong one costs a bounded multiple
//! of the winner's time. Beside a method that takes only one thread, a second one runs.
//!
//! Most inputs are easy, so the subset construction has a head start. It ends when the subsets
//! look dearer than reducing the NFA.
//!
//! A method that reaches the state limit is out. One that runs out of memory starts again when it
//! has fewer rivals, so the race only fails if every method fails on its own.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use powerset_core::Nfa;

use super::attempt::Context;
use super::minimized::Minimized;
use super::runner::{Runner, Turn};
use crate::engine::{Built, Graph};
use crate::limits::Guard;
use crate::reduce::{reduce, reduction_time};
use crate::{Config, Error, Limit, Method};

const RIVALS: [Method; 3] = [Method::OnTheFly, Method::Simulation, Method::Reversal];
/// A turn lasts a tenth of the race so far, within these bounds.
const SHORTEST_TURN: Duration = Duration::from_micros(150);
const LONGEST_TURN: Duration = Duration::from_millis(20);
/// Even an idle thread is not worth the memory of a method that looks this many times slower.
const FAR_BEHIND: u32 = 16;

pub(crate) struct Race<'a> {
    graph: Arc<Graph<'a>>,
    context: Arc<Context<'a>>,
    method: Method,
    complete: bool,
    runners: Vec<Runner<'a>>,
    is_reduced: bool,
    /// The time of all turns so far.
    age: Duration,
}

impl<'a> Race<'a> {
    pub(crate) fn new(nfa: &'a Nfa, config: &Config, guard: &'a Guard) -> Result<Self, Error> {
        let (graph, classes) = Graph::from_nfa(nfa, guard)?;
        let context = Context { alphabet: nfa.raw_alphabet(), classes, sets: config.sets, guard };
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

    pub(crate) fn finish(mut self) -> Result<Minimized, Error> {
        loop {
            if let Some(minimized) = self.take_turn()? {
                return Ok(minimized);
            }
        }
    }

    /// Lets one or two methods work for a while. After a result or an error the race is over.
    pub(crate) fn take_turn(&mut self) -> Result<Option<Minimized>, Error> {
        if !self.is_reduced && !self.has_head_start() {
            self.end_head_start()?;
        }
        let (started, running) = (Instant::now(), self.running());
        let (first, beside) = self.next_runners();
        let rivals_of = |index: usize| {
            let starts = [Some(first), beside].into_iter().flatten().filter(|&it| it != index);
            let starts = starts.filter(|&it| !self.runners[it].is_running()).count();
            running + starts - usize::from(self.runners[index].is_running())
        };
        let rivals = [rivals_of(first), beside.map_or(0, rivals_of)];
        let turns =
            self.run(first, beside, started + (self.age / 10).clamp(SHORTEST_TURN, LONGEST_TURN));
        self.age += started.elapsed();
        tracing::trace!(
            method = %self.runners[first].method,
            beside = beside.map(|index| self.runners[index].method.name()),
            took = ?started.elapsed(),
            guesses = ?Vec::from_iter(self.runners.iter().map(Runner::time_ahead)),
        );

        let mut last_error = None;
        for ((index, turn), mut rivals) in turns.into_iter().flatten().zip(rivals) {
            let outcome = match turn {
                Ok(Turn::Paused) => continue,
                Ok(Turn::SameAsSubset) => self.leave_to_subset(index).map(|()| None),
                Ok(Turn::Done(built)) => {
                    rivals = 0;
                    self.conclude(index, built).map(Some)
                }
                Err(error) => Err(error),
            };
            match outcome {
                Ok(None) => {}
                Err(error) if error.is_about_size() => {
                    self.drop_out(index, &error, rivals)?;
                    last_error = Some(error);
                }
                over => return over,
            }
        }
        match last_error {
            Some(error) if self.ready().next().is_none() => Err(error),
            _ => Ok(None),
        }
    }

    /// Gives a turn to one runner, and to the one `beside` it, which takes one thread.
    fn run(
        &mut self,
        first: usize,
        beside: Option<usize>,
        deadline: Instant,
    ) -> [Option<(usize, Result<Turn, Error>)>; 2] {
        let Self { graph, context, runners, .. } = self;
        let is_late = || Instant::now() >= deadline;
        let Some(beside) = beside else {
            return [Some((first, runners[first].take_turn(graph, context, is_late))), None];
        };
        let [runner, serial] = runners.get_disjoint_mut([first, beside]).expect("two runners");
        let (is_busy, is_over) = (AtomicBool::new(false), AtomicBool::new(false));
        // Its steps are the shorter, so it fills the time until the other's last step has ended. It
        // stays on this thread, and never waits for a turn that no other thread was free to take.
        let (own, other) = rayon::join(
            || {
                let turn = serial.take_turn(graph, context, || is_late() && !is_busy.load(Relaxed));
                is_over.store(!matches!(turn, Ok(Turn::Paused)), Relaxed);
                turn
            },
            || {
                is_busy.store(true, Relaxed);
                let turn = runner.take_turn(graph, context, || is_late() || is_over.load(Relaxed));
                is_busy.store(false, Relaxed);
                turn
            },
        );
        [Some((first, other)), Some((beside, own))]
    }

    /// The runner that looks closest to its end. If a second can work at the same time and is not
    /// too far behind, the two; the latter of them takes one thread.
    fn next_runners(&self) -> (usize, Option<usize>) {
        let is_serial = |index: usize| self.runners[index].takes_one_thread();
        let has_simulation = |it: &Runner<'_>| {
            it.method == Method::Simulation && it.is_running() && !it.takes_one_thread()
        };
        // Up to simulation there are never more subsets than without.
        let subset_handicap = if self.runners.iter().any(has_simulation) { FAR_BEHIND } else { 1 };
        let guesses = self.ready().map(|(index, runner)| match runner.method {
            Method::Subset => (runner.time_ahead() * subset_handicap, index),
            _ => (runner.time_ahead(), index),
        });
        let (least, best) = guesses.clone().min().expect("a race ends with its last runner");
        // A thread beside a serial method is free. One taken from a parallel method is not.
        let threads = rayon::current_num_threads() as u32;
        let bound =
            least * if is_serial(best) { FAR_BEHIND } else { (threads / 2).min(FAR_BEHIND) };
        let partners = guesses.filter(|&(guess, index)| {
            threads > 1 && index != best && guess <= bound && (is_serial(best) || is_serial(index))
        });
        match partners.min() {
            Some((_, partner)) if is_serial(best) => (partner, Some(best)),
            partner => (best, partner.map(|(_, partner)| partner)),
        }
    }

    fn ready(&self) -> impl Iterator<Item = (usize, &Runner<'a>)> + Clone {
        let running = self.running();
        let is_ready = move |it: &Runner<'_>| it.is_running() || running < it.too_many_rivals;
        self.runners.iter().enumerate().filter(move |(_, runner)| is_ready(runner))
    }

    fn running(&self) -> usize {
        self.runners.iter().filter(|runner| runner.is_running()).count()
    }

    fn has_head_start(&self) -> bool {
        let (first, reduction) = (&self.runners[0], reduction_time(&self.graph));
        let looks_easy = first.spent() < 2 * reduction && first.time_ahead() < reduction / 2;
        first.method == Method::Subset && (first.spent() < reduction / 8 || looks_easy)
    }

    /// Says whether the graph became smaller.
    fn end_head_start(&mut self) -> Result<bool, Error> {
        self.is_reduced = true;
        if self.method == Method::Auto {
            self.runners.extend(RIVALS.map(Runner::new));
        }
        match reduce(&self.graph, self.context.guard) {
            // Even one state less can halve the subsets.
            Ok(Some(reduced)) => {
                self.runners[0].stop();
                self.graph = Arc::new(reduced);
                Ok(true)
            }
            Err(error) if !error.is_about_size() => Err(error),
            _ => Ok(false),
        }
    }

    fn leave_to_subset(&mut self, index: usize) -> Result<(), Error> {
        if self.runners.iter().any(|it| it.method == Method::Subset && it.is_running()) {
            self.runners[index].too_many_rivals = 0;
            return Ok(());
        }
        self.runners[index].become_subset(&self.graph, &self.context)
    }

    fn conclude(&mut self, index: usize, built: Built) -> Result<Minimized, Error> {
        let method = self.runners[index].method;
        tracing::debug!(%method, states = built.accepting.len(), after = ?self.age, "won");
        self.runners.iter_mut().for_each(Runner::stop);
        Ok(Minimized { dfa: self.context.minimize(built, self.complete)?, method })
    }

    /// `rivals` were running when the runner reached a limit.
    fn drop_out(&mut self, index: usize, error: &Error, rivals: usize) -> Result<(), Error> {
        tracing::debug!(method = %self.runners[index].method, %error, "dropped out");
        if !self.is_reduced && self.end_head_start()? {
            return Ok(());
        }
        // A forecast holds even without rivals.
        let may_fit = matches!(error.limit(), Some(Limit::Memory(_))) && error.forecast().is_none();
        let limit = &mut self.runners[index].too_many_rivals;
        *limit = if may_fit { rivals.min(*limit - 1) } else { 0 };
        Ok(())
    }
}
