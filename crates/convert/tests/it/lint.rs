//! `lint` against brute force: the sets of labels of all subsets answer every question.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;
use std::time::Duration;

use powerset_convert::FindingKind::{self, *};
use powerset_convert::{CancelToken, Config, Finding, Limit, determinize, lint, lint_each};
use powerset_core::{LabelId, LabelMode, Nfa, NfaStateId};
use rand::Rng;

use crate::parts::{add_counter, keywords};
use crate::rule_sets::{self, Mode, RuleSet};
use crate::{oracle, random};

type Rules = BTreeSet<LabelId>;

/// The kind and rule of a finding, and the other rule unless there is a choice.
type Fact = (FindingKind, LabelId, Option<LabelId>);

fn brute_force(sets: &BTreeSet<Rules>, rules: &[LabelId]) -> BTreeSet<Fact> {
    let mut facts = BTreeSet::new();
    for (position, &rule) in rules.iter().enumerate() {
        let own = || sets.iter().filter(|set| set.contains(&rule));
        let is_same =
            |other: &LabelId| sets.iter().all(|it| it.contains(&rule) == it.contains(other));
        let earlier = &rules[..position];
        if own().next().is_none() {
            facts.insert((Empty, rule, None));
        } else if let Some(&original) = earlier.iter().find(|other| is_same(other)) {
            facts.insert((Duplicate, rule, Some(original)));
        } else if own().all(|set| set.first() != Some(&rule)) {
            facts.insert((Shadowed, rule, None));
        }
        for other in earlier.iter().filter(|other| !is_same(other)) {
            if own().any(|set| set.contains(other)) {
                facts.insert((Overlap, rule, Some(*other)));
            }
        }
    }
    facts
}

/// Panics if a finding is false, or a fact is neither found nor said to be undecided.
fn check(nfa: &Nfa, config: &Config, context: &str) -> Vec<Finding> {
    let findings = lint(nfa, config).unwrap();
    let nfa = &nfa.clone().with_label_mode(LabelMode::All);
    let subsets = oracle::determinize(nfa, false).subsets;
    let sets: BTreeSet<Rules> = subsets.iter().filter_map(|it| oracle::answer(nfa, it)).collect();
    let mut missing = brute_force(&sets, &nfa.label_ids());
    let is_open = |kind, rule| {
        findings.iter().any(|it| it.rule() == rule && it.open_questions().contains(&kind))
    };
    for finding in findings.iter().filter(|finding| finding.kind() != Undecided) {
        let (kind, rule, by) = (finding.kind(), finding.rule(), finding.by());
        let other = by.first().copied().filter(|_| kind != Shadowed);
        let is_fact = missing.remove(&(kind, rule, other));
        assert!(is_fact || is_open(Duplicate, rule), "{context}: {finding:?}");
        if kind != Empty {
            let labels = oracle::run(nfa, finding.word().unwrap()).unwrap();
            assert!(labels.contains(&rule) && by.iter().any(|it| labels.contains(it)), "{context}");
        }
        if kind == Shadowed {
            let covers = |by: &[LabelId]| {
                let mut own = sets.iter().filter(|set| set.contains(&rule));
                own.all(|set| by.iter().any(|other| set.contains(other)))
            };
            assert!(covers(by) && by.iter().all(|&other| other < rule), "{context}: {finding:?}");
            let is_spare = |at: usize| covers(&[&by[..at], &by[at + 1..]].concat());
            assert!(context.contains("limit") || !(0..by.len()).any(is_spare), "{context}");
        }
    }
    missing.retain(|&(kind, rule, _)| !is_open(kind, rule));
    assert!(missing.is_empty(), "{context}: {missing:?}");
    findings
}

#[test]
fn findings_agree_with_brute_force() {
    let (mut counts, mut joint) = (BTreeMap::<FindingKind, usize>::new(), 0);
    for seed in 0..900 {
        let mut rng = random::rng(seed);
        let nfa = match seed % 6 {
            0 => {
                let nfa = random::small_nfa(&mut rng, 7);
                random::labelled(&mut rng, &nfa, 4)
            }
            1 => Nfa::from(
                &determinize(&rule_sets::random(&mut rng, 4), &Config::default()).unwrap(),
            ),
            _ => rule_sets::random(&mut rng, 7),
        };
        for finding in check(&nfa, &Config::default(), &format!("seed {seed}")) {
            *counts.entry(finding.kind()).or_default() += 1;
            joint += usize::from(finding.by().len() > 1);
        }
    }
    assert_eq!(Vec::from_iter(counts.keys().copied()), [Empty, Duplicate, Shadowed, Overlap]);
    assert!(joint > 10 && counts.values().all(|&count| count > 50), "{joint} {counts:?}");
}

#[test]
fn what_a_limit_leaves_open_is_undecided() {
    let mut open = BTreeSet::new();
    for seed in 0..400 {
        let nfa = rule_sets::random(&mut random::rng(seed), 6);
        let limit = 1 + seed % 4;
        for finding in check(&nfa, &Config::default().max_states(limit), &format!("limit, {seed}"))
        {
            assert_eq!(
                finding.limit(),
                (finding.kind() == Undecided).then_some(Limit::States(limit))
            );
            open.extend(finding.open_questions().iter().copied());
        }
    }
    assert_eq!(Vec::from_iter(open), [Duplicate, Shadowed, Explosive]);
}

#[test]
fn when_time_runs_out_the_remaining_rules_are_undecided() {
    let mut set = RuleSet::new(1);
    (0..100).for_each(|rule| set.add_rule(Mode::Whole, &[&[0]], rule));
    let (nfa, timeout) = (set.builder.build().unwrap(), Duration::from_millis(400));
    let (config, mut findings) = (Config::default().threads(1).timeout(timeout), Vec::new());
    let outcome = lint_each(&nfa, &config, |finding| {
        if findings.is_empty() {
            std::thread::sleep(timeout);
        }
        findings.push(finding);
        ControlFlow::Continue(())
    });
    // On a machine that is busy enough, the time is over before there are rules.
    let mut limits = findings.iter().filter(|it| it.rule().index() == 99).map(Finding::limit);
    let limit = outcome.err().map_or_else(|| limits.next().unwrap(), |error| error.limit());
    assert_eq!(limit, Some(Limit::Time(timeout)));

    let token = CancelToken::new();
    token.cancel();
    assert!(lint(&nfa, &Config::default().cancel_token(token)).unwrap_err().is_cancelled());
}

/// Adds a counted repetition of the symbols `on` after `from`, and then `s2`.
fn add_gap(set: &mut RuleSet, from: NfaStateId, on: &[usize], counts: [usize; 2]) -> NfaStateId {
    let (mut state, end) = (from, set.builder.add_state());
    for count in 0..=counts[1] {
        if count >= counts[0] {
            set.builder.add_transition(state, set.symbols[2], end);
        }
        let next = set.builder.add_state();
        on.iter().for_each(|&it| _ = set.builder.add_transition(state, set.symbols[it], next));
        state = next;
    }
    end
}

#[test]
fn the_bounds_of_repetitions_count() {
    for seed in 0..60 {
        let (mut rng, mut set) = (random::rng(seed), RuleSet::new(3));
        for label in 0..4 {
            let mut state = set.start(Mode::Whole);
            for _ in 0..2 {
                let least = [0, 0, rng.random_range(0..60)][rng.random_range(0..3)];
                let counts = [least, least + rng.random_range(0..30)];
                state = add_gap(&mut set, state, &[0, 1][..rng.random_range(1..3)], counts);
            }
            set.builder.add_label(state, LabelId::new(label));
        }
        check(&set.builder.build().unwrap(), &Config::default(), &format!("seed {seed}"));
    }
}

#[test]
fn two_long_gaps_explode_although_most_of_their_subsets_are_equivalent() {
    // The minimal DFA keeps both the length so far and the length since the last `s2`.
    for (length, expected) in [(200, vec![(0, Some(10_000), false)]), (9, vec![])] {
        let mut set = RuleSet::new(3);
        let mut state = set.start(Mode::Whole);
        for _ in 0..2 {
            state = add_gap(&mut set, state, &[0, 1, 2], [0, length]);
        }
        set.builder.add_label(state, LabelId::new(0));
        assert_eq!(explosive(&set.builder.build().unwrap()), expected);
    }
}

fn explosive(nfa: &Nfa) -> Vec<(usize, Option<u64>, bool)> {
    let mut findings = lint(nfa, &Config::default()).unwrap();
    findings.retain(|finding| matches!(finding.kind(), Explosive | Undecided));
    let summary =
        |it: &Finding| (it.rule().index(), it.more_states_than(), it.factor() > Some(1.5));
    findings.iter().map(summary).collect()
}

#[test]
fn a_rule_is_explosive_if_its_minimal_dfa_is_large() {
    let mut set = RuleSet::new(3);
    add_counter(&mut set, 40, 0);
    add_counter(&mut set, 5, 1);
    // `s0` among the last 40 symbols has as many subsets, but few of them differ.
    let mut state = set.start(Mode::Search);
    state = set.add_chain(state, &[&[0]], 2);
    (0..39).for_each(|_| state = set.add_chain(state, &[&[0, 1, 2]], 2));
    let found = explosive(&set.builder.build().unwrap());
    assert_eq!(found[0], (0, Some(10_000), false));
    assert!(found[1..].iter().all(|&(_, alone, multiplies)| alone.is_none() && multiplies));
}

#[test]
fn rules_that_multiply_are_explosive_only_if_the_whole_is_large() {
    assert_eq!(explosive(&keywords(Mode::Search, 200, 2, 200)), []);
    let found = explosive(&keywords(Mode::Search, 200, 8, 200));
    assert!(found.len() >= 6 && found.iter().all(|it| it.0 < 8 && it.2), "{found:?}");
}
