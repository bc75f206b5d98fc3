//! The lazy DFA and its scanner, against running the NFA one set of states at a time.

use powerset_convert::{CancelToken, Config, LazyDfa, Limit, Matcher, MemoryBudget};
use powerset_core::{Alphabet, AlphabetKind, LabelId, LabelMode, Nfa, NfaBuilder, SymbolId};
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::random::{rng, small_nfa};

fn alphabet(kind: AlphabetKind, names: &[&str]) -> Alphabet {
    let mut alphabet: Alphabet = names.iter().collect();
    alphabet.set_kind(kind);
    alphabet
}

/// Chains of steps on random symbols. Some begin anywhere, some go on to the end once matched.
fn rules(rng: &mut impl Rng, alphabet: Alphabet, count: u32, length: usize) -> Nfa {
    let symbols: Vec<SymbolId> = alphabet.symbols().collect();
    let mut builder = NfaBuilder::with_alphabet(alphabet);
    for label in (0..count).map(LabelId::new) {
        let states =
            Vec::from_iter((0..=rng.random_range(0..=length)).map(|_| builder.add_state()));
        let (first, last) = (states[0], states[states.len() - 1]);
        builder.add_start(first).add_accepting(last);
        if rng.random_bool(0.9) {
            builder.add_label(last, label);
        }
        for looping in [first, last].into_iter().filter(|_| rng.random_bool(0.7)) {
            symbols.iter().for_each(|&on| _ = builder.add_transition(looping, on, looping));
        }
        for pair in states.windows(2) {
            let count = if rng.random_bool(0.5) { 1 } else { symbols.len() };
            let chosen = symbols.choose_multiple(rng, count);
            chosen.for_each(|&on| _ = builder.add_transition(pair[0], on, pair[1]));
        }
    }
    builder.build().unwrap()
}

fn text(rng: &mut impl Rng, pieces: &[&[u8]], count: usize) -> Vec<u8> {
    (0..count).flat_map(|_| *pieces.choose(rng).unwrap()).copied().collect()
}

#[test]
fn any_nfa_gives_its_own_answers_with_any_cache() {
    for seed in 0..150 {
        let rng = &mut rng(seed);
        let nfa = small_nfa(rng, 9);
        let lazy = LazyDfa::new(&nfa, &Config::default()).unwrap();
        let lazy = lazy.cache_bytes([0, 300, 1 << 20][seed as usize % 3]);
        let mut matcher = lazy.matcher().unwrap();
        for length in (0..40).map(|n| n % 10) {
            let word = Vec::from_iter((0..length).map(|_| format!("s{}", rng.random_range(0..3))));
            let labels = matcher.match_labels(&word).unwrap();
            assert_eq!(labels, nfa.match_labels(&word).as_deref(), "{seed} {word:?}");
        }
    }
}

#[test]
fn lines_are_reported_in_order_however_the_text_is_cut() {
    let alphabets = [
        alphabet(AlphabetKind::Bytes, &["a", r"\r", r"[^a\r]"]),
        alphabet(AlphabetKind::Bytes, &["a", r"[b\xc3\xa9]"]),
        alphabet(AlphabetKind::Intervals, &["a", "é", "[^aé]"]),
        alphabet(AlphabetKind::Explicit, &["a", "b", "é"]),
        alphabet(AlphabetKind::Explicit, &["a", "b", r"\xc3"]),
    ];
    let pieces: [&[u8]; 9] =
        [b"a", b"a", b"b", b"b", "é".as_bytes(), b"\xc3", b"\r", b"\n", b"\r\n"];
    for seed in 0..45 {
        let rng = &mut rng(seed);
        let mode = [LabelMode::All, LabelMode::First, LabelMode::None][seed as usize % 3];
        let nfa = rules(rng, alphabets[seed as usize % 5].clone(), 4, 4).with_label_mode(mode);
        let text = text(rng, &pieces, if seed < 2 { 60_000 } else { 400 });
        let expected =
            text.split_inclusive(|&byte| byte == b'\n').zip(1..).filter_map(|(line, n)| {
                let line = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(line);
                Some((n, nfa.match_labels(line)?))
            });
        let expected: Vec<(u64, Vec<LabelId>)> = expected.collect();
        let lazy = LazyDfa::new(&nfa, &Config::default().threads(3)).unwrap();
        let mut scanner = lazy.scanner().unwrap();
        for block_size in [usize::MAX, 1, 7] {
            let mut found = Vec::new();
            let mut report = |line, labels: &[LabelId]| found.push((line, labels.to_vec()));
            text.chunks(block_size).for_each(|block| scanner.feed(block, &mut report).unwrap());
            scanner.finish(report).unwrap();
            assert_eq!(found, expected, "{seed} {block_size}");
        }
    }
}

#[test]
fn rules_that_multiply_are_split_and_still_agree() {
    let rng = &mut rng(7);
    let letters = alphabet(AlphabetKind::Explicit, &["a", "b", "c", "d"]);
    let nfa = rules(rng, letters, 60, 30);
    let budget = MemoryBudget::new(16 << 20);
    let lazy = LazyDfa::new(&nfa, &Config::default().max_memory(budget.clone())).unwrap();
    let lazy = lazy.cache_bytes(1 << 18);
    let mut matcher = lazy.matcher().unwrap();
    for round in 0..2000 {
        let line = text(rng, &[b"a", b"b", b"c", b"d"], 50);
        matcher.feed(&line).unwrap();
        let labels = matcher.finish().unwrap();
        if round % 20 == 0 {
            assert_eq!(labels, nfa.match_labels(&line).as_deref());
        }
    }
    assert!(figure(&matcher, "groups") > 4, "{matcher:?}");
    drop(matcher);
    drop(lazy);
    assert_eq!(budget.used(), 0);
}

fn figure(matcher: &Matcher<'_>, name: &str) -> usize {
    let description = format!("{matcher:?}");
    let (_, rest) = description.split_once(&format!(" {name}: ")).unwrap();
    rest.split(',').next().unwrap().parse().unwrap()
}

#[test]
fn a_filter_hides_no_match() {
    let bytes = alphabet(AlphabetKind::Bytes, &["a", "b", r"\x01", r"[^ab\x01]"]);
    let mut parts_run = 0;
    for seed in 0..60 {
        let rng = &mut rng(seed);
        let nfa =
            if seed % 2 == 0 { rules(rng, bytes.clone(), 12, 9) } else { tangles(rng, &bytes) };
        let lazy = LazyDfa::new(&nfa, &Config::default()).unwrap();
        // The small cache keeps no line of over 20 bytes.
        let lazy = lazy.cache_bytes(if seed % 3 == 0 { 160 } else { 1 << 20 });
        let mut matcher = lazy.matcher().unwrap();
        for length in 0..40 {
            let line = text(rng, &[b"a", b"b", b"\x01", b"z"], length);
            let expected = nfa.match_labels(&line);
            line.chunks(7).for_each(|piece| matcher.feed(piece).unwrap());
            assert_eq!(matcher.finish().unwrap(), expected.as_deref(), "{seed} {line:?}");
            assert_eq!(matcher.match_labels(&line).unwrap(), expected.as_deref());
        }
        parts_run += figure(&matcher, "filtered_parts_run");
    }
    assert!(parts_run > 100, "{parts_run}");
}

/// Parts with cycles, choices and ε-moves, each behind a loop on every symbol.
fn tangles(rng: &mut impl Rng, alphabet: &Alphabet) -> Nfa {
    let symbols: Vec<SymbolId> = alphabet.symbols().collect();
    let mut builder = NfaBuilder::with_alphabet(alphabet.clone());
    for label in (0..12).map(LabelId::new) {
        let states = [(); 6].map(|()| builder.add_state());
        builder.add_start(states[0]).add_label(states[5], label);
        symbols.iter().for_each(|&on| _ = builder.add_transition(states[0], on, states[0]));
        for from in (0..10).map(|n| n % 5) {
            let to = if rng.random_bool(0.7) { from + 1 } else { rng.random_range(1..6) };
            match symbols.choose(rng).filter(|_| rng.random_bool(0.9)) {
                Some(&on) => builder.add_transition(states[from], on, states[to]),
                None => builder.add_epsilon(states[from], states[to]),
            };
        }
    }
    builder.build().unwrap()
}

#[test]
fn limits_hold_while_it_runs() {
    let nfa = rules(&mut rng(1), alphabet(AlphabetKind::Bytes, &["a", "[^a]"]), 3, 5);
    let token = CancelToken::new();
    let config = Config::default().max_memory(8 << 20).cancel_token(token.clone());
    let lazy = LazyDfa::new(&nfa, &config).unwrap();
    let mut matcher = lazy.matcher().unwrap();
    matcher.feed(b"aa").unwrap();
    token.cancel();
    assert!(matcher.feed(&vec![b'a'; 1 << 18]).unwrap_err().is_cancelled());
    drop(matcher);
    let error = lazy.cache_bytes(8 << 20).matcher().unwrap_err();
    assert_eq!(error.limit(), Some(Limit::Memory(8 << 20)));
}
