//! `split` against brute force.

use std::collections::BTreeSet;

use powerset_convert::{Config, Grouping, Split, split};
use powerset_core::{DfaStateId, LabelId, LabelMode, Nfa, NfaBuilder};
use rand::Rng;

use crate::minimize::naive_minimal;
use crate::parts::{add_counter, keywords};
use crate::rule_sets::{self, Mode, RuleSet};
use crate::{oracle, random};

/// `nfa` with only these rules and, if it `keeps_bare`, the states that accept without a label.
fn restricted(nfa: &Nfa, rules: &[LabelId], keeps_bare: bool) -> Nfa {
    let mut builder = NfaBuilder::with_alphabet(nfa.alphabet().clone());
    for state in nfa.states() {
        builder.add_state();
        for &(symbol, to) in nfa.transitions(state) {
            builder.add_transition(state, symbol, to);
        }
        for &to in nfa.epsilon_targets(state) {
            builder.add_epsilon(state, to);
        }
        for &label in nfa.labels(state).iter().filter(|label| rules.contains(label)) {
            builder.add_label(state, label);
        }
        if keeps_bare && nfa.accepting_states().contains(state) && nfa.labels(state).is_empty() {
            builder.add_accepting(state);
        }
        if nfa.start_states().contains(state) {
            builder.add_start(state);
        }
    }
    builder.build().unwrap().with_label_mode(nfa.label_mode())
}

fn size(nfa: &Nfa, rules: &[LabelId]) -> usize {
    naive_minimal(&restricted(nfa, rules, false), false).subsets.len()
}

/// Walks the subsets of `nfa` and all the DFAs together, so every word is covered.
fn assert_same_answers(nfa: &Nfa, split: &Split, context: &str) {
    let dfas = Vec::from_iter(split.groups().iter().map(|group| group.dfa()));
    let states: Vec<Option<DfaStateId>> = dfas.iter().map(|dfa| Some(dfa.start_state())).collect();
    let mut unvisited = vec![(oracle::closure(nfa, nfa.start_states().iter()), states)];
    let mut seen = BTreeSet::from_iter(unvisited.clone());
    while let Some((subset, states)) = unvisited.pop() {
        let live = dfas.iter().zip(&states).filter_map(|(dfa, &state)| Some((dfa, state?)));
        let labels =
            BTreeSet::from_iter(live.clone().flat_map(|(dfa, at)| dfa.labels(at)).copied());
        let kept = if nfa.label_mode() == LabelMode::First { 1 } else { labels.len() };
        let accepts = live.clone().any(|(dfa, state)| dfa.is_accepting(state));
        let answer = accepts.then(|| labels.into_iter().take(kept).collect());
        assert_eq!(answer, oracle::answer(nfa, &subset), "{context}");
        for symbol in nfa.alphabet().symbols() {
            let targets = dfas.iter().zip(&states).map(|(dfa, &state)| dfa.target(state?, symbol));
            let next = (oracle::step(nfa, &subset, symbol), targets.collect());
            if seen.insert(next.clone()) {
                unvisited.push(next);
            }
        }
    }
}

#[test]
fn the_dfas_are_small_minimal_and_keep_every_label() {
    let (mut divided, mut left_out) = (0, 0);
    for seed in 0..500 {
        let mut rng = random::rng(seed);
        let mode = if seed % 4 == 0 { LabelMode::First } else { LabelMode::All };
        let nfa = rule_sets::random(&mut rng, 6).with_label_mode(mode);
        let (most, context) = (rng.random_range(3..14), format!("seed {seed}"));
        let grouping = if seed % 3 == 0 { Grouping::FirstFit } else { Grouping::LeastGrowth };
        let Ok(split) = split(&nfa, most as u64, grouping, &Config::default()) else {
            assert!(naive_minimal(&restricted(&nfa, &[], true), false).subsets.len() > most);
            continue;
        };
        let (fitting, too_large): (Vec<_>, Vec<_>) =
            nfa.label_ids().into_iter().partition(|&rule| size(&nfa, &[rule]) <= most);
        assert_eq!((split.too_large(), split.undecided()), (&too_large[..], &[][..]), "{context}");
        let mut kept = Vec::from_iter(split.groups().iter().flat_map(|it| it.rules()).copied());
        kept.sort_unstable();
        assert_eq!(kept, fitting, "{context}");
        for group in split.groups() {
            let (dfa, rules) = (group.dfa(), group.rules());
            let minimal = naive_minimal(&Nfa::from(dfa), false).subsets.len();
            assert!(dfa.state_count() <= most && dfa.state_count() == minimal, "{context}");
            assert_eq!(dfa.label_ids(), rules, "{context}");
            assert!(rules.iter().all(|&rule| dfa.label_name(rule) == nfa.label_name(rule)));
        }
        assert_same_answers(&restricted(&nfa, &fitting, true), &split, &context);
        divided += usize::from(split.groups().len() > 1);
        left_out += too_large.len();
    }
    assert!(divided > 100 && left_out > 20, "{divided} {left_out}");
}

fn groups(nfa: &Nfa, most: usize, grouping: Grouping, threads: usize) -> Vec<Vec<LabelId>> {
    let split = split(nfa, most as u64, grouping, &Config::default().threads(threads)).unwrap();
    split.groups().iter().map(|group| group.rules().to_vec()).collect()
}

#[test]
fn first_fit_is_what_its_name_says() {
    for seed in 0..3 {
        let (nfa, most) = (keywords(Mode::Search, 5 + seed, 2, 100), 20);
        let mut bins: Vec<Vec<LabelId>> = Vec::new();
        for rule in nfa.label_ids() {
            match bins.iter_mut().find(|bin| size(&nfa, &[&bin[..], &[rule]].concat()) <= most) {
                Some(bin) => bin.push(rule),
                None => bins.push(vec![rule]),
            }
        }
        assert_eq!(groups(&nfa, most, Grouping::FirstFit, 2), bins, "seed {seed}");
    }
}

#[test]
fn rules_that_share_their_loops_go_together() {
    // Five families of `x.*word`, dealt out in turn. Rules multiply only those of other families.
    let mut set = RuleSet::new(13);
    for rule in 0..60 {
        let (family, word) = ([8 + rule % 5], [[rule / 40], [rule / 5 % 8], [rule % 7]]);
        set.add_rule(Mode::Search, &[&family, &[], &word[0], &word[1], &word[2]], rule as u32);
    }
    let nfa = set.builder.build().unwrap();
    let chosen = groups(&nfa, 28, Grouping::LeastGrowth, 1);
    assert_eq!(chosen, groups(&nfa, 28, Grouping::LeastGrowth, 3));
    let is_family =
        |group: &Vec<LabelId>| group.iter().all(|it| it.index() % 5 == group[0].index() % 5);
    assert!(chosen.len() == 5 && chosen.iter().all(is_family), "{chosen:?}");
    assert!(groups(&nfa, 28, Grouping::FirstFit, 1).len() > 5);
}

#[test]
fn a_rule_that_cannot_be_built_is_named() {
    let mut set = RuleSet::new(2);
    add_counter(&mut set, 3, 0);
    add_counter(&mut set, 50, 1);
    let nfa = set.builder.build().unwrap();
    let plain = split(&nfa, 100, Grouping::default(), &Config::default()).unwrap();
    assert_eq!((plain.groups().len(), plain.too_large()), (1, &[LabelId::new(1)][..]));
    let limited = split(&nfa, 100, Grouping::default(), &Config::default().max_states(60)).unwrap();
    assert_eq!((limited.too_large(), limited.undecided()), (&[][..], &[LabelId::new(1)][..]));
}
