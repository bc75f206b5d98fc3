//! The successor step by itself, and handing over a construction, against the oracle.

use std::collections::HashMap;

use powerset_convert::raw::{Outcome, Stepper, determinize_or_hand_over};
use powerset_convert::{Config, MemoryBudget, determinize};
use powerset_core::{ClassId, DfaStateId, Nfa};

use crate::determinize::ALL_SETS;
use crate::random::{self, NfaShape};
use crate::subset_labels::labelled;
use crate::{families, oracle};

/// The key of each of the oracle's states, found one move at a time.
fn keys_by_single_steps(nfa: &Nfa, expected: &oracle::SubsetDfa) -> Vec<Vec<u8>> {
    let stepper = Stepper::new(nfa, &Config::default()).unwrap();
    let (mut keys, mut scratch) = (vec![stepper.start().to_vec()], stepper.scratch());
    let mut labels = Vec::new();
    for (state, row) in expected.targets.iter().enumerate() {
        let (key, subset) = (keys[state].clone(), stepper.subset(&keys[state]));
        assert!(subset.iter().eq(expected.subsets[state].iter().copied()));
        assert_eq!(stepper.is_accepting(&key), expected.accepting[state]);
        assert!(key.len() <= stepper.max_key_len());
        assert!(stepper.member_count(&key) <= expected.subsets[state].len());
        stepper.labels(&key, &mut labels);
        assert_eq!(labels, nfa.labels_of_set(&subset));
        for (symbol, &target) in nfa.alphabet().symbols().zip(row) {
            let class = stepper.classes().class_of(symbol).index();
            let next = stepper.successor(&mut scratch, &key, class);
            match target {
                None => assert_eq!(next, []),
                Some(target) if target == keys.len() => keys.push(next.to_vec()),
                Some(target) => assert_eq!(next, keys[target]),
            }
        }
    }
    keys
}

fn check(nfa: &Nfa) {
    let expected = oracle::determinize(nfa, false);
    let keys = keys_by_single_steps(nfa, &expected);
    let keys: Vec<&[u8]> = keys.iter().map(Vec::as_slice).collect();
    let state_of: HashMap<&[u8], usize> = keys.iter().copied().zip(0..).collect();
    for sets in ALL_SETS {
        let stepper = Stepper::new(nfa, &Config::default().sets(sets)).unwrap();
        let mut targets = vec![vec![None; nfa.alphabet().len()]; keys.len()];
        stepper.successors(&mut stepper.scratch(), &keys, |source, class, key| {
            for symbol in stepper.classes().symbols(ClassId::new(class as u32)) {
                assert_eq!(targets[source][symbol.index()].replace(state_of[key]), None);
            }
        });
        assert_eq!(targets, expected.targets, "{sets:?}");
        stepper.successors(&mut stepper.scratch(), &[&[]], |_, _, _| panic!("∅ has no successor"));
    }
}

#[test]
fn steps_follow_the_oracle_with_one_key_for_each_subset() {
    for seed in 0..100 {
        let mut rng = random::rng(seed);
        let nfa = random::small_nfa(&mut rng, 12);
        check(&labelled(&mut rng, &nfa, 4));
    }
    let mut rng = random::rng(1);
    for (states, density, epsilon_density) in [(70, 2.5, 0.0), (200, 0.7, 0.1), (66, 1.3, 0.5)] {
        let shape = NfaShape { states, density, epsilon_density, starts: 9, ..NfaShape::default() };
        check(&random::nfa(&mut rng, shape));
    }
    let keywords = families::words(&mut rng, 100, 5, true, true);
    check(&labelled(&mut rng, &keywords, 50));
    check(&families::optional_letters(400));
}

#[test]
fn what_is_handed_over_is_the_beginning_of_the_dfa() {
    let nfa = families::nth_from_end(16);
    let dfa = determinize(&nfa, &Config::default().keep_subsets(true)).unwrap();
    let stepper = Stepper::new(&nfa, &Config::default()).unwrap();
    for (sets, kilobytes) in ALL_SETS.into_iter().flat_map(|sets| [(sets, 700), (sets, 1100)]) {
        let budget = MemoryBudget::new(kilobytes << 10);
        let config = Config::default().sets(sets).threads(2).max_memory(budget.clone());
        let outcome = determinize_or_hand_over(&nfa, &config, None, |work| {
            let mut key = Vec::new();
            for state in 0..work.found() {
                let id = DfaStateId::new(state as u32);
                work.key(&stepper, state, &mut key);
                assert_eq!(Some(&stepper.subset(&key)), dfa.subset(id));
                let row = dfa.class_transitions(id).map(|(on, to)| (on.as_u32(), to.as_u32()));
                assert!(state >= work.expanded() || work.row(state).eq(row));
            }
            work.expanded()
        });
        assert!(matches!(outcome, Ok(Outcome::HandedOver(100..))), "{sets:?}: {outcome:?}");
        assert_eq!(budget.used(), 0);
    }
    let outcome = determinize_or_hand_over(&nfa, &Config::default(), None, |_| ());
    assert!(matches!(outcome, Ok(Outcome::Finished(dfa)) if dfa.state_count() == 1 << 16));
}
