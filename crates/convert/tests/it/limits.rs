//! Limits, progress and cancellation.

use std::time::Duration;

use powerset_convert::{
    CancelToken, Config, Limit, MemoryBudget, Method, determinize, equivalent, minimize,
    minimize_dfa, verify,
};

use crate::determinize::ALL_SETS;
use crate::families::{nth_from_end, numbered};

#[test]
fn the_state_limit_is_exact() {
    let nfa = nth_from_end(10);
    assert_eq!(determinize(&nfa, &Config::default().max_states(1024)).unwrap().state_count(), 1024);
    let error = determinize(&nfa, &Config::default().max_states(1023)).unwrap_err();
    assert_eq!(error.limit(), Some(Limit::States(1023)));
    assert!(error.to_string().contains("1024 states found"), "{error}");
}

#[test]
fn every_representation_stops_at_the_memory_limit_and_gives_it_all_back() {
    for sets in ALL_SETS {
        let budget = MemoryBudget::new(4 << 20);
        let config =
            Config::default().sets(sets).threads(2).max_memory(budget.clone()).forecast(false);
        let error = determinize(&nth_from_end(40), &config).unwrap_err();
        assert_eq!(error.limit(), Some(Limit::Memory(4 << 20)), "{sets:?}");
        assert!(error.progress().states_found() > 10_000, "{sets:?}: {error}");
        assert_eq!(budget.used(), 0);
    }
}

#[test]
fn the_time_limit_stops_a_hopeless_input() {
    let timeout = Duration::from_millis(20);
    let error = determinize(&nth_from_end(40), &Config::default().timeout(timeout)).unwrap_err();
    assert_eq!(error.limit(), Some(Limit::Time(timeout)));
}

#[test]
fn a_progress_callback_can_cancel() {
    let config = cancelled_when_busy(Config::default());
    let error = determinize(&nth_from_end(40), &config).unwrap_err();
    assert!(error.is_cancelled() && error.limit().is_none());
    assert!(error.progress().states_found() > 1000);
}

#[test]
fn every_method_stops_at_each_limit() {
    let nfa = nth_from_end(40);
    for &method in Method::ALL {
        let (config, budget) = (Config::default().method(method), MemoryBudget::new(2 << 20));
        let limit = |config: Config| minimize(&nfa, &config).unwrap_err().limit();
        assert_eq!(limit(config.clone().max_states(5000)), Some(Limit::States(5000)), "{method}");
        assert_eq!(limit(config.clone().max_memory(budget.clone())), Some(Limit::Memory(2 << 20)));
        assert_eq!(budget.used(), 0, "{method}");
        let timeout = Duration::from_millis(20);
        assert_eq!(limit(config.clone().timeout(timeout)), Some(Limit::Time(timeout)), "{method}");
        let error = minimize(&nfa, &cancelled_when_busy(config)).unwrap_err();
        assert!(error.is_cancelled(), "{method}: {error}");
    }
}

#[test]
fn a_race_needs_no_more_memory_than_its_best_method() {
    let nfa = nth_from_end(15);
    let fits = |method, bytes: u64| {
        minimize(&nfa, &Config::default().method(method).threads(1).max_memory(bytes)).is_ok()
    };
    let mut sizes = std::iter::successors(Some(1 << 20), |bytes| Some(bytes + bytes / 8));
    let enough = sizes.find(|&bytes| fits(Method::Subset, bytes)).unwrap();
    assert!(fits(Method::Auto, enough + enough / 16));
}

/// One state has a move to another for each symbol, and a row of moves takes 80 kB.
#[test]
fn on_the_fly_checks_the_memory_limit_within_a_wide_state() {
    let (mut builder, states) = numbered((0..20_000).map(|on| on.to_string()).collect(), 20_001);
    for (symbol, &state) in builder.alphabet().symbols().zip(&states[1..]) {
        builder.add_transition(states[0], symbol, state).add_transition(state, symbol, states[0]);
        builder.add_accepting(state);
    }
    builder.add_start(states[0]);
    let config = Config::default().method(Method::OnTheFly).max_memory(32 << 20);
    let error = minimize(&builder.build().unwrap(), &config).unwrap_err();
    assert_eq!(error.limit(), Some(Limit::Memory(32 << 20)));
    assert!((1..400).contains(&error.progress().states_found()), "{error}");
}

#[test]
fn comparisons_stop_at_each_limit() {
    let nfa = nth_from_end(40);
    let other = nfa.union(&nfa);
    let limit = |config: Config| equivalent(&nfa, &other, &config).unwrap_err().limit();
    assert_eq!(limit(Config::default().max_states(10)), Some(Limit::States(10)));
    assert_eq!(limit(Config::default().max_memory(1000)), Some(Limit::Memory(1000)));
    let no_time = Config::default().timeout(Duration::ZERO);
    assert_eq!(limit(no_time.clone()), Some(Limit::Time(Duration::ZERO)));
    let dfa = determinize(&nth_from_end(3), &Config::default()).unwrap();
    assert_eq!(
        verify(&nfa, &dfa, &no_time).unwrap_err().limit(),
        Some(Limit::Time(Duration::ZERO))
    );
    assert!(minimize_dfa(&dfa, &no_time).is_err());
}

fn cancelled_when_busy(config: Config) -> Config {
    let token = CancelToken::new();
    config.cancel_token(token.clone()).on_progress(move |progress| {
        assert!(progress.states_expanded() <= progress.states_found());
        if progress.states_found() > 1000 {
            token.cancel();
        }
    })
}
