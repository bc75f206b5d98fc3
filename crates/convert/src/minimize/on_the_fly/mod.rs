//! Minimizes while it determinizes, by guessing the minimal DFA and proving the guess.
//!
//! A set of NFA states has a *signature*: which of some test words it accepts. Sets with different
//! signatures are truly different, so the *guess* has a state for each signature. In place of a
//! subset, only a *core* of it is explored: a few members that have the same signature. One core
//! stands in for every subset around it with that signature, which is why thousands can do the work
//! of millions of subsets.
//!
//! Each round tries to prove the guess from below ([`walk`]) and from above ([`product`]). Where a
//! proof fails, a move on some class `a` disagrees about a test `w`, and `aw` becomes a test. That
//! test tells apart two sets that no earlier one did, so the rounds end. Cores, and the moves that
//! the new tests bear out, carry over. Nothing is left to chance: a round without a conflict is a
//! complete proof.

mod conflicts;
mod cores;
mod guess;
mod product;
mod round;
mod signatures;
mod walk;

use std::sync::Arc;
use std::time::Duration;

use conflicts::Conflicts;
use cores::Cores;
use guess::Guess;
use powerset_core::Budget;
use powerset_core::raw::{Labelling, Rows, Table};
use product::Product;
use round::{Round, WORK_PER_STEP};
use signatures::Signatures;
use walk::Walk;

use super::attempt::{Attempt, IsOver, Outlook, Step};
use crate::engine::{Built, Graph};
use crate::labels::collect_labels;
use crate::{Error, Reservation};

/// Moves found with too few tests are often wasted, but each round has a fixed cost. So a walk with
/// a conflict stops once it has found this many, and a quarter as many as all walks before it.
const FEWEST_MOVES_PER_WALK: usize = 2000;
/// With fewer cores or tests than this, it is too early to judge whether cores save work.
const FEWEST_TO_JUDGE: usize = 200;
/// At this NFA size, the method is as likely to win as a subset construction. Larger ones favour it.
const EVEN_STATES: f64 = 800.0;
/// Moves and tests are found class by class, so more classes than this count against it.
const EVEN_CLASSES: f64 = 32.0;

pub(crate) struct OnTheFly<'a> {
    graph: Arc<Graph<'a>>,
    epsilon_order: Vec<(u32, u32)>,
    budget: &'a Budget,
    round: Round,
    walk: Walk,
    /// The value of [`Walk::moves_found`] at which a walk with a conflict stops.
    walk_limit: usize,
    product: Product,
    held: Reservation,
}

impl<'a> OnTheFly<'a> {
    pub(crate) fn new(graph: Arc<Graph<'a>>, budget: &'a Budget) -> Result<Self, Error> {
        let held = budget.reserve(scratch_bytes(&graph))?;
        let signatures = Signatures::new(&graph, budget)?;
        let mut guess = Guess::new(signatures.width(), graph.class_count);
        let cores = Cores::new(&graph, &signatures, &mut guess);
        let round = Round { signatures, cores, guess, conflicts: Conflicts::default() };
        let mut product = Product::default();
        product.restart(&graph, &round);
        let (walk, walk_limit) = (Walk::new(&graph), FEWEST_MOVES_PER_WALK);
        let epsilon_order = graph.epsilon_order();
        Ok(Self { graph, epsilon_order, budget, round, walk, walk_limit, product, held })
    }

    /// Does a step of work, and says whether more remains.
    pub(crate) fn advance(&mut self) -> Result<bool, Error> {
        let Round { cores, guess, conflicts, .. } = &self.round;
        self.budget.advance(cores.count(), self.walk.visited())?;
        // A step adds a few bytes for each unit of its work, which may make any of the lists double.
        let lists = cores.bytes() + guess.bytes() + self.product.bytes(guess) + 4 * WORK_PER_STEP;
        self.budget.resize(&mut self.held, 2 * lists + scratch_bytes(&self.graph))?;

        let has_walked_enough = !conflicts.is_empty() && self.walk.moves_found >= self.walk_limit;
        if conflicts.is_full() {
            self.next_round()?;
        } else if !self.walk.is_done() && !has_walked_enough {
            self.walk.advance(&self.graph, &mut self.round);
        } else if !self.product.is_done() {
            self.product.advance(&self.graph, &mut self.round);
        } else if !conflicts.is_empty() {
            self.next_round()?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// The members and moves of the cores, the first of which is the start, and their memory.
    pub(crate) fn into_cores(self) -> (Rows<u32>, Table, Reservation) {
        let (members, moves) = self.round.cores.into_parts();
        (members, moves, self.held)
    }

    fn next_round(&mut self) -> Result<(), Error> {
        let Round { signatures, cores, guess, conflicts } = &mut self.round;
        let tests =
            std::mem::take(conflicts).into_tests(&self.graph, &self.epsilon_order, signatures);
        let first_test = signatures.test_count();
        signatures.extend(&tests.own, tests.count, self.budget)?;
        // At worst, every core gets a state of its own.
        self.budget.check_room(cores.count() * signatures.width() * size_of::<u64>())?;
        let parts = cores.retest(&self.graph, guess.state_count(), &tests);
        *guess = guess.split(&parts, first_test, signatures.width());
        tracing::trace!(
            tests = signatures.test_count(),
            cores = cores.count(),
            signatures = guess.state_count(),
            "next round"
        );
        self.walk.restart();
        self.walk_limit =
            self.walk.moves_found + FEWEST_MOVES_PER_WALK.max(self.walk.moves_found / 4);
        self.product.restart(&self.graph, &self.round);
        Ok(())
    }
}

impl<'a> Attempt<'a> for OnTheFly<'a> {
    fn step(mut self: Box<Self>, _: IsOver<'_>) -> Result<Step<'a>, Error> {
        if self.advance()? {
            return Ok(Step::Next(self));
        }
        let Round { signatures, guess, .. } = self.round;
        let builder = self.graph.labelling.as_deref().map(Labelling::builder);
        let (labelling, labels_held) =
            collect_labels(builder, guess.state_count(), self.budget, |it, all| {
                all.extend(signatures.labels(guess.signature(it as u32)));
            })?;
        let (table, accepting) = guess.into_parts();
        let memory = [self.held, labels_held].into_iter().collect();
        Ok(Step::Done(Built { table, accepting, labelling, memory }))
    }

    /// The larger the NFA, the more a core saves over a subset. But where most cores have a
    /// signature of their own, or tests outnumber them, this is just a slow subset construction.
    fn outlook(&self, spent: Duration) -> Outlook {
        let Round { cores, guess, signatures, .. } = &self.round;
        let merges_little =
            cores.count() > FEWEST_TO_JUDGE && guess.state_count() > cores.count() / 4 * 3;
        let is_deep = signatures.test_count() > FEWEST_TO_JUDGE.max(cores.count());
        let by_classes = (self.graph.class_count as f64 / EVEN_CLASSES).max(1.0);
        let by_size = (by_classes * EVEN_STATES / self.graph.state_count() as f64).clamp(0.2, 4.0);
        let factor = if merges_little || is_deep { 32.0 * by_size.max(1.0) } else { by_size };
        Outlook { spent, time_ahead: spent.mul_f64(factor), ..Outlook::default() }
    }
}

fn scratch_bytes(graph: &Graph<'_>) -> usize {
    graph.state_count() * 64 + graph.size() * 24 + graph.class_count * 64
}
