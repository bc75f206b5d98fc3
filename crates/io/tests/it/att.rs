//! AT&T text.

use powerset_io::Format::{Att, Mata};
use powerset_io::{AttDialect, AttLabels, AttSymbols, Error, ReadOptions, WriteOptions};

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
        ("0\t1\t \t \n1\t0\t@0@\t@0@\n0\t1\ta b\ta b\n1", "0 | 1 | 0- -1 0-a b-1 1-ε-0"),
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
    const CYCLE: &str = "1\t0\ta\ta\n0\t1\tb\tb\n";
    const SORTED: &str = "1\t0\ta\ta\n0\t1\t@0@\t@0@\n1\n";
    for (text, warning, guess, other) in [
        ("0\t1\t0\t0\n1\n", "as a symbol", (Foma, "0 | 1 | 0-0-1"), (OpenFst, "0 | 1 | 0-ε-1")),
        ("0 1 0 0\n1\n", "as ε", (OpenFst, "0 | 1 | 0-ε-1"), (Foma, "0 | 1 | 0-0-1")),
        (CYCLE, "first line", (OpenFst, "1 |  | 0-b-1 1-a-0"), (Foma, "0 |  | 0-b-1 1-a-0")),
        (SORTED, "state 0", (Foma, "0 | 1 | 0-ε-1 1-a-0"), (OpenFst, "1 | 1 | 0-ε-1 1-a-0")),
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
            ("0\t1\ta\t\t0.0\n", "1:7", "reads `a` and writes `ε`"),
            ("0\t1\t\ta\t0.0\n", "1:6", "reads `ε` and writes `a`"),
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

#[test]
fn the_start_state_is_the_one_that_leads_to_the_other() {
    for (text, start) in [
        ("2\t0\t@0@\t@0@\n2\n0\t1\ta\ta\n1\t0\t@0@\t@0@\n1\n", "2"),
        ("2\t0\t@0@\t@0@\n0\t1\ta\ta\n1\n2\n", "2"),
        ("1\t2\tb\tb\t0.0\n0\t1\ta\ta\t0.0\n2\t0.0\n", "0"),
        ("2\t3\tb\tb\n1\t2\ta\ta\n0\t1\ta\ta\n3\n", "0"),
    ] {
        assert!(summary(&read(Att, text)).starts_with(start), "{text}");
    }
    let strongly_connected = "1\t0\t@0@\t@0@\n1\n0\t1\ta\ta\n";
    assert!(summary(&read_warned(Att, strongly_connected, "first line")).starts_with('1'));
}

#[test]
fn labels_that_fit_a_table_as_names_and_as_numbers_need_a_word() {
    let table: AttSymbols = "<eps> 0\n0 1\n1 2\n2 3\n".parse().unwrap();
    let options = || ReadOptions::new().att_symbols(table.clone());
    let doubtful = "0\t1\t1\t1\n1\t1\t2\t2\n1\n";
    let message = read_with(options(), doubtful).unwrap_err().to_string();
    assert!(message.starts_with("in:1:5: `1` is both") && message.contains("--att-labels"));
    for (labels, expected) in
        [(AttLabels::Names, "0 | 1 | 0-1-1 1-2-1"), (AttLabels::Numbers, "0 | 1 | 0-0-1 1-1-1")]
    {
        assert_eq!(read_with(options().att_labels(labels), doubtful).unwrap(), expected);
    }
    assert_eq!(read_with(options(), "0 1 1\n1 1 3\n1\n").unwrap(), "0 | 1 | 0-0-1 1-2-1");

    // fstprint would have put the accepting state before the moves of the next.
    let as_we_write = "0\t1\t1\t1\n1\t0\t2\t2\n0\n";
    let document = powerset_io::read(as_we_write.as_bytes(), "in", &options()).unwrap();
    assert!(document.warnings()[0].to_string().contains("was read as a name"));
    assert_eq!(summary(&document.into_nfa().unwrap()), "0 | 0 | 0-1-1 1-2-0");
}

#[test]
fn no_number_in_a_written_table_is_the_name_of_another_symbol() {
    let table = |symbols: &str| {
        let nfa = nfa(&format!("%Alphabet {symbols}"));
        AttSymbols::for_automaton(&nfa, &WriteOptions::new()).unwrap().to_string()
    };
    assert_eq!(table("0 1 2"), "@0@\t0\n0\t3\n1\t4\n2\t5\n");
    assert_eq!(table("1 2 10"), "@0@\t0\n1\t1\n2\t2\n10\t3\n");
}

#[test]
fn a_symbol_that_looks_like_epsilon_comes_back_as_a_symbol() {
    for symbols in [["0", "1"], ["0", "a"], ["ε", "a"], ["ε", "α"], ["eps", "a"], ["λ", "ɛ"]] {
        let [first, second] = symbols;
        let original =
            read(Mata, &format!("@NFA\n%Initial 0\n%Final 2\n0 {first} 1\n1 {second} 2"));
        for dialect in [AttDialect::Foma, AttDialect::OpenFst, AttDialect::Hfst] {
            let text =
                try_write(Att, &original, &WriteOptions::new().att_dialect(dialect)).unwrap();
            for options in [ReadOptions::new(), ReadOptions::new().att_dialect(dialect)] {
                let copy = powerset_io::read(text.as_bytes(), "in", &options).unwrap();
                assert!(copy.into_nfa().unwrap().matches(symbols), "{dialect}:\n{text}");
            }
        }
    }
}

#[test]
fn epsilon_is_read_as_other_programs_spell_it() {
    for text in [
        "0\t1\t\t\t0.0 \t\n1\t2\ta\ta\t0.0\n2\t0.0\n",
        "0\t1\t\t\n1\t2\ta\ta\n2\n",
        "0\t1\tε\tε\n1\t2\ta\ta\n2\n",
        "0 1 eps\n1 2 a\n2\n",
        "0 1 <Epsilon> <Epsilon>\n1 2 a a\n2\n",
    ] {
        let nfa = read(Att, text);
        assert!(nfa.matches("a") && symbol_names(&nfa) == ["a"], "{text}");
    }
    for text in ["0\t1\tε\tε\n1\t2\tν\tν\n2\n", "0 1 lambda\n1 2 calculus\n2\n"] {
        assert_eq!(read_warned(Att, text, "add --epsilon").epsilon_count(), 0);
    }
    let k2 = read(Att, "0 1 0 0.0\n1 2 7 0.0\n2 3 -1 0.0\n3\n");
    assert!(k2.matches(["7"]) && symbol_names(&k2) == ["7"]);
    assert!(read(Att, "0\t1\t7\t7\n1\t2\t-1\t-1\n2\n").matches(["7", "-1"]));
    read_warned(Att, "0\t1\t@U.CASE.NOM@\t@U.CASE.NOM@\n1\n", "flag diacritics");
}
