//! What symbols mean, against sets of values that are kept as plain lists.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use powerset_core::AlphabetKind::{Bits, Bytes, Explicit, Intervals, Numbers};
use powerset_core::{
    Alphabet, AlphabetKind, Budget, Dfa, Limit, Meter, Nfa, NfaBuilder, Stop, SymbolId,
};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub fn alphabet(kind: AlphabetKind, names: &[&str]) -> Alphabet {
    let mut alphabet: Alphabet = names.iter().collect();
    alphabet.set_kind(kind);
    alphabet
}

/// Accepts each of the first `used` symbols, once.
pub fn one_of(alphabet: Alphabet, used: usize) -> Nfa {
    let symbols = alphabet.symbols().take(used);
    let mut builder = NfaBuilder::with_alphabet(alphabet);
    let (p, q) = (builder.add_state(), builder.add_state());
    builder.add_start(p).add_accepting(q);
    symbols.for_each(|symbol| _ = builder.add_transition(p, symbol, q));
    builder.build().unwrap()
}

fn any_of(kind: AlphabetKind, names: &[&str]) -> Nfa {
    one_of(alphabet(kind, names), names.len())
}

pub fn names(alphabet: &Alphabet) -> Vec<&str> {
    alphabet.symbols().map(|symbol| alphabet.name(symbol)).collect()
}

#[test]
fn ranges_make_the_fewest_symbols_in_order() {
    for seed in 0..200 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let kind = [Bytes, Intervals, Numbers][seed as usize % 3];
        let bound = |rng: &mut ChaCha8Rng| rng.random_range(0..=15_u32) * 17;
        let sets: Vec<Vec<RangeInclusive<u32>>> = (0..rng.random_range(0..5))
            .map(|_| (0..rng.random_range(0..4)).map(|_| bound(rng)..=bound(rng)).collect())
            .collect();
        let (alphabet, symbols) = Alphabet::from_ranges(kind, &sets).unwrap();
        let mut signatures: Vec<Vec<bool>> = Vec::new();
        for value in 0..=if kind == Bytes { 255 } else { 256 } {
            let holders = sets.iter().map(|set| set.iter().any(|range| range.contains(&value)));
            let signature: Vec<bool> = holders.collect();
            let symbol = alphabet.symbol_of_value(value).unwrap();
            assert!(symbols.iter().map(|own| own.contains(&symbol)).eq(signature.iter().copied()));
            assert!(alphabet.ranges(symbol).unwrap().iter().any(|range| range.contains(&value)));
            if !signatures.contains(&signature) {
                signatures.push(signature.clone());
            }
            assert_eq!(signatures[symbol.index()], signature);
        }
        assert_eq!(alphabet.len(), signatures.len());
        for symbol in alphabet.symbols() {
            assert_eq!(alphabet.symbol_of_token(&alphabet.example(symbol)), Some(symbol));
        }
    }
}

#[test]
fn ranges_that_cannot_be_symbols_are_refused() {
    let refusal = |kind, set| Alphabet::from_ranges(kind, &[vec![set]]).unwrap_err().to_string();
    assert_eq!(refusal(Bytes, 0..=256), "bytes end at 255, and a range goes to 256");
    assert_eq!(refusal(Bits, 0..=1), "Boolean variables have no ranges");
    let points = |count| Vec::from_iter((0..count).map(|value| vec![value..=value]));
    assert_eq!(Alphabet::from_ranges(Numbers, &points(131_071)).unwrap().0.len(), 131_072);
    let error = Alphabet::from_ranges(Numbers, &points(131_072)).unwrap_err();
    assert!(error.to_string().contains("131072 minterms") && !error.is_irreconcilable());
    let nested = Vec::from_iter((0..9000).map(|value| vec![0..=value]));
    let error = Alphabet::from_ranges(Numbers, &nested).unwrap_err();
    assert!(error.to_string().contains("too intricate"));
}

#[test]
fn names_spell_their_values() {
    let spelt = |kind, set: &[RangeInclusive<u32>]| {
        names(&Alphabet::from_ranges(kind, &[set.to_vec()]).unwrap().0).join("  ")
    };
    assert_eq!(spelt(Bytes, &[97..=122, 32..=32]), r"[^\x20a-z]  [\x20a-z]");
    assert_eq!(spelt(Bytes, &[0xe9..=255]), r"[\x00-\xe8]  [\xe9-\xff]");
    assert_eq!(spelt(Intervals, &[0xe9..=0xe9, 45..=46]), r"[^\u{2d}-.é]  [\u{2d}-.é]");
    assert_eq!(spelt(Intervals, &[0..=0, 2..=2]), r"[\u{0}\u{2}]  [\u{1}\u{3}-\u{10ffff}]");
    assert_eq!(spelt(Numbers, &[5..=7]), r"[0-4] | [8-\max]  [5-7]");
    assert_eq!(spelt(Bytes, &[]), r"\true");
}

#[test]
fn every_spelling_of_a_set_is_understood() {
    let ranges = |kind, name| alphabet(kind, &[name]).ranges(SymbolId::new(0)).map(<[_]>::to_vec);
    for (kind, name, expected) in [
        (Intervals, r"[a-cx-]", vec![45..=45, 97..=99, 120..=120]),
        (Intervals, r"[\t\n\r\x41\u0043\u{1F600}\]]", {
            vec![9..=10, 13..=13, 65..=65, 67..=67, 93..=93, 0x1f600..=0x1f600]
        }),
        (Intervals, r#"!(!"b" & !c) | ([a-z] & !![x-~])"#, vec![98..=99, 120..=122]),
        (Intervals, "a \\\n | TRUE & [\\min-\\x01]", vec![0..=1, 97..=97]),
        (Intervals, r"\false", vec![]),
        (Numbers, r"[^0-9]", vec![10..=u32::MAX]),
        (Bytes, r"[^\x01-\xfe]", vec![0..=0, 255..=255]),
        (Bytes, r"[\x7f-\max] & \true", vec![127..=255]),
        (Numbers, r"[1, 10-55 7] | 4294967295", vec![1..=1, 7..=7, 10..=55, u32::MAX..=u32::MAX]),
    ] {
        assert_eq!(ranges(kind, name), Some(expected), "{name}");
    }
    assert_eq!((ranges(Explicit, "[a-z]"), ranges(Bits, "a")), (None, None));
    assert_eq!(alphabet(Explicit, &["a"]).symbol_of_value(97), None);
}

#[test]
fn names_that_break_the_promise_of_their_kind_are_explained() {
    let deep = "(".repeat(4097) + "a";
    let long = "[z-a]".to_owned() + &"\u{7}\t\n".repeat(20);
    let shown = format!("in `[z-a]{}\u{fffd}…`", "\u{fffd} ␤".repeat(14));
    for (kind, names, message) in [
        (Intervals, &["[a-m]", "[m-z]"][..], "the symbols `[a-m]` and `[m-z]` overlap"),
        (Bits, &["a0", "a1"], "the symbols `a0` and `a1` overlap"),
        (Intervals, &["[a"], "expected `]` after `[a`"),
        (Intervals, &["ab"], "expected `&`, `|` or the end of the label in `ab`, found `b`"),
        (Intervals, &["(a"], "expected `&`, `|` or `)` after"),
        (Intervals, &["\"ab\""], "a closing `\"` after one symbol"),
        (Intervals, &[r"\q"], "expected a character, or an escape"),
        (Intervals, &[r"\u{110000}"], "expected a character, or an escape"),
        (Intervals, &[&long], &shown),
        (Intervals, &[&deep], "at most 4096 levels"),
        (Bytes, &["é"], "expected an ASCII character, or a byte like `\\xe9`, found `é`"),
        (Bytes, &[r"\u{e9}"], "expected an ASCII character"),
        (Numbers, &["x"], "expected a number from 0 to 4294967295, found `x`"),
        (Bits, &["a & [b]"], "expected a variable"),
        (Bits, &["\"a"], "expected a closing `\"`"),
    ] {
        let error = alphabet(kind, names).validate().unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    assert_eq!(alphabet(Explicit, &["[a", "[a-z]"]).validate(), Ok(()));
}

#[test]
fn a_change_to_an_alphabet_changes_what_it_reads() {
    let mut letters = alphabet(Intervals, &["[0-9]"]);
    assert_eq!(letters.symbol_of_value(97), None);
    let a = letters.insert("[a]");
    assert_eq!(letters.symbol_of_value(97), Some(a));
    let other = letters.insert_other("else");
    assert_eq!(
        (letters.symbol_of_token("b"), letters.symbol_of_token("[b-z]")),
        (Some(other), Some(other))
    );
    let mut digits = alphabet(Intervals, &["[0-9]"]);
    assert_eq!(digits.symbol_of_value(5), None);
    digits.set_kind(Numbers);
    assert!(digits.symbol_of_value(5).is_some());
}

#[test]
fn every_kind_reads_text_bytes_and_tokens() {
    let letters = any_of(Explicit, &["a", "é", "if"]).star();
    assert!(letters.matches("aé") && letters.matches("aé".as_bytes()) && letters.matches(""));
    assert!(letters.matches(["if", "a"]) && letters.matches(vec!["if".to_owned()]));
    assert!(!letters.matches("if") && !letters.matches(b"\xe9") && !letters.matches(["b"]));
    let named_bytes = any_of(Explicit, &["a", r"\x20", r"\xff"]).star();
    assert!(named_bytes.matches("a a") && named_bytes.matches(b"a\xff"));
    let characters = any_of(Intervals, &["[a-zé]"]).star();
    assert!(characters.matches("zé".to_owned()) && characters.matches(["[a-c]", "é"]));
    assert!(!characters.matches("A") && !characters.matches(["[A-z]"]));
    let bytes = any_of(Bytes, &["[a-z]", r"[\xa9\xc3]"]).star();
    assert!(bytes.matches("zé") && bytes.matches(b"\xc3") && bytes.matches(["a", r"\xc3"]));
    assert!(!bytes.matches("è") && !bytes.matches(["Ã"]));
    let numbers = any_of(Numbers, &["[10-55]"]).star();
    assert!(numbers.matches("10, 55 20") && numbers.matches([10_u8]) && !numbers.matches("1 0"));
    let bits = any_of(Bits, &["a & !b"]).star();
    assert!(bits.matches("!b & a, a & !b & c") && !bits.matches("a") && !bits.matches("b"));
    let dfa = Dfa::try_from(&any_of(Intervals, &["[a-z]"])).unwrap();
    assert!(dfa.matches("k") && !dfa.matches("kk") && !dfa.matches("") && !dfa.matches("K"));
}

#[test]
fn a_token_that_settles_nothing_says_why() {
    let bits = alphabet(Bits, &["a & b", "a & !b"]);
    let why = |token| bits.try_symbol_of_token(token).unwrap_err().to_string();
    assert_eq!(why("a"), "`a` could be `a & !b` or `a & b`; narrow it down to one");
    assert_eq!(why("b"), "`b` could be no symbol or `a & b`; narrow it down to one");
    assert_eq!(why("a & !a"), "nothing satisfies `a & !a`");
}

#[test]
fn examples_are_legible() {
    let examples = |kind, names: &[&str]| {
        let alphabet = alphabet(kind, names);
        let word: Vec<SymbolId> = alphabet.symbols().collect();
        let tokens: Vec<String> = word.iter().map(|&symbol| alphabet.example(symbol)).collect();
        (tokens.join("·"), alphabet.example_text(&word), alphabet.example_bytes(&word))
    };
    let same = |tokens: &str, text: &str| (tokens.to_owned(), text.to_owned(), text.into());
    assert_eq!(examples(Explicit, &["a", "é"]), same("a·é", "aé"));
    assert_eq!(examples(Explicit, &["a", "if"]), same("a·if", "a if"));
    assert_eq!(examples(Intervals, &["[#-9]", r"[\n]", "[ !]"]), same(r"0·[\n]·!", "0\n!"));
    assert_eq!(examples(Numbers, &["[40-99]", "7"]), same("40·7", "40 7"));
    assert_eq!(examples(Bits, &["a", "!a"]), same("a·!a", "a, !a"));
    let bytes = (r"!·\xe9·\x20".to_owned(), r"!\xe9 ".to_owned(), b"!\xe9 ".to_vec());
    assert_eq!(examples(Bytes, &[r"[\x00!]", r"[\xe9-\xff]", r"\x20"]), bytes);
}

/// A random NFA over `a` to `h`, grouped at random into symbols of `kind`, and the same in lists.
struct Sample {
    nfa: Nfa,
    moves: Vec<(usize, Vec<char>, usize)>,
}

const LETTERS: RangeInclusive<char> = 'a'..='h';

/// A letter as a token, and as a predicate for just that letter.
fn token(letter: char, kind: AlphabetKind) -> String {
    let bit = |n: u8| format!("{}x{n}", if letter as u8 >> n & 1 == 1 { "" } else { "!" });
    match kind {
        Numbers => (letter as u8).to_string(),
        Bits => format!("({} & {} & {})", bit(0), bit(1), bit(2)),
        _ => letter.to_string(),
    }
}

impl Sample {
    /// An explicit alphabet names single letters, as a partner of kind `partner` would.
    fn new(rng: &mut ChaCha8Rng, kind: AlphabetKind, partner: AlphabetKind) -> Self {
        let mut groups = vec![Vec::new(); if kind == Explicit { 8 } else { 4 }];
        for (index, letter) in LETTERS.enumerate() {
            groups[if kind == Explicit { index } else { rng.random_range(0..4) }].push(letter);
        }
        groups.retain(|group| !group.is_empty() && rng.random_bool(0.8));
        let spelling = if kind == Explicit { partner } else { kind };
        let name = |group: &Vec<char>| {
            Vec::from_iter(group.iter().map(|&letter| token(letter, spelling))).join(" | ")
        };
        let mut alphabet: Alphabet = groups.iter().map(name).collect();
        alphabet.set_kind(kind);
        if rng.random_bool(0.3) {
            alphabet.insert_other("else");
            groups.push(LETTERS.filter(|it| !groups.concat().contains(it)).collect());
        }
        let mut builder = NfaBuilder::with_alphabet(alphabet);
        let states = [builder.add_state(), builder.add_state()];
        builder.add_start(states[0]).add_accepting(states[1]);
        let mut moves = Vec::new();
        for (group, symbol) in groups.iter().zip((0..).map(SymbolId::new)) {
            for (from, to) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                if rng.random_bool(0.4) {
                    builder.add_transition(states[from], symbol, states[to]);
                    moves.push((from, group.clone(), to));
                }
            }
        }
        Self { nfa: builder.build().unwrap(), moves }
    }

    fn accepts(&self, word: &[char]) -> bool {
        let end = word.iter().fold(BTreeSet::from([0]), |active, letter| {
            let taken =
                self.moves.iter().filter(|it| active.contains(&it.0) && it.1.contains(letter));
            taken.map(|it| it.2).collect()
        });
        end.contains(&1)
    }
}

#[test]
fn operations_go_by_meaning_on_mixed_alphabets() {
    for seed in 0..160 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let kind = [Intervals, Bytes, Numbers, Bits][seed as usize % 4];
        let mut kinds = [kind, if rng.random_bool(0.3) { Explicit } else { kind }];
        kinds.rotate_left(rng.random_range(0..2));
        let [left, right] = kinds.map(|own| Sample::new(rng, own, kind));
        let (union, concat) = (left.nfa.union(&right.nfa), left.nfa.concat(&right.nfa));
        assert_eq!(left.nfa.try_union(&right.nfa).unwrap(), union);
        assert_eq!(left.nfa.try_concat(&right.nfa).unwrap(), concat);
        union.alphabet().symbols().for_each(|it| assert!(!union.alphabet().name(it).is_empty()));
        for _ in 0..12 {
            let length = rng.random_range(0..4);
            let word: Vec<char> = (0..length).map(|_| rng.random_range(LETTERS)).collect();
            let tokens: Vec<String> = word.iter().map(|&letter| token(letter, kind)).collect();
            let either = left.accepts(&word) || right.accepts(&word);
            let splits = |cut| left.accepts(&word[..cut]) && right.accepts(&word[cut..]);
            assert_eq!(union.matches(&tokens), either, "{seed} {word:?}");
            assert_eq!(concat.matches(&tokens), (0..=length).any(splits), "{seed} {word:?}");
        }
    }
}

#[test]
fn a_symbol_of_one_character_stands_for_it_whatever_it_is() {
    for kind in [Intervals, Bytes] {
        let union = any_of(kind, &["a"]).try_union(&any_of(Explicit, &["!", "[", " "])).unwrap();
        assert!(["a", "!", "[", " "].iter().all(|word| union.matches(word)) && !union.matches("b"));
    }
}

#[test]
fn characters_and_bytes_meet_on_ascii() {
    let ascii = |kind| one_of(alphabet(kind, &[r"[k-\x7f]", r"[\x80-\xff]"]), 1);
    let bytes = ascii(Intervals).try_union(&any_of(Bytes, &[r"[a\xff]"])).unwrap();
    assert_eq!(bytes.alphabet().kind(), Bytes);
    assert!(bytes.matches("\x7f") && bytes.matches(b"\xff") && !bytes.matches(b"\xfe"));
    let characters = ascii(Bytes).try_union(&any_of(Intervals, &["[aé]"])).unwrap();
    assert_eq!(names(characters.alphabet()).len(), 3);
    assert!(characters.matches("z") && characters.matches("é") && !characters.matches("è"));
}

#[test]
fn alphabets_that_cannot_be_reconciled_are_an_error_or_mere_names() {
    for (left, right, message) in [
        (any_of(Intervals, &["[é]"]), any_of(Bytes, &[r"\xe9"]), "characters and the other bytes"),
        (any_of(Numbers, &["1"]), any_of(Bytes, &["2"]), "reads numbers and the other bytes"),
        (any_of(Intervals, &["a"]), any_of(Explicit, &["word"]), "over characters: expected"),
        (any_of(Bytes, &["a"]), any_of(Explicit, &["é"]), "over bytes: expected an ASCII"),
        (any_of(Bits, &["a0"]), any_of(Explicit, &["x"]), "`x` is not a formula over them"),
        (any_of(Intervals, &["[a-b]", "b"]), any_of(Intervals, &["c"]), "overlap"),
    ] {
        let error = Nfa::try_with_common_alphabet(&left, &right).unwrap_err();
        assert!(error.is_irreconcilable() && error.to_string().contains(message), "{error}");
        assert_eq!(left.try_concat(&right), Err(error));
        let union = left.union(&right);
        assert_eq!(union.alphabet().kind(), Explicit);
        assert_eq!(
            names(union.alphabet()),
            [&left, &right].map(|it| names(it.alphabet())).concat()
        );
    }
    assert!(any_of(Bits, &["!a0"]).try_union(&any_of(Explicit, &["a0"])).unwrap().matches("a0"));
    let alone = any_of(Numbers, &[]).try_union(&any_of(Bits, &["a0"])).unwrap();
    assert_eq!(alone.alphabet(), &alphabet(Bits, &["a0"]));
}

/// Splitting gives the first `moves` times `points` moves.
fn multiplying(moves: u32, points: u32) -> [Nfa; 2] {
    let mut builder = NfaBuilder::with_alphabet(alphabet(Numbers, &[&format!("[1-{points}]")]));
    for _ in 0..moves {
        let state = builder.add_state();
        builder.add_transition(state, SymbolId::new(0), state);
    }
    [builder.build().unwrap(), one_of((1..=points).map(|it| it.to_string()).collect(), 1)]
}

#[test]
fn a_split_that_would_fill_memory_is_refused_first() {
    let [wide, points] = multiplying(10_001, 10_000);
    let budget = Budget::new().max_memory(64 << 20);
    for result in
        [Nfa::union_within([&wide, &points], &budget), wide.concat_within(&points, &budget)]
    {
        let error = result.unwrap_err();
        assert_eq!(error.stop().and_then(Stop::limit), Some(Limit::Memory(64 << 20)));
        assert!(std::error::Error::source(&error).is_some_and(|it| it.is::<Stop>()));
    }
    assert_eq!(budget.memory().used(), 0);
}

#[test]
fn matching_alphabets_is_charged_and_can_be_stopped_at_any_point() {
    let formulas = |prefix: &str| {
        let bit = |value: u32, n: u32| format!("{}{prefix}{n}", ["!", ""][value as usize >> n & 1]);
        let cube = |value| Vec::from_iter((0..4).map(|n| bit(value, n))).join(" & ");
        let mut alphabet: Alphabet = (0..16).map(cube).collect();
        alphabet.set_kind(Bits);
        one_of(alphabet, 16)
    };
    let named = [any_of(Explicit, &["a"]), any_of(Explicit, &["b"])];
    for [left, right] in [multiplying(100, 2000), [formulas("a"), formulas("b")], named] {
        let run = |budget: Budget| {
            let budget = budget.start();
            let meter = Meter::new(&budget);
            Nfa::common_alphabet_within(&[&left, &right], &meter).map(|it| (it, meter.held()))
        };
        let stopping_at = |question| {
            let asked = Arc::new(AtomicU64::new(0));
            let count = Arc::clone(&asked);
            let result =
                run(Budget::new().stop_when(move |_| count.fetch_add(1, Relaxed) >= question));
            (result, asked.load(Relaxed))
        };
        let (result, questions) = stopping_at(u64::MAX);
        let (result, held) = result.unwrap();
        let moves: u64 = result.iter().map(|nfa| nfa.transition_count()).sum();
        let least = 8 * moves as usize + 24 * result[0].alphabet().len();
        assert!((least..20 * least).contains(&held), "{held} for {least}");
        assert!(questions >= moves / 40_000);
        let stopped = (0..questions).map(|question| stopping_at(question).0);
        for result in stopped.chain([run(Budget::new().max_memory(held as u64 / 2))]) {
            let error = result.unwrap_err();
            assert!(!error.is_irreconcilable() && error.stop().is_some(), "{error}");
        }
    }
}

#[test]
fn a_declaration_lasts_while_all_agree_on_it() {
    let declared = |name, line| {
        let mut alphabet = alphabet(Explicit, &[name]);
        alphabet.set_declaration(line);
        let mut builder = NfaBuilder::with_alphabet(alphabet);
        builder.sort_symbols();
        builder.build().unwrap()
    };
    let union = |line| declared("0", "msd_2").union(&declared("1", line));
    assert_eq!(union("msd_2").alphabet().declaration(), Some("msd_2"));
    assert_eq!(union("lsd_2").alphabet().declaration(), None);
}
