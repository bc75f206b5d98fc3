//! AT&T text.

use powerset_io::Format::Att;
use powerset_io::{AttDialect, AttSymbols, Error, ReadOptions, WriteOptions};

use crate::support::{
    assert_refused, nfa, read, read_warned, summary, symbol_names, try_read, try_write, write,
};

fn read_with(options: ReadOptions, text: &str) -> Result<String, Error> {
    let document = powerset_io::read(text.as_bytes(), "in", &options.format(Att))?;
    assert_eq!(crate::support::doubts(&document), [""; 0]);
    Ok(summary(&document.into_nfa()?))
}

#[test]
fn tells_the_dialects_apart() {
    for (text, expected) in [
        ("3 0 a\n\n0 3 <eps>\n0\n", "3 | 0 | 0-ε-3 3-a-0"),
        ("0 1 a 0\n0 1 b\n0 2 c Infinity\n1 0\n2 Infinity\n", "0 | 1 | 0-a-1 0-b-1"),
        ("5\n5 6 a a\n6\n6 Infinity\n", "5 | 5 | 5-a-6"),
        ("idle busy go\nbusy\n", "idle | busy | idle-go-busy"),
        ("0\t01\ta\ta\n1\t0\t0\t0\n001\n", "0 | 1 | 0-a-1 1-0-0"),
        ("1\t0\t@0@\t@0@\n0\t1\t \t \n0\t1\ta b\ta b\n1", "0 | 1 | 0- -1 0-a b-1 1-ε-0"),
        ("0\t1\ta@_SPACE_@b\ta@_SPACE_@b\t0.000000\n1\t0.000000\n", "0 | 1 | 0-a b-1"),
        ("0\t1\t0\t0\t0.000000\n1\t0.000000\n", "0 | 1 | 0-0-1"),
        ("0 4000000000 a a\n4000000000\n", "0 | 4000000000 | 0-a-4000000000"),
    ] {
        assert_eq!(summary(&read(Att, text)), expected, "{text}");
    }
}

#[test]
fn warns_where_it_guesses_and_not_when_told() {
    use AttDialect::{Foma, OpenFst};
    for (text, warning, guess, other) in [
        ("0\t1\t0\t0\n1\n", "as a symbol", (Foma, "0 | 1 | 0-0-1"), (OpenFst, "0 | 1 | 0-ε-1")),
        ("0 1 0 0\n1\n", "as ε", (OpenFst, "0 | 1 | 0-ε-1"), (Foma, "0 | 1 | 0-0-1")),
        ("1\t0\ta\ta\n", "start state", (OpenFst, "1 |  | 1-a-0"), (Foma, "0 |  | 1-a-0")),
    ] {
        assert_eq!(summary(&read_warned(Att, text, warning)), guess.1);
        for (dialect, expected) in [guess, other] {
            assert_eq!(read_with(ReadOptions::new().att_dialect(dialect), text).unwrap(), expected);
        }
    }
    assert_eq!(summary(&read_warned(Att, "0\t1\t0\n1\n", "as ε")), "0 | 1 | 0-ε-1");
    assert_eq!(summary(&read_warned(Att, "", "empty language")), "0 |  | ");
}

#[test]
fn an_option_makes_the_fourth_field_a_weight() {
    let acceptor = || ReadOptions::new().att_acceptor(true);
    assert_eq!(read_with(acceptor(), "0 1 7 0\n1 0 0 0\n1\n").unwrap(), "0 | 1 | 0-7-1 1-ε-0");
    assert!(read_with(acceptor(), "0 1 7 7\n").unwrap_err().to_string().contains("weighted"));
}

#[test]
fn a_symbol_table_gives_names_order_and_epsilon() {
    let table: AttSymbols = "- 0\nb 2\n1 3\nz 1\n".parse().unwrap();
    let options = || ReadOptions::new().att_symbols(table.clone());
    assert_eq!(read_with(options(), "0 1 1\n1 0 -\n").unwrap(), "0 |  | 0-1-1 1-ε-0");
    assert_eq!(read_with(options(), "0 1 1\n1 0 0\n").unwrap(), "0 |  | 0-z-1 1-ε-0");
    assert!(read_with(options(), "0 1 c\n").unwrap_err().to_string().contains("symbol table"));
    let declared = powerset_io::read(&b"0\n"[..], "in", &options().format(Att)).unwrap();
    assert_eq!(symbol_names(&declared.automata()[0]), ["z", "b", "1"]);
    for (text, words) in
        [("a", "1:2: expected the symbol's number"), ("a 1\na 2", "2:1: this symbol")]
    {
        assert!(text.parse::<AttSymbols>().unwrap_err().to_string().contains(words));
    }
}

#[test]
fn hfst_parts_machines_with_hyphens_or_a_blank_line() {
    assert_eq!(try_read(Att, "0\t1\t--\t--\n--\n--\n0\n").unwrap().automata().len(), 3);
    let options = ReadOptions::new().format(Att).att_dialect(AttDialect::Hfst);
    assert_eq!(powerset_io::read(&b"0\n\n0\n\n"[..], "in", &options).unwrap().automata().len(), 2);
}

#[test]
fn refuses_transducers_weights_and_prose() {
    assert_refused(
        Att,
        &[
            ("0\t1\ta\tb\n", "1:7", "transducer"),
            ("0\t1\ta\t@0@\t0\n", "1:7", "transducer"),
            ("0\t1\t \ta\n", "1:7", "transducer"),
            ("0 1 1 0\n", "1:7", "read the file as an acceptor"),
            ("0 1 a a\n0 1 a 0\n", "2:7", "transducer"),
            ("0 1 @_UNKNOWN_SYMBOL_@ @_UNKNOWN_SYMBOL_@\n", "1:5", "transducer"),
            ("0 1 a 0.5\n", "1:7", "weighted"),
            ("0 1 a a 2\n", "1:9", "weighted"),
            ("0 1 a a\n1 0.25\n", "2:3", "weighted"),
            ("0 1 a\n0 1 2 2\n", "2:5", "one form throughout"),
            ("0 1 a a 0 0\n", "1:11", "the end of the line"),
            ("0 x a a\n", "1:3", "the number of a state"),
            ("0 a\n", "1:3", "a weight"),
            ("this is prose\n", "1:1", "the number of a state"),
        ],
    );
}

#[test]
fn writes_the_start_state_first_and_as_zero() {
    let nfa = nfa("%States p q r\n%Initial r\n%Final p\np a q\nr \"b c\" p\nr ε q");
    assert_eq!(write(Att, &nfa), "0\t2\tb c\tb c\n0\t1\t@0@\t@0@\n2\t1\ta\ta\n2\n");
    let hfst = try_write(Att, &nfa, &WriteOptions::new().att_dialect(AttDialect::Hfst)).unwrap();
    assert!(hfst.starts_with("0\t2\tb@_SPACE_@c\tb@_SPACE_@c\n"));
    let table = AttSymbols::for_automaton(&nfa, &WriteOptions::new().att_dialect(AttDialect::Hfst))
        .unwrap();
    assert_eq!(table.to_string(), "@0@\t0\na\t1\nb@_SPACE_@c\t2\n");
    assert!(AttSymbols::for_automaton(&nfa, &WriteOptions::new()).is_err());
}
