//! Several processes.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::thread;
use std::time::Duration;

use powerset_cluster::{Built, Error, Hosts, Session, Setup};
use powerset_convert::{Config, Limit, determinize};
use powerset_io::Format;
use rand::{Rng, RngCore};
use tempfile::tempdir;

use crate::support::*;

/// Calls `process` with each number below `count`, all at once.
fn together<T: Send>(count: usize, process: impl Fn(usize) -> T + Sync) -> Vec<T> {
    thread::scope(|scope| {
        let process = &process;
        let threads: Vec<_> =
            (0..count).map(|number| scope.spawn(move || process(number))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

fn connect(address: &str) -> TcpStream {
    loop {
        match TcpStream::connect(address) {
            Ok(socket) => return socket,
            Err(_) => thread::sleep(Duration::from_millis(5)),
        }
    }
}

#[track_caller]
fn assert_fails<T>(result: &Result<T, Error>, part: &str) {
    let message = result.as_ref().err().expect("it should fail").to_string();
    assert!(message.contains(part), "expected {part:?} in: {message}");
}

#[test]
fn any_number_of_processes_and_threads_gives_the_same_bytes() {
    let directory = tempdir().unwrap();
    for seed in 0..10 {
        let rng = &mut rng(1000 + seed);
        let nfas = [random_nfa(rng), random_nfa(rng)];
        let (addresses, config) =
            (addresses(rng.random_range(2..=4)), Config::default().complete(rng.random()));
        let threads: Vec<usize> = addresses.iter().map(|_| rng.random_range(1..=3)).collect();
        let setup = Setup::new().raw_strain(random_strain(rng));
        let setup = if rng.random() { setup.spill_dir(directory.path()) } else { setup };
        together(addresses.len(), |process| {
            let setup = setup.clone().hosts(hosts(&addresses, process));
            let mut session =
                Session::start(&nfas, &config.clone().threads(threads[process]), &setup).unwrap();
            for nfa in &nfas {
                let expected = text(&determinize(nfa, &config).unwrap(), Format::Json);
                match session.build(nfa).unwrap() {
                    Built::Stored(dfa) => {
                        assert!(process == 0 && text(&dfa, Format::Json) == expected, "seed {seed}")
                    }
                    built => assert!(process > 0 && matches!(built, Built::Elsewhere)),
                }
            }
            session.finish().unwrap();
        });
        assert!(is_empty(directory.path()));
    }
}

#[test]
fn owners_share_the_states_evenly() {
    let (nfa, addresses) = (nth_from_end(16), addresses(3));
    let process =
        |it| run(&nfa, &Config::default().threads(1), &Setup::new().hosts(hosts(&addresses, it)));
    let (json, statistics) = together(3, process).remove(0).unwrap();
    assert!(json == in_memory(&nfa, Format::Json));
    assert_eq!(statistics.states_by_process().iter().sum::<u64>(), 1 << 16);
    assert!(statistics.states_by_process().iter().all(|states| (21_000..23_000).contains(states)));
    assert!(statistics.bytes_sent() > 1 << 16);
}

#[test]
fn a_failure_reaches_every_process_and_the_run_can_be_resumed() {
    let (nfa, addresses, directory) = (nth_from_end(15), addresses(3), tempdir().unwrap());
    let setup = |process| {
        let setup = Setup::new().spill_dir(directory.path()).raw_strain(strain(1 << 20));
        setup.hosts(hosts(&addresses, process))
    };
    let config = Config::default().threads(1);
    let limit = |process| if process == 1 { 40_000 } else { u64::MAX };
    let results = together(3, |it| run(&nfa, &config, &setup(it).max_disk(limit(it))));
    assert_eq!(results[1].as_ref().unwrap_err().limit(), Some(Limit::Disk(40_000)));
    results.iter().for_each(|result| assert_fails(result, "the disk limit"));

    let (json, statistics) =
        together(3, |it| run(&nfa, &config, &setup(it).resume(true))).remove(0).unwrap();
    assert!(json == in_memory(&nfa, Format::Json) && statistics.states_resumed() > 100);
    assert!(is_empty(directory.path()));
}

#[test]
fn all_notice_another_input_or_other_options() {
    let (nfas, config) = ([nth_from_end(4), nth_from_end(5)], Config::default());
    let addresses = addresses(3);
    let setup = |process| Setup::new().hosts(hosts(&addresses, process));
    for result in together(3, |it| run(&nfas[it % 2], &config, &setup(it))) {
        assert_fails(&result, "has another input");
    }
    for result in together(3, |it| run(&nfas[0], &config.clone().complete(it == 2), &setup(it))) {
        assert_fails(&result, "has other options");
    }
}

#[test]
fn an_absent_peer_is_named() {
    let addresses = addresses(2);
    for (process, absent) in [(0, "process 1"), (1, "process 0")] {
        let setup =
            Setup::new().hosts(hosts(&addresses, process).peer_timeout(Duration::from_millis(100)));
        let result = run(&nth_from_end(3), &Config::default(), &setup);
        assert_fails(&result, &format!("{absent} ({}) did not join", addresses[1 - process]));
    }
}

#[test]
fn strangers_neither_join_nor_end_a_run() {
    let (nfa, addresses, config) = (nth_from_end(8), addresses(2), Config::default());
    let setup = |process| Setup::new().hosts(hosts(&addresses, process));
    let results = together(2, |process| {
        let mut silent = Vec::new();
        if process == 1 {
            silent.extend((0..150).map(|_| connect(&addresses[0])));
            let mut noise = vec![0; 4096];
            rng(1).fill_bytes(&mut noise);
            for opening in [&b"GET / HTTP/1.1\r\n\r\n"[..], b"powerset cluster"] {
                let (mut stranger, mut reply) = (connect(&addresses[0]), Vec::new());
                let _ = stranger.write_all(&[opening, &noise].concat());
                let _ = stranger.read_to_end(&mut reply);
                assert!(reply.len() <= 33, "a stranger learns only a challenge and a refusal");
            }
            let impostor = Setup::new().hosts(Hosts::new(&addresses, 1, "a guess").unwrap());
            assert_fails(&run(&nfa, &config, &impostor), "has another secret");
        }
        run(&nfa, &config, &setup(process)).unwrap().0
    });
    assert!(results[0] == in_memory(&nfa, Format::Json));
}

/// Process 1 reaches process 0 through a relay, which changes one byte of what it sends.
#[test]
fn damaged_traffic_is_an_error() {
    let nfa = nth_from_end(14);
    // The first is in the length of the first packet after the handshake.
    for (position, message) in [(16 + 32 + 128 + 32 + 3, "too large"), (20_000, "")] {
        let (addresses, relay) = (addresses(2), TcpListener::bind("127.0.0.1:0").unwrap());
        let relayed = [relay.local_addr().unwrap().to_string(), addresses[1].clone()];
        let results = together(3, |process| {
            if process < 2 {
                let hosts = hosts(if process == 0 { &addresses } else { &relayed }, process);
                return run(&nfa, &Config::default().threads(1), &Setup::new().hosts(hosts))
                    .map(drop);
            }
            let (listener, caller) = (connect(&addresses[0]), relay.accept().unwrap().0);
            together(2, |direction| {
                let _ = if direction == 0 {
                    io::copy(&mut &listener, &mut &caller)
                } else {
                    damage(&caller, &listener, position)
                };
                [&caller, &listener].map(|socket| socket.shutdown(Shutdown::Both).is_ok())
            });
            Ok(())
        });
        assert_fails(&results[0], "lost process 1");
        assert_fails(&results[0], message);
        assert_fails(&results[1], "process 0");
    }
}

fn damage(mut from: &TcpStream, mut to: &TcpStream, position: u64) -> io::Result<u64> {
    to.set_nodelay(true)?;
    io::copy(&mut from.take(position), &mut to)?;
    let mut byte = [0];
    from.read_exact(&mut byte)?;
    to.write_all(&[byte[0] ^ 0x80])?;
    io::copy(&mut from, &mut to)
}

#[test]
fn a_bad_list_of_hosts_is_refused_with_its_line() {
    let directory = tempdir().unwrap();
    let path = directory.path().join("hosts");
    let read = |text: &str, process, secret: &str| {
        std::fs::write(&path, text).unwrap();
        Hosts::from_file(&path, process, secret)
    };
    let good = "\u{feff}# two\r\n127.0.0.1:2101 # first\r\n\r\n[::1]:2101\r\n";
    assert!(!format!("{:?}", read(good, 1, SECRET).unwrap()).contains("99, 111"));
    assert_fails(&read(good, 2, SECRET), "no process 2 among 2 hosts");
    assert_fails(&read(good, 0, ""), "secret is empty");
    assert_fails(&read("a:1\nb\n", 0, SECRET), "hosts:2: expected host:port, found `b`");
    assert_fails(&read("a:1\nb:70000\n", 0, SECRET), "hosts:2: expected host:port");
    assert_fails(&read("a:1\n\na:1\n", 0, SECRET), "hosts:3: `a:1` is listed twice");
}
