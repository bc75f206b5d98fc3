use std::collections::HashSet;

use powerset_convert::{Config, determinize};
use powerset_core::SymbolId;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::families::{Family, levenshtein, random_words};

const SEED: u64 = 5;

fn dfa_size(family: Family) -> (usize, u64) {
    let dfa = determinize(&family.build(SEED).unwrap(), &Config::default()).unwrap();
    (dfa.state_count(), dfa.transition_count())
}

#[test]
fn sizes_are_those_of_theory() {
    for or_earlier in [false, true] {
        assert_eq!(dfa_size(Family::Nth { n: 1, or_earlier }), (2, 4));
        assert_eq!(dfa_size(Family::Nth { n: 9, or_earlier }), (512, 1024));
    }
    assert_eq!(dfa_size(Family::Optional { n: 50 }), (51, 50));
    assert_eq!(dfa_size(Family::Cycles { count: 4 }), (210, 420));
    assert_eq!(dfa_size(Family::EpsilonChain { n: 1000 }), (2, 1));
    assert_eq!(Family::EpsilonChain { n: 1000 }.build(SEED).unwrap().epsilon_count(), 1000);
}

#[test]
fn word_lists_have_one_subset_for_each_prefix() {
    let count = 40;
    let words = random_words(count, &mut ChaCha8Rng::seed_from_u64(SEED));
    let prefixes = words.iter().flat_map(|word| (0..=word.len()).map(|end| &word[..end]));
    let prefixes = prefixes.collect::<HashSet<_>>().len();
    assert_eq!(dfa_size(Family::Words { count }), (prefixes, prefixes as u64 - 1));
    assert_eq!(dfa_size(Family::Keywords { count }), (prefixes, prefixes as u64 * 26));
}

#[test]
fn a_random_automaton_follows_its_parameters_and_its_seed() {
    let family = Family::Random { states: 100, symbols: 30, density: 1.5, accepting: 0.25 };
    let nfa = family.build(SEED).unwrap();
    assert_eq!((nfa.state_count(), nfa.alphabet().len()), (100, 30));
    assert_eq!(nfa.accepting_states().len(), 25);
    assert!((30 * 150..=30 * 151).contains(&nfa.transition_count()));
    assert_eq!(nfa, family.build(SEED).unwrap());
    assert_ne!(nfa, family.build(SEED + 1).unwrap());
}

#[test]
fn no_move_leaves_its_module() {
    let nfa = Family::Modular { states: 30 }.build(SEED).unwrap();
    assert_eq!((nfa.start_states().len(), nfa.transition_count()), (5, 30 * 5 * 2));
    for from in nfa.states() {
        assert!(nfa.transitions(from).iter().all(|(_, to)| to.index() % 5 == from.index() % 5));
    }
}

#[test]
fn impossible_parameters_are_refused() {
    let random =
        |states, density, accepting| Family::Random { states, symbols: 2, density, accepting };
    let nth = Family::Nth { n: 0, or_earlier: false };
    for family in [nth, random(0, 0.0, 0.5), random(3, 4.0, 0.5), random(3, 1.0, f64::NAN)] {
        assert!(family.build(SEED).is_err(), "{family:?}");
    }
}

fn edit_distance(left: &[SymbolId], right: &[SymbolId]) -> usize {
    match (left, right) {
        ([a, left_rest @ ..], [b, right_rest @ ..]) => {
            let dropped = edit_distance(left_rest, right).min(edit_distance(left, right_rest));
            (dropped + 1).min(edit_distance(left_rest, right_rest) + usize::from(a != b))
        }
        _ => left.len() + right.len(),
    }
}

#[test]
fn levenshtein_accepts_exactly_the_nearby_words() {
    let center = [0, 1, 1].map(SymbolId::new);
    for distance in 0..3 {
        let nfa = levenshtein(&center, distance).build().unwrap();
        for length in 0..6 {
            for code in 0..4_u32.pow(length) {
                let word: Vec<_> =
                    (0..length).map(|at| SymbolId::new(code >> (2 * at) & 3)).collect();
                let near = edit_distance(&word, &center) <= distance;
                assert_eq!(nfa.accepts(word), near);
            }
        }
    }
}
