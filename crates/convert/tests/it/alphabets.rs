//! Operations on two automata go by what the symbols mean, however each side has split its ranges.

use std::ops::RangeInclusive;

use powerset_convert::{
    Config, Side, Verdict, determinize, equivalent, included, intersect, verify,
};
use powerset_core::{Alphabet, AlphabetKind, Nfa, NfaBuilder, NfaStateId};
use rand::Rng;

use crate::random;

const LETTERS: RangeInclusive<u8> = b'a'..=b'f';

/// An NFA that moves on ranges of letters, as a list that the tests run by themselves.
#[derive(Clone)]
struct Listed {
    moves: Vec<(u32, RangeInclusive<u8>, u32)>,
}

impl Listed {
    const STATES: u32 = 3;
    const ACCEPTING: u32 = 2;

    fn random(rng: &mut impl Rng) -> Self {
        let any_move = |_| {
            let first = rng.random_range(LETTERS);
            let range = first..=rng.random_range(first..=*LETTERS.end());
            (rng.random_range(0..Self::STATES), range, rng.random_range(0..Self::STATES))
        };
        Self { moves: (0..7).map(any_move).collect() }
    }

    /// The same language, with each range cut in two.
    fn cut(&self, rng: &mut impl Rng) -> Self {
        let halves = self.moves.iter().flat_map(|(from, range, to)| {
            let middle = rng.random_range(range.clone());
            [(*from, *range.start()..=middle, *to), (*from, middle..=*range.end(), *to)]
        });
        Self { moves: halves.collect() }
    }

    fn accepts(&self, word: &str) -> bool {
        let step = |states: Vec<u32>, letter: u8| {
            let open =
                self.moves.iter().filter(|it| states.contains(&it.0) && it.1.contains(&letter));
            open.map(|it| it.2).collect()
        };
        word.bytes().fold(vec![0], step).contains(&Self::ACCEPTING)
    }

    fn nfa(&self, kind: AlphabetKind) -> Nfa {
        let ranges = self.moves.iter().map(|(_, range, _)| range.clone());
        let (alphabet, symbols) = if kind == AlphabetKind::Explicit {
            let name = |letter: u8| char::from(letter).to_string();
            let alphabet: Alphabet = LETTERS.rev().map(name).collect();
            let symbols = ranges.map(|it| it.map(|on| alphabet.find(&name(on)).unwrap()).collect());
            let symbols = symbols.collect();
            (alphabet, symbols)
        } else {
            let sets: Vec<_> =
                ranges.map(|it| vec![(*it.start()).into()..=(*it.end()).into()]).collect();
            Alphabet::from_ranges(kind, &sets).unwrap()
        };
        let (mut builder, states) = crate::families::numbered(alphabet, Self::STATES as usize);
        for (&(from, _, to), symbols) in self.moves.iter().zip(symbols) {
            for symbol in symbols {
                builder.add_transition(NfaStateId::new(from), symbol, NfaStateId::new(to));
            }
        }
        builder.add_start(states[0]).add_accepting(states[Self::ACCEPTING as usize]);
        builder.build().unwrap()
    }
}

/// Every word of up to three letters, shortest first.
fn short_words() -> Vec<String> {
    let longer = |words: &Vec<String>| {
        let all =
            words.iter().flat_map(|stem| LETTERS.map(move |it| format!("{stem}{}", it as char)));
        Some(all.collect())
    };
    std::iter::successors(Some(vec![String::new()]), longer).take(4).flatten().collect()
}

#[test]
fn mixed_alphabets_are_compared_and_intersected_by_meaning() {
    use AlphabetKind::{Bytes, Explicit, Intervals};
    let kinds = [(Intervals, Intervals), (Bytes, Bytes), (Bytes, Intervals), (Explicit, Intervals)];
    let (config, words, mut differing) = (Config::default(), short_words(), 0);
    for (seed, (left_kind, right_kind)) in (0..160).zip(kinds.into_iter().cycle()) {
        let mut rng = random::rng(seed);
        let (a, b) = (Listed::random(&mut rng), Listed::random(&mut rng));
        let (left, right, same) =
            (a.nfa(left_kind), b.nfa(right_kind), a.cut(&mut rng).nfa(right_kind));
        let dfa = |nfa| determinize(nfa, &config).unwrap();
        assert!(equivalent(&left, &same, &config).unwrap().holds(), "seed {seed}");
        assert!(included(&same, &left, &config).unwrap().holds(), "seed {seed}");
        assert!(verify(&left, &dfa(&same), &config).unwrap().holds(), "seed {seed}");

        let mut check = |verdict: Verdict, is_wrong: &dyn Fn(&str) -> bool| {
            let first = words.iter().find(|word| is_wrong(word));
            let Some(found) = verdict.counterexample() else { return assert_eq!(first, None) };
            let word = found.example().concat();
            assert!(is_wrong(&word), "seed {seed}: {word}");
            assert_eq!(found.accepted_by() == Side::Left, left.matches(found.example()));
            assert_eq!(first.map_or(4, String::len), word.len().min(4), "seed {seed}");
            differing += 1;
        };
        let differs = |word: &str| a.accepts(word) != b.accepts(word);
        check(equivalent(&left, &right, &config).unwrap(), &differs);
        check(verify(&left, &dfa(&right), &config).unwrap(), &differs);
        check(included(&left, &right, &config).unwrap(), &|word| {
            a.accepts(word) && !b.accepts(word)
        });

        let both = intersect(&left, &right, &config).unwrap();
        for word in &words {
            assert_eq!(
                both.matches(word),
                a.accepts(word) && b.accepts(word),
                "seed {seed}: {word}"
            );
        }
    }
    assert!(differing > 200, "{differing}");
}

#[test]
fn alphabets_that_cannot_be_reconciled_are_an_error() {
    let bytes = Listed::random(&mut random::rng(0)).nfa(AlphabetKind::Bytes);
    let mut builder = NfaBuilder::new();
    let (state, word) = (builder.add_state(), builder.symbol("not one byte"));
    builder.add_start(state).add_transition(state, word, state);
    let (names, config) = (builder.build().unwrap(), Config::default());
    let errors = [
        equivalent(&bytes, &names, &config).unwrap_err(),
        included(&names, &bytes, &config).unwrap_err(),
        verify(&bytes, &determinize(&names, &config).unwrap(), &config).unwrap_err(),
        intersect(&bytes, &names, &config).unwrap_err(),
    ];
    for error in errors {
        assert!(error.is_irreconcilable() && error.limit().is_none(), "{error}");
        assert!(error.to_string().contains("not one byte"), "{error}");
    }
    assert!(!equivalent(&bytes, &bytes, &config.max_memory(0)).unwrap_err().is_irreconcilable());
}
