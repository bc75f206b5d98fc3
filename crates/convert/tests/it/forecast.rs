//! Forecasts, and the early stops that rest on them.

use powerset_convert::raw::{Outcome, determinize_or_hand_over, refuse_if_hopeless};
use powerset_convert::{Config, Limit, MemoryBudget, Method, determinize, forecast, minimize};
use powerset_core::NfaBuilder;

use crate::families::{nth_from_end, optional_letters, recent_a};
use crate::oracle;
use crate::random::{self, NfaShape};

#[test]
fn a_cheap_dfa_is_counted_exactly() {
    let rng = &mut random::rng(16);
    for round in 0..60 {
        let epsilon_density = f64::from(round % 3) * 0.2;
        let (states, starts) = (1 + round as usize / 2, round as usize % 4);
        let nfa =
            random::nfa(rng, NfaShape { states, epsilon_density, starts, ..NfaShape::default() });
        let size = forecast(&nfa, &Config::default()).unwrap();
        let expected = oracle::determinize(&nfa, false).subsets.len() as f64;
        assert_eq!((size.states(), size.is_exact()), (expected, true), "round {round}");
    }
    let shown = |nfa| forecast(&nfa, &Config::default()).unwrap().to_string();
    assert_eq!(shown(NfaBuilder::new().build().unwrap()), "1 state");
    assert_eq!(shown(nth_from_end(40)), "1099511627776 states");
    // Its subsets are too long for a decision diagram.
    assert_eq!(shown(optional_letters(1600)), "1601 states");
}

#[test]
fn tight_limits_weaken_a_forecast_but_do_not_fail_it() {
    for bytes in [0, 10_000, 1 << 20] {
        let budget = MemoryBudget::new(bytes);
        let config = Config::default().max_memory(budget.clone()).max_states(100);
        let size = forecast(&nth_from_end(40), &config).unwrap();
        assert!((1.0..=2_f64.powi(40)).contains(&size.states()) && budget.used() == 0, "{size}");
    }
}

#[test]
fn a_hopeless_construction_stops_early_and_alike_on_any_number_of_threads() {
    let limits = [
        (Config::default().max_memory(1 << 30), Limit::Memory(1 << 30)),
        (Config::default().max_states(10_000_000), Limit::States(10_000_000)),
    ];
    for (config, limit) in limits {
        for threads in [1, 3] {
            let error =
                determinize(&nth_from_end(40), &config.clone().threads(threads)).unwrap_err();
            assert_eq!(error.limit(), Some(limit));
            assert_eq!(error.forecast().unwrap().states(), 2_f64.powi(40));
            assert!(error.progress().states_found() < 5_000_000, "{error}");
        }
    }
}

#[test]
fn one_state_decides_between_a_result_and_a_refusal() {
    let (nfa, config) = (nth_from_end(17), Config::default());
    assert_eq!(
        determinize(&nfa, &config.clone().max_states(1 << 17)).unwrap().state_count(),
        1 << 17
    );
    let config = config.max_states((1 << 17) - 1);
    assert!(determinize(&nfa, &config).unwrap_err().forecast().unwrap().is_exact());
    let error = determinize(&nfa, &config.forecast(false)).unwrap_err();
    assert_eq!((error.limit(), error.forecast()), (Some(Limit::States((1 << 17) - 1)), None));
}

#[test]
fn minimizing_drops_a_hopeless_method_and_goes_on() {
    let (nfa, config) = (recent_a(40), Config::default().max_states(1_000_000));
    assert_eq!(minimize(&nfa, &config).unwrap().into_dfa().state_count(), 41);
    let forced = minimize(&nth_from_end(40), &config.method(Method::Subset).max_states(10_000_000));
    assert!(forced.is_err_and(|error| error.forecast().is_some()));
}

#[test]
fn a_construction_that_can_go_on_elsewhere_is_held_to_the_room_there() {
    let (nfa, config) = (nth_from_end(40), Config::default().max_memory(8 << 20));
    let outcome = determinize_or_hand_over(&nfa, &config, None, |_| ());
    assert!(
        matches!(outcome, Ok(Outcome::HandedOver(())))
            && refuse_if_hopeless(&nfa, &config, None).is_ok()
    );

    let room = |states| Some((states, Limit::Disk(7)));
    assert!(refuse_if_hopeless(&nfa, &config, room(1 << 40)).is_ok());
    let error = refuse_if_hopeless(&nfa, &config, room(1 << 30)).unwrap_err();
    assert_eq!(error.limit(), Some(Limit::Disk(7)));
    let outcome =
        determinize_or_hand_over(&nfa, &config.max_memory(1 << 30), room(1 << 30), |_| ());
    assert_eq!(outcome.unwrap_err().limit(), Some(Limit::Disk(7)));
}

#[test]
fn a_dfa_that_fits_in_memory_is_built_however_small_the_disk() {
    let (nfa, config) = (nth_from_end(21), Config::default().max_memory(128 << 20));
    let room = Some((1 << 16, Limit::Disk(7)));
    assert!(refuse_if_hopeless(&nfa, &config, room).is_err(), "the disk alone is too small");
    let outcome = determinize_or_hand_over(&nfa, &config, room, |_| ()).unwrap();
    assert!(matches!(outcome, Outcome::Finished(dfa) if dfa.state_count() == 1 << 21));
}

#[test]
fn a_construction_makes_way_only_if_its_memory_is_booked() {
    let bookings = MemoryBudget::new(512 << 20);
    let config = Config::default().max_memory(512 << 20).book_memory(bookings.clone());
    let others = bookings.reserve(500 << 20).unwrap();
    let error = determinize(&nth_from_end(23), &config).map(|dfa| dfa.state_count()).unwrap_err();
    assert!(error.made_way(), "{error}");
    drop(others);
    assert_eq!(determinize(&nth_from_end(19), &config).unwrap().state_count(), 1 << 19);
    assert_eq!(bookings.used(), 0);
}
