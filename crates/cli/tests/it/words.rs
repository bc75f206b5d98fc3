//! How `run` reads words: from files, in hexadecimal, and on each kind of alphabet.

use powerset_core::{Alphabet, AlphabetKind, NfaBuilder};

use crate::harness::{ENDS_WITH_AB, Sandbox};

/// `a.json`, which accepts a lower-case letter and then any number of bytes beyond ASCII.
fn over_bytes() -> Sandbox {
    let ranges = [vec![0x61..=0x7a], vec![0x80..=0xff]];
    let (alphabet, symbols) = Alphabet::from_ranges(AlphabetKind::Bytes, &ranges).unwrap();
    let mut builder = NfaBuilder::with_alphabet(alphabet);
    let [p, q] = ["p", "q"].map(|name| builder.state(name));
    builder.add_start(p).add_accepting(q);
    builder.add_transition(p, symbols[0][0], q).add_transition(q, symbols[1][0], q);
    Sandbox::with("a.json", serde_json::to_string(&builder.build().unwrap()).unwrap())
}

#[test]
fn each_line_is_a_word_however_it_ends() {
    let sandbox = Sandbox::with("a.mata", ENDS_WITH_AB);
    let expected = "b: rejected\nab: accepted\nε: rejected\nbab: accepted\n";
    for text in ["ab\n\nbab\n", "ab\n\nbab", "\u{feff}ab\r\n\r\nbab\r\n"] {
        assert_eq!(sandbox.pipe("run a.mata b --words -", text).exits(1), expected, "{text:?}");
    }
    assert_eq!(sandbox.pipe("run a.mata --words - --json", "").ok(), "");
}

#[test]
fn a_bad_file_of_words_is_refused_before_any_verdict() {
    let sandbox = Sandbox::with("a.mata", ENDS_WITH_AB);
    for (text, found) in [("6162\n616\n", "`6`"), ("6162\n6x\n", "`6x`"), ("61\n+1\n", "`+1`")] {
        sandbox.write("words", text);
        sandbox.run("run a.mata --words words --hex").fails(2, &["words:2: ", found]);
    }
    sandbox.write("words", b"\xff\xfea\0b\0");
    sandbox.run("run a.mata --words words").fails(2, &["words", "UTF-16"]);
    sandbox.run("run a.mata --words absent").fails(2, &["absent"]);
    sandbox.run("run - --words -").fails(2, &["both be standard input"]);
}

#[test]
fn bytes_are_read_from_text_or_from_hexadecimal() {
    let sandbox = over_bytes();
    sandbox.write("words", b"k\xff\nk\xce\xb5\n");
    assert_eq!(sandbox.run("run a.json --words words").ok().lines().count(), 2);
    assert_eq!(
        sandbox.pipe("run a.json --words - --hex", "6bFF\n6b c3 a9\n6b0a\n\n").exits(1),
        "6bFF: accepted\n6b c3 a9: accepted\n6b0a: rejected\nε: rejected\n"
    );
}

#[test]
fn a_trace_over_bytes_has_a_step_for_each_byte() {
    let run = over_bytes().run("run a.json ké! --trace");
    let steps = "  start  {p}\n  k      {q}\n  \\xc3   {q}\n  \\xa9   {q}\n  !      ∅\n";
    assert_eq!(run.exits(1), format!("ké!: rejected\n{steps}"));
    assert_eq!(run.stderr, "", "every byte is in the alphabet");
}

#[test]
fn names_of_bytes_read_bytes() {
    let nfa = "@NFA-explicit\n%Initial p\n%Final r\np \"\\xc3\" q\nq \"\\xa9\" r\n";
    let run = Sandbox::new().pipe("run - é --paths", nfa);
    assert_eq!(run.ok(), "é: accepted\n  p -\\xc3→ q -\\xa9→ r  (accepts)\n");
}

#[test]
fn numbers_are_digits_unless_they_are_separated() {
    let nfa = "@NFA-intervals\n%Alphabet-numbers\n%Initial p\n%Final p\np [1-5] p\n";
    let run = |arguments| Sandbox::new().pipe(&format!("run - {arguments}"), nfa);
    assert_eq!(run("12").ok(), "12: accepted\n");
    assert_eq!(run("1,2 12 -s ,").exits(1), "1,2: accepted\n12: rejected\n");
    assert_eq!(run("0105 0c --hex").exits(1), "0105: accepted\n0c: rejected\n");
    assert!(run("1,12 -s , --trace").exits(1).ends_with("  1      {p}\n  12     ∅\n"));
    run("x").fails(2, &["--separator"]);
}

#[test]
fn a_length_without_words_is_said_to_have_none() {
    let run = Sandbox::new().pipe("words - --sample 3 --length 1", ENDS_WITH_AB);
    run.fails(1, &["no word of length 1 is accepted"]);
}
