//! Explicit .mata and .vtf.

use powerset_io::Format::{Mata, Vtf};

use crate::support::{
    assert_refused, nfa, read, read_warned, summary, symbol_names, try_read, write,
};

#[test]
fn reads_quotes_comments_and_joined_lines() {
    let text = r##"# made by hand
  @nfa-Explicit # trailing
%NAME it's "open
%initial "a b" \
   p
%Final q # not r
%Final "say \"hi\" \\"

"a b"	"#"  q
p \
  x q# comment
q "\n" "say \"hi\" \\""##;
    let expected = r#"a b p | q say "hi" \ | a b-#-q p-x-q q-\n-say "hi" \"#;
    assert_eq!(summary(&read(Mata, text)), expected);
}

#[test]
fn keys_hold_for_the_moves_before_them() {
    let text =
        "@NFA-explicit\np e q\nq a p\n%Epsilon e\n%Alphabet-enum z e a\n%Initial p\n%Final q";
    let nfa = read(Mata, text);
    assert_eq!(
        (summary(&nfa).as_str(), symbol_names(&nfa)),
        ("p | q | p-ε-q q-a-p", vec!["z", "a"])
    );
}

#[test]
fn undeclared_symbols_are_in_natural_order() {
    assert_eq!(symbol_names(&nfa("%Alphabet-auto\np b p\np a10 p\np a2 p")), ["a2", "a10", "b"]);
    let text = "@NFA\n%Alphabet b\n%Initial p\n%Final\np a p\np a q";
    assert_eq!(symbol_names(&read_warned(Vtf, text, "in:5:3: `a` is missing")), ["b", "a"]);
}

#[test]
fn state_formulas_range_over_every_state() {
    for (formula, accepting) in [
        ("p | q", "p q"),
        ("!p", "lone q r"),
        ("!p & !q", "lone r"),
        ("!(p|q)&!lone", "r"),
        ("!p | !q", "lone p q r"),
        ("(p | q) & !q | r", "p r"),
        ("!!p", "p"),
        ("\\true", "lone p q r"),
        ("true & !p", "lone q r"),
        ("\\false", ""),
        ("!p & !q\n%Final q", "lone q r"),
    ] {
        let nfa = nfa(&format!("%States-enum lone\n%Initial p\n%Final {formula}\np a q\nq a r"));
        assert_eq!(summary(&nfa), format!("p | {accepting} | p-a-q q-a-r"), "{formula}");
    }
    assert_eq!(summary(&nfa("%Initial !q\n%Final true\nq a true")), "true | true | q-a-true");
}

#[test]
fn labels_may_be_empty_parentheses_alternatives_or_lone_operators() {
    assert_eq!(
        summary(&nfa("p () q\np (a | b) q\np ! q\np \"()\" q")),
        " |  | p-!-q p-()-q p-a-q p-b-q p-ε-q"
    );
    let vtf = read(Vtf, "@NFA\n%Alphabet a&b\n%Initial p\n%Final\np a&b q");
    assert_eq!(summary(&vtf), "p |  | p-a&b-q");
}

#[test]
fn a_state_called_by_a_huge_number_is_one_state() {
    assert_eq!(nfa("q4000000000 a 4000000000\nq1 a q01").state_count(), 4);
}

#[test]
fn numbered_states_are_found_again_in_whatever_order_they_came() {
    let numbers = || (0..20_000).map(|index| index * 7919 % 20_000 * 3);
    let loops: String = numbers().chain(numbers()).map(|it| format!("q{it} a q{it}\n")).collect();
    let nfa = nfa(&loops);
    assert_eq!((nfa.state_count(), nfa.transition_count()), (20_000, 20_000));
}

#[test]
fn a_misspelled_key_is_reported() {
    let document = try_read(Mata, "@NFA\n%Initial p\n%Finals p\n").unwrap();
    let [unknown, missing] = document.warnings() else { panic!("{document:?}") };
    assert!(unknown.to_string().starts_with("in:3:1: the unknown key `%Finals`"));
    assert!(missing.to_string().contains("no accepting state"));
}

#[test]
fn an_error_shows_its_line() {
    let error = try_read(Mata, "@NFA\n\nα b c d\n").unwrap_err();
    assert_eq!((error.line(), error.column()), (Some(3), Some(5)));
    assert!(error.to_string().ends_with("\n  line 3 | α b c d\n               ^"), "{error}");
}

#[test]
fn refuses_what_it_cannot_read() {
    let deep = format!("@NFA\n%Final {}p", "(".repeat(100_000));
    assert_refused(
        Mata,
        &[
            ("", "1:1", "expected a section"),
            ("p a q", "1:1", "found `p a q`"),
            ("%Initial p\n@NFA", "1:1", "expected a section"),
            ("@AFA-bits", "1:1", "`@AFA-bits` is an alternating automaton"),
            ("@NFA\n@NFT-explicit", "2:1", "a transducer"),
            ("@NTA", "1:1", "a tree automaton"),
            ("@", "1:1", "unknown type"),
            ("@NFA bits", "1:6", "the end of the line"),
            ("@NFA\np a", "2:4", "expected a target"),
            ("@NFA\np a b q", "2:5", "too many words"),
            ("@NFA\np \"a q", "2:3", "closing `\"`"),
            ("@NFA\np \"a\"b q", "2:6", "quotes around the whole name"),
            ("@NFA\np a (q)", "2:7", "a state"),
            ("@NFA\np a q|r", "2:1", "a state without"),
            ("@NFA-explicit\np !a q", "2:3", "one symbol"),
            ("@NFA-explicit\np a & b q", "2:5", "one symbol"),
            ("@NFA\n%Initial: p", "2:1", "a key such as"),
            ("@NFA\n%Initial p & q", "2:14", "alternating"),
            ("@NFA\n%Final !p !q", "2:11", "`&`, `|`"),
            ("@NFA\n%Final (p | q", "2:14", "`)`"),
            ("@NFA\n%Final p |", "2:11", "expected a state"),
            (&deep, "2:265", "limit of 256"),
        ],
    );
}

#[test]
fn writes_both_spellings() {
    let nfa = nfa("%States lone\n%Initial p\n%Final \"q r\"\np eps \"q r\"\np ε p");
    let mata = "@NFA-explicit\n%Alphabet-enum eps eps_\n%Epsilon eps_\n%Alias q2 \"q r\"\n\
                %States-enum lone p q2\n%Initial p\n%Final q2\np eps q2\np eps_ p\n";
    assert_eq!(write(Mata, &nfa), mata);
    let vtf = "@NFA\n%Alphabet eps\n%States lone p \"q r\"\n%Initial p\n%Final \"q r\"\n\
               p eps \"q r\"\np () p\n";
    assert_eq!(write(Vtf, &nfa), vtf);
}

#[test]
fn a_move_may_be_one_formula_with_its_target() {
    let explicit = read(Mata, "@NFA-explicit\n%Initial p\n%Final q\np a & q\nq (a | b)&p\n");
    assert_eq!(summary(&explicit), "p | q | p-a-q q-a-p q-b-p");
    let bits = |line: &str| format!("@NFA-bits\n%Initial q0\n%Final q1\n{line}\n");
    assert_eq!(read(Mata, &bits("q0 a1 & !a2 & q1")), read(Mata, &bits("q0 a1 & !a2 q1")));
    assert_refused(
        Mata,
        &[
            (&bits("q0 a1 & q2 & q1"), "4:9", "alternating"),
            (&bits("q0 a1 | a2 & q1"), "4:7", "add parentheses"),
        ],
    );
}

#[test]
fn the_highest_symbol_is_epsilon_unless_it_is_declared() {
    let section = |key| format!("@NFA-explicit\n{key}\n%Initial p\n%Final q\np 4294967295 q\n");
    assert_eq!(read(Mata, &section("%Alphabet-auto")).epsilon_count(), 1);
    assert_eq!(read(Mata, &section("%Alphabet-enum 4294967295")).epsilon_count(), 0);
}
