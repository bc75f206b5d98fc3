//! Generated matchers are compiled, with warnings as errors, and run against their automata.
//!
//! A driver reads words in hexadecimal and prints one line about each, for each matcher. Rust needs
//! a C compiler to link, so both compilers are there wherever these tests are built.

use std::fmt::Write;
use std::fs;
use std::process::Command;

use powerset_core::{Alphabet, AlphabetKind, LabelId, Nfa, NfaBuilder, SymbolId};
use powerset_io::{Format, WriteOptions};
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::random;
use crate::support::{nfa, try_write, write};

const C_DRIVER: &str = include_str!("code/driver.c");
const RUST_DRIVER: &str = include_str!("code/driver.rs.in");

/// A deterministic automaton with random moves and labels, of which `density` exist.
fn automaton(seed: u64, alphabet: Alphabet, state_count: usize, density: f64) -> Nfa {
    let rng = &mut random::rng(seed);
    let long = "é\\".repeat(2000);
    let names = ["*/ \"); // \\", "??/ ??= %s $_start @TABLES@", "é1\n\r\0\u{202e}", &long];
    let labels = [0, 5, 300, u32::MAX - 1, 7].map(LabelId::new);
    let symbols = Vec::from_iter(alphabet.symbols());
    let mut builder = NfaBuilder::with_alphabet(alphabet);
    let states: Vec<_> = (0..state_count).map(|_| builder.add_state()).collect();
    names.iter().zip(labels).for_each(|(name, label)| _ = builder.name_label(label, name));
    builder.add_start(states[state_count / 2]);
    for &from in &states {
        for &symbol in &symbols {
            if rng.random_bool(density) {
                builder.add_transition(from, symbol, *states.choose(rng).unwrap());
            }
        }
        if rng.random_bool(0.6) {
            builder.add_accepting(from);
            labels
                .iter()
                .filter(|_| rng.random_bool(0.2))
                .for_each(|&it| _ = builder.add_label(from, it));
        }
    }
    builder.build().unwrap()
}

fn automata() -> Vec<Nfa> {
    let ranges = |kind, sets: &[Vec<_>]| Alphabet::from_ranges(kind, sets).unwrap().0;
    let bytes = || {
        ranges(AlphabetKind::Bytes, &Vec::from_iter((0..40).map(|it| vec![6 * it..=6 * it + 2])))
    };
    let characters = [vec![0x61..=0x7a, 0xe9..=0x3ff], vec![0x4e00..=0x1_f600]];
    let mut with_other: Alphabet = ["a", "é"].into_iter().collect();
    with_other.insert_other("else");
    vec![
        automaton(1, bytes(), 20, 0.9),
        automaton(2, bytes(), 400, 0.08),
        automaton(3, ranges(AlphabetKind::Intervals, &characters), 12, 0.9),
        automaton(4, with_other, 6, 0.8),
        automaton(5, ["if", "\"*/"].into_iter().collect(), 6, 0.8),
        nfa("%Initial p\n%Final p"),
        nfa("%Initial p\np a p"),
    ]
}

fn reads_symbols(nfa: &Nfa) -> bool {
    nfa.alphabet().find("if").is_some()
}

/// Walks along the moves, with a stray byte now and then.
fn words(automata: &[Nfa]) -> Vec<Vec<u8>> {
    let rng = &mut random::rng(0);
    let mut walk = |nfa: &Nfa, length| {
        let (mut state, mut word) = (nfa.start_states().iter().next().unwrap(), Vec::new());
        for _ in 0..length {
            let Some(&(symbol, to)) = nfa.transitions(state).choose(rng) else { break };
            match nfa.alphabet().name(symbol) {
                _ if rng.random_bool(0.05) => word.push(rng.random()),
                _ if reads_symbols(nfa) => word.push(symbol.index() as u8),
                "else" => word.extend("中".as_bytes()),
                _ => word.extend(nfa.alphabet().example_bytes(&[symbol])),
            }
            state = to;
        }
        word
    };
    (0..60 * automata.len()).map(|it| walk(&automata[it / 60], it % 12)).collect()
}

/// The labels of the word, or `-`; then the length and the labels of its longest match.
fn expected(automata: &[Nfa], words: &[Vec<u8>]) -> String {
    let mut text = String::new();
    for (word, nfa) in words.iter().flat_map(|word| automata.iter().map(move |nfa| (word, nfa))) {
        let labels = |word: &[u8]| {
            let name = |&byte: &u8| {
                let symbol = SymbolId::new(byte.into());
                if symbol.index() < nfa.alphabet().len() {
                    nfa.alphabet().name(symbol)
                } else {
                    "?"
                }
            };
            let labels = match nfa.alphabet().kind() {
                _ if reads_symbols(nfa) => nfa.match_labels(Vec::from_iter(word.iter().map(name))),
                AlphabetKind::Bytes => nfa.match_labels(word),
                _ => nfa.match_labels(str::from_utf8(word).ok()?),
            };
            let show = |label: LabelId| {
                let name = nfa.label_name(label).unwrap_or("none").split('\0').next().unwrap();
                format!("{}={name},", label.as_u32())
            };
            Some(labels?.into_iter().map(show).collect::<String>())
        };
        let longest =
            (0..=word.len()).rev().find_map(|end| Some(format!("{end} {}", labels(&word[..end])?)));
        let [whole, longest] = [labels(word), longest].map(|it| it.unwrap_or("-".to_owned()));
        writeln!(text, "{whole} | {longest}").unwrap();
    }
    text
}

/// `script` builds the files `m0`, `m1`, … and `driver` into `./run`.
fn check(format: Format, driver: &str, script: &str) {
    let (automata, folder) = (automata(), tempfile::tempdir().unwrap());
    let save = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    let mut is_packed = Vec::new();
    for (index, nfa) in automata.iter().enumerate() {
        let code =
            try_write(format, nfa, &WriteOptions::new().c_prefix(format!("m{index}"))).unwrap();
        assert!(code.is_ascii());
        let warnings = powerset_io::write_warnings(nfa, format, &WriteOptions::new());
        assert_eq!(warnings.len(), usize::from(reads_symbols(nfa)));
        is_packed.push(code.to_lowercase().contains("owner"));
        save(&format!("m{index}.{}", format.extension()), &code);
    }
    assert_eq!(is_packed[..2], [false, true]);
    let words = words(&automata);
    let hex =
        |word: &Vec<u8>| word.iter().map(|byte| format!("{byte:02x}")).collect::<String>() + "\n";
    save("words", &words.iter().map(hex).collect::<String>());
    save(&format!("driver.{}", format.extension()), driver);

    let script = format!("{script}\n./run < words");
    let output = Command::new("sh").args(["-ec", &script]).current_dir(&folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let (printed, expected) =
        (String::from_utf8(output.stdout).unwrap(), expected(&automata, &words));
    let difference = printed.lines().zip(expected.lines()).enumerate().find(|(_, (a, b))| a != b);
    assert_eq!((difference, printed.len()), (None, expected.len()));
}

#[test]
fn c_matchers_agree_with_their_automata() {
    let flags =
        "-std=c99 -pedantic -Wall -Wextra -Wconversion -Wshadow -Wmissing-prototypes -Werror";
    check(Format::C, C_DRIVER, &format!("cc {flags} -c m1.c m6.c\ncc {flags} driver.c -o run"));
}

#[test]
fn rust_matchers_agree_with_their_automata() {
    let script = "echo '//! Docs.\n#![no_std]\ninclude!(\"m4.rs\"); mod m1;' > lib.rs
        rustc --edition 2018 -D warnings -D missing-docs --crate-type lib --emit metadata lib.rs
        rustc --edition 2024 -D warnings driver.rs -o run";
    check(Format::Rust, RUST_DRIVER, script);
}

#[test]
fn states_that_accept_nothing_are_one_dead_state_and_alike_bytes_one_class() {
    let code = write(Format::C, &nfa("%Initial p\n%Final p\np a p\np b p\np c q\nq c r\nr c q"));
    assert!(code.contains("static const uint8_t dfa_next[4] = {\n    0, 0, 0, 1,\n};"), "{code}");
}

#[test]
fn what_cannot_become_code_is_refused() {
    let refusal = |nfa: &Nfa, options| try_write(Format::C, nfa, &options).unwrap_err().to_string();
    let choice = nfa("%Initial p\n%Final q\np a p\np a q");
    assert!(refusal(&choice, WriteOptions::new()).contains("this is an NFA"));
    let tokens = Nfa::from(&random::dfa(&mut random::rng(0), 2, 257, 0.5));
    assert!(refusal(&tokens, WriteOptions::new()).contains("257 symbols"));
    assert!(refusal(&tokens, WriteOptions::new().c_prefix("a;b")).contains("no C identifier"));
}
