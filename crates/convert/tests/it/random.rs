//! Seeded random NFAs.

use powerset_core::{LabelId, LabelMode, Nfa, NfaBuilder, NfaStateId};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// The measures of a random NFA. Its symbols are called `s0`, `s1`, ….
#[derive(Clone, Copy, Debug)]
pub struct NfaShape {
    /// At least 1.
    pub states: usize,
    pub symbols: usize,
    /// Moves for each state and symbol, on average.
    pub density: f64,
    /// ε-moves for each state, on average.
    pub epsilon_density: f64,
    /// How many times a start state is drawn.
    pub starts: usize,
    /// The chance that a state accepts.
    pub accepting: f64,
}

impl Default for NfaShape {
    fn default() -> Self {
        Self {
            states: 8,
            symbols: 2,
            density: 1.25,
            epsilon_density: 0.0,
            starts: 1,
            accepting: 0.3,
        }
    }
}

pub fn nfa(rng: &mut impl Rng, shape: NfaShape) -> Nfa {
    let mut builder = NfaBuilder::new();
    for _ in 0..shape.states {
        let state = builder.add_state();
        if rng.random_bool(shape.accepting) {
            builder.add_accepting(state);
        }
    }
    let mut any_state = || NfaStateId::new(rng.random_range(0..shape.states as u32));
    let count = |density: f64| (density * shape.states as f64).round() as usize;
    for index in 0..shape.symbols {
        let symbol = builder.symbol(&format!("s{index}"));
        for _ in 0..count(shape.density) {
            builder.add_transition(any_state(), symbol, any_state());
        }
    }
    for _ in 0..count(shape.epsilon_density) {
        builder.add_epsilon(any_state(), any_state());
    }
    for _ in 0..shape.starts {
        builder.add_start(any_state());
    }
    builder.build().unwrap()
}

/// An NFA of any shape with up to `max_states` states and three symbols. Now and then it has no
/// symbol, no start state or no accepting state.
pub fn small_nfa(rng: &mut impl Rng, max_states: usize) -> Nfa {
    let shape = NfaShape {
        states: rng.random_range(1..=max_states),
        symbols: if rng.random_bool(0.03) { 0 } else { rng.random_range(1..=3) },
        density: rng.random_range(0.4..2.0),
        epsilon_density: if rng.random_bool(0.5) { 0.0 } else { rng.random_range(0.1..1.2) },
        starts: if rng.random_bool(0.03) { 0 } else { rng.random_range(1..=3) },
        accepting: rng.random_range(0.1..0.6),
    };
    nfa(rng, shape)
}

/// A builder that holds `nfa` without its labels, and with the moves whose index passes `keeps`.
pub fn builder_of(nfa: &Nfa, keeps: impl Fn(usize) -> bool) -> NfaBuilder {
    let mut builder = NfaBuilder::with_alphabet(nfa.alphabet().clone());
    for state in nfa.states() {
        builder.add_state();
        for &to in nfa.epsilon_targets(state) {
            builder.add_epsilon(state, to);
        }
    }
    let moves =
        nfa.states().flat_map(|from| nfa.transitions(from).iter().map(move |it| (from, it)));
    for (_, (from, &(on, to))) in moves.enumerate().filter(|&(index, _)| keeps(index)) {
        builder.add_transition(from, on, to);
    }
    for state in nfa.start_states().iter() {
        builder.add_start(state);
    }
    for state in nfa.accepting_states().iter() {
        builder.add_accepting(state);
    }
    builder
}

/// `nfa` in either label mode, with up to two of `count` labels on each accepting state.
pub fn labelled(rng: &mut impl Rng, nfa: &Nfa, count: u32) -> Nfa {
    let mut builder = builder_of(nfa, |_| true);
    for state in nfa.accepting_states().iter() {
        for _ in 0..rng.random_range(0..=2) {
            builder.add_label(state, LabelId::new(3 * rng.random_range(0..count)));
        }
    }
    builder.name_label(LabelId::new(0), "zero");
    let mode = if rng.random_bool(0.5) { LabelMode::All } else { LabelMode::First };
    builder.build().unwrap().with_label_mode(mode)
}
