//! The budget, and the meter that charges it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use powerset_core::{Budget, CancelToken, Limit, Meter};

#[test]
fn a_reservation_that_does_not_fit_stays_as_it_was() {
    let budget = Budget::new().max_memory(1000).start();
    let mut held = budget.reserve(600).unwrap();
    assert_eq!(budget.resize(&mut held, 1001).unwrap_err().limit(), Some(Limit::Memory(1000)));
    assert_eq!((held.bytes(), budget.room()), (600, 400));
    assert!(budget.check_room(400).is_ok() && budget.check_room(401).is_err());
    budget.resize(&mut held, 1000).unwrap();
    drop(held);
    assert_eq!(budget.room(), 1000);
}

#[test]
fn calls_share_memory_only_if_it_was_chosen_or_started() {
    let is_shared = |budget: Budget| {
        let _held = budget.start().reserve(10).unwrap();
        budget.start().memory().used() == 10
    };
    assert!(!is_shared(Budget::new()));
    assert!(is_shared(Budget::new().max_memory(100)) && is_shared(Budget::new().start()));
}

#[test]
fn memory_that_no_system_has_is_a_limit() {
    let budget = Budget::new().max_memory(u64::MAX).start();
    let stop = budget.reserve(usize::MAX / 4).unwrap_err();
    assert!(stop.is_refused_by_system() && stop.limit() == Some(Limit::Memory(u64::MAX)));
    assert_eq!(budget.memory().used(), 0);
}

#[test]
fn starting_again_keeps_the_clock() {
    let second = Duration::from_secs(1);
    let late = Budget::new().timeout(second).count_time_from(Instant::now() - second);
    assert_eq!(late.start().start().poll().unwrap_err().limit(), Some(Limit::Time(second)));
    assert!(late.without_timeout().start().poll().is_ok());
}

#[test]
fn a_question_on_the_side_has_its_own_state_limit_and_reports_nothing() {
    let reported = Arc::new(AtomicU64::new(0));
    let report = Arc::clone(&reported);
    let budget = Budget::new().on_progress(move |it| report.store(it.states_found(), Relaxed));
    let budget = budget.max_states(5).start();
    budget.aside(9).advance(9, 0).unwrap();
    assert_eq!(reported.load(Relaxed), 0);
    budget.advance(5, 1).unwrap();
    assert_eq!(reported.load(Relaxed), 5);
    let stop = budget.advance(6, 2).unwrap_err();
    assert_eq!((stop.limit(), stop.progress().states_expanded()), (Some(Limit::States(5)), 2));
}

#[test]
fn a_meter_notices_cancelling_soon_and_from_then_on() {
    let token = CancelToken::new();
    let budget = Budget::new().cancel_token(token.clone()).start();
    let meter = Meter::new(&budget);
    meter.spend(usize::MAX).unwrap();
    token.cancel();
    assert_eq!((0..1 << 16).try_for_each(|_| meter.spend(0)).unwrap_err().limit(), None);
    assert!(meter.spend(0).is_err());
}

#[test]
fn a_meter_can_hold_the_last_byte_and_gives_all_back() {
    let budget = Budget::new().max_memory(1 << 20).start();
    let meter = Meter::new(&budget);
    (0..1024).for_each(|_| meter.hold(1024).unwrap());
    assert!(meter.hold(1).is_err());
    assert_eq!((meter.held(), budget.room()), (1 << 20, 0));
    meter.release(1 << 19);
    assert_eq!(budget.room(), 1 << 19);
    meter.hold(5).unwrap();
    let held = meter.into_reservation();
    assert_eq!([held.bytes(), budget.memory().used()], [(1 << 19) + 5; 2]);
    drop(held);
    assert_eq!(budget.memory().used(), 0);
}

#[test]
fn a_list_grows_to_nearly_the_limit_and_no_further() {
    let budget = Budget::new().max_memory(1 << 20).start();
    let (meter, mut list) = (Meter::new(&budget), Vec::new());
    while meter.push(&mut list, 0_u32).is_ok() {}
    assert_eq!(meter.held(), 4 * list.capacity());
    assert!((15 << 14..=1 << 18).contains(&list.len()), "{}", list.len());
    assert!(meter.grow(&mut list, usize::MAX).is_err());
}
