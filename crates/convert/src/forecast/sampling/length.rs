//! Finds the length of walk that suits an NFA, by trial from one generation to the next.
//!
//! Short walks from one parent end alike, and long ones forget how rare their parent was.

const FIRST: usize = 32;
const SHORTEST: usize = 4;
const LONGEST: usize = 512;
/// A generation that shows this many times the subsets of the last has made progress.
const GAIN: f64 = 1.7;

pub(super) struct Length {
    /// For the present generation.
    pub(super) symbols: usize,
    /// The length that did best lately, and how many subsets it showed.
    best: (usize, f64),
    tries_longer: bool,
}

impl Length {
    pub(super) fn new() -> Self {
        Self { symbols: FIRST, best: (FIRST, 0.0), tries_longer: true }
    }

    /// Moves on from a generation that showed `likely` subsets.
    pub(super) fn adapt(&mut self, likely: f64) {
        let (best, shown) = self.best;
        let is_trial = self.symbols != best;
        let is_gain = likely >= shown * if self.symbols < best { 1.0 } else { GAIN };
        if is_gain || !is_trial {
            self.best = (self.symbols, likely);
        }
        self.symbols = match (is_trial, is_gain) {
            (_, true) => self.symbols,
            (true, false) => {
                self.tries_longer = !self.tries_longer;
                best
            }
            (false, false) => {
                self.tries_longer = best == SHORTEST || (self.tries_longer && best < LONGEST);
                if self.tries_longer { 2 * best } else { best / 2 }
            }
        };
    }
}
