//! Walnut's text files.

use powerset_io::Format::Walnut;
use powerset_io::{ReadOptions, WriteOptions};

use crate::random::{self, AWKWARD};
use crate::support::{
    assert_refused, nfa, read, read_warned, same_language, summary, symbol_names, try_write, write,
};

#[test]
fn a_symbol_is_a_tuple_and_the_first_state_starts() {
    let text =
        "# a comment\n{-1, +1, - 1} lsd_2\n\n7 0\n* 0 -> 7\n-1 01->3 07\n-1 1 -> 7\n3 1\n1* -> 3\n";
    let nfa = read(Walnut, text);
    assert_eq!(symbol_names(&nfa), ["-1_0", "1_0", "-1_1", "1_1"]);
    assert_eq!(summary(&nfa), "7 | 3 | 3-1_0-3 3-1_1-3 7--1_0-7 7--1_1-3 7--1_1-7 7-1_0-7");
}

#[test]
fn number_systems_give_the_digits() {
    for (track, count) in [
        ("msd", 2),
        ("lsd3", 3),
        ("msd_neg_10", 10),
        ("fib", 2),
        ("4", 4),
        ("lsd_pell", 3),
        ("msd_ns", 4),
    ] {
        let text = format!("{track}\n0 1\n* -> 0\n");
        let document = powerset_io::read(text.as_bytes(), "in.txt", &ReadOptions::new()).unwrap();
        assert_eq!(document.format(), Walnut, "{track}");
        assert_eq!(document.into_nfa().unwrap().transition_count(), count, "{track}");
    }
    let custom = read_warned(Walnut, "msd_mine\n0 1\n2 -> 0\n", "which digits `msd_mine` has");
    assert_eq!(symbol_names(&custom), ["0", "2"]);
    let wide = read_warned(Walnut, "msd_2000 msd_2000\n0 1\n7 1999 -> 0\n", "4000000 tuples");
    assert_eq!(write(Walnut, &wide), "msd_2000 msd_2000\n\n0 1\n7 1999 -> 0\n");
}

#[test]
fn a_file_comes_back_as_walnut_writes_it() {
    let text = "msd_fib {1, 0} \n\n0 0\n0 1 -> 1\n1 1 -> 0 1\n0 0 -> 0\n\n1 1\n";
    for text in [text, "true\n", "false\n", "lsd_3\n\n0 0\n"] {
        assert_eq!(write(Walnut, &read(Walnut, text)), text);
    }
    assert!(read(Walnut, "true").matches("") && read(Walnut, "false").is_empty());
    let moved = write(Walnut, &read(Walnut, "msd_2\n1 1\n1 -> 0\n0 0\n0 -> 1\n"));
    assert_eq!(moved, "msd_2\n\n0 1\n1 -> 1\n\n1 0\n0 -> 0\n");
}

#[test]
fn other_automata_over_tuples_keep_their_language() {
    for symbols in [["0", "1", "-5", "12"], ["0_0", "1_0", "-1_7", "1_1"]] {
        for seed in 0..200 {
            let original = random::nfa(&mut random::rng(seed), AWKWARD, &symbols, false);
            let text = write(Walnut, &original);
            let copy = powerset_io::read(text.as_bytes(), "pipe", &ReadOptions::new()).unwrap();
            assert!(same_language(&original, &copy.into_nfa().unwrap()), "{text}");
        }
    }
    let spelled = nfa("%Initial p\n%Final p\np \"[0, 1]\" p\np \"2 1\" p");
    assert_eq!(write(Walnut, &spelled), "{0, 2} {1}\n\n0 1\n2 1 -> 0\n0 1 -> 0\n");
}

#[test]
fn refuses_to_write_what_is_no_tuple() {
    for (section, words) in [
        ("p a q", "the symbol `a`"),
        ("p 01 q", "the symbol `01`"),
        ("p ε q", "ε-moves"),
        ("p 0 q\np 0_1 q", "differ in length"),
        ("p 0,1 q\np 0_1 q", "both spell"),
    ] {
        let message =
            try_write(Walnut, &nfa(section), &WriteOptions::new()).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn refuses_what_is_no_acceptor_or_is_damaged() {
    assert_refused(
        Walnut,
        &[
            ("msd_2\n0 0\n1 2\n", "3:1", "word automaton"),
            ("msd_2\n0 -1\n", "2:1", "word automaton"),
            ("{0, 1}\n0\n0 -> 0 / 1\n", "2:1", "transducer"),
            ("{0, 1}\n0 1\n0 -> 0 / 1\n", "3:8", "transducer"),
            ("msd_2\n0 1\n2 -> 0\n", "3:1", "a digit of `msd_2`"),
            ("msd_2\n0 1\n0 1 -> 0\n", "3:1", "one digit for each of 1"),
            ("msd_2 msd_2\n0 1\n0 -> 0\n", "3:1", "one digit for each of 2"),
            ("msd_2\n0 1\n0 -> 1\n", "3:6", "no line declares state 1"),
            ("msd_2\n0 1\n0 ->\n", "3:5", "a target"),
            ("msd_2\n0 1\n0 0\n", "3:1", "declared before"),
            ("msd_2\n0 -> 0\n", "2:1", "before its moves"),
            ("msd_2\n", "1:6", "a line for a state"),
            ("msd_mine\n0 1\n* -> 0\n", "3:1", "`*` has no meaning"),
            ("{0 1}\n0 1\n", "1:4", "`,` or `}`"),
            ("65536 65536\n0 1\n", "1:1", "fewer than 2³¹"),
            ("true\n0 1\n", "2:1", "the end of the file"),
        ],
    );
    let bomb = format!("1000 1000\n0 1\n{}", "* * -> 0\n".repeat(101));
    crate::support::assert_out_of_memory(Walnut, &bomb);
}
