//! MONA's external form.

use std::fs;
use std::path::Path;

use powerset_core::{Budget, WideAutomaton};
use powerset_io::Format::{Mata, Mona};
use powerset_io::{Format, ReadOptions, WriteOptions};
use rand::Rng;

use crate::documentation::example;
use crate::peers::run;
use crate::random::{self, PLAIN};
use crate::support::{assert_refused, nfa, read, try_write, write};
use crate::wide::{
    diagrams, random_wide, read_wide, read_with, same_language, survives_mutations, write_wide,
};

#[test]
fn the_example_accepts_what_the_page_says() {
    let (text, wide) = (example(Mona), read_wide(&example(Mona)));
    assert!(wide.accepts([[true, true], [false, false], [false, true]]));
    assert!(!wide.accepts([[true, false], [true, true]]));
    assert_eq!(write_wide(Mona, &wide).unwrap(), text);
    let ordinary = read(Mona, &text);
    assert!(same_language(
        &WideAutomaton::from_formulas(&ordinary, &Budget::new()).unwrap(),
        &wide
    ));
}

#[test]
fn it_is_found_among_statistics_and_in_any_spacing() {
    let (text, wide) = (example(Mona), read_wide(&example(Mona)));
    for other in [
        format!(
            "MONA v1.4-18 for WS1S/WS2S\nProduct &\n  Time: 00:00:00.00\n{text}\nTotal time: 0\n"
        ),
        text.replace('\n', " \r\n\r\n").replace(" 1", "\t1"),
        text.replace("\n ", "\n").trim_end().to_owned(),
    ] {
        for name in ["in", "in.dfa", "in.list"] {
            let document = powerset_io::read(other.as_bytes(), name, &diagrams()).unwrap();
            assert_eq!(document.into_wide_automata(), std::slice::from_ref(&wide));
        }
    }
    let typed = "Start: p\nAccept: q\np, a -> q\n";
    assert!(powerset_io::read(typed.as_bytes(), "in.dfa", &ReadOptions::new()).is_ok());
}

#[test]
fn dont_care_states_reject_with_one_warning() {
    let text = example(Mona).replace("final: 1 -1", "final: 1 0");
    let document = read_with(&text, &diagrams()).unwrap();
    assert_eq!(document.wide_automata(), [read_wide(&example(Mona))]);
    let [warning] = document.warnings() else { panic!("{:?}", document.warnings()) };
    assert!(warning.to_string().starts_with("in:8:10: 1 don't-care state was read as rejecting"));
    assert!(read_with(&text, &diagrams().strict(true)).is_err());
    let moved = read_with(&text, &diagrams().accept("q1")).unwrap();
    assert!(moved.wide_automata()[0].accepts([[true, false]]));
}

#[test]
fn each_fault_is_an_error_at_its_line() {
    let cases = [
        ("MONA DFA", "MONA NFA", "1:1", "expected the line `MONA DFA`"),
        ("MONA DFA", "MONA GTA", "1:1", "on trees"),
        ("variables: 2", "variables: 4097", "2:1", "the limit of 4096"),
        ("variables: 2", "variables: 3", "3:15", "each of the 3 variables, found 2"),
        ("X Y", "X X", "3:14", "two variables are called `X`"),
        ("orders: 2 2", "orders: 2 3", "4:11", "an order"),
        ("orders: 2 2\n", "", "4:1", "expected `orders:`"),
        ("states: 2", "states: 4000000000", "5:9", "a count up to"),
        ("states: 2", "states: 2000000000", "8:12", "each of the 2000000000 states, found 2"),
        ("initial: 0", "initial: 2", "6:10", "a state below 2"),
        ("nodes: 4", "nodes: 2000000000", "15:1", "expected 2000000000 nodes, found 4"),
        ("final: 1 -1", "final: 1 2", "8:10", "1, -1 or 0"),
        ("final: 1 -1", "final: 1 1 1", "8:12", "found 3"),
        ("behaviour: 3", "behaviour: 4", "9:12", "a node below 4"),
        ("-1 1 0", "-1 2 0", "12:5", "a state below 2"),
        ("-1 1 0", "-1 1 1", "12:7", "0 after the state"),
        (" 1 1 0", " 2 1 0", "13:2", "a variable below 2"),
        (" 1 1 0", " 1 1 4", "13:6", "a node below 4"),
        (" 1 1 0", " 1 1 4294967296", "13:6", "a node below 4"),
        (" 1 1 0", " 1 1", "13:5", "found the end of the line"),
        (" 1 1 0", " 1 1 0 0", "13:8", "expected the end of the line"),
        (" 1 1 0", " 1 1 2", "13:2", "cycle"),
        (" 1 1 0", " 1 1 3", "13:2", "cycle"),
        (" 0 0 2", " 1 0 2", "14:2", "node 3 tests variable 1 and then variable 1"),
        ("end", " 0 0 1\nend", "15:2", "`end` after the 4 nodes"),
        ("end\n", "", "15:1", "`end` after the 4 nodes"),
        ("end", "end\nMONA DFA", "16:1", "a second automaton"),
    ];
    for (old, new, place, words) in cases {
        assert_refused(Mona, &[(&example(Mona).replacen(old, new, 1), place, words)]);
    }
    survives_mutations(Mona, &example(Mona));
}

#[test]
fn random_dfas_come_back_complete() {
    for seed in 0..300 {
        let wide = random_wide(seed, PLAIN, true);
        let copy = read_wide(&write_wide(Mona, &wide).unwrap());
        assert!(same_language(&copy, &wide), "seed {seed}");
        let is_complete = |it: &WideAutomaton| it.is_complete(&Budget::new()).unwrap();
        assert!(is_complete(&copy) && copy.variable_names().eq(wide.variable_names()));
        assert!(copy.state_count() <= wide.state_count() + usize::from(!is_complete(&wide)));
    }
}

#[test]
fn an_ordinary_automaton_must_be_deterministic_and_over_bits() {
    let text = "@NFA-bits\n%Initial p\n%Final q\np a & !b q\nq b p\n";
    assert!(same_language(&read_wide(&write(Mona, &read(Mata, text))), &read_wide(text)));
    for (nfa, words) in [
        (read(Mata, &format!("{text}p a p")), "convert it to a DFA first"),
        (nfa("p a p"), "assignments to Boolean variables"),
    ] {
        let error = try_write(Mona, &nfa, &WriteOptions::new()).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn names_that_mona_cannot_take_are_refused_or_warned_of() {
    let wide = read_wide(&example(Mona));
    let named = |name: &str| wide.rename_variables(|old| old.replace('X', name)).unwrap();
    for name in ["", "a b", "a\nb", &"a".repeat(100)] {
        let error = write_wide(Mona, &named(name)).unwrap_err();
        assert!(error.to_string().starts_with("mona cannot hold the variable"), "{error}");
    }
    for (name, count) in [("a.b", 1), ("in", 1), ("12", 1), ("é", 1), ("$a_1'", 0)] {
        let warnings = powerset_io::write_wide_warnings(&named(name), Mona, &WriteOptions::new());
        assert_eq!(warnings.len(), count, "{name}");
        assert_eq!(read_wide(&write_wide(Mona, &named(name)).unwrap()), named(name));
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_corpus_comes_back_with_its_sizes() {
    let folder = Path::new(&std::env::var_os("POWERSET_CORPUS").unwrap()).join("symbolic");
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths = Vec::from_iter(paths.filter(|path| Format::from_path(path) == Some(Mona)));
    assert!(paths.len() >= 15);
    for path in paths {
        let wide =
            powerset_io::read_path(&path, &diagrams()).unwrap().into_wide_automata().remove(0);
        let copy = read_wide(&write_wide(Mona, &wide).unwrap());
        assert!(copy.states() == wide.states(), "{path:?}");
        assert!(copy.decisions().len() <= wide.decisions().len(), "{path:?}");
        let (rng, width) = (&mut random::rng(1), wide.variable_names().count());
        for _ in 0..200 {
            let word = [(); 6].map(|()| Vec::from_iter((0..width).map(|_| rng.random_ratio(1, 4))));
            assert_eq!(copy.run(&word), wide.run(&word), "{path:?}");
        }
    }
}

#[test]
#[ignore = "needs MONA"]
fn mona_imports_what_we_write_and_we_read_what_it_prints() {
    let folder = tempfile::tempdir().unwrap();
    for seed in 0..60 {
        let wide = random_wide(seed, &["A", "b", "X1", "$y", "z'", "v_2"], true);
        let names = Vec::from_iter(wide.variable_names());
        if names.is_empty() {
            continue;
        }
        let pairs = String::from_iter(names.iter().map(|name| format!(", {name} -> {name}")));
        let formula = format!("var2 {}; import(\"in.dfa\"{pairs});", names.join(", "));
        fs::write(folder.path().join("in.dfa"), write_wide(Mona, &wide).unwrap()).unwrap();
        fs::write(folder.path().join("in.mona"), formula).unwrap();
        let theirs = run(folder.path(), "mona -t -s -xw in.mona");
        assert!(same_language(&read_wide(&theirs), &wide), "seed {seed}:\n{theirs}");
    }
}
