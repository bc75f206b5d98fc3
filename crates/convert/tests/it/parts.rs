//! NFAs that are made of independent parts.

use powerset_convert::{Config, Error, Limit, MemoryBudget, Method, determinize, minimize};
use powerset_core::{Dfa, LabelId, LabelMode, Nfa};
use rand::Rng;

use crate::minimize::check_every_method;
use crate::random;
use crate::rule_sets::{self, Mode, RuleSet};

const MODES: [LabelMode; 3] = [LabelMode::All, LabelMode::First, LabelMode::None];

fn by(method: Method, nfa: &Nfa, config: &Config) -> Dfa {
    minimize(nfa, &config.clone().method(method)).unwrap().into_dfa()
}

fn assert_same(left: &Dfa, right: &Dfa, context: &str) {
    let classes = |dfa: &Dfa| Vec::from_iter(dfa.alphabet().symbols().map(|it| dfa.class_of(it)));
    assert!(left == right && classes(left) == classes(right), "{context}");
    assert_eq!(left.label_ids(), right.label_ids(), "{context}");
}

#[test]
fn random_rule_sets_agree_with_the_oracle() {
    for seed in 0..500 {
        let nfa = rule_sets::random(&mut random::rng(seed), 5);
        for mode in MODES {
            let (nfa, context) = (nfa.clone().with_label_mode(mode), format!("{seed} {mode:?}"));
            check_every_method(&nfa, &Config::default(), seed % 3 == 0, &context);
            let config = Config::default().complete(seed % 3 == 0);
            assert_same(
                &by(Method::Parts, &nfa, &config),
                &by(Method::Subset, &nfa, &config),
                &context,
            );
        }
    }
}

/// Words of up to six of eight symbols, of which the first few have a gap in the middle.
pub fn keywords(mode: Mode, count: u32, with_gaps: u32, label_count: u32) -> Nfa {
    let (mut set, mut rng) = (RuleSet::new(8), random::rng(count.into()));
    for rule in 0..count {
        let word: Vec<[usize; 1]> = (0..6).map(|_| [rng.random_range(0..8)]).collect();
        let mut steps: Vec<&[usize]> = word[rule as usize % 3..].iter().map(|it| &it[..]).collect();
        if rule < with_gaps {
            steps.insert(2, &[]);
        }
        set.add_rule(mode, &steps, rule % label_count);
    }
    set.builder.build().unwrap()
}

#[test]
fn large_products_are_the_same_on_any_number_of_threads() {
    for (mode, label_count) in [(Mode::Search, 300), (Mode::Whole, 300), (Mode::Search, 3)] {
        let nfa = keywords(mode, 300, 6, label_count);
        let expected = by(Method::Subset, &nfa, &Config::default());
        assert!(
            mode == Mode::Whole || expected.state_count() > 10_000,
            "{}",
            expected.state_count()
        );
        for threads in [1, 3] {
            let config = Config::default().threads(threads);
            assert_same(&by(Method::Parts, &nfa, &config), &expected, &format!("{mode:?}"));
        }
    }
}

#[test]
fn rules_with_their_own_labels_are_built_by_parts() {
    let minimized = minimize(&keywords(Mode::Search, 20, 2, 20), &Config::default()).unwrap();
    assert_eq!(minimized.method(), Method::Parts);
}

/// `s0`, and then any `distance` of the first two symbols.
pub fn add_counter(set: &mut RuleSet, distance: usize, label: u32) {
    let steps: Vec<&[usize]> = [&[0][..]].into_iter().chain(vec![&[0, 1][..]; distance]).collect();
    set.add_rule(Mode::Search, &steps, label);
}

#[test]
fn a_part_that_another_makes_redundant_is_never_finished() {
    let mut set = RuleSet::new(2);
    set.add_rule(Mode::Search, &[], 0);
    add_counter(&mut set, 40, 1);
    (0..3).for_each(|_| set.add_rule(Mode::Search, &[&[1], &[], &[0], &[1]], 2));
    for mode in [LabelMode::First, LabelMode::None] {
        let nfa = set.builder.clone().build().unwrap().with_label_mode(mode);
        for config in [Config::default(), Config::default().max_states(100)] {
            assert_eq!(by(Method::Auto, &nfa, &config).state_count(), 1, "{mode:?}");
        }
    }
}

fn blamed(error: &Error) -> Vec<u32> {
    let mut rules: Vec<u32> = error.costly_rules().iter().map(|rule| rule.as_u32()).collect();
    rules.sort_unstable();
    rules
}

#[test]
fn a_limit_error_names_the_rule_that_explodes() {
    let mut set = RuleSet::new(3);
    (0..6).for_each(|rule| set.add_rule(Mode::Search, &[&[1], &[2], &[rule % 3]], rule as u32));
    add_counter(&mut set, 30, 6);
    set.builder.name_label(LabelId::new(6), "a[ab]{30}\n");
    let nfa = set.builder.build().unwrap();
    let budget = MemoryBudget::new(4 << 20);
    for config in [Config::default().max_states(3000), Config::default().max_memory(budget.clone())]
    {
        let forced = minimize(&nfa, &config.clone().method(Method::Subset)).unwrap_err();
        let plain = determinize(&nfa, &config).unwrap_err();
        for error in [minimize(&nfa, &config).unwrap_err(), forced, plain] {
            assert_eq!(blamed(&error), [6], "{error}");
            assert!(error.to_string().ends_with("; rule 6 (a[ab]{30}␤) costs most"), "{error}");
        }
    }
    assert_eq!(budget.used(), 0);
}

#[test]
fn a_limit_error_names_the_small_rules_that_multiply() {
    let nfa = keywords(Mode::Search, 200, 4, 200);
    let error = minimize(&nfa, &Config::default().max_states(1500)).unwrap_err();
    assert_eq!(error.limit(), Some(Limit::States(1500)));
    assert_eq!(blamed(&error), [0, 1, 2, 3], "{error}");
    let plain = nfa.with_label_mode(LabelMode::None);
    assert_eq!(blamed(&determinize(&plain, &Config::default().max_states(9)).unwrap_err()), []);
}
