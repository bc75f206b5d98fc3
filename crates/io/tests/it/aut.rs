//! Aldebaran files.

use std::collections::BTreeSet;

use powerset_core::Nfa;
use powerset_io::Format::Aut;
use powerset_io::{ReadOptions, WriteOptions, write_warnings};

use crate::random::{self, AWKWARD};
use crate::support::{
    assert_refused, nfa, read, read_warned, same_language, summary, symbol_names, try_read,
    try_write, write,
};

#[test]
fn every_state_accepts_and_the_silent_action_is_epsilon() {
    let text = " des( 1 ,4,\t3)  \n(1,\"c(d, true)\",0)\n\n( 0 , tau , 1 )\n(0,\"say \"\\n\"\",2)\n(0,\"tau\",1)";
    let document = powerset_io::read(text.as_bytes(), "pipe", &ReadOptions::new()).unwrap();
    let expected = "1 | 0 1 2 | 0-say \"\\n\"-2 0-ε-1 1-c(d, true)-0";
    assert_eq!(summary(&document.into_nfa().unwrap()), expected);
    assert_eq!(read(Aut, "des (0,1,99999999999)\n(0,i,77777777777)\n").state_count(), 2);
    let joined = try_read(Aut, "des (0,0,1)\n\x04des (0,1,1)\n(0,a,0)\n\x04\n").unwrap();
    assert_eq!(joined.automata().len(), 2);
}

#[test]
fn naming_one_silent_action_makes_the_other_ordinary() {
    let text = "des (0,2,1)\n(0,i,0)\n(0,tau,0)\n";
    assert!(symbol_names(&read_warned(Aut, text, "both `i` and `tau`")).is_empty());
    let options = ReadOptions::new().epsilon("tau").strict(true);
    let nfa = powerset_io::read(text.as_bytes(), "in", &options).unwrap().into_nfa().unwrap();
    assert_eq!(summary(&nfa), "0 | 0 | 0-i-0 0-ε-0");
}

#[test]
fn refuses_distributions_and_wrong_counts() {
    assert_refused(
        Aut,
        &[
            ("des (0 1/2 1,0,2)\n", "1:6", "probabilistic"),
            ("des (0,1,2)\n(0,a,0 1/2 1)\n", "2:6", "probabilistic"),
            ("des (0,2,2)\n(0,a,1)\n", "1:8", "cut short"),
            ("des (0,0,2)\n(0,a,1)\n", "1:8", "counts 0 moves, not 1"),
            ("des (0,1,2)\n(0,a,2)\n", "2:6", "below the header's count of 2"),
            ("des (0,0,0)\n", "1:6", "below the header's count of 0"),
            ("des (0,1,2)\n(0,\"a,1)\n", "2:4", "between double quotes"),
            ("des (0,1,2)\n(0,\"a\"\n", "2:1", "a move such as"),
            ("(0,a,1)\n", "1:1", "a header"),
        ],
    );
}

#[test]
fn writes_exact_counts_without_the_dead_states() {
    let original = nfa("%States d q p\n%Initial p\n%Final q\np ε q\nq \"a, b\" p\nq c d\nd c d");
    assert_eq!(write(Aut, &original), "des (0,2,2)\n(0,\"tau\",1)\n(1,\"a, b\",0)\n");
    let quoting = nfa("%Initial p\n%Final p\np \"say \\\"a\\\"\" p");
    let warnings = write_warnings(&quoting, Aut, &WriteOptions::new());
    assert!(matches!(&warnings[..], [only] if only.to_string().starts_with("mCRL2 cannot read")));
    for (section, words) in [
        ("%Initial p\n%Final p\np i p", "the symbol `i`"),
        ("%Initial p", "the rejecting state `p`"),
        ("%Initial p\n%Final p\np a q\nq a p", "the rejecting state `q`"),
    ] {
        let message = try_write(Aut, &nfa(section), &WriteOptions::new()).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

/// Whether a word of up to five symbols is accepted although a prefix of it is not.
fn has_rejected_prefix(nfa: &Nfa) -> bool {
    let mut words = BTreeSet::from([vec![]]);
    for _ in 0..5 {
        let longer =
            |word: Vec<_>| nfa.alphabet().symbols().map(move |it| [&word[..], &[it]].concat());
        words.extend(words.clone().into_iter().flat_map(longer));
    }
    let accepts = |word: &[_]| nfa.accepts(word.iter().copied());
    !accepts(&[]) || words.iter().any(|it| accepts(it) && !accepts(&it[..it.len().max(1) - 1]))
}

#[test]
fn a_language_is_kept_or_refused() {
    let mut taken = 0;
    for seed in 0..600 {
        let symbols = if seed % 2 == 0 { AWKWARD } else { &["a", "b", "c"] };
        let original = random::nfa(&mut random::rng(seed), AWKWARD, symbols, seed % 3 == 0);
        match try_write(Aut, &original, &WriteOptions::new()) {
            Ok(text) => {
                assert!(same_language(&original, &read(Aut, &text)), "{text}");
                taken += 1;
            }
            Err(_) if seed % 2 == 1 && original.is_deterministic() => {
                assert!(has_rejected_prefix(&original), "{}", summary(&original));
            }
            Err(_) => {}
        }
    }
    assert!(taken > 100, "{taken}");
}
