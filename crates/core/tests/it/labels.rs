//! Labels through each operation, against the labels of every word.

use std::collections::{BTreeMap, BTreeSet};

use powerset_core::raw::Labelling;
use powerset_core::{Dfa, DfaBuilder, LabelId, LabelMode, Nfa, NfaBuilder, NfaStateId};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{MAX_LENGTH, language, random_nfa};

type Labelled = BTreeMap<String, BTreeSet<LabelId>>;

/// The states and moves of `nfa`, with none accepting.
fn skeleton(nfa: &Nfa) -> NfaBuilder {
    let mut builder = NfaBuilder::with_alphabet(nfa.alphabet().clone());
    for from in nfa.states() {
        builder.add_state();
        nfa.transitions(from).iter().for_each(|&(on, to)| _ = builder.add_transition(from, on, to));
        nfa.epsilon_targets(from).iter().for_each(|&to| _ = builder.add_epsilon(from, to));
    }
    nfa.start_states().iter().for_each(|state| _ = builder.add_start(state));
    builder
}

pub fn random_labelled(seed: u64) -> Nfa {
    let (plain, rng) = (random_nfa(seed), &mut ChaCha8Rng::seed_from_u64(!seed));
    let mut builder = skeleton(&plain);
    builder.name_label(LabelId::new(1), &format!("rule {seed}"));
    for state in plain.accepting_states().iter() {
        builder.add_accepting(state);
        for _ in 0..rng.random_range(0..3) {
            builder.add_label(state, LabelId::new(rng.random_range(0..4)));
        }
    }
    builder.build().unwrap()
}

/// Finds the words that end in each accepting state, one state at a time.
fn labelled(nfa: &Nfa) -> Labelled {
    let mut words = Labelled::new();
    for state in nfa.accepting_states().iter() {
        let mut builder = skeleton(nfa);
        builder.add_accepting(state);
        for word in language(&builder.build().unwrap()) {
            words.entry(word).or_default().extend(nfa.labels(state));
        }
    }
    words
}

fn concatenated(left: &Labelled, right: &Labelled) -> Labelled {
    let mut words = Labelled::new();
    for head in left.keys() {
        for (tail, labels) in right.iter().filter(|it| head.len() + it.0.len() <= MAX_LENGTH) {
            words.entry(format!("{head}{tail}")).or_default().extend(labels);
        }
    }
    words
}

fn ids<const N: usize>(numbers: [u32; N]) -> Vec<LabelId> {
    numbers.map(LabelId::new).to_vec()
}

#[test]
fn a_word_has_the_labels_that_the_mode_keeps() {
    for nfa in (0..100).map(random_labelled) {
        let modes = [LabelMode::All, LabelMode::First, LabelMode::None];
        for (mode, kept) in modes.into_iter().zip([usize::MAX, 1, 0]) {
            let under_mode = nfa.clone().with_label_mode(mode);
            assert_eq!((under_mode.label_mode(), under_mode.has_labels()), (mode, kept > 0));
            for (word, labels) in labelled(&nfa) {
                let expected = labels.into_iter().take(kept).collect();
                assert_eq!(under_mode.match_labels(word), Some(expected));
            }
        }
    }
}

#[test]
fn operations_carry_labels_as_documented() {
    for seed in 0..60 {
        let nfas = [0, 1, 2].map(|n| random_labelled(3 * seed + n));
        let words = nfas.each_ref().map(labelled);
        let mut united = Labelled::new();
        for (word, labels) in words.iter().flatten() {
            united.entry(word.clone()).or_default().extend(labels);
        }
        let union = Nfa::union_all(&nfas).unwrap();
        assert_eq!(labelled(&union), united);
        assert_eq!(union.label_name(LabelId::new(1)), nfas[0].label_name(LabelId::new(1)));
        assert_eq!(labelled(&nfas[0].concat(&nfas[1])), concatenated(&words[0], &words[1]));
        let star = labelled(&nfas[0].star());
        let mut last_parts = concatenated(&star, &words[0]);
        last_parts.entry(String::new()).or_default();
        assert_eq!(star, last_parts);
        assert_eq!(labelled(&nfas[0].trim()), words[0]);
        assert_eq!(labelled(&nfas[0].without_unreachable()), words[0]);
        assert!(!nfas[0].reverse().has_labels());
    }
}

#[test]
fn a_union_keeps_only_first_labels_if_an_operand_does() {
    let first = random_labelled(0).with_label_mode(LabelMode::First);
    for union in [first.union(&random_labelled(1)), random_labelled(1).union(&first)] {
        assert_eq!(union.label_mode(), LabelMode::First);
    }
    assert_eq!(first.union(&first).label_mode(), LabelMode::First);
    assert!(!random_nfa(0).union(&random_nfa(1)).has_labels());
}

pub fn labelled_dfa() -> Dfa {
    let mut builder = DfaBuilder::new();
    let [p, lost, q] = ["p", "lost", "q"].map(|name| builder.state(name));
    let a = builder.symbol("a");
    builder.set_start(p).add_transition(p, a, q).add_label(lost, LabelId::new(5));
    builder.add_label(q, LabelId::new(7)).add_label(q, LabelId::new(2));
    builder.name_label(LabelId::new(9), "unused");
    builder.build().unwrap()
}

#[test]
fn a_dfa_keeps_its_labels() {
    let dfa = labelled_dfa();
    assert_eq!((dfa.match_labels("a"), dfa.match_labels("")), (Some(ids([2, 7])), None));
    assert_eq!(
        (dfa.label_ids(), dfa.label_name(LabelId::new(9))),
        (ids([2, 5, 7, 9]), Some("unused"))
    );
    let nfa = Nfa::from(&dfa);
    assert_eq!(
        (nfa.label_ids(), nfa.label_name(LabelId::new(9))),
        (ids([2, 5, 7, 9]), Some("unused"))
    );
    assert_eq!(Dfa::try_from(&nfa).unwrap(), dfa);
    let reachable = dfa.without_unreachable();
    assert_eq!(
        (reachable.match_labels("a"), reachable.label_ids()),
        (Some(ids([2, 7])), ids([2, 7, 9]))
    );
    let plain = dfa.clone().without_labels();
    assert!(dfa.has_labels() && !plain.has_labels() && plain != dfa && plain.matches("a"));
}

#[test]
fn equal_sets_of_labels_are_stored_once() {
    let nfa = Nfa::from(&labelled_dfa());
    let mut builder = Labelling::joint_builder(nfa.raw_labelling()).unwrap();
    let indexes = [ids([3, 1]), ids([]), ids([1]), ids([1, 3, 3])].map(|set| builder.intern(&set));
    assert_eq!((indexes, builder.sets().row_count()), ([1, 0, 2, 1], 3));
    let reserved = builder.memory_bytes();
    let labelling = builder.finish_with(indexes.to_vec());
    assert_eq!((labelling.of(3), labelling.set_index(2)), (&ids([1, 3])[..], 2));
    assert_eq!(labelling.sets().row(2), ids([1]));
    assert_eq!(labelling.memory_bytes(), 4 * 4 + 4 * size_of::<usize>() + 3 * 4);
    assert!((80..400).contains(&reserved));
    assert_ne!(labelling.select([0, 1]), labelling.select([0, 2]));
    assert_ne!(labelling.select([0]), labelling.select([0, 2]));
    assert!(nfa.labels(NfaStateId::new(0)).is_empty());
}
