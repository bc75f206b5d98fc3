//! Each prover by itself against a plain count of the subsets, and the least memory against the engine.

use std::collections::{BTreeSet, HashSet};

use powerset_core::{Budget, Nfa, NfaBuilder, NfaStateId, SymbolId};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::choices::Choices;
use super::outline::Outline;
use super::prover::Prover;
use super::sampling::Sampler;
use super::size::Size;
use super::symbolic::{Cones, Levels};
use crate::engine::{Graph, least_bytes};
use crate::{Config, Limit, Sets, determinize};

/// Stands for ε among the symbols of a move.
const EPSILON: u32 = u32::MAX;

/// The moves of an NFA that starts in state 0.
#[derive(Default)]
struct Sketch {
    moves: Vec<(u32, u32, u32)>,
    last_state: u32,
}

impl Sketch {
    fn link(&mut self, from: u32, symbols: impl IntoIterator<Item = u32>, to: u32) {
        self.moves.extend(symbols.into_iter().map(|symbol| (from, symbol, to)));
        self.last_state = self.last_state.max(from).max(to);
    }

    /// Adds a state behind `from`.
    fn then(&mut self, from: u32, symbols: impl IntoIterator<Item = u32>) -> u32 {
        self.link(from, symbols, self.last_state + 1);
        self.last_state
    }

    /// Adds `.*word[^0]{count}` behind `from`, over `symbols` symbols.
    fn rule(&mut self, from: u32, symbols: u32, word: &[u32], count: usize) -> u32 {
        self.link(from, 0..symbols, from);
        let end = word.iter().fold(from, |state, &symbol| self.then(state, [symbol]));
        (0..count).fold(end, |state, _| self.then(state, 1..symbols))
    }

    fn build(&self) -> Nfa {
        let mut builder = NfaBuilder::new();
        (0..=self.last_state).for_each(|_| _ = builder.add_state());
        builder.add_start(NfaStateId::new(0));
        for &(from, symbol, to) in &self.moves {
            let (from, to) = (NfaStateId::new(from), NfaStateId::new(to));
            if symbol == EPSILON {
                builder.add_epsilon(from, to);
            } else {
                let symbol = builder.symbol(&symbol.to_string());
                builder.add_transition(from, symbol, to);
            }
        }
        builder.build().unwrap()
    }
}

fn sketch(draw: impl FnOnce(&mut Sketch)) -> Nfa {
    let mut sketch = Sketch::default();
    draw(&mut sketch);
    sketch.build()
}

/// One NFA of each family.
fn families(seed: u64) -> Vec<(&'static str, Nfa)> {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let mut random = |states: u32, symbols: u32, epsilons: u32| {
        let labels = (0..states * symbols * 5 / 4).map(|it| it % symbols);
        let labels = labels.chain((0..epsilons).map(|_| EPSILON));
        sketch(|it| {
            it.link(0, 0..symbols, 1);
            labels.for_each(|on| {
                it.link(rng.random_range(0..states), [on], rng.random_range(0..states))
            });
        })
    };
    let mut all = vec![
        ("random", random(40, 2, 0)),
        ("random, many symbols", random(11, 6, 0)),
        ("random, with ε", random(40, 2, 12)),
        ("tiny", random(4, 2, 1)),
    ];
    let mut word = |len| Vec::from_iter((0..len).map(|_| rng.random_range(1..5)));
    all.push(("keyword and counter", sketch(|it| _ = it.rule(0, 5, &word(3), 14))));
    all.push((
        "independent parts",
        sketch(|it| {
            for _ in 0..7 {
                let end = it.rule(0, 5, &word(3), 0);
                it.link(end, 0..5, end);
            }
        }),
    ));
    all.push((
        "one costly rule of many",
        sketch(|it| {
            it.rule(0, 5, &word(4), 14);
            (0..4).for_each(|_| _ = it.rule(0, 5, &word(4), 0));
        }),
    ));
    all.push((
        "skewed: most words fall into a sink",
        sketch(|it| {
            let sink = it.then(0, 1..5);
            it.link(sink, 0..5, sink);
            let gate = word(4).into_iter().fold(it.then(0, [0]), |state, symbol| {
                it.link(state, (0..5).filter(|&other| other != symbol), sink);
                it.then(state, [symbol])
            });
            it.rule(gate, 5, &word(1), 9);
        }),
    ));
    all.push((
        "skewed: each subset half as likely as the last",
        sketch(|it| {
            (0..200).fold(0, |state, _| {
                it.link(state, [0], 0);
                it.then(state, [1])
            });
        }),
    ));
    all.push((
        "skewed: most words die",
        sketch(|it| {
            let start = word(20).into_iter().fold(0, |state, symbol| it.then(state, [symbol]));
            it.rule(start, 3, &[1], 8);
        }),
    ));
    all.push((
        "cycles of prime lengths",
        sketch(|it| {
            for length in [2, 3, 5, 7] {
                let first = it.then(0, [EPSILON]);
                let last = (1..length).fold(first, |state, _| it.then(state, [0]));
                it.link(last, [0], first);
            }
        }),
    ));
    all
}

/// The reachable subsets that are not empty, by the textbook.
fn subsets(nfa: &Nfa) -> HashSet<BTreeSet<NfaStateId>> {
    let close = |mut waiting: Vec<NfaStateId>| {
        let mut subset = BTreeSet::new();
        while let Some(state) = waiting.pop() {
            if subset.insert(state) {
                waiting.extend(nfa.epsilon_targets(state));
            }
        }
        subset
    };
    let (mut found, mut waiting) =
        (HashSet::new(), vec![close(nfa.start_states().iter().collect())]);
    while let Some(subset) = waiting.pop() {
        if !subset.is_empty() && !found.contains(&subset) {
            let step = |on: SymbolId| subset.iter().flat_map(|&it| nfa.targets(it, on)).collect();
            waiting.extend(nfa.alphabet().symbols().map(step).map(close));
            found.insert(subset);
        }
    }
    found
}

fn run(mut prover: impl Prover, mut effort: u64) -> Size {
    let mut size = Size::default();
    loop {
        let report = prover.step(effort).unwrap();
        size = size.max(report.proved);
        match effort.checked_sub(report.effort) {
            Some(left) if !report.is_last => effort = left,
            _ => return size,
        }
    }
}

fn sampler<'a>(outline: &'a Outline<'a>, budget: &'a Budget) -> Sampler<'a> {
    Sampler::new(outline, 0.0, 1 << 27, budget).unwrap()
}

/// What `prove` shows of an NFA.
fn proved_of(nfa: &Nfa, prove: impl FnOnce(&Outline<'_>, &Budget) -> Size) -> f64 {
    let budget = Budget::new().start();
    let (graph, _) = Graph::from_nfa(nfa, &budget).unwrap();
    prove(&Outline::new(&graph, &budget).unwrap(), &budget).states
}

fn by_choices(outline: &Outline<'_>, budget: &Budget) -> Size {
    let choices = Choices::new(outline, usize::MAX, budget).unwrap();
    choices.map_or_else(Size::default, |choices| run(choices, u64::MAX))
}

/// Calls `check` with the name, the outline and the true size of each NFA.
fn for_each_nfa(seeds: u64, mut check: impl FnMut(&str, &Outline<'_>, Size, &Budget)) {
    let budget = Budget::new().start();
    for (name, nfa) in (0..seeds).flat_map(families) {
        let (graph, _) = Graph::from_nfa(&nfa, &budget).unwrap();
        let (outline, subsets) = (Outline::new(&graph, &budget).unwrap(), subsets(&nfa));
        let broad = subsets.iter().filter(|it| it.iter().any(|it| outline.is_broad(it.as_u32())));
        let size =
            Size { states: subsets.len() as f64, broad: broad.count() as f64, is_exact: true };
        check(name, &outline, size, &budget);
    }
}

#[test]
fn diagrams_count_exactly_and_cones_never_count_more() {
    let mut counted_by_cones = 0;
    for_each_nfa(3, |name, outline, size, budget| {
        let whole = run(Levels::of_all(outline, usize::MAX, budget).unwrap(), u64::MAX);
        assert_eq!(
            (whole.states, whole.broad, whole.is_exact),
            (size.states, size.broad, true),
            "{name}"
        );
        let cones = run(Cones::new(outline, usize::MAX, budget), u64::MAX);
        assert!(
            cones.states <= size.states && cones.broad <= size.broad && !cones.is_exact,
            "{name}"
        );
        counted_by_cones += usize::from(cones.states > 100.0);
    });
    assert!(counted_by_cones >= 3);
}

#[test]
fn walks_never_prove_more_than_there_is_and_often_come_close() {
    const EFFORT: u64 = 1 << 21;
    let (mut all, mut close) = (0, 0);
    for_each_nfa(3, |name, outline, size, budget| {
        let proved = run(sampler(outline, budget), EFFORT);
        assert!(proved.states <= size.states && proved.broad <= size.broad, "{name}: {proved:?}");
        all += 1;
        close += usize::from(proved.states > size.states / 8.0);
    });
    assert!(close > all / 3, "{close} of {all}");
}

#[test]
fn walks_prove_far_more_subsets_than_they_visit_on_any_number_of_threads() {
    // Blind walks would never spell the keyword, nor avoid symbol 0 for long.
    let nfa = sketch(|it| _ = it.rule(0, 40, &[7, 8, 9, 10], 100));
    let proved = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| proved_of(&nfa, |it, budget| run(sampler(it, budget), 1 << 25)))
    });
    assert!(proved[0] > 100_000.0 && proved[0] == proved[1], "{proved:?}");
}

#[test]
fn walks_from_rare_subsets_get_further_than_any_one_walk() {
    // The subsets only explode behind a password that is longer than any walk.
    let nfa = sketch(|it| {
        let gate = (0..600).fold(0, |state, at| it.then(state, [at % 7 % 2]));
        it.link(gate, [0], gate);
        it.rule(gate, 3, &[1], 60);
        it.link(gate + 1, [0], gate + 2);
    });
    let proved = proved_of(&nfa, |it, budget| run(sampler(it, budget), 1 << 26));
    assert!(proved > 10_000.0, "{proved}");
}

/// Rules whose words overlap, and whose gaps some symbols close, disturb each other's marks.
#[test]
fn choices_never_prove_more_than_there_is() {
    let mut useful = 0;
    for seed in 0..60 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let nfa = sketch(|it| {
            for _ in 0..10 {
                let root = if rng.random_bool(0.2) { it.then(0, [EPSILON]) } else { 0 };
                let word = Vec::from_iter((0..3).map(|_| rng.random_range(0..5)));
                let gap = it.rule(root, 6, &word, 0);
                let closer = rng.random_range(0..30);
                it.link(gap, (0..6).filter(|&symbol| symbol != closer), gap);
                it.then(gap, [rng.random_range(0..5)]);
            }
        });
        let budget = Budget::new().start();
        let (graph, _) = Graph::from_nfa(&nfa, &budget).unwrap();
        let proved = by_choices(&Outline::new(&graph, &budget).unwrap(), &budget);
        let size = determinize(&nfa, &Config::default().forecast(false)).unwrap().state_count();
        assert!(proved.states <= size as f64 && proved.broad <= proved.states, "seed {seed}");
        useful += usize::from(proved.states >= 32.0);
    }
    assert!(useful > 20, "{useful}");
    for_each_nfa(3, |name, outline, size, budget| {
        let proved = by_choices(outline, budget);
        assert!(proved.states <= size.states && proved.broad <= size.broad, "{name}");
    });
}

#[test]
fn independent_rules_multiply() {
    let gaps = |rules: u32| {
        sketch(|it| {
            for first in 1..=rules {
                let gap = it.rule(0, 60, &[first, 58], 0);
                it.link(gap, 0..60, gap);
            }
        })
    };
    // Each set of gaps comes with each first letter. The endings leave out the sets alone.
    let (nfa, config) = (gaps(10), Config::default());
    assert_eq!(determinize(&nfa, &config).unwrap().state_count(), 11 << 10);
    assert_eq!(proved_of(&nfa, by_choices), f64::from(10 << 10));
    assert_eq!(proved_of(&gaps(50), by_choices), 2_f64.powi(50));
    let counter = sketch(|it| _ = it.rule(0, 10, &[7, 8, 9], 2000));
    assert_eq!(proved_of(&counter, by_choices), 2_f64.powi(63));
}

#[test]
fn no_representation_fits_in_less_than_the_least_bytes() {
    let budget = Budget::new().start();
    let narrow = sketch(|it| _ = it.rule(0, 3, &[1], 14));
    // Half of the subsets have moves on two classes out of forty-two.
    let mostly_sparse = sketch(|it| {
        let (broad, sparse) = (it.then(0, [0]), it.then(0, [1]));
        it.rule(sparse, 3, &[1], 12);
        it.rule(broad, 42, &[1], 10);
        (2..42).for_each(|symbol| _ = it.then(0, [symbol]));
    });
    for nfa in [narrow, mostly_sparse] {
        let (graph, _) = Graph::from_nfa(&nfa, &budget).unwrap();
        let outline = Outline::new(&graph, &budget).unwrap();
        let size = run(Levels::of_all(&outline, usize::MAX, &budget).unwrap(), u64::MAX);
        let least = least_bytes(&graph, size.states, size.broad) as u64;
        for sets in [Sets::Auto, Sets::Bits, Sets::Lists, Sets::SortedLists, Sets::Roaring] {
            let config = Config::default().forecast(false).sets(sets).threads(1).max_memory(least);
            let limit =
                determinize(&nfa, &config).map(|dfa| dfa.state_count()).unwrap_err().limit();
            assert_eq!(limit, Some(Limit::Memory(least)), "{sets:?}");
        }
    }
}
