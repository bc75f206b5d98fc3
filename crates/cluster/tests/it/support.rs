//! Seeded automata, and ways to build them.

use std::net::TcpListener;
use std::path::Path;
use std::time::Duration;

use powerset_cluster::raw::Strain;
use powerset_cluster::{Built, Error, Hosts, Session, Setup, Statistics};
use powerset_convert::{Config, determinize};
use powerset_core::{Alphabet, AlphabetKind, LabelId, LabelMode, Nfa, NfaBuilder, NfaStateId};
use powerset_io::{Automaton, Format, WriteOptions};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub const SECRET: &str = "correct horse";
pub const FORMATS: [Format; 6] =
    [Format::Json, Format::Mata, Format::Att, Format::Ba, Format::Timbuk, Format::Vtf];

pub fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// Words whose `n`-th symbol from the end is `a`: 2^n states.
pub fn nth_from_end(n: usize) -> Nfa {
    let mut builder = NfaBuilder::new();
    let (a, b) = (builder.symbol("a"), builder.symbol("b"));
    let states: Vec<_> = (0..=n).map(|_| builder.add_state()).collect();
    builder.add_start(states[0]).add_label(states[n], LabelId::new(7));
    builder.add_label(states[n / 2], LabelId::new(2)).add_transition(states[0], a, states[1]);
    for symbol in [a, b] {
        builder.add_transition(states[0], symbol, states[0]);
        states[1..].windows(2).for_each(|it| _ = builder.add_transition(it[0], symbol, it[1]));
    }
    builder.build().unwrap()
}

/// Counts `a`s modulo each of `lengths`, so every state has a level to itself. `b` starts again.
pub fn cycles(lengths: &[usize]) -> Nfa {
    let mut builder = NfaBuilder::new();
    let (a, b) = (builder.symbol("a"), builder.symbol("b"));
    for &length in lengths {
        let states: Vec<_> = (0..length).map(|_| builder.add_state()).collect();
        builder.add_start(states[0]).add_accepting(states[length - 1]);
        for (position, &state) in states.iter().enumerate() {
            builder.add_transition(state, a, states[(position + 1) % length]);
            builder.add_transition(state, b, states[0]);
        }
    }
    builder.build().unwrap()
}

/// An NFA of any shape and alphabet whose DFA has at most a few thousand states.
pub fn random_nfa(rng: &mut impl Rng) -> Nfa {
    loop {
        let nfa = draw_nfa(rng);
        if determinize(&nfa, &Config::default().max_states(1500)).is_ok() {
            return nfa;
        }
    }
}

fn draw_nfa(rng: &mut impl Rng) -> Nfa {
    let count: u32 = [1, 3, 12, 25, 40, 70, 150][rng.random_range(0..7)];
    let mut builder = if rng.random_bool(0.25) {
        let sets = [vec![48..=57], vec![97..=97, 120..=122], vec![98..=99]];
        NfaBuilder::with_alphabet(Alphabet::from_ranges(AlphabetKind::Bytes, &sets).unwrap().0)
    } else {
        let names = (0..rng.random_range(0..6)).map(|index| format!("s{index}"));
        NfaBuilder::with_alphabet(names.collect())
    };
    let has_labels = rng.random_bool(0.5);
    for _ in 0..count {
        let state = builder.add_state();
        match rng.random_range(0..8) {
            0 | 1 if has_labels => builder.add_label(state, LabelId::new(rng.random_range(0..300))),
            0..3 => builder.add_accepting(state),
            _ => continue,
        };
    }
    let (density, silent, starts) =
        (rng.random_range(0.5..1.6), rng.random_range(0..=count / 4), rng.random_range(0..12));
    let mut state = || NfaStateId::new(rng.random_range(0..count));
    let symbols: Vec<_> = builder.alphabet().symbols().collect();
    // The first and the last of many symbols move alike.
    let twin = symbols.last().copied().filter(|_| symbols.len() > 3);
    for &symbol in symbols.iter().filter(|&&symbol| Some(symbol) != twin) {
        for _ in 0..(density * f64::from(count)) as u32 {
            let (from, to) = (state(), state());
            builder.add_transition(from, symbol, to);
            twin.filter(|_| symbol == symbols[0])
                .map(|twin| builder.add_transition(from, twin, to));
        }
    }
    (0..silent).for_each(|_| _ = builder.add_epsilon(state(), state()));
    (0..starts.min(3)).for_each(|_| _ = builder.add_start(state()));
    let nfa = builder.build().unwrap();
    if rng.random_bool(0.3) { nfa.with_label_mode(LabelMode::First) } else { nfa }
}

/// Little enough memory for every limit of a round to be met, and now and then colliding hashes.
pub fn random_strain(rng: &mut impl Rng) -> Strain {
    let worker_bytes = Some(1 << rng.random_range(15..22));
    Strain { worker_bytes, hash_bytes: rng.random_bool(0.25).then_some(1), first_id: 0 }
}

/// Workers with this much memory each.
pub fn strain(worker_bytes: u64) -> Strain {
    Strain { worker_bytes: Some(worker_bytes), ..Strain::default() }
}

/// On disk from the start state on, as a process is whose list of hosts has only itself.
pub fn all_on_disk(directory: &Path) -> Setup {
    Setup::new().spill_dir(directory).hosts(Hosts::new(["127.0.0.1:1"], 0, SECRET).unwrap())
}

/// Loopback addresses that are free at the moment.
pub fn addresses(count: usize) -> Vec<String> {
    let listeners: Vec<_> = (0..count).map(|_| TcpListener::bind("127.0.0.1:0").unwrap()).collect();
    listeners.iter().map(|listener| listener.local_addr().unwrap().to_string()).collect()
}

/// Patient enough for a machine that is very busy.
pub fn hosts(addresses: &[String], process: usize) -> Hosts {
    Hosts::new(addresses, process, SECRET).unwrap().peer_timeout(Duration::from_secs(120))
}

pub fn text<'a>(automaton: impl Into<Automaton<'a>>, format: Format) -> String {
    let mut bytes = Vec::new();
    powerset_io::write(&mut bytes, automaton, format, &WriteOptions::new()).unwrap();
    String::from_utf8(bytes).unwrap()
}

pub fn in_memory(nfa: &Nfa, format: Format) -> String {
    text(&determinize(nfa, &Config::default()).unwrap(), format)
}

/// A whole session: the DFA as JSON, which is empty in any process but the first.
pub fn run(nfa: &Nfa, config: &Config, setup: &Setup) -> Result<(String, Statistics), Error> {
    let mut session = Session::start(std::slice::from_ref(nfa), config, setup)?;
    let json = match session.build(nfa)? {
        Built::Stored(dfa) => text(&dfa, Format::Json),
        Built::InMemory(dfa) | Built::Minimal(dfa, _) => text(&dfa, Format::Json),
        _ => String::new(),
    };
    let statistics = session.statistics().cloned().unwrap_or_default();
    session.finish().map(|()| (json, statistics))
}

pub fn is_empty(directory: &Path) -> bool {
    directory.read_dir().unwrap().next().is_none()
}
