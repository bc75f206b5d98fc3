//! The labels that the subset construction gives its states, against the oracle's subsets.

use std::collections::BTreeSet;

use powerset_convert::{Config, Limit, MemoryBudget, determinize};
use powerset_core::{LabelId, LabelMode, Nfa};
use rand::Rng;

use crate::determinize::ALL_SETS;
use crate::families::{self, numbered};
use crate::{oracle, random};

/// The same automaton, with up to two labels below `limit` on each accepting state.
pub fn labelled(rng: &mut impl Rng, nfa: &Nfa, limit: u32) -> Nfa {
    let mut builder = random::builder_of(nfa, |_| true);
    for state in nfa.accepting_states().iter() {
        for _ in 0..rng.random_range(0..3) {
            builder.add_label(state, LabelId::new(rng.random_range(0..limit)));
        }
    }
    builder.name_label(LabelId::new(0), "first");
    builder.build().unwrap()
}

fn check(nfa: &Nfa, complete: bool, context: &str) {
    let expected = oracle::determinize(nfa, complete);
    for (mode, most) in [(LabelMode::All, usize::MAX), (LabelMode::First, 1)] {
        for sets in ALL_SETS {
            let config = Config::default().sets(sets).complete(complete);
            let dfa = determinize(&nfa.clone().with_label_mode(mode), &config).unwrap();
            expected.assert_matches(&dfa, context);
            assert_eq!(dfa.label_name(LabelId::new(0)), Some("first"));
            for (state, subset) in dfa.states().zip(&expected.subsets) {
                let all: BTreeSet<_> = subset.iter().flat_map(|&id| nfa.labels(id)).collect();
                let labels: Vec<_> = all.into_iter().copied().take(most).collect();
                assert_eq!(dfa.labels(state), labels, "{context}, {mode:?}, {sets:?}");
            }
        }
    }
}

#[test]
fn a_state_has_the_labels_of_its_members() {
    for seed in 0..200 {
        let mut rng = random::rng(seed);
        let nfa = random::small_nfa(&mut rng, 12);
        check(&labelled(&mut rng, &nfa, 5), seed % 3 == 0, &format!("seed {seed}"));
    }
}

#[test]
fn labels_survive_merging_and_a_change_of_representation() {
    let mut rng = random::rng(3);
    let keywords = families::words(&mut rng, 200, 5, true, true);
    check(&labelled(&mut rng, &keywords, 150), false, "keywords");
    check(&labelled(&mut rng, &families::nth_from_end(13), 3), false, "many states");
}

#[test]
fn no_labels_in_means_none_out() {
    assert!(!determinize(&families::nth_from_end(3), &Config::default()).unwrap().has_labels());
}

/// Every one of the 4,096 states has its own set of some thousand labels.
#[test]
fn sets_of_labels_count_against_the_memory_limit() {
    let (mut builder, states) = numbered(["a", "b"].into_iter().collect(), 13);
    let (a, b) = (builder.symbol("a"), builder.symbol("b"));
    builder.add_start(states[0]).add_transition(states[0], a, states[1]);
    for on in [a, b] {
        builder.add_transition(states[0], on, states[0]);
        for pair in states[1..].windows(2) {
            builder.add_transition(pair[0], on, pair[1]);
        }
    }
    for label in 0..2400 {
        builder.add_label(states[1 + label as usize % 12], LabelId::new(label));
    }
    let (nfa, budget) = (builder.build().unwrap(), MemoryBudget::new(8 << 20));
    let config = Config::default().threads(2).max_memory(budget.clone());
    assert_eq!(determinize(&nfa, &config).unwrap_err().limit(), Some(Limit::Memory(8 << 20)));
    assert_eq!(budget.used(), 0);
    assert!(determinize(&nfa.with_label_mode(LabelMode::None), &config).is_ok());
}
