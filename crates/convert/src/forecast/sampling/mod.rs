//! A lower bound from random walks: if m of them end at different subsets, there are about m².
//!
//! A *series* is an endless list of independent [`walks`] of one length and one [`guide`] style. Every
//! series, and every point at which its [`repeats`] may be looked at, is fixed before the first
//! draw, and the chance of error is summed over all of them. So the [`Sampler`] is free to go on
//! with whichever series looks best.

mod guide;
mod repeats;
mod walks;

use std::hash::{DefaultHasher, Hash, Hasher};

use guide::Style;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::SeedableRng;
use rayon::prelude::*;
use repeats::{Draw, TESTS_PER_LOOK, Tally, bound_without_repeats};
use walks::{Course, STEERING_EFFORT, WALKS};

use super::outline::Outline;
use super::prover::{Prover, Report};
use crate::limits::Guard;
use crate::{Error, Reservation};

const LENGTHS: [usize; 9] = [16, 24, 32, 48, 64, 128, 256, 512, 1024];
const MOST_LOOKS: u64 = 64;
// Each test errs with a chance below 2⁻⁶², so all together do with one below 2⁻⁴¹.
const _: () =
    assert!((Style::ALL.len() * LENGTHS.len()) as u64 * MOST_LOOKS * TESTS_PER_LOOK <= 1 << 21);

/// A place in a tally's table while that grows, and one in the list of a step's draws.
const BYTES_PER_DRAW: usize = 48;
const TALLY_EFFORT: u64 = 20 * WALKS as u64;

pub(super) struct Sampler<'a> {
    course: Course<'a>,
    series: Vec<Series>,
    seed: u64,
    /// It gives up once no series promises this many states.
    wanted: f64,
    effort_left: u64,
    guard: &'a Guard,
    most_bytes: usize,
    memory: Reservation,
}

struct Series {
    style: Style,
    length: usize,
    tally: Tally,
    /// A *round* is [`WALKS`] walks.
    rounds: usize,
    looks: u64,
    effort: u64,
    /// The most that it can promise from here on.
    promise: f64,
}

impl<'a> Sampler<'a> {
    /// It plans for a total of `effort`.
    pub(super) fn new(
        outline: &'a Outline<'a>,
        wanted: f64,
        effort: u64,
        most_bytes: usize,
        guard: &'a Guard,
    ) -> Result<Self, Error> {
        let can_walk = !outline.start.is_empty() && outline.graph.class_count > 0;
        let series = |length| {
            Style::ALL.map(|style| {
                let (tally, rounds, looks, effort) = Default::default();
                Series { style, length, tally, rounds, looks, effort, promise: f64::INFINITY }
            })
        };
        Ok(Self {
            course: Course::new(outline),
            series: LENGTHS.into_iter().filter(|_| can_walk).flat_map(series).collect(),
            seed: seed(outline),
            wanted,
            effort_left: effort,
            guard,
            most_bytes,
            memory: guard.reserve(0)?,
        })
    }

    /// The series that promises most if it gets all the effort that is left.
    fn choose(&mut self) -> Option<usize> {
        // One that has not begun is taken to cost what the cheapest has, for each symbol.
        let begun = self.series.iter().filter(|series| series.rounds > 0);
        let cheapest = begun.map(|it| it.effort / (it.rounds * it.length) as u64).min();
        let (mut best, mut most) = (None, self.wanted);
        for (index, series) in self.series.iter_mut().enumerate() {
            if series.promise <= most || series.looks == MOST_LOOKS {
                continue;
            }
            let effort_left = self.effort_left as f64;
            series.promise = if series.rounds == 0 {
                let round = cheapest.unwrap_or(0).max(STEERING_EFFORT) * series.length as u64;
                bound_without_repeats(WALKS as f64 * effort_left / round as f64)
            } else {
                series.tally.promise(1.0 + effort_left / series.effort as f64)
            };
            if series.promise > most {
                (best, most) = (Some(index), series.promise);
            }
        }
        best
    }

    /// The next `count` rounds of a series, each with its effort.
    fn draw(
        &self,
        index: usize,
        count: usize,
        allowance: u64,
    ) -> Result<Vec<([Draw; WALKS], u64)>, Error> {
        let Series { style, length, rounds: first, .. } = self.series[index];
        let walker_bytes = self.course.walker_bytes();
        let threads = rayon::current_num_threads().min(count).min(self.most_bytes / walker_bytes);
        let _memory = self.guard.reserve(threads.max(1) * walker_bytes)?;
        let mut rounds = vec![([Draw::default(); WALKS], 0); count];
        let per_thread = count.div_ceil(threads.max(1));
        rounds.par_chunks_mut(per_thread).enumerate().try_for_each(|(chunk, rounds)| {
            let (mut walker, mut left) = (self.course.walker(), allowance);
            for (number, round) in (first + chunk * per_thread..).zip(rounds) {
                // A round has its own random numbers, whichever thread runs it.
                let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
                rng.set_stream((index as u64) << 32 | number as u64);
                *round = walker.walk(style, length, &mut rng, left, self.guard)?;
                let Some(rest) = left.checked_sub(round.1) else { break };
                left = rest;
            }
            Ok(())
        })?;
        Ok(rounds)
    }
}

impl Prover for Sampler<'_> {
    fn step(&mut self, allowance: u64) -> Result<Report, Error> {
        let last = Ok(Report { is_last: true, ..Report::default() });
        let Some(index) = self.choose() else { return last };
        let count = self.series[index].rounds / 3 + 1;
        let rounds = self.series.iter().map(|series| series.rounds).sum::<usize>() + count;
        if rounds * WALKS * BYTES_PER_DRAW > self.most_bytes {
            return last;
        }
        self.guard.resize(&mut self.memory, rounds * WALKS * BYTES_PER_DRAW)?;
        let rounds = self.draw(index, count, allowance)?;
        let walking: u64 = rounds.iter().map(|(_, effort)| effort + TALLY_EFFORT).sum();
        let effort = walking + self.course.walker_bytes() as u64 / 16;
        if effort > allowance {
            return Ok(Report { effort, ..Report::default() });
        }
        let series = &mut self.series[index];
        rounds.iter().flat_map(|(draws, _)| draws).for_each(|&draw| series.tally.add(draw));
        series.rounds += count;
        series.looks += 1;
        series.effort += walking;
        series.promise = f64::INFINITY;
        self.effort_left = self.effort_left.saturating_sub(effort);
        let (proved, likely) = (series.tally.proved(), series.tally.likely());
        let Series { style, length, rounds, .. } = series;
        tracing::trace!(?style, length, rounds, effort, likely, proved = proved.states, "drew");
        // Another look is only worth its effort if it may prove much more.
        self.wanted = self.wanted.max(1.25 * proved.states);
        Ok(Report { effort, proved, likely, is_last: false })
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
