//! One process with a spill directory.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use powerset_cluster::raw::Strain;
use powerset_cluster::{Built, Session, Setup};
use powerset_convert::{CancelToken, Config, Limit, determinize, minimize};
use powerset_core::{Dfa, NfaBuilder};
use powerset_io::{Format, WriteOptions};
use rand::Rng;
use tempfile::tempdir;

use crate::support::*;

fn level_count(dfa: &Dfa) -> u64 {
    let mut levels = vec![None; dfa.state_count()];
    let mut queue = VecDeque::from([(dfa.start_state(), 1)]);
    while let Some((state, level)) = queue.pop_front() {
        if levels[state.index()].is_none() {
            levels[state.index()] = Some(level);
            queue.extend(dfa.transitions(state).map(|(_, to)| (to, level + 1)));
        }
    }
    levels.into_iter().flatten().max().unwrap()
}

#[test]
fn random_automata_come_out_as_from_memory_in_every_format() {
    let directory = tempdir().unwrap();
    for seed in 0..50 {
        let rng = &mut rng(seed);
        let nfas = [random_nfa(rng)];
        let config = Config::default().complete(rng.random()).threads(rng.random_range(1..=3));
        let expected = determinize(&nfas[0], &config).unwrap();

        let setup = all_on_disk(directory.path()).raw_strain(random_strain(rng));
        let mut session = Session::start(&nfas, &config, &setup).unwrap();
        let Built::Stored(stored) = session.build(&nfas[0]).unwrap() else { panic!("not stored") };
        for format in FORMATS {
            assert!(text(&stored, format) == text(&expected, format), "seed {seed}, {format}");
            let options = &WriteOptions::new();
            let warnings = powerset_io::write_warnings(&stored, format, options);
            assert_eq!(warnings, powerset_io::write_warnings(&expected, format, options));
        }
        assert!(stored.load().unwrap() == expected, "seed {seed}");
        assert_eq!(stored.transition_count(), expected.transition_count(), "seed {seed}");
        assert_eq!(session.statistics().unwrap().levels(), level_count(&expected), "seed {seed}");
        session.finish().unwrap();
        assert!(is_empty(directory.path()));
    }
}

#[test]
fn the_work_in_memory_is_kept_wherever_that_stops() {
    let (nfa, directory) = (nth_from_end(16), tempdir().unwrap());
    let expected = in_memory(&nfa, Format::Json);
    let mut kept = Vec::new();
    for (kibibytes, threads) in [(40, 1), (500, 2), (900, 3), (1400, 1)] {
        let config = Config::default().max_memory(kibibytes << 10).threads(threads);
        let setup = Setup::new().spill_dir(directory.path()).raw_strain(strain(1 << 20));
        let (json, statistics) = run(&nfa, &config, &setup).unwrap();
        assert!(json == expected, "{kibibytes} KiB");
        assert_eq!(statistics.levels(), 17);
        kept.push(statistics.states_handed_over());
    }
    assert!(kept.iter().any(|&states| states > 5000), "{kept:?}");
}

#[test]
fn what_fits_in_memory_stays_there() {
    let (nfas, directory) = ([nth_from_end(5)], tempdir().unwrap());
    let setup = Setup::new().spill_dir(directory.path());
    let mut session = Session::start(&nfas, &Config::default(), &setup).unwrap();
    assert!(matches!(session.build(&nfas[0]).unwrap(), Built::InMemory(_)));
    assert!(session.statistics().is_none() && is_empty(directory.path()));
}

#[test]
fn a_level_for_every_state_is_no_obstacle() {
    let (nfa, directory) = (cycles(&[5, 7, 9, 11, 8]), tempdir().unwrap());
    let setup = all_on_disk(directory.path()).raw_strain(strain(512 << 10));
    let (json, statistics) = run(&nfa, &Config::default().threads(2), &setup).unwrap();
    assert!(json == in_memory(&nfa, Format::Json));
    assert_eq!(statistics.levels(), 5 * 7 * 9 * 11 * 8);
}

#[test]
fn deep_searches_that_meet_old_states_come_out_as_from_memory() {
    let directory = tempdir().unwrap();
    // Where each symbol takes a position in a cycle of some length.
    type Step = fn(usize, usize) -> usize;
    let steps: [Step; 4] =
        [|at, len| at + len - 1, |_, _| 0, |at, _| at + 7, |at, len| at + 3 * (len - 5)];
    for choice in 0..16_usize {
        let (rng, mut builder) = (&mut rng(choice as u64), NfaBuilder::new());
        let chosen = (0..4).filter(|bit| choice >> bit & 1 == 1).map(|bit| steps[bit]);
        let chosen: Vec<Step> = [(|at, _| at + 1) as Step].into_iter().chain(chosen).collect();
        for len in [rng.random_range(50..60), 61] {
            let states: Vec<_> = (0..len).map(|_| builder.add_state()).collect();
            builder.add_start(states[0]).add_accepting(states[len / 2]);
            for (name, step) in ["a", "b", "c", "d", "e"].into_iter().zip(&chosen) {
                let symbol = builder.symbol(name);
                for at in 0..len {
                    builder.add_transition(states[at], symbol, states[step(at, len) % len]);
                }
            }
        }
        let nfa = builder.build().unwrap();
        let setup = all_on_disk(directory.path()).raw_strain(strain(1 << rng.random_range(16..20)));
        let config = Config::default().threads(rng.random_range(1..=2));
        let (json, statistics) = run(&nfa, &config, &setup).unwrap();
        let expected = determinize(&nfa, &config).unwrap();
        assert!(json == text(&expected, Format::Json), "choice {choice}");
        assert_eq!(statistics.levels(), level_count(&expected), "choice {choice}");
    }
}

#[test]
fn a_row_may_be_larger_than_a_block() {
    let mut builder = NfaBuilder::new();
    let states: Vec<_> = (0..300).map(|_| builder.add_state()).collect();
    for (index, &state) in states.iter().enumerate() {
        let symbol = builder.symbol(&format!("s{index}"));
        builder.add_transition(states[0], symbol, state).add_transition(state, symbol, states[0]);
    }
    builder.add_start(states[0]).add_accepting(states[1]);
    let (nfa, directory) = (builder.build().unwrap(), tempdir().unwrap());
    let config = Config::default().complete(true).threads(2);
    let setup = all_on_disk(directory.path()).raw_strain(strain(16 << 10));
    let expected = text(&determinize(&nfa, &config).unwrap(), Format::Json);
    assert!(run(&nfa, &config, &setup).unwrap().0 == expected);
}

#[test]
fn ids_go_past_32_bits() {
    let (nfas, directory) = ([nth_from_end(12)], tempdir().unwrap());
    for first_id in [(1 << 32) - 1000, 100_000_000_000_000_000 - 1000] {
        let setup =
            all_on_disk(directory.path()).raw_strain(Strain { first_id, ..strain(1 << 19) });
        let mut session = Session::start(&nfas, &Config::default().threads(2), &setup).unwrap();
        let Built::Stored(stored) = session.build(&nfas[0]).unwrap() else { panic!("not stored") };
        let shift =
            |field: &str| field.parse().map_or(field.into(), |id: u64| (id + first_id).to_string());
        let shifted =
            |line: &str| line.split('\t').map(shift).collect::<Vec<_>>().join("\t") + "\n";
        let expected: String = in_memory(&nfas[0], Format::Att).lines().map(shifted).collect();
        assert!(text(&stored, Format::Att) == expected);
        assert!(text(&stored, Format::Json).contains(&format!("[1,{}]", first_id + 4095)));
        session.finish().unwrap();
    }
}

#[test]
fn other_formats_are_refused_and_not_written_in_part() {
    let (nfas, directory) = ([nth_from_end(3)], tempdir().unwrap());
    let mut session =
        Session::start(&nfas, &Config::default(), &all_on_disk(directory.path())).unwrap();
    let Built::Stored(stored) = session.build(&nfas[0]).unwrap() else { panic!("not stored") };
    let mut bytes = Vec::new();
    let error = powerset_io::write(&mut bytes, &stored, Format::Dot, &WriteOptions::new());
    assert!(error.unwrap_err().to_string().contains("only from memory") && bytes.is_empty());
}

#[test]
fn the_table_is_minimized_if_it_fits() {
    let (nfa, directory) = (nth_from_end(12), tempdir().unwrap());
    let setup = all_on_disk(directory.path()).minimize(true).raw_strain(strain(1 << 18));
    let config = Config::default().complete(true);
    let expected = text(minimize(&nfa, &config).unwrap().dfa(), Format::Json);
    assert!(run(&nfa, &config, &setup).unwrap().0 == expected);

    let error = run(&nfa, &config.max_memory(40 << 10), &setup).unwrap_err();
    assert!(error.to_string().contains("4096 states, too many to minimize"), "{error}");
    assert!(matches!(error.limit(), Some(Limit::Memory(_))) && error.checkpoint().is_some());
}

#[test]
fn a_forecast_counts_the_disk() {
    let directory = tempdir().unwrap();
    for setup in [Setup::new().spill_dir(directory.path()), all_on_disk(directory.path())] {
        let config = Config::default().max_memory(64 << 20);
        let error = run(&nth_from_end(50), &config, &setup.max_disk(1 << 20)).unwrap_err();
        assert_eq!(error.limit(), Some(Limit::Disk(1 << 20)));
        assert!(error.checkpoint().is_none() && is_empty(directory.path()), "{error}");
    }
}

#[test]
fn limits_hold_on_disk_and_progress_is_told() {
    let (nfa, directory) = (nth_from_end(40), tempdir().unwrap());
    let setup = all_on_disk(directory.path()).raw_strain(strain(1 << 20));
    let error =
        run(&nfa, &Config::default().forecast(false).max_states(10_000), &setup).unwrap_err();
    assert_eq!(error.limit(), Some(Limit::States(10_000)));

    let (token, last) = (CancelToken::new(), Arc::new(Mutex::new(None)));
    let (cancel, seen) = (token.clone(), Arc::clone(&last));
    let config =
        Config::default().forecast(false).cancel_token(token).on_progress(move |progress| {
            if progress.states_found() > 50_000 {
                *seen.lock().unwrap() = Some(progress);
                cancel.cancel();
            }
        });
    assert!(run(&nfa, &config, &setup).unwrap_err().is_cancelled());
    let progress = last.lock().unwrap().unwrap();
    assert!(progress.level() >= Some(15) && progress.disk_bytes() > 50_000, "{progress:?}");
}
