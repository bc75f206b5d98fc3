//! The subset construction against the oracle: every representation, on 1, 2 and 7 threads.

use std::sync::{Arc, LazyLock};

use powerset_convert::{Config, Sets, determinize};
use powerset_core::{Nfa, NfaBuilder, NfaStateId, SymbolId};
use rand::Rng;
use rayon::ThreadPool;

use crate::families::{self, numbered};
use crate::oracle;
use crate::random::{self, NfaShape};
use crate::spans::Spans;

pub const ALL_SETS: [Sets; 5] =
    [Sets::Auto, Sets::Bits, Sets::Lists, Sets::SortedLists, Sets::Roaring];

static POOLS: LazyLock<[ThreadPool; 3]> = LazyLock::new(|| {
    [1, 2, 7].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap())
});

/// Checks every run against the oracle, and says whether each that could use several threads did.
fn check(nfa: &Nfa, complete: bool, context: &str) -> bool {
    let expected = oracle::determinize(nfa, complete);
    let mut is_parallel = true;
    for sets in ALL_SETS {
        for pool in POOLS.iter() {
            let config = Config::default().sets(sets).complete(complete).keep_subsets(true);
            let (dfa, spans) =
                pool.install(|| Spans::record(|| determinize(nfa, &config).unwrap()));
            assert!(dfa.has_subsets());
            let threads = pool.current_num_threads();
            expected.assert_matches(&dfa, &format!("{context}, {sets:?}, {threads} threads"));
            let has_shared = !spans.events_with("shared the search").is_empty();
            assert!(threads > 1 || !has_shared, "{context}: one thread has no helpers");
            is_parallel &= has_shared || threads == 1;
        }
    }
    is_parallel
}

/// What the automatic choice said each time it changed its plan.
fn changes_of_plan(nfa: &Nfa) -> Vec<String> {
    let run = || Spans::record(|| determinize(nfa, &Config::default()).unwrap());
    POOLS[0].install(run).1.events_with("changing the plan")
}

/// The same automaton with its states spread over `count` ids, the last of them included.
fn spread(nfa: &Nfa, count: usize) -> Nfa {
    let (mut builder, states) = numbered(nfa.alphabet().clone(), count);
    let moved = |state: NfaStateId| states[state.index() * (count - 1) / (nfa.state_count() - 1)];
    for state in nfa.states() {
        for &(symbol, target) in nfa.transitions(state) {
            builder.add_transition(moved(state), symbol, moved(target));
        }
        for &target in nfa.epsilon_targets(state) {
            builder.add_epsilon(moved(state), moved(target));
        }
    }
    for state in nfa.start_states().iter() {
        builder.add_start(moved(state));
    }
    for state in nfa.accepting_states().iter() {
        builder.add_accepting(moved(state));
    }
    builder.build().unwrap()
}

#[test]
fn small_random_nfas() {
    for seed in 0..300 {
        let nfa = random::small_nfa(&mut random::rng(seed), 14);
        check(&nfa, seed % 3 == 0, &format!("seed {seed}"));
    }
}

#[test]
fn an_nfa_without_states_has_one_dfa_state() {
    let mut builder = NfaBuilder::new();
    builder.symbol("a");
    let nfa = builder.build().unwrap();
    check(&nfa, false, "partial");
    check(&nfa, true, "complete");
}

#[test]
fn wide_frontiers_take_the_parallel_path() {
    for (seed, (states, symbols, density, epsilon_density)) in
        (0..).zip([(30, 4, 1.2, 0.0), (26, 7, 1.0, 0.15), (44, 3, 1.1, 0.1)])
    {
        let shape = NfaShape {
            states,
            symbols,
            density,
            epsilon_density,
            starts: 3,
            ..NfaShape::default()
        };
        let nfa = random::nfa(&mut random::rng(seed), shape);
        assert!(check(&nfa, seed == 1, &format!("{shape:?}")), "{shape:?} stayed on one thread");
    }
}

#[test]
fn state_counts_around_the_size_of_a_word() {
    let nfa = families::nth_from_end(12);
    for count in [63, 64, 65, 128, 129, 512, 513] {
        assert!(check(&spread(&nfa, count), false, &format!("{count} states")));
    }
}

#[test]
fn state_counts_around_short_ids_and_roaring_containers() {
    let shape =
        NfaShape { states: 9, symbols: 2, epsilon_density: 0.3, starts: 2, ..NfaShape::default() };
    let nfa = random::nfa(&mut random::rng(5), shape);
    for count in [65_535, 65_536, 65_537] {
        check(&spread(&nfa, count), false, &format!("{count} states"));
    }
}

#[test]
fn subsets_around_the_size_of_an_array_container() {
    let (mut builder, states) = numbered(["a"].into_iter().collect(), 8200);
    let a = builder.symbol("a");
    for pair in states.windows(3).step_by(2) {
        builder.add_start(pair[0]);
        if pair[0].index() != 14 {
            builder.add_transition(
                pair[2],
                a,
                if pair[0].index() < 14 { pair[0] } else { pair[2] },
            );
        }
    }
    check(&builder.build().unwrap(), false, "shrinking past 4096 members");
}

#[test]
fn symbols_that_move_alike_share_a_class() {
    let mut rng = random::rng(1);
    let base = random::nfa(&mut rng, NfaShape { states: 12, symbols: 4, ..NfaShape::default() });
    let (mut builder, states) = numbered(Default::default(), 12);
    for name in 0..40 {
        let (symbol, model) = (builder.symbol(&name.to_string()), rng.random_range(0..5));
        for state in base.states() {
            for &(_, target) in base.transitions(state).iter().filter(|(on, _)| on.index() == model)
            {
                builder.add_transition(state, symbol, target);
            }
        }
    }
    builder.add_start(states[0]).add_start(states[5]).add_accepting(states[3]);
    let nfa = builder.build().unwrap();
    check(&nfa, false, "partial");
    check(&nfa, true, "complete");
    assert_eq!(determinize(&nfa, &Config::default()).unwrap().class_count(), 5);
}

#[test]
fn every_class_reaching_a_long_epsilon_chain() {
    let (mut builder, states) = numbered(Default::default(), 3000);
    for pair in states[1..].windows(2) {
        builder.add_epsilon(pair[0], pair[1]);
    }
    for entry in 1..=12 {
        let symbol = builder.symbol(&entry.to_string());
        builder.add_transition(states[0], symbol, states[entry]);
        builder.add_transition(states[entry], symbol, states[13 - entry]);
    }
    builder.add_start(states[0]).add_accepting(states[7]);
    check(&builder.build().unwrap(), false, "more members than one group holds");
}

#[test]
fn word_lists_have_sparse_rows() {
    assert!(check(&families::words(&mut random::rng(2), 2500, 26, false, false), false, "words"));
}

#[test]
fn keywords_are_searched_with_their_common_prefixes_merged() {
    for (seed, by_epsilon) in [(3, false), (4, true)] {
        let nfa = families::words(&mut random::rng(seed), 200, 5, true, by_epsilon);
        check(&nfa, false, "keywords");
        assert!(!changes_of_plan(&nfa)[0].contains(&format!("nfa_states={}", nfa.state_count())));
    }
}

#[test]
fn runs_of_states_that_move_alike() {
    for seed in 0..150 {
        let mut rng = random::rng(seed);
        let (mut builder, states) = numbered(["a", "b"].into_iter().collect(), 24);
        let labels = [Some(builder.symbol("a")), Some(builder.symbol("b")), None];
        for _ in 0..5 {
            let (first, distance) = (rng.random_range(0..12), rng.random_range(-3..=3_i32));
            let label = labels[rng.random_range(0..3)];
            for from in first..rng.random_range(first..=24_usize) {
                match (states.get(from.wrapping_add_signed(distance as isize)), label) {
                    (Some(&to), Some(symbol)) => builder.add_transition(states[from], symbol, to),
                    (Some(&to), None) => builder.add_epsilon(states[from], to),
                    (None, _) => continue,
                };
            }
        }
        let first = rng.random_range(4..16);
        states[first..first + rng.random_range(1..4)]
            .iter()
            .for_each(|&state| _ = builder.add_start(state));
        builder.add_accepting(states[17]);
        check(&builder.build().unwrap(), false, &format!("seed {seed}"));
    }
}

/// `count` rules that each find one letter and then wait, beside `nth_from_end(n)`. Most members of
/// every subset are the waiting states, which no merging can remove.
fn waiting_rules(count: usize, n: usize) -> Nfa {
    let (mut builder, states) = numbered(["a", "b"].into_iter().collect(), 12 * count);
    let (a, b) = (builder.symbol("a"), builder.symbol("b"));
    for rule in states.chunks(12) {
        builder.add_start(rule[0]).add_transition(rule[0], a, rule[1]);
        builder.add_transition(rule[0], b, rule[1]).add_transition(rule[1], a, rule[1]);
        builder.add_transition(rule[1], b, rule[1]).add_accepting(rule[1]);
    }
    builder.build().unwrap().union(&families::nth_from_end(n))
}

#[test]
fn the_representation_follows_the_subsets() {
    let random = |shape| random::nfa(&mut random::rng(1), shape);
    let many_classes = NfaShape { states: 24, symbols: 12, density: 1.0, ..NfaShape::default() };
    for (nfa, expected) in [
        (families::nth_from_end(13), "BitSlices"),
        (spread(&families::nth_from_end(13), 3000), "ListTable"),
        (random(many_classes), "Bit"),
        (families::optional_letters(3000), "Roaring"),
        (waiting_rules(1000, 11), "Roaring"),
    ] {
        let changes = changes_of_plan(&nfa);
        assert!(changes.last().is_some_and(|last| last.contains(expected)), "{changes:?}");
    }
    assert_eq!(
        changes_of_plan(&families::words(&mut random::rng(2), 3000, 26, false, false)),
        [""; 0]
    );
}

#[test]
fn start_states_that_loop_on_everything_are_merged() {
    let mut rng = random::rng(6);
    let rules: Vec<Nfa> = (0..150).map(|_| families::words(&mut rng, 1, 4, true, false)).collect();
    let nfa = Nfa::union_all(&rules).unwrap();
    check(&nfa, false, "a loop for each rule");
    let merged = changes_of_plan(&nfa).pop().unwrap();
    let states: usize = merged.split("nfa_states=").nth(1).unwrap().trim().parse().unwrap();
    let trie = determinize(&nfa, &Config::default()).unwrap().state_count();
    assert_eq!(states, trie + 1, "a trie, and the union's own start state");
}

/// Blocks are wide from 8,193 states on, and their pieces are then containers rather than bitsets.
#[test]
fn roaring_with_wide_blocks_and_epsilon_moves_between_them() {
    for seed in 0..6 {
        let mut rng = random::rng(seed);
        let epsilon_density = if seed % 3 == 0 { 0.0 } else { 0.5 };
        let shape =
            NfaShape { states: 9, symbols: 2, epsilon_density, starts: 3, ..NfaShape::default() };
        let small = random::nfa(&mut rng, shape);
        // Each state of `small` has its own fan of dead ends, which keeps it blocks away from the next.
        let (mut builder, states) = numbered(small.alphabet().clone(), 9 * 1200);
        let at = |state: NfaStateId| states[state.index() * 1200];
        for state in small.states() {
            for &(symbol, target) in small.transitions(state) {
                builder.add_transition(at(state), symbol, at(target));
            }
            for &target in small.epsilon_targets(state) {
                builder.add_epsilon(at(state), at(target));
            }
            let fan = &states[state.index() * 1200..][1..1200];
            fan.iter()
                .for_each(|&end| _ = builder.add_transition(at(state), SymbolId::new(0), end));
        }
        small.start_states().iter().for_each(|state| _ = builder.add_start(at(state)));
        small.accepting_states().iter().for_each(|state| _ = builder.add_accepting(at(state)));
        let nfa = builder.build().unwrap();
        let config = Config::default().sets(Sets::Roaring).keep_subsets(true);
        oracle::determinize(&nfa, false)
            .assert_matches(&determinize(&nfa, &config).unwrap(), "wide");
    }
}

#[test]
fn a_panic_in_the_progress_callback_reaches_the_caller() {
    let config = Config::default()
        .threads(3)
        .on_progress(|progress| assert!(progress.states_found() < 5000));
    let run = std::panic::AssertUnwindSafe(|| determinize(&families::nth_from_end(40), &config));
    assert!(std::panic::catch_unwind(run).is_err());
}

#[test]
fn runs_keep_large_subsets_small() {
    let config = Config::default().max_memory(20 << 20).keep_subsets(true);
    let dfa = determinize(&families::optional_letters(20_000), &config).unwrap();
    assert_eq!((dfa.state_count(), dfa.transition_count()), (20_001, 20_000));
    assert!(dfa.states().all(|state| dfa.subset(state).unwrap().len() == 20_001 - state.index()));
}

#[test]
fn a_million_epsilon_moves_need_no_stack() {
    let (mut builder, states) = numbered(["a"].into_iter().collect(), 1_000_001);
    let a = builder.symbol("a");
    for pair in states.windows(2) {
        builder.add_epsilon(pair[0], pair[1]);
    }
    builder.add_start(states[0]).add_transition(states[1_000_000], a, states[1]);
    let nfa = builder.build().unwrap();
    for sets in ALL_SETS {
        let dfa = determinize(&nfa, &Config::default().sets(sets).keep_subsets(true)).unwrap();
        let sizes: Vec<usize> =
            dfa.states().map(|state| dfa.subset(state).unwrap().len()).collect();
        assert_eq!(sizes, [1_000_001, 1_000_000], "{sets:?}");
    }
}

/// Among half a million subsets, dozens of pairs share a 32-bit hash.
#[test]
fn subsets_with_one_hash_stay_apart() {
    let nfa = families::nth_from_end(19);
    for sets in [Sets::Bits, Sets::Lists, Sets::SortedLists] {
        let dfa = POOLS[2].install(|| determinize(&nfa, &Config::default().sets(sets))).unwrap();
        assert_eq!(dfa.state_count(), 1 << 19);
        // A state stands for the last 19 letters, which are read here as bits.
        let mut id_of_window = vec![None; 1 << 19];
        let mut windows = vec![0_usize; 1 << 19];
        for state in dfa.states() {
            let window = windows[state.index()];
            assert_eq!(dfa.is_accepting(state), window >> 18 == 1);
            for (class, target) in dfa.class_transitions(state) {
                let next = (window << 1 | (1 - class.index())) % (1 << 19);
                assert_eq!(*id_of_window[next].get_or_insert(target), target);
                windows[target.index()] = next;
            }
        }
    }
}

#[test]
fn the_callers_pool_does_the_work() {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(2)
        .thread_name(|_| "mine".into())
        .build()
        .unwrap();
    let names = Arc::new(std::sync::Mutex::new(Vec::new()));
    let seen = Arc::clone(&names);
    let config = Config::default().on_progress(move |_| {
        seen.lock().unwrap().push(std::thread::current().name().map(str::to_owned))
    });
    pool.install(|| determinize(&families::nth_from_end(8), &config)).unwrap();
    assert_eq!(names.lock().unwrap()[0].as_deref(), Some("mine"));
}

#[test]
fn each_phase_has_a_span() {
    let config = Config::default().keep_subsets(true);
    let (_, spans) =
        POOLS[0].install(|| Spans::record(|| determinize(&families::nth_from_end(3), &config)));
    for phase in ["determinize", "classes", "explore", "subsets"] {
        assert_eq!(spans.count(phase), 1, "{phase}");
    }
}
