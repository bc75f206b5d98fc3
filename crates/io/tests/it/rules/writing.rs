//! Patterns written for automata, read back and compared.

use powerset_core::{Alphabet, AlphabetKind, Nfa, NfaBuilder};
use powerset_io::{Format, PatternSyntax, ReadOptions, WriteOptions, write_warnings};

use super::{MODES, compile};
use crate::random::{self, AWKWARD, PLAIN};
use crate::support::{nfa, same_language, try_write, write};

#[track_caller]
fn read_back(text: &str, options: ReadOptions) -> Nfa {
    let document = powerset_io::read(text.as_bytes(), "out.regex", &options);
    let document = document.unwrap_or_else(|error| panic!("{error}"));
    let is_about_emptiness = |warning| format!("{warning}").contains("any word");
    assert!(document.warnings().iter().all(is_about_emptiness), "{text}");
    document.into_nfa().unwrap()
}

#[track_caller]
fn assert_round_trip(original: &Nfa, unicode: bool) {
    let text = write(Format::Rules, original);
    let copy = read_back(&text, ReadOptions::new().unicode(unicode));
    let (original, copy) = Nfa::try_with_common_alphabet(original, &copy).unwrap();
    assert!(same_language(&original, &copy), "{text}");
}

#[test]
fn simple_patterns_come_back_as_they_were() {
    let patterns = [
        "[ab]*abb",
        "(ab)+",
        "a+b?c",
        r"[0-9]+(\.[0-9]+)?",
        "[a-z]{3,1000}",
        "a(bc|de)f",
        "()",
        r"[^\s\S]",
        r"(?-u).\xff[^a]",
        r"\/\#\x20\n",
    ];
    for pattern in patterns {
        let nfa = compile(&[pattern], &ReadOptions::new());
        assert_eq!(write(Format::Rules, &nfa), format!("{pattern}\n"));
    }
}

#[test]
fn random_automata_keep_their_language() {
    let characters = ["a", "b", " ", "\n", "#", "/", "\"", "]", "^", "-", "&", "\\", "{", "."];
    for seed in 0..300 {
        let rng = &mut random::rng(seed);
        assert_round_trip(&random::nfa(rng, PLAIN, &characters, true), seed % 2 == 0);
        let pattern = super::random::pattern(rng, 3);
        let options = ReadOptions::new().match_mode(MODES[seed as usize % 3]).unicode(false);
        assert_round_trip(&compile(&[&pattern], &options), seed % 2 == 0);
    }
}

#[test]
fn a_textbook_expression_names_any_symbols() {
    let writing = WriteOptions::new().pattern_syntax(PatternSyntax::Textbook);
    let reading = ReadOptions::new().pattern_syntax(PatternSyntax::Textbook);
    let names = AWKWARD.iter().copied().filter(|it| !it.is_empty() && !it.contains(['\n', '\r']));
    let names = Vec::from_iter(names);
    for seed in 0..300 {
        let original = random::nfa(&mut random::rng(seed), PLAIN, &names, true);
        let text = try_write(Format::Rules, &original, &writing).unwrap();
        assert!(same_language(&original, &read_back(&text, reading.clone())), "{text}");
    }
    for text in ["(0+1)*01", "aa*(ε+b)", "(ab)^+", "a^{5}(ε+a)^{2}", "∅"] {
        let written = try_write(Format::Rules, &compile(&[text], &reading), &writing);
        assert_eq!(written.unwrap().trim_end(), text);
    }
}

#[test]
fn characters_beyond_ascii_are_read_back_as_utf8() {
    let sets = [vec![0xe9..=0xe9], vec![0xd7ff..=0xe000]];
    let (alphabet, symbols) = Alphabet::from_ranges(AlphabetKind::Intervals, &sets).unwrap();
    let other = alphabet.symbol_of_value(0).unwrap();
    let mut builder = NfaBuilder::with_alphabet(alphabet);
    let [p, q] = ["p", "q"].map(|name| builder.state(name));
    builder.add_start(p).add_accepting(q).add_transition(p, symbols[0][0], q);
    builder.add_transition(p, other, p).add_transition(q, symbols[1][0], q);
    let original = builder.build().unwrap();
    let copy = read_back(&write(Format::Rules, &original), ReadOptions::new().unicode(false));
    for word in ["é", "a😀é\u{d7ff}\u{e000}", "éé", "\u{e000}é", "éa", ""] {
        assert_eq!(copy.matches(word), original.matches(word), "{word:?}");
    }
}

#[test]
fn what_no_pattern_can_say_is_refused_or_warned_of() {
    let options = WriteOptions::new();
    let tokens = nfa("%Initial p\n%Final p\np if p");
    let error = try_write(Format::Rules, &tokens, &options).unwrap_err();
    assert!(error.to_string().contains("--syntax textbook"), "{error}");

    // The shortest expression for a random DFA grows exponentially.
    let tangle = random::dfa(&mut random::rng(1), 200, 4, 1.0);
    let textbook = options.clone().pattern_syntax(PatternSyntax::Textbook);
    assert!(try_write(Format::Rules, &tangle, &textbook).unwrap_err().is_too_large());

    let warnings =
        |rules| write_warnings(&compile(rules, &ReadOptions::new()), Format::Rules, &options);
    assert_eq!([warnings(&["a"]).len(), warnings(&["a", "b"]).len()], [0, 1]);
}
