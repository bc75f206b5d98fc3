//! A lower bound from random walks: if m of them end at different subsets, there are about m².
//!
//! The [`walks`] come in *generations*. Those of one are independent, and have one distribution: each
//! sets out from a random subset of the [`population`], and a [`guide`] steers it for one [`length`].
//! Once they show [`repeats`], the rarest subsets so far become the next population. All that steers
//! a generation is fixed before its first walk, so the [`Sampler`] is free to learn from earlier ones.

mod guide;
mod length;
mod population;
mod repeats;
mod walks;

use std::hash::{DefaultHasher, Hash, Hasher};

use guide::Token;
use length::Length;
use population::{Parent, Population, Selection};
use powerset_core::Budget;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::SeedableRng;
use rayon::prelude::*;
use repeats::{TESTS_PER_LOOK, Tally, bound_without_repeats};
use walks::{Course, Errand, Flight, WALKS};

use super::bundle::Bundle;
use super::outline::Outline;
use super::prover::{Prover, Report};
use crate::{Error, Reservation};

const MOST_GENERATIONS: u64 = 64;
const LOOKS_PER_GENERATION: u64 = 32;
// Each test errs with a chance below 2⁻⁶², so all together do with one below 2⁻⁴².
const _: () = assert!(MOST_GENERATIONS * LOOKS_PER_GENERATION * TESTS_PER_LOOK <= 1 << 20);

/// A generation ends once it shows as few subsets as this many repeats among all its walks would.
const TELLING_REPEATS: f64 = 8.0;
/// It goes on all the same if the last three looks have multiplied them by this.
const RISE: f64 = 1.7;
/// One in this many walks ends at a parent of the next generation.
const WALKS_PER_PARENT: usize = 3;
/// It gives up after this many generations that show hardly more subsets than an earlier one.
const PATIENCE: u64 = 12;
const HARDLY_MORE: f64 = 1.25;

/// A place in the tally's table while that grows, and one in the list of a step's draws.
const BYTES_PER_DRAW: usize = 48;
const TALLY_EFFORT: u64 = 20 * WALKS as u64;

pub(super) struct Sampler<'a> {
    course: Course<'a>,
    population: Population,
    selection: Selection,
    length: Length,
    tally: Tally,
    generation: u64,
    /// The flights of this generation, and the subsets that each look at it showed.
    flights: usize,
    looks: Vec<f64>,
    /// The most subsets that a generation has shown, and which that was.
    record: (f64, u64),
    seed: u64,
    /// A generation that shows this many subsets goes on until it has proved most of them.
    wanted: f64,
    budget: &'a Budget,
    most_bytes: usize,
    memory: Reservation,
}

impl<'a> Sampler<'a> {
    pub(super) fn new(
        outline: &'a Outline<'a>,
        wanted: f64,
        most_bytes: usize,
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        Ok(Self {
            course: Course::new(outline),
            population: Population::new(outline, Token::of_each_style()),
            selection: Selection::new(),
            length: Length::new(),
            tally: Tally::default(),
            generation: 0,
            flights: 0,
            looks: Vec::new(),
            record: (0.0, 0),
            seed: seed(outline),
            wanted,
            budget,
            most_bytes,
            memory: budget.reserve(0)?,
        })
    }

    /// The next `count` flights of this generation. Each may bring parents of `bytes` in all.
    fn fly(&self, count: usize, bytes: usize, allowance: u64) -> Result<Vec<Flight>, Error> {
        let walker_bytes = self.course.walker_bytes();
        let threads = rayon::current_num_threads().min(count).min(self.most_bytes / walker_bytes);
        let _memory = self.budget.reserve(threads.max(1) * walker_bytes)?;
        let errand = Errand {
            population: &self.population,
            length: self.length.symbols,
            least_rarity: self.selection.least_rarity,
            bytes,
        };
        let mut flights = Vec::from_iter((0..count).map(|_| Flight::default()));
        let per_thread = count.div_ceil(threads.max(1));
        flights.par_chunks_mut(per_thread).enumerate().try_for_each(|(chunk, flights)| {
            let (mut bundle, mut left) = (Bundle::new(self.course.outline), allowance);
            for (number, flight) in (self.flights + chunk * per_thread..).zip(flights) {
                // A flight has its own random numbers, whichever thread runs it.
                let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
                rng.set_stream(self.generation << 32 | number as u64);
                *flight = self.course.fly(&mut bundle, &errand, &mut rng, left, self.budget)?;
                let Some(rest) = left.checked_sub(flight.effort) else { break };
                left = rest;
            }
            Ok::<_, Error>(())
        })?;
        Ok(flights)
    }

    /// Whether more walks of this generation would tell more, after these showed `likely` subsets.
    fn goes_on(&self, likely: f64) -> bool {
        let walks = (self.flights * WALKS) as f64;
        let is_unmeasured = likely >= walks * walks / (2.0 * TELLING_REPEATS);
        let is_unproved = likely >= self.wanted && bound_without_repeats(walks) < 2.0 * likely;
        // More walks reach higher grades, where there may be fewer repeats.
        let is_rising = self.looks.iter().rev().nth(3).is_some_and(|&then| likely >= RISE * then);
        (self.looks.len() as u64) < LOOKS_PER_GENERATION
            && (is_unmeasured || is_unproved || is_rising)
    }

    /// Returns the effort.
    fn begin_generation(&mut self, likely: f64) -> u64 {
        if likely > self.record.0 * HARDLY_MORE {
            self.record = (likely, self.generation);
        }
        self.length.adapt(likely);
        self.tally.begin_generation();
        (self.generation, self.flights) = (self.generation + 1, 0);
        self.looks.clear();
        self.population.renew(&mut self.selection)
    }
}

impl Prover for Sampler<'_> {
    fn step(&mut self, allowance: u64) -> Result<Report, Error> {
        let count = self.flights / 3 + 1;
        // The population, the selection and what a step brings may each take a sixth of the memory.
        let (share, draws) = (self.most_bytes / 6, self.tally.len() + count * WALKS);
        let is_out_of_reach =
            || self.wanted > bound_without_repeats((3 * share / BYTES_PER_DRAW) as f64);
        if draws * BYTES_PER_DRAW > 3 * share || !self.course.can_walk() || is_out_of_reach() {
            return Ok(Report { is_last: true, ..Report::default() });
        }
        let brought =
            (share / count).min(WALKS * Parent::bytes_with(self.population.weights.len()));
        let parents = self.population.bytes() + self.selection.bytes() + count * brought;
        self.budget.resize(&mut self.memory, draws * BYTES_PER_DRAW + parents)?;
        let flights = self.fly(count, brought, allowance)?;
        let walking: u64 = flights.iter().map(|flight| flight.effort + TALLY_EFFORT).sum();
        let mut effort = walking + self.course.walker_bytes() as u64 / 16;
        if effort > allowance {
            return Ok(Report { effort, ..Report::default() });
        }
        for (draw, parent) in flights.into_iter().flat_map(|flight| flight.ends) {
            if self.tally.add(draw)
                && let Some(parent) = parent
            {
                self.selection.offer(parent);
            }
        }
        self.flights += count;
        let parents =
            (self.flights * WALKS / WALKS_PER_PARENT).max(self.population.parents.len() / 4 * 3);
        effort += self.selection.narrow(parents, share);

        let (proved, likely) = (self.tally.proved(), self.tally.likely());
        self.looks.push(likely);
        if !self.goes_on(likely) {
            let (generation, flights) = (self.generation, self.flights);
            tracing::trace!(
                generation,
                length = self.length.symbols,
                flights,
                likely,
                effort,
                "walked"
            );
            effort += self.begin_generation(likely);
        }
        let is_last =
            self.generation == MOST_GENERATIONS || self.generation > self.record.1 + PATIENCE;
        Ok(Report { effort, proved, likely, is_last })
    }
}

/// With one seed for all, an NFA could be tailored to the walks. This one changes with the NFA.
fn seed(outline: &Outline<'_>) -> u64 {
    let Outline { graph, links, class_sets, start, .. } = outline;
    let mut hasher = DefaultHasher::new();
    let rows = [Some(class_sets), graph.epsilon.as_ref()].into_iter().flatten();
    rows.for_each(|rows| (&rows.offsets, &rows.items).hash(&mut hasher));
    (graph.class_count, start, &links.offsets, &links.items).hash(&mut hasher);
    hasher.finish()
}
