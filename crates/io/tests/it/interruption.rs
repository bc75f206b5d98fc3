//! A time-out or a cancellation stops every reader.

use std::io::ErrorKind;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use powerset_core::{Nfa, NfaBuilder};
use powerset_io::{Format, ReadOptions, WriteOptions};

use crate::support::formats;

fn chain(length: usize) -> Nfa {
    let mut builder = NfaBuilder::new();
    let symbol = builder.symbol("0");
    let states: Vec<_> = (0..=length).map(|index| builder.state(&format!("q{index}"))).collect();
    states.windows(2).for_each(|pair| _ = builder.add_transition(pair[0], symbol, pair[1]));
    builder.add_start(states[0]).add_accepting(states[length]);
    builder.build().unwrap()
}

fn text_of(nfa: &Nfa, format: Format) -> Vec<u8> {
    let mut text = Vec::new();
    powerset_io::write(&mut text, nfa, format, &WriteOptions::new()).unwrap();
    text
}

#[test]
fn a_stopped_reader_gives_no_automaton_and_blames_no_line() {
    for nfa in [chain(3), chain(10_000)] {
        for format in formats() {
            let options = ReadOptions::new().format(format).stop_when(|| true);
            let error = powerset_io::read(&*text_of(&nfa, format), "in", &options).unwrap_err();
            assert_eq!(error.io_error_kind(), Some(ErrorKind::Interrupted), "{format}: {error}");
        }
    }
}

/// JSON is parsed in one call, which polls only if the text is very long.
#[test]
fn readers_ask_in_the_middle_of_a_text() {
    let nfa = chain(2500);
    for format in formats().filter(|&format| format != Format::Json) {
        let questions = Arc::new(AtomicU32::new(0));
        let asked = questions.clone();
        let options = ReadOptions::new().format(format).stop_when(move || {
            asked.fetch_add(1, Relaxed);
            false
        });
        // With a byte-order mark it is read line by line, and not in one block.
        let text = ["\u{feff}".as_bytes(), &text_of(&nfa, format)].concat();
        let document = powerset_io::read(&*text, "in", &options).unwrap();
        assert_eq!(document.automata()[0].transition_count(), 2500, "{format}");
        assert!(questions.load(Relaxed) >= 3, "{format} does not poll in its loops");
    }
}
