//! Every operation gives each word the labels that its documentation promises.

use std::collections::BTreeSet;

use powerset_convert::{
    Config, Method, Side, all_subsets, complement, determinize, equivalent, included, intersect,
    minimize, remove_epsilon, verify,
};
use powerset_core::{Dfa, LabelId, LabelMode, Nfa, NfaBuilder};
use rand::Rng;

use crate::compare::{BOTH, check, check_pair, damaged};
use crate::minimize::check_every_method;
use crate::random::{self, NfaShape};
use crate::{families, oracle};

fn small_labelled(rng: &mut impl Rng, max_states: usize) -> Nfa {
    let nfa = random::small_nfa(rng, max_states);
    random::labelled(rng, &nfa, 4)
}

#[test]
fn constructions_keep_the_labels_of_each_word() {
    let config = Config::default();
    for seed in 0..300 {
        let nfa = small_labelled(&mut random::rng(seed), 7);
        let without_epsilon = remove_epsilon(&nfa, &config).unwrap();
        for result in [without_epsilon, Nfa::from(&all_subsets(&nfa, &config).unwrap())] {
            for word in oracle::words(nfa.alphabet(), 3) {
                assert_eq!(oracle::run(&result, &word), oracle::run(&nfa, &word), "seed {seed}");
            }
            assert_eq!(result.label_name(LabelId::new(0)), Some("zero"));
        }
        assert!(!complement(&nfa, &config).unwrap().has_labels());
    }
}

#[test]
fn an_intersection_has_the_labels_of_both_sides() {
    let mut united = 0;
    for seed in 0..400 {
        let mut rng = random::rng(seed);
        let left = small_labelled(&mut rng, 4);
        let right = if seed % 4 == 0 {
            random::small_nfa(&mut rng, 4)
        } else {
            small_labelled(&mut rng, 4)
        };
        let both = intersect(&left, &right, &Config::default()).unwrap();
        let is_first = [&left, &right].iter().any(|nfa| nfa.label_mode() == LabelMode::First);
        let (left, right) = Nfa::with_common_alphabet(&left, &right);
        for word in oracle::words(both.alphabet(), 3) {
            let expected =
                oracle::run(&left, &word).zip(oracle::run(&right, &word)).map(|(a, b)| {
                    united += usize::from(!a.is_subset(&b) && !b.is_subset(&a));
                    a.union(&b)
                        .copied()
                        .take(if is_first { 1 } else { usize::MAX })
                        .collect::<BTreeSet<_>>()
                });
            assert_eq!(oracle::run(&both, &word), expected, "seed {seed}");
        }
    }
    assert!(united > 100, "{united}");
}

#[test]
fn every_method_keeps_differently_labelled_states_apart() {
    for seed in 0..600 {
        let nfa = small_labelled(&mut random::rng(seed), 9);
        check_every_method(&nfa, &Config::default(), seed % 2 == 0, &format!("seed {seed}"));
    }
    // More labels than a machine word has bits, and enough subsets to reduce the NFA first.
    for seed in 0..6 {
        let mut rng = random::rng(seed);
        let nfa =
            random::nfa(&mut rng, NfaShape { states: 45, accepting: 0.9, ..NfaShape::default() });
        let nfa = random::labelled(&mut rng, &nfa.union(&nfa), 200);
        check_every_method(&nfa, &Config::default(), false, &format!("large, seed {seed}"));
    }
}

/// Gives each word of `nfa` one label.
fn rule(nfa: &Nfa, label: u32) -> Nfa {
    let mut builder = random::builder_of(nfa, |_| true);
    for state in nfa.accepting_states().iter() {
        builder.add_label(state, LabelId::new(label));
    }
    builder.build().unwrap()
}

/// With all labels, the minimal DFA would have 2⁴⁰ states.
#[test]
fn a_rule_that_never_comes_first_does_not_make_the_methods_explode() {
    let rules = rule(&families::at_least(1), 0).union(&rule(&families::nth_from_end(40), 1));
    let (lexer, config) =
        (rules.with_label_mode(LabelMode::First), Config::default().max_states(50_000));
    for method in [Method::Auto, Method::Reversal, Method::OnTheFly] {
        let dfa = minimize(&lexer, &config.clone().method(method)).unwrap().into_dfa();
        let labels: Vec<_> = dfa.states().map(|state| dfa.labels(state)).collect();
        assert_eq!(labels, [&[][..], &[LabelId::new(0)]], "{method}");
        assert!(verify(&lexer, &dfa, &config).unwrap().holds());
    }
}

#[test]
fn comparisons_find_the_first_word_with_other_labels() {
    let holds = |&seed: &u64| {
        let mut rng = random::rng(seed);
        let plain = random::small_nfa(&mut rng, 7);
        let nfa = random::labelled(&mut rng, &plain, 3);
        assert!(check_pair(&nfa, &plain, seed), "labels count only if both have them");
        let dfa = Nfa::from(&determinize(&nfa, &Config::default()).unwrap());
        assert!(check_pair(&nfa, &dfa, seed));
        check_pair(&nfa, &damaged(&nfa, &mut rng), seed);
        let relabelled = random::labelled(&mut rng, &plain, 3);
        check_pair(&dfa, &relabelled, seed);
        check_pair(&nfa, &relabelled, seed)
    };
    let equivalent_pairs = (0..400).filter(holds).count();
    assert!((30..300).contains(&equivalent_pairs), "{equivalent_pairs} is one-sided");
}

#[test]
fn verify_always_checks_labels() {
    let (config, mut caught) = (Config::default(), 0);
    for seed in 0..300 {
        let mut rng = random::rng(seed);
        let nfa = small_labelled(&mut rng, 7);
        let right = minimize(&nfa, &config).unwrap().into_dfa();
        assert!(verify(&nfa, &right, &config).unwrap().holds(), "seed {seed}");
        let relabelled = random::labelled(&mut rng, &Nfa::from(&right), 4);
        for wrong in [Dfa::try_from(&relabelled).unwrap(), right.without_labels()] {
            let verdict = verify(&nfa, &wrong, &config).unwrap();
            caught += usize::from(!check(verdict, [&nfa, &Nfa::from(&wrong)], BOTH, true, seed));
        }
    }
    assert!(caught > 200, "only {caught} DFAs were wrong");
}

#[test]
fn a_counterexample_names_the_label_and_its_side() {
    let empty_word = |labels: &[u32]| {
        let mut builder = NfaBuilder::new();
        let state = builder.add_state();
        for &label in labels {
            builder.add_start(state).add_label(state, LabelId::new(label));
        }
        builder.build().unwrap()
    };
    let (left, right, config) = (empty_word(&[1, 7]), empty_word(&[1, 3]), Config::default());
    let excesses = [equivalent, included].map(|compare| {
        let verdict = compare(&left, &right, &config).unwrap();
        let found = verdict.counterexample().unwrap();
        (found.accepted_by(), found.label().map(LabelId::as_u32))
    });
    assert_eq!(excesses, [(Side::Right, Some(3)), (Side::Left, Some(7))]);
}
