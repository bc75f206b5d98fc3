//! From the repeats among independent draws to a lower bound on how many subsets there are.
//!
//! docs/forecast.md derives the bound, and adds up its chance of error.

use foldhash::HashMap;

use crate::forecast::size::Size;

/// One test errs with a chance of at most e⁻⁴³, which is below 2⁻⁶².
const CONFIDENCE: f64 = 43.0;
const GRADES: usize = 1 << u8::BITS;
/// The tests of one look at a [`Tally`]: from each grade up, of all draws and of the broad ones.
pub(super) const TESTS_PER_LOOK: u64 = 2 * GRADES as u64;

/// The subset at which a walk ended.
#[derive(Clone, Copy, Default)]
pub(super) struct Draw {
    /// Two subsets with one hash count as a repeat, which can only lower the bound.
    pub(super) hash: u64,
    /// By a measure that is fixed for the generation.
    pub(super) grade: u8,
    pub(super) has_broad_member: bool,
}

#[derive(Clone, Copy, Default)]
struct Counts {
    distinct: f64,
    repeats: f64,
}

/// The draws of one generation, counted by grade.
///
/// Walks that went astray end at the same few common subsets. Leaving out all below some grade, and
/// those of earlier generations, is drawing from another fixed distribution, often a far more even one.
#[derive(Default)]
pub(super) struct Tally {
    /// The generation that first drew each subset.
    seen: HashMap<u64, u8>,
    generation: u8,
    /// For each grade: all draws, and those with a broad member.
    grades: Vec<[Counts; 2]>,
}

impl Tally {
    pub(super) fn begin_generation(&mut self) {
        self.generation += 1;
        self.grades.clear();
    }

    /// The different subsets of all generations.
    pub(super) fn len(&self) -> usize {
        self.seen.len()
    }

    /// Says whether the subset is new.
    pub(super) fn add(&mut self, draw: Draw) -> bool {
        let (known, grade) = (self.len(), usize::from(draw.grade));
        if *self.seen.entry(draw.hash).or_insert(self.generation) != self.generation {
            return false;
        }
        let is_new = self.len() > known;
        self.grades.resize(self.grades.len().max(grade + 1), Default::default());
        for counts in &mut self.grades[grade][..=usize::from(draw.has_broad_member)] {
            *if is_new { &mut counts.distinct } else { &mut counts.repeats } += 1.0;
        }
        is_new
    }

    pub(super) fn proved(&self) -> Size {
        let (states, broad) = (self.best(0, lower_bound), self.best(1, lower_bound));
        Size { states: states.max(broad).max(self.len() as f64), broad, is_exact: false }
    }

    /// A plain estimate of the number of subsets, which tends to be too low.
    pub(super) fn likely(&self) -> f64 {
        self.best(0, |Counts { distinct, repeats }| distinct * distinct / (2.0 * repeats + 2.0))
    }

    /// The highest `measure` of the draws from some grade up.
    fn best(&self, kind: usize, measure: impl Fn(Counts) -> f64) -> f64 {
        let (mut sum, mut best) = (Counts::default(), 0.0_f64);
        for counts in self.grades.iter().rev().map(|it| it[kind]).filter(|it| it.distinct > 0.0) {
            sum.distinct += counts.distinct;
            sum.repeats += counts.repeats;
            best = best.max(measure(sum));
        }
        best
    }
}

/// What this many draws prove if none is a repeat.
pub(super) fn bound_without_repeats(draws: f64) -> f64 {
    birthday_bound(Counts { distinct: draws, repeats: 0.0 })
}

fn lower_bound(counts: Counts) -> f64 {
    birthday_bound(counts).max(counts.distinct)
}

/// With fewer subsets, so many more repeats would be expected that these few are not credible.
fn birthday_bound(Counts { distinct, repeats }: Counts) -> f64 {
    (distinct * (distinct - 1.0) / (2.0 * incredible_mean(repeats))).floor()
}

/// A λ > r for which λ − r − r ln(λ/r) is at least [`CONFIDENCE`], and hardly more.
fn incredible_mean(repeats: f64) -> f64 {
    if repeats <= 0.0 {
        return CONFIDENCE;
    }
    // This is too high, and each round lowers it without passing the least such λ.
    let first = repeats + CONFIDENCE + (CONFIDENCE * (CONFIDENCE + 2.0 * repeats)).sqrt();
    (0..3).fold(first, |mean, _| CONFIDENCE + repeats + repeats * (mean / repeats).ln())
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    /// The exact chance of each number of distinct values in `draws` even draws from `size`.
    fn chances(size: usize, draws: usize) -> Vec<f64> {
        let mut chances = vec![0.0; draws + 1];
        chances[0] = 1.0;
        for drawn in 0..draws {
            for distinct in (0..=drawn.min(size)).rev() {
                let repeat = distinct as f64 / size as f64;
                chances[distinct + 1] += chances[distinct] * (1.0 - repeat);
                chances[distinct] *= repeat;
            }
        }
        chances
    }

    #[test]
    fn the_exact_chance_of_error_is_below_what_is_claimed_and_not_far_below() {
        for (size, draws) in [(200, 300), (1000, 300), (1000, 2000), (10_000, 1000), (30_000, 2500)]
        {
            let errs = |&(distinct, _): &(usize, f64)| {
                let (distinct, repeats) = (distinct as f64, (draws - distinct) as f64);
                lower_bound(Counts { distinct, repeats }) > size as f64
            };
            let wrong = chances(size, draws).into_iter().enumerate().filter(errs);
            let chance: f64 = wrong.map(|(_, chance)| chance).sum();
            assert!(chance < 2_f64.powi(-62), "{size}, {draws}: {chance:e}");
            assert!(size < 10_000 || chance > 2_f64.powi(-85), "{size}, {draws}: {chance:e}");
        }
    }

    #[test]
    fn a_few_common_subsets_do_not_hide_the_rest() {
        let (mut rng, mut tally) = (ChaCha8Rng::seed_from_u64(1), Tally::default());
        for _ in 0..40_000 {
            let (hash, grade) =
                if rng.random() { (0, 1) } else { (rng.random_range(1..1_000_000), 5) };
            tally.add(Draw { hash, grade, has_broad_member: hash % 4 == 1 });
        }
        let Size { states, broad, .. } = tally.proved();
        assert!((400_000.0..=1_000_000.0).contains(&states), "{states}");
        assert!((50_000.0..=250_000.0).contains(&broad), "{broad}");
    }
}
