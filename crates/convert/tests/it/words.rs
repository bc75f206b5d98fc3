//! Listing, counting and sampling words, against trying every word.

use std::collections::BTreeMap;
use std::time::Duration;

use powerset_convert::{
    AcceptedWord, CancelToken, Config, Limit, count_words, first_words, sample_words,
};
use powerset_core::{Alphabet, AlphabetKind, Nfa, NfaBuilder, SymbolId};

use crate::random::{rng, small_nfa};

/// By length and then in symbol order.
fn accepted(nfa: &Nfa, max_length: usize) -> Vec<Vec<SymbolId>> {
    let (mut words, mut next) = (vec![Vec::new()], 0);
    while let Some(word) = words.get(next).filter(|word| word.len() < max_length).cloned() {
        words.extend(nfa.alphabet().symbols().map(|symbol| [&word[..], &[symbol]].concat()));
        next += 1;
    }
    words.retain(|word| nfa.accepts(word.iter().copied()));
    words
}

fn texts(words: Vec<AcceptedWord>) -> Vec<String> {
    words.iter().map(ToString::to_string).collect()
}

/// One or more of these symbols.
fn repeated(kind: AlphabetKind, names: &[&str]) -> Nfa {
    let mut alphabet: Alphabet = names.iter().collect();
    alphabet.set_kind(kind);
    let symbols = alphabet.symbols();
    let mut builder = NfaBuilder::with_alphabet(alphabet);
    let (p, q) = (builder.add_state(), builder.add_state());
    builder.add_start(p).add_accepting(q).add_epsilon(q, p);
    symbols.for_each(|symbol| _ = builder.add_transition(p, symbol, q));
    builder.build().unwrap()
}

#[test]
fn lists_and_counts_agree_with_trying_every_word() {
    let config = Config::default();
    for seed in 0..150 {
        let nfa = small_nfa(&mut rng(seed), 6);
        let all = accepted(&nfa, 4);
        let listed = first_words(&nfa, all.len() + 1, &config).unwrap();
        assert!(listed.iter().map(AcceptedWord::symbols).take(all.len()).eq(&all), "{seed}");
        match listed.get(all.len()).map(AcceptedWord::symbols) {
            Some(next) => assert!(next.len() > 4 && nfa.accepts(next.iter().copied())),
            None => assert!(nfa.is_finite()),
        }
        for length in 0..=4 {
            let expected = all.iter().filter(|word| word.len() == length).count();
            assert_eq!(
                count_words(&nfa, length, &config).unwrap().to_u128(),
                Some(expected as u128)
            );
            let sample = sample_words(&nfa, length, 3, seed, &config).unwrap();
            assert_eq!(sample.len(), if expected == 0 { 0 } else { 3 });
            for word in sample.iter().map(AcceptedWord::symbols) {
                assert!(word.len() == length && nfa.accepts(word.iter().copied()));
            }
        }
    }
}

#[test]
fn each_value_in_a_symbol_is_a_letter() {
    let config = Config::default();
    let first =
        |kind, names, count| texts(first_words(&repeated(kind, names), count, &config).unwrap());
    let count = |kind, names, length| count_words(&repeated(kind, names), length, &config).unwrap();
    assert_eq!(first(AlphabetKind::Bytes, &[r"[a\xff]", "b"], 5), ["a", "b", r"\xff", "aa", "ab"]);
    assert_eq!(first(AlphabetKind::Numbers, &["[9-10]"], 4), ["9", "10", "9 9", "9 10"]);
    assert_eq!(first(AlphabetKind::Intervals, &["[é-ê]"], 3), ["é", "ê", "éé"]);
    assert_eq!(first(AlphabetKind::Intervals, &[r"[\u{d800}-\u{dfff}]"], 1), [""; 0]);
    assert_eq!(count(AlphabetKind::Intervals, &[r"\true"], 1).to_u128(), Some(1_112_064));
    let large = count(AlphabetKind::Numbers, &[r"\true"], 4);
    assert_eq!(large.to_string(), "340282366920938463463374607431768211456");
    assert_eq!(large.to_u128(), None);
}

/// Choosing each letter fairly would give `a…` to half of the draws, though it is one word of 7.
#[test]
fn every_word_is_as_likely_as_any_other() {
    let mut alphabet: Alphabet = ["a", "[b-cz]", "[d-e]"].iter().collect();
    alphabet.set_kind(AlphabetKind::Bytes);
    let [a, bcz, de] = [0, 1, 2].map(SymbolId::new);
    let mut builder = NfaBuilder::with_alphabet(alphabet);
    let [p, q, r, end] = [(); 4].map(|()| builder.add_state());
    builder.add_start(p).add_accepting(end).add_transition(p, a, q).add_transition(q, a, end);
    builder.add_transition(p, bcz, r).add_transition(r, de, end);
    let nfa = builder.build().unwrap();
    let draw = |seed| texts(sample_words(&nfa, 2, 7000, seed, &Config::default()).unwrap());
    let mut tally = BTreeMap::new();
    draw(1).into_iter().for_each(|word| *tally.entry(word).or_insert(0) += 1);
    assert!(tally.keys().eq(["aa", "bd", "be", "cd", "ce", "zd", "ze"]));
    assert!(tally.values().all(|count| (880..1120).contains(count)), "{tally:?}");
    assert!(draw(1) == draw(1) && draw(1) != draw(2));
    assert_eq!(count_words(&nfa, usize::MAX, &Config::default()).unwrap().to_u128(), Some(0));
}

#[test]
fn endless_requests_end_at_a_limit() {
    let nfa = repeated(AlphabetKind::Bytes, &[r"\true"]);
    let small = Config::default().max_memory(1 << 20);
    let memory = Some(Limit::Memory(1 << 20));
    assert_eq!(first_words(&nfa, usize::MAX, &small).unwrap_err().limit(), memory);
    assert_eq!(sample_words(&nfa, 5, usize::MAX, 0, &small).unwrap_err().limit(), memory);
    assert_eq!(sample_words(&nfa, usize::MAX, 1, 0, &small).unwrap_err().limit(), memory);
    let brief = Config::default().timeout(Duration::from_millis(20));
    assert!(matches!(
        count_words(&nfa, usize::MAX, &brief).unwrap_err().limit(),
        Some(Limit::Time(_))
    ));
    let token = CancelToken::new();
    token.cancel();
    assert!(
        first_words(&nfa, 1, &Config::default().cancel_token(token)).unwrap_err().is_cancelled()
    );
}
