//! What every fuzz target checks: reading ends without a panic, and whatever was read is written
//! so that it reads back with the same language.

use std::collections::HashSet;

use powerset_core::{AlphabetKind, Nfa, StateSet};
use powerset_io::{Format, ReadOptions, TokenMap, WriteOptions};

/// Larger automata would take the time that finds new inputs.
const MAX_SIZE: u64 = 200;

/// Reads `data` as one format.
pub fn check_format(format: Format, data: &[u8]) {
    check(ReadOptions::new().format(format), data);
}

/// Reads `data`, and sends its first automaton through a format that the length of `data` picks.
pub fn check(options: ReadOptions, data: &[u8]) {
    let document = match powerset_io::read(data, "input", &options.max_size(1 << 20)) {
        Ok(document) => document,
        Err(error) => return assert!(error.to_string().starts_with("input"), "{error}"),
    };
    let nfa = &document.automata()[0];
    if nfa.transition_count() + (nfa.state_count() + nfa.alphabet().len()) as u64 <= MAX_SIZE {
        check_tokens(nfa);
        check_round_trip(nfa, Format::ALL[data.len() % Format::ALL.len()]);
        if nfa.alphabet().kind() != AlphabetKind::Explicit {
            check_round_trip(nfa, Format::Mata);
        }
    }
}

/// Reads `data` as diagrams, which must come back from JSON as they were, and from MONA's form with
/// the same answers.
pub fn check_diagrams(format: Format, data: &[u8]) {
    let options = |format| ReadOptions::new().format(format).diagrams(true);
    let Ok(document) = powerset_io::read(data, "input", &options(format)) else { return };
    for wide in document.wide_automata() {
        let through = |format| {
            let mut bytes = Vec::new();
            powerset_io::write_wide(&mut bytes, [wide], format, &WriteOptions::new()).ok()?;
            let copy = powerset_io::read(&bytes[..], "output", &options(format));
            copy.expect("what was written is read").into_wide_automata().pop()
        };
        assert_eq!(through(Format::Json).as_ref(), Some(wide));
        let Some(copy) = through(Format::Mona) else { continue };
        let width = wide.variable_names().count();
        let letter = |byte: &u8| Vec::from_iter((0..width).map(|bit| byte >> (bit % 8) & 1 == 1));
        for word in data.chunks(5).take(20) {
            assert_eq!(
                copy.accepts(word.iter().map(letter)),
                wide.accepts(word.iter().map(letter))
            );
        }
    }
}

fn check_tokens(nfa: &Nfa) {
    let tokens = TokenMap::new(nfa.alphabet()).expect("the alphabet was accepted");
    for symbol in nfa.alphabet().symbols() {
        let example = tokens.example(symbol);
        assert_eq!(tokens.symbol(&example).expect("an example is a token"), Some(symbol));
    }
}

fn check_round_trip(nfa: &Nfa, format: Format) {
    let mut bytes = Vec::new();
    let written = powerset_io::write(&mut bytes, nfa, format, &WriteOptions::new());
    // A pattern is read back over bytes, which not every alphabet can be compared with.
    let changes_kind = format == Format::Rules && nfa.alphabet().kind() != AlphabetKind::Bytes;
    if written.is_err() || !format.is_readable() || changes_kind {
        return;
    }
    // Walnut has one spelling for a tuple, so `0,1` comes back as `0_1`.
    let is_respelled = |symbol| nfa.alphabet().name(symbol).contains([' ', ',', '[', '(']);
    if format == Format::Walnut && nfa.alphabet().symbols().any(is_respelled) {
        return;
    }
    let text = String::from_utf8_lossy(&bytes);
    let aligned = powerset_io::read(&bytes[..], "output", &ReadOptions::new().format(format))
        .and_then(|document| powerset_io::align(nfa, &document.into_nfa()?));
    let (original, copy) = aligned.unwrap_or_else(|error| panic!("{format}: {error}\n{text}"));
    assert!(agree_on_short_words(&original, &copy), "{format} changed the language:\n{text}");
}

/// Compares the first few pairs of subsets that words reach.
fn agree_on_short_words(left: &Nfa, right: &Nfa) -> bool {
    let (left, right) = Nfa::with_common_alphabet(left, right);
    let accepts = |nfa: &Nfa, set: &StateSet| !set.is_disjoint(nfa.accepting_states());
    let mut pairs = vec![[&left, &right].map(|nfa| nfa.closure(nfa.start_states().iter()))];
    let mut seen = HashSet::new();
    for index in 0..8 {
        let Some([in_left, in_right]) = pairs.get(index).cloned() else { break };
        for symbol in left.alphabet().symbols().take(MAX_SIZE as usize) {
            let next = [(&left, &in_left), (&right, &in_right)]
                .map(|(nfa, set)| nfa.run_from(set.iter(), [symbol]));
            if seen.insert(next.each_ref().map(|set| Vec::from_iter(set.iter()))) {
                pairs.push(next);
            }
        }
    }
    pairs.iter().all(|[in_left, in_right]| accepts(&left, in_left) == accepts(&right, in_right))
}
