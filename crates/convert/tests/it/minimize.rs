//! Every method gives the one canonical minimal DFA.

use std::collections::BTreeMap;

use powerset_convert::{Config, Method, determinize, minimize, minimize_dfa};
use powerset_core::{Dfa, DfaBuilder, DfaStateId, LabelId, Nfa, SymbolId};
use rand::Rng;
use rayon::prelude::*;

use crate::families;
use crate::oracle::{self, SubsetDfa};
use crate::random::{self, NfaShape};

/// The minimal DFA by the definition: split states until equal ones move alike, then number them
/// breadth-first. Each state has one of its subsets.
pub fn naive_minimal(nfa: &Nfa, complete: bool) -> SubsetDfa {
    let SubsetDfa { accepting, targets, subsets } = oracle::determinize(nfa, true);
    let answers: Vec<_> = subsets.iter().map(|subset| oracle::answer(nfa, subset)).collect();
    let mut groups: Vec<usize> = vec![0; accepting.len()];
    let row = |groups: &[usize], state: usize| -> Vec<usize> {
        targets[state].iter().map(|to| groups[to.unwrap()]).collect()
    };
    loop {
        let mut firsts = BTreeMap::new();
        let split: Vec<usize> = (0..groups.len())
            .map(|state| *firsts.entry((&answers[state], row(&groups, state))).or_insert(state))
            .collect();
        if std::mem::replace(&mut groups, split) == groups {
            break;
        }
    }
    let is_dead =
        |group: usize| !accepting[group] && row(&groups, group).iter().all(|&to| to == group);
    let (mut order, mut numbers, mut rows) = (vec![0], BTreeMap::from([(0, 0)]), Vec::new());
    while let Some(&group) = order.get(rows.len()) {
        let numbered = row(&groups, group).into_iter().map(|to| {
            (complete || !is_dead(to)).then(|| {
                *numbers.entry(to).or_insert_with(|| {
                    order.push(to);
                    order.len() - 1
                })
            })
        });
        rows.push(numbered.collect());
    }
    SubsetDfa {
        subsets: order.iter().map(|&group| subsets[group].clone()).collect(),
        accepting: order.iter().map(|&group| accepting[group]).collect(),
        targets: rows,
    }
}

#[track_caller]
fn assert_canonical(dfa: &Dfa, expected: &SubsetDfa, context: &str) {
    expected.assert_matches(dfa, context);
    let column = |symbol: SymbolId| expected.targets.iter().map(move |row| row[symbol.index()]);
    for a in dfa.alphabet().symbols() {
        for b in dfa.alphabet().symbols() {
            let share_a_class = dfa.class_of(a) == dfa.class_of(b);
            assert_eq!(share_a_class, column(a).eq(column(b)), "{context}: {a:?} and {b:?}");
        }
    }
}

pub fn check_every_method(nfa: &Nfa, config: &Config, complete: bool, context: &str) {
    let expected = naive_minimal(nfa, complete);
    for &method in Method::ALL {
        let minimized = minimize(nfa, &config.clone().complete(complete).method(method)).unwrap();
        assert_canonical(minimized.dfa(), &expected, &format!("{context}, {method}"));
        for (state, subset) in minimized.dfa().states().zip(&expected.subsets) {
            let labels = Vec::from_iter(oracle::answer(nfa, subset).unwrap_or_default());
            assert_eq!(minimized.dfa().labels(state), labels, "{context}, {method}");
        }
        assert_eq!(minimized.dfa().has_labels(), nfa.has_labels(), "{context}, {method}");
        assert_ne!(minimized.method(), Method::Auto);
        assert!(method == Method::Auto || minimized.method() == method);
    }
}

#[test]
fn small_nfas_give_the_minimal_dfa() {
    for seed in 0..1500 {
        let nfa = random::small_nfa(&mut random::rng(seed), 9);
        check_every_method(&nfa, &Config::default(), seed % 2 == 0, &format!("seed {seed}"));
    }
}

#[test]
fn larger_nfas_give_the_minimal_dfa_on_any_number_of_threads() {
    for (seed, threads) in (0..12).zip([1, 2, 7].into_iter().cycle()) {
        let mut rng = random::rng(seed);
        let shape = NfaShape {
            states: rng.random_range(30..75),
            density: rng.random_range(1.1..2.2),
            epsilon_density: if seed % 4 < 2 { 0.0 } else { 0.15 },
            accepting: 0.1,
            ..NfaShape::default()
        };
        let (nfa, config) = (random::nfa(&mut rng, shape), Config::default().threads(threads));
        check_every_method(&nfa, &config, seed % 2 == 0, &format!("seed {seed}"));
    }
}

/// A DFA over `symbols` symbols with state 0 as its start.
fn dfa_from(
    states: u32,
    symbols: u32,
    mut accepts: impl FnMut(u32) -> bool,
    mut target: impl FnMut(u32, u32) -> Option<u32>,
) -> Dfa {
    let mut builder = DfaBuilder::with_alphabet((0..symbols).map(|on| format!("s{on}")).collect());
    for from in 0..states {
        let state = builder.add_state();
        if accepts(from) {
            builder.add_accepting(state);
        }
        for (on, to) in (0..symbols).filter_map(|on| Some((on, target(from, on)?))) {
            builder.add_transition(state, SymbolId::new(on), DfaStateId::new(to));
        }
    }
    builder.set_start(DfaStateId::new(0));
    builder.build().unwrap()
}

/// These are too deep for fingerprints alone, and have dead and unreachable states.
#[test]
fn deep_partial_dfas_give_the_minimal_dfa() {
    for seed in 0..120 {
        let mut rng = random::rng(seed);
        let (states, period) = (rng.random_range(100..300), rng.random_range(45..100));
        let (stride, complete) = (rng.random_range(0..3) * period, rng.random_bool(0.5));
        let target = |from: u32, on: u32| match on {
            _ if seed % 3 == 0 && from + 20 >= states => None,
            0 => Some((from + 1) % states),
            _ if rng.random_bool(0.004) => rng.random_bool(0.5).then_some(states - 1),
            1 => Some((from + stride) % states),
            _ => None,
        };
        let dfa = dfa_from(states, 3, |state| state % period == period - 1, target);
        let (nfa, config) = (Nfa::from(&dfa), Config::default().complete(complete));
        let (expected, context) = (naive_minimal(&nfa, complete), format!("seed {seed}"));
        assert_canonical(&minimize_dfa(&dfa, &config).unwrap(), &expected, &context);
        let by_class = determinize(&nfa, &Config::default().complete(true)).unwrap();
        assert_canonical(&minimize_dfa(&by_class, &config).unwrap(), &expected, &context);
    }
}

#[test]
fn unreachable_states_do_not_keep_symbols_apart() {
    let dfa = dfa_from(2, 2, |_| true, |from, on| (from == 0 || on == 0).then_some(0));
    let minimal = minimize_dfa(&dfa, &Config::default()).unwrap();
    assert_eq!((minimal.state_count(), minimal.class_count()), (1, 1));
}

/// A quadratic algorithm would not finish.
#[test]
fn a_million_states_in_a_chain_or_a_cycle() {
    const STATES: u32 = 1_000_000;
    let chain = dfa_from(STATES, 1, |at| at == STATES - 1, |at, _| Some((at + 1).min(STATES - 1)));
    assert_eq!(minimize_dfa(&chain, &Config::default()).unwrap().state_count(), STATES as usize);
    let cycle = dfa_from(STATES, 1, |at| at % (STATES / 4) == 7, |at, _| Some((at + 1) % STATES));
    assert_eq!(minimize_dfa(&cycle, &Config::default()).unwrap().state_count(), 250_000);
}

#[test]
fn finite_languages_give_the_minimal_dfa() {
    for seed in 0..20 {
        let mut rng = random::rng(seed);
        let (mut builder, states) = families::numbered(["a", "b"].into_iter().collect(), 60);
        // Moves only lead onward, and often skip, so that paths of different lengths meet.
        for (index, &from) in states[..59].iter().enumerate() {
            for _ in 0..3 {
                let to = states[rng.random_range(index + 1..60.min(index + 5))];
                builder.add_transition(from, SymbolId::new(rng.random_range(0..2)), to);
            }
        }
        builder.add_start(states[0]).add_accepting(states[55]);
        let nfa = builder.build().unwrap();
        check_every_method(&nfa, &Config::default(), seed % 2 == 0, &format!("seed {seed}"));
    }
}

#[test]
fn the_other_methods_finish_where_subsets_explode() {
    let (nfa, config) = (families::recent_a(100), Config::default().max_states(20_000));
    for &method in Method::ALL {
        let outcome = minimize(&nfa, &config.clone().method(method));
        let expected = if method == Method::Subset { Err(()) } else { Ok(101) };
        assert_eq!(outcome.map(|it| it.dfa().state_count()).map_err(|_| ()), expected, "{method}");
    }
}

/// Striking out pairs in the wrong order would take cubic time.
#[test]
fn simulation_copes_with_a_long_chain() {
    let chain = Nfa::from(&dfa_from(3000, 1, |_| true, |at, _| (at < 2999).then_some(at + 1)));
    let minimized = minimize(&chain, &Config::default().method(Method::Simulation)).unwrap();
    assert_eq!(minimized.dfa().state_count(), 3000);
}

#[test]
fn bisimilar_states_are_merged_first() {
    let config = Config::default().method(Method::Subset).max_states(1000);
    assert_eq!(minimize(&families::at_least(50), &config).unwrap().dfa().state_count(), 51);
}

/// The 30th symbol from the start is `a`, or the 30th from the end is, or anything at all.
#[test]
fn on_the_fly_finishes_where_both_directions_explode() {
    let half = families::nth_from_end(30);
    let everything = families::at_least(1).star();
    let nfa = half.union(&half.reverse()).union(&everything);
    let states = |method| {
        let config = Config::default().method(method).max_states(20_000);
        minimize(&nfa, &config).ok().map(|minimized| minimized.dfa().state_count())
    };
    let methods = [Method::Subset, Method::Reversal, Method::OnTheFly, Method::Auto];
    assert_eq!(methods.map(states), [None, None, Some(1), Some(1)]);
}

/// A cycle whose states all accept, and whose labels repeat with some period.
#[test]
fn labels_keep_the_states_of_a_dfa_apart() {
    for (states, period) in [(12, 1), (12, 3), (600, 200)] {
        let mut builder = DfaBuilder::new();
        let a = builder.symbol("a");
        for at in 0..states {
            let state = builder.add_state();
            builder.add_transition(state, a, DfaStateId::new((at + 1) % states));
            builder.add_label(state, LabelId::new(u32::from(at % period == period - 1)));
        }
        builder.set_start(DfaStateId::new(0)).name_label(LabelId::new(1), "last");
        let minimal = minimize_dfa(&builder.build().unwrap(), &Config::default()).unwrap();
        let labels: Vec<_> = minimal.states().map(|at| minimal.labels(at).to_vec()).collect();
        let expected = (1..=period).map(|at| vec![LabelId::new(u32::from(at == period))]);
        assert_eq!(labels, expected.collect::<Vec<_>>());
        assert_eq!(minimal.label_name(LabelId::new(1)), Some("last"));
    }
}

/// Copies of a DFA's states, in a random order, make tables large enough for several threads.
#[test]
fn copies_of_states_are_merged_on_any_number_of_threads() {
    for (seed, symbols, threads) in [(0, 2, 1), (1, 3, 2), (2, 4, 7)] {
        let (mut rng, states, copies) = (random::rng(seed), 300, 100);
        let mut any_target = |_| rng.random_bool(0.9).then(|| rng.random_range(0..states));
        let targets: Vec<Option<u32>> = (0..states * symbols).map(&mut any_target).collect();
        let target = |from: u32, on: u32| targets[(from % states * symbols + on) as usize];
        let accepts = |state: u32| (state % states).is_multiple_of(50);
        let small = Nfa::from(&dfa_from(states, symbols, accepts, target));
        let any_copy = |from, on| Some(target(from, on)? + states * rng.random_range(0..copies));
        let large = dfa_from(states * copies, symbols, accepts, any_copy);
        let by_class = determinize(&Nfa::from(&large), &Config::default()).unwrap();
        for (dfa, complete) in [(&large, false), (&by_class, false), (&by_class, true)] {
            let minimal = minimize_dfa(dfa, &Config::default().complete(complete).threads(threads));
            assert_canonical(
                &minimal.unwrap(),
                &naive_minimal(&small, complete),
                &format!("seed {seed}"),
            );
        }
    }
}

/// A race asks for a second thread, and must not wait for one that is busy with another race.
#[test]
fn races_share_a_pool() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let states =
        |n| minimize(&families::recent_a(n), &Config::default()).unwrap().dfa().state_count();
    let sizes: Vec<usize> = pool.install(|| (40..52).into_par_iter().map(states).collect());
    assert_eq!(sizes, Vec::from_iter(41..53));
}
