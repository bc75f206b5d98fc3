//! ε-removal, all subsets, intersection and complement against their definitions.

use std::time::Duration;

use powerset_convert::{
    CancelToken, Config, Error, Limit, MemoryBudget, all_subsets, complement, intersect,
    remove_epsilon,
};
use powerset_core::{Nfa, NfaBuilder, NfaStateId};

use crate::oracle::{self, Subset};
use crate::random::{self, NfaShape};

fn assert_epsilon_removed(nfa: &Nfa, result: &Nfa) {
    assert_eq!((result.state_count(), result.epsilon_count()), (nfa.state_count(), 0));
    assert_eq!(result.start_states(), nfa.start_states());
    for state in nfa.states() {
        let closure = oracle::closure(nfa, [state]);
        let moves: Vec<_> = (nfa.alphabet().symbols())
            .flat_map(|on| oracle::step(nfa, &closure, on).into_iter().map(move |to| (on, to)))
            .collect();
        assert_eq!(result.transitions(state), moves);
        let accepts = nfa.accepting_states().contains(state)
            || (nfa.start_states().contains(state) && oracle::is_accepting(nfa, &closure));
        assert_eq!(result.accepting_states().contains(state), accepts);
    }
}

#[test]
fn epsilon_removal_follows_the_definition_and_keeps_the_language() {
    let mut rng = random::rng(1);
    for _ in 0..300 {
        let nfa = random::small_nfa(&mut rng, 9);
        let result = remove_epsilon(&nfa, &Config::default()).unwrap();
        assert_epsilon_removed(&nfa, &result);
        for word in oracle::words(nfa.alphabet(), 3) {
            assert_eq!(oracle::accepts(&result, &word), oracle::accepts(&nfa, &word), "{nfa:?}");
        }
    }
}

#[test]
fn epsilon_removal_is_the_same_on_any_number_of_threads() {
    let shape =
        NfaShape { states: 2000, density: 0.5, epsilon_density: 0.8, ..NfaShape::default() };
    let nfa = random::nfa(&mut random::rng(2), shape);
    let results = [1, 2, 7].map(|n| remove_epsilon(&nfa, &Config::default().threads(n)).unwrap());
    assert_epsilon_removed(&nfa, &results[0]);
    assert!(results[0] == results[1] && results[0] == results[2]);
}

/// States 0 to `length` in an ε-chain, and an accepting one apart. `target` says where `a` leads.
fn epsilon_chain(length: u32, target: impl Fn(u32) -> Option<u32>) -> NfaBuilder {
    let mut builder = NfaBuilder::new();
    let (a, id) = (builder.symbol("a"), NfaStateId::new);
    for index in 0..=length {
        let state = builder.add_state();
        if index < length {
            builder.add_epsilon(state, id(index + 1));
        }
        if let Some(target) = target(index) {
            builder.add_transition(state, a, id(target));
        }
    }
    let apart = builder.add_state();
    builder.add_start(id(0)).add_accepting(apart);
    builder
}

#[test]
fn a_million_epsilon_moves_with_a_small_result_need_little_memory() {
    const LENGTH: u32 = 1_000_000;
    let config = Config::default().max_memory(200 << 20);
    let last_leaves = epsilon_chain(LENGTH, |index| (index == LENGTH).then_some(LENGTH + 1));
    let mut all_leave_a_cycle = epsilon_chain(LENGTH, |_| Some(LENGTH + 1));
    let all_leave = all_leave_a_cycle.clone();
    all_leave_a_cycle.add_epsilon(NfaStateId::new(LENGTH), NfaStateId::new(0));
    for builder in [last_leaves, all_leave, all_leave_a_cycle] {
        let result = remove_epsilon(&builder.build().unwrap(), &config).unwrap();
        assert_eq!(result.transition_count(), u64::from(LENGTH) + 1);
    }
}

#[test]
fn a_quadratic_epsilon_removal_stops_at_the_memory_limit() {
    let budget = MemoryBudget::new(32 << 20);
    let each_to_the_next = epsilon_chain(50_000, |index| Some(index + 1));
    let last_to_the_first = epsilon_chain(50_000, |index| (index == 50_000).then_some(0));
    for builder in [each_to_the_next, last_to_the_first] {
        let config = Config::default().max_memory(budget.clone());
        let error = remove_epsilon(&builder.build().unwrap(), &config).unwrap_err();
        assert_eq!(error.limit(), Some(Limit::Memory(32 << 20)));
        assert_eq!(budget.used(), 0);
    }
}

#[test]
fn all_subsets_follow_the_definition() {
    let mut rng = random::rng(3);
    for _ in 0..150 {
        let nfa = random::small_nfa(&mut rng, 6);
        let dfa = all_subsets(&nfa, &Config::default().keep_subsets(true)).unwrap();
        let subset = |state| -> Subset { dfa.subset(state).unwrap().iter().collect() };
        let order: Vec<_> =
            dfa.states().map(|state| (subset(state).len(), subset(state))).collect();
        assert_eq!(order.len(), 1 << nfa.state_count());
        assert!(order.is_sorted_by(|earlier, later| earlier < later));
        assert_eq!(subset(dfa.start_state()), oracle::closure(&nfa, nfa.start_states().iter()));
        for state in dfa.states() {
            assert_eq!(dfa.is_accepting(state), oracle::is_accepting(&nfa, &subset(state)));
            for symbol in nfa.alphabet().symbols() {
                let expected = oracle::step(&nfa, &oracle::closure(&nfa, subset(state)), symbol);
                assert_eq!(subset(dfa.target(state, symbol).unwrap()), expected);
            }
        }

        let reachable = dfa.without_unreachable();
        assert_eq!(reachable.state_count(), oracle::determinize(&nfa, true).subsets.len());
        for word in oracle::words(nfa.alphabet(), 3) {
            assert_eq!(reachable.accepts(word.iter().copied()), oracle::accepts(&nfa, &word));
        }
    }
}

#[test]
fn all_subsets_of_many_states_or_of_none() {
    let with_states =
        |states| random::nfa(&mut random::rng(4), NfaShape { states, ..NfaShape::default() });
    let nfa = with_states(14);
    let dfa = all_subsets(&nfa, &Config::default().threads(2).max_states(1 << 14)).unwrap();
    for word in oracle::words(nfa.alphabet(), 8) {
        assert_eq!(dfa.accepts(word.iter().copied()), oracle::accepts(&nfa, &word));
    }
    let stateless = NfaBuilder::new().build().unwrap();
    assert_eq!(all_subsets(&stateless, &Config::default()).unwrap().state_count(), 1);

    let error = all_subsets(&nfa, &Config::default().max_states(1000)).unwrap_err();
    let message = "14 states have 2^14 subsets, which would pass the limit of 1000 states";
    assert_eq!(error.to_string(), message);
    for states in [32, 64, 5000] {
        let error = all_subsets(&with_states(states), &Config::default()).unwrap_err();
        assert!(matches!(error.limit(), Some(Limit::States(_))), "{error}");
    }
    let error = all_subsets(&with_states(31), &Config::default().max_memory(1 << 30)).unwrap_err();
    assert_eq!(error.limit(), Some(Limit::Memory(1 << 30)));
}

#[test]
fn an_intersection_accepts_what_both_accept() {
    let mut rng = random::rng(5);
    for _ in 0..200 {
        let (left, right) = (random::small_nfa(&mut rng, 5), random::small_nfa(&mut rng, 5));
        let both = intersect(&left, &right, &Config::default()).unwrap();
        assert_eq!(both.alphabet().len(), left.alphabet().len().max(right.alphabet().len()));
        for word in oracle::words(both.alphabet(), 4) {
            let names: Vec<&str> = word.iter().map(|&on| both.alphabet().name(on)).collect();
            let expected = [&left, &right].iter().all(|nfa| oracle::accepts_names(nfa, &names));
            assert_eq!(oracle::accepts(&both, &word), expected, "{names:?} {left:?} {right:?}");
        }
    }
}

#[test]
fn pairs_that_look_alike_get_different_names() {
    let starts = |names: [&str; 2]| {
        let mut builder = NfaBuilder::new();
        for name in names {
            let state = builder.state(name);
            builder.add_start(state);
        }
        builder.build().unwrap()
    };
    let both = intersect(&starts(["a", "a,b"]), &starts(["c", "b,c"]), &Config::default()).unwrap();
    let names: Vec<_> = both.states().map(|state| both.state_name(state)).collect();
    assert_eq!(names, ["(a,c)", "(a,b,c)", "(a,b,c)'", "(a,b,b,c)"]);
}

#[test]
fn a_complement_accepts_what_was_rejected() {
    let mut rng = random::rng(6);
    for _ in 0..200 {
        let nfa = random::small_nfa(&mut rng, 7);
        let dfa = complement(&nfa, &Config::default()).unwrap();
        for word in oracle::words(nfa.alphabet(), 4) {
            assert_ne!(dfa.accepts(word.iter().copied()), oracle::accepts(&nfa, &word), "{nfa:?}");
        }
    }
}

#[test]
fn every_operation_obeys_every_limit() {
    type Operation = fn(&Nfa, &Config) -> Option<Error>;
    let operations: [Operation; 4] = [
        |nfa, config| remove_epsilon(nfa, config).err(),
        |nfa, config| all_subsets(nfa, config).err(),
        |nfa, config| intersect(nfa, nfa, config).err(),
        |nfa, config| complement(nfa, config).err(),
    ];
    let shape = NfaShape { states: 12, density: 2.0, epsilon_density: 0.2, ..NfaShape::default() };
    let nfa = random::nfa(&mut random::rng(7), shape);
    let cancelled = CancelToken::new();
    cancelled.cancel();
    for operation in operations {
        let limit = |config: Config| operation(&nfa, &config).unwrap().limit();
        assert_eq!(limit(Config::default().max_states(2)), Some(Limit::States(2)));
        assert_eq!(limit(Config::default().max_memory(100)), Some(Limit::Memory(100)));
        let no_time = Duration::ZERO;
        assert_eq!(limit(Config::default().timeout(no_time)), Some(Limit::Time(no_time)));
        let config = Config::default().cancel_token(cancelled.clone());
        assert!(operation(&nfa, &config).unwrap().is_cancelled());
    }
}
