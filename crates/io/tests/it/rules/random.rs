//! Random patterns against the regex crate.

use powerset_io::{MatchMode, ReadOptions};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use regex::bytes::{Regex, RegexBuilder};

use super::{MODES, compile, labels};

const ATOMS: &[&str] = &[
    "a",
    "a",
    "b",
    "ab",
    " ",
    r"\n",
    r"\r",
    "é",
    "×",
    ".",
    "(?s:.)",
    "[ab]",
    "[^a]",
    "(?i:A)",
    "",
    r"\s",
    r"(?-u:\w)",
    r"(?-u:\W)",
    r"(?s-u:.)",
    r"(?-u:\xC3)",
    r"(?-u:\xA9)",
    r"(?u:[é-中])",
    r"[a&&b]",
];
const ASSERTIONS: &[&str] = &[
    "^",
    "$",
    r"\A",
    r"\z",
    "(?m:^)",
    "(?m:$)",
    "(?mR:^)",
    "(?mR:$)",
    r"\b",
    r"\b",
    r"\B",
    r"\B",
    r"(?-u:\b)",
    r"(?-u:\B)",
    r"\b{start}",
    r"\b{end}",
    r"\b{start-half}",
    r"\b{end-half}",
];
const QUANTIFIERS: &[&str] =
    &["*", "+", "?", "*?", "{2}", "{3}", "{0,3}", "{1,4}", "{2,3}", "{2,}", "{3,}", "{0}"];
/// No piece starts with a continuation byte. The regex crate takes one that strays after a whole
/// character for a part of that character, when it looks back.
const PIECES: &[&[u8]] = &[
    b"a",
    b"a",
    b"a",
    b"b",
    b"b",
    b" ",
    b"\n",
    b"\r",
    b"\xc3\xa9",
    b"\xc3\x97",
    b"\xe4\xb8\xad",
    b"\xf0\x9f\x98\x80",
    b"\xc3",
    b"\xe4\xb8",
    b"\xff\x80",
];

pub fn pattern(random: &mut ChaCha8Rng, depth: u32) -> String {
    let parts = |random: &mut ChaCha8Rng| -> Vec<String> {
        (0..random.random_range(2..=3)).map(|_| pattern(random, depth - 1)).collect()
    };
    match random.random_range(if depth == 0 { 0..4 } else { 2..12 }) {
        0..=2 => ATOMS.choose(random).unwrap().to_string(),
        3 => ASSERTIONS.choose(random).unwrap().to_string(),
        4..=7 => parts(random).concat(),
        8 => format!("({})", parts(random).join("|")),
        _ => format!("({}){}", pattern(random, depth - 1), QUANTIFIERS.choose(random).unwrap()),
    }
}

fn oracle(pattern: &str, mode: MatchMode, unicode: bool) -> Regex {
    let wrapped = match mode {
        MatchMode::Whole => format!(r"\A(?:{pattern})\z"),
        MatchMode::Search => format!(r"(?:{pattern})\z"),
        _ => pattern.to_owned(),
    };
    RegexBuilder::new(&wrapped).unicode(unicode).build().unwrap()
}

fn compare(seeds: std::ops::Range<u64>) {
    let (mut matches, mut misses) = (0, 0);
    for seed in seeds {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let patterns = [1, 2, 3].map(|depth| pattern(random, depth));
        let unicode = seed % 2 == 0;
        for mode in MODES {
            let options = ReadOptions::new().match_mode(mode).unicode(unicode);
            let nfa = compile(&patterns.each_ref().map(String::as_str), &options);
            let oracles = patterns.each_ref().map(|pattern| oracle(pattern, mode, unicode));
            for round in 0..48 {
                let pieces = &PIECES[..if round < 12 { 5 } else { PIECES.len() }];
                let word: Vec<_> =
                    (0..round % 8).map(|_| *pieces.choose(random).unwrap()).collect();
                let word = word.concat();
                let expected: Vec<_> =
                    (0..3).filter(|&rule| oracles[rule].is_match(&word)).collect();
                let shown = word.escape_ascii();
                assert_eq!(
                    labels(&nfa, &word),
                    expected,
                    "{seed}: {patterns:?}, {mode:?}, {shown}"
                );
                matches += expected.len();
                misses += 3 - expected.len();
            }
        }
    }
    assert!(5 * matches > misses && 5 * misses > matches, "{matches} matches, {misses} misses");
}

#[test]
fn random_patterns_match_what_the_regex_crate_matches() {
    compare(0..80);
}

#[test]
#[ignore = "takes a minute"]
fn many_random_patterns_match_what_the_regex_crate_matches() {
    compare(80..1000);
}

/// The states of a count are linked where counts can overlap, which short random words seldom show.
#[test]
fn overlapping_counts_match_on_every_short_word() {
    let patterns = [
        "a[ab]{3}",
        "a[ab]{3,}b",
        "a[ab]{1,4}a",
        "a(ab?){3}",
        "b*a(a|bb){3,}",
        "(a[ab]{0,3}b)+",
        r"a([ab]\B){3}",
        "[ab]{2,4}a[ab]{2,4}",
    ];
    for mode in MODES {
        let nfa = compile(&patterns, &ReadOptions::new().match_mode(mode).unicode(false));
        let oracles = patterns.map(|pattern| oracle(pattern, mode, false));
        for bits in 1..1024u32 {
            let word: Vec<u8> =
                (0..bits.ilog2()).map(|bit| b'a' + (bits >> bit & 1) as u8).collect();
            let expected = (0..patterns.len()).filter(|&rule| oracles[rule].is_match(&word));
            assert_eq!(labels(&nfa, &word), Vec::from_iter(expected), "{mode:?}, {bits:b}");
        }
    }
}

#[test]
fn a_unicode_class_holds_its_characters_and_no_malformed_bytes() {
    let patterns = [r"\w", r"\p{Greek}", "(?s:.)"];
    let nfa = compile(&patterns, &ReadOptions::new());
    let oracles = patterns.map(|pattern| oracle(pattern, MatchMode::Whole, true));
    let edges = [0x7f, 0x80, 0x7ff, 0x800, 0xd7ff, 0xe000, 0xffff, 0x1_0000, 0x10_ffff];
    let codes = (0..0x2_0000).step_by(37).chain(edges);
    for text in codes.filter_map(char::from_u32).map(String::from) {
        let expected = (0..3).filter(|&rule| oracles[rule].is_match(text.as_bytes()));
        assert_eq!(labels(&nfa, &text), Vec::from_iter(expected), "{text:?}");
    }
    let malformed: [&[u8]; 5] =
        [b"\xc1\xbf", b"\xe0\x9f\xbf", b"\xed\xa0\x80", b"\xf0\x8f\xbf\xbf", b"\xf4\x90\x80\x80"];
    assert!(malformed.iter().all(|&bytes| !nfa.matches(bytes)));
    // The start, the end, three lengths of tail, and four second bytes with a narrower range.
    assert_eq!(compile(&["."], &ReadOptions::new()).state_count(), 9);
}

/// Mostly nonsense, which must end in an automaton or in an error with a place.
#[test]
fn shuffled_spellings_never_panic() {
    let tokens: Vec<_> =
        r"\ \ \ [ [ ] ] ( ( ) ) { } ? ? * + | ^ $ - - & ~ : , < > = ! # ' / 0 1 8 a
        x Q E h R Z b c o u p P N i é ε (?x) (?-u) [:alpha:] {2} \x{"
            .split_whitespace()
            .chain([" "])
            .collect();
    let random = &mut ChaCha8Rng::seed_from_u64(0);
    let mut read = 0;
    for round in 0..6000 {
        let text: String = (0..1 + round % 9).map(|_| *tokens.choose(random).unwrap()).collect();
        match powerset_io::read_patterns([&text], &ReadOptions::new().unicode(false)) {
            Ok(_) => read += 1,
            Err(error) => {
                let columns = 1..=text.chars().count() + 1;
                assert!(error.column().is_some_and(|it| columns.contains(&it)), "{error}");
            }
        }
    }
    assert!((1000..5000).contains(&read), "{read} were read");
}
