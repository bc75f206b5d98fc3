//! What calls do to the process around them. That needs a process of its own, and a single test.
#![cfg(target_os = "linux")]

#[expect(dead_code, reason = "the other tests use the rest")]
#[path = "it/families.rs"]
mod families;

use std::collections::HashSet;
use std::ffi::{c_int, c_void};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread;

use families::{nth_from_end, recent_a};
use powerset_convert::{
    Budget, Config, LabelId, Nfa, NfaBuilder, determinize, equivalent, included, minimize,
    minimize_dfa, universal, verify,
};

static AFFINITY_CHANGES: AtomicUsize = AtomicUsize::new(0);

/// Takes the place of the C library's function, and refuses.
#[expect(unsafe_code, reason = "an affinity that is restored at once cannot be seen otherwise")]
#[unsafe(no_mangle)]
extern "C" fn sched_setaffinity(_: c_int, _: usize, _: *const c_void) -> c_int {
    AFFINITY_CHANGES.fetch_add(1, Relaxed);
    -1
}

fn threads_in_process() -> usize {
    std::fs::read_dir("/proc/self/task").unwrap().count()
}

/// The threads other than this one that work on `calls`.
fn other_threads(config: Config, calls: impl FnOnce(&Config)) -> usize {
    let (seen, caller) = (Arc::new(Mutex::new(HashSet::new())), thread::current().id());
    let noted = Arc::clone(&seen);
    calls(&config.budget(Budget::new().stop_when(move |_| {
        noted.lock().unwrap().insert(thread::current().id());
        false
    })));
    seen.lock().unwrap().iter().filter(|&&thread| thread != caller).count()
}

fn make_each_call(nfa: &Nfa, config: &Config) {
    let dfa = determinize(nfa, &config.clone().keep_subsets(true).complete(true)).unwrap();
    let minimal = minimize(nfa, config).unwrap().into_dfa();
    assert_eq!(minimize_dfa(&dfa, config).unwrap().state_count(), minimal.state_count());
    assert!(verify(nfa, &dfa, config).unwrap().holds());
    assert!(equivalent(nfa, nfa, config).unwrap().holds());
    assert!(included(nfa, nfa, config).unwrap().holds());
    assert!(!universal(nfa, config).unwrap().holds());
}

/// Rule `i` matches `i` or more letters, so a first match hides the others.
fn rules() -> Nfa {
    let mut builder = NfaBuilder::new();
    let (a, mut last) = (builder.symbol("a"), builder.add_state());
    builder.add_start(last);
    for label in 0..5 {
        let next = builder.add_state();
        builder.add_transition(last, a, next).add_transition(next, a, next);
        builder.add_label(next, LabelId::new(label));
        last = next;
    }
    builder.build().unwrap()
}

#[test]
fn calls_take_only_the_threads_and_liberties_that_they_are_given() {
    let with = |threads| Config::default().threads(threads);
    let before = threads_in_process();
    let first_match = rules().with_label_mode(powerset_convert::LabelMode::First);
    for nfa in [nth_from_end(3), recent_a(4), rules(), first_match] {
        for threads in [0, 1, 4] {
            assert_eq!(other_threads(with(threads), |config| make_each_call(&nfa, config)), 0);
        }
    }
    assert_eq!(threads_in_process(), before, "a small call has started threads");

    // A small input that turns out to be much work enters a pool, but not the global one.
    make_each_call(&nth_from_end(13), &with(2));
    assert!(determinize(&nth_from_end(40), &with(2).max_states(100_000)).is_err());
    let convert = |config: &Config| _ = determinize(&nth_from_end(18), config).unwrap();
    assert!(other_threads(with(1), convert) <= 1);
    let mut counts = (0..50).map(|_| other_threads(with(2), convert));
    assert_eq!(counts.find(|&count| count > 1), Some(2), "both threads should record chunks");
    rayon::ThreadPoolBuilder::new().build_global().expect("the global pool has been started");

    // With more threads than cores, some must share one.
    let crowd = with(4 * thread::available_parallelism().unwrap().get());
    let moves_a_thread = |config: &Config| {
        convert(config);
        AFFINITY_CHANGES.load(Relaxed) > 0
    };
    assert!(!(0..10).any(|_| moves_a_thread(&crowd)));
    assert!((0..200).any(|_| moves_a_thread(&crowd.clone().move_threads(true))));
}
