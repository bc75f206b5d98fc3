//! The families, each of which stresses another part of a determinizer.

use std::ops::RangeInclusive;

use anyhow::{Result, ensure};
use powerset_core::{Nfa, NfaBuilder, NfaStateId, SymbolId};
use rand::seq::index;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const LETTERS: &str = "abcdefghijklmnopqrstuvwxyz";
const WORD_LENGTHS: RangeInclusive<usize> = 5..=12;

/// A family and its size.
#[derive(Clone, Debug, clap::Subcommand)]
pub enum Family {
    /// The N-th symbol from the end is `a`: N + 1 states become 2^N
    Nth {
        n: usize,
        /// Or any earlier symbol is: still 2^N subsets, but a minimal DFA of N + 1 states
        #[arg(long)]
        or_earlier: bool,
    },
    /// A Tabakov-Vardi random automaton
    Random {
        states: usize,
        /// The size of the alphabet
        #[arg(long, default_value_t = 2)]
        symbols: usize,
        /// The moves on each symbol, divided by the states
        #[arg(long, default_value_t = 1.25)]
        density: f64,
        /// The share of the states that accept
        #[arg(long, default_value_t = 0.5)]
        accepting: f64,
    },
    /// √STATES independent random modules over as many symbols, with two moves on each
    Modular { states: usize },
    /// A list of random words of 5 to 12 letters, with one path for each
    Words { count: usize },
    /// Any text that ends in one of COUNT random words
    Keywords { count: usize },
    /// The words within DISTANCE edits of a random word of LENGTH letters from acgt
    Levenshtein { length: usize, distance: usize },
    /// (a?){N}: N + 1 subsets that average N / 2 members
    Optional { n: usize },
    /// A cycle of `a`s for each of the first COUNT primes, which `b` starts again: as many subsets
    /// as their product, each a level of its own
    Cycles { count: usize },
    /// N ε-moves in a row, then an `a`
    EpsilonChain { n: usize },
}

impl Family {
    /// The member of the family that `seed` picks.
    pub fn build(&self, seed: u64) -> Result<Nfa> {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let builder = match *self {
            Self::Nth { n, or_earlier } => nth_from_end(n, or_earlier)?,
            Self::Random { states, symbols, density, accepting } => {
                tabakov_vardi(states, symbols, density, accepting, rng)?
            }
            Self::Modular { states } => modular(states, rng)?,
            Self::Words { count } => word_list(&random_words(count, rng), false),
            Self::Keywords { count } => word_list(&random_words(count, rng), true),
            Self::Levenshtein { length, distance } => {
                levenshtein(&random_word(length, 4, rng), distance)
            }
            Self::Optional { n } => optional(n),
            Self::Cycles { count } => prime_cycles(count),
            Self::EpsilonChain { n } => epsilon_chain(n),
        };
        Ok(builder.build()?)
    }
}

/// A builder with one symbol for each letter, and `count` states of which the first starts.
fn begin(letters: &str, count: usize) -> (NfaBuilder, Vec<SymbolId>, Vec<NfaStateId>) {
    let mut builder = NfaBuilder::new();
    let symbols = letters.chars().map(|letter| builder.symbol(&letter.to_string())).collect();
    let states: Vec<_> = (0..count).map(|_| builder.add_state()).collect();
    builder.add_start(states[0]);
    (builder, symbols, states)
}

fn nth_from_end(n: usize, or_earlier: bool) -> Result<NfaBuilder> {
    ensure!(n > 0, "the last symbol is the 1st from the end, so N must be at least 1");
    let (mut builder, symbols, states) = begin("ab", n + 1);
    builder.add_transition(states[0], symbols[0], states[1]).add_accepting(states[n]);
    for &symbol in &symbols {
        builder.add_transition(states[0], symbol, states[0]);
        for pair in states[1..].windows(2) {
            builder.add_transition(pair[0], symbol, pair[1]);
        }
        if or_earlier {
            builder.add_transition(states[n], symbol, states[n]);
        }
    }
    Ok(builder)
}

fn prime_cycles(count: usize) -> NfaBuilder {
    let mut builder = NfaBuilder::new();
    let symbols = ["a", "b"].map(|name| builder.symbol(name));
    let primes = (2..).filter(|&number: &usize| (2..number).all(|it| number % it != 0));
    for length in primes.take(count) {
        let states: Vec<_> = (0..length).map(|_| builder.add_state()).collect();
        builder.add_start(states[0]).add_accepting(states[length - 1]);
        for (&state, &next) in states.iter().zip(states.iter().cycle().skip(1)) {
            builder
                .add_transition(state, symbols[0], next)
                .add_transition(state, symbols[1], states[0]);
        }
    }
    builder
}

fn tabakov_vardi(
    count: usize,
    symbols: usize,
    density: f64,
    accepting: f64,
    rng: &mut impl Rng,
) -> Result<NfaBuilder> {
    ensure!(count > 0, "there must be at least one state");
    ensure!((0.0..=count as f64).contains(&density), "--density must be from 0 to {count}");
    ensure!((0.0..=1.0).contains(&accepting), "--accepting must be from 0 to 1");
    let times_states = |share: f64| (share * count as f64).round() as usize;
    let (mut builder, _, states) = begin("", count);
    for number in 0..symbols {
        let name = LETTERS.get(number..=number).map_or_else(|| format!("s{number}"), String::from);
        let symbol = builder.symbol(&name);
        for pair in index::sample(rng, count * count, times_states(density)) {
            builder.add_transition(states[pair / count], symbol, states[pair % count]);
        }
        // Otherwise many seeds would give a start state that leads nowhere.
        builder.add_transition(states[0], symbol, states[rng.random_range(0..count)]);
    }
    for state in index::sample(rng, count, times_states(accepting)) {
        builder.add_accepting(states[state]);
    }
    Ok(builder)
}

/// State `s` is in module `s` modulo the number of modules. The first of each starts and accepts.
fn modular(count: usize, rng: &mut impl Rng) -> Result<NfaBuilder> {
    ensure!(count >= 2, "there must be at least two states");
    let modules = count.isqrt();
    let (mut builder, _, states) = begin("", count);
    for symbol in 0..modules {
        let symbol = builder.symbol(&symbol.to_string());
        for (from, module) in states.iter().zip((0..modules).cycle()) {
            for to in index::sample(rng, (count - module).div_ceil(modules), 2) {
                builder.add_transition(*from, symbol, states[module + to * modules]);
            }
        }
    }
    for &state in &states[..modules] {
        builder.add_start(state).add_accepting(state);
    }
    Ok(builder)
}

pub(super) fn random_words(count: usize, rng: &mut impl Rng) -> Vec<Vec<SymbolId>> {
    let word = |_| random_word(rng.random_range(WORD_LENGTHS), LETTERS.len() as u32, rng);
    (0..count).map(word).collect()
}

fn random_word(length: usize, symbols: u32, rng: &mut impl Rng) -> Vec<SymbolId> {
    (0..length).map(|_| SymbolId::new(rng.random_range(0..symbols))).collect()
}

fn word_list(words: &[Vec<SymbolId>], after_any_text: bool) -> NfaBuilder {
    let (mut builder, symbols, states) = begin(LETTERS, 1);
    let start = states[0];
    if after_any_text {
        for symbol in symbols {
            builder.add_transition(start, symbol, start);
        }
    }
    for word in words {
        let end = word.iter().fold(start, |from, &symbol| {
            let to = builder.add_state();
            builder.add_transition(from, symbol, to);
            to
        });
        builder.add_accepting(end);
    }
    builder
}

pub(super) fn levenshtein(word: &[SymbolId], distance: usize) -> NfaBuilder {
    let (mut builder, symbols, states) = begin("acgt", (word.len() + 1) * (distance + 1));
    let state = |matched: usize, edits: usize| states[matched * (distance + 1) + edits];
    for edits in 0..=distance {
        builder.add_accepting(state(word.len(), edits));
        for (matched, &next) in word.iter().enumerate() {
            builder.add_transition(state(matched, edits), next, state(matched + 1, edits));
        }
    }
    for edits in 0..distance {
        for matched in 0..=word.len() {
            let from = state(matched, edits);
            let inserted = state(matched, edits + 1);
            let skipped = (matched < word.len()).then(|| state(matched + 1, edits + 1));
            for to in skipped.into_iter().chain([inserted]) {
                for &symbol in &symbols {
                    builder.add_transition(from, symbol, to);
                }
            }
            if let Some(to) = skipped {
                builder.add_epsilon(from, to);
            }
        }
    }
    builder
}

fn optional(n: usize) -> NfaBuilder {
    let (mut builder, symbols, states) = begin("a", n + 1);
    for pair in states.windows(2) {
        builder.add_transition(pair[0], symbols[0], pair[1]).add_epsilon(pair[0], pair[1]);
    }
    builder.add_accepting(states[n]);
    builder
}

fn epsilon_chain(n: usize) -> NfaBuilder {
    let (mut builder, symbols, states) = begin("a", n + 2);
    for pair in states[..=n].windows(2) {
        builder.add_epsilon(pair[0], pair[1]);
    }
    builder.add_transition(states[n], symbols[0], states[n + 1]).add_accepting(states[n + 1]);
    builder
}
