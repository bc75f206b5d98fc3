//! The syntax of textbooks.

use powerset_io::{MatchMode, PatternSyntax, ReadOptions};

use super::{compile, refusal};
use crate::support::{same_language, summary, symbol_names};

fn options() -> ReadOptions {
    ReadOptions::new().pattern_syntax(PatternSyntax::Textbook)
}

#[test]
fn an_exercise_gives_the_nfa_that_a_student_would_draw() {
    let nfa = compile(&["(0+1)*01"], &options());
    assert_eq!(summary(&nfa), "q0 | q2 | q0-0-q0 q0-0-q1 q0-1-q0 q1-1-q2");
    assert!(!nfa.has_labels());
}

#[test]
fn every_book_has_its_own_signs() {
    let pairs = [
        ("(a ∪ b)∗ · a", "(a|b)*a"),
        ("Σ*b + a∅", "(a+b)*b"),
        (r"(λ + a)(\epsilon + b) + \emptyset", "a?b?"),
        ("a^+ b⁺", "aa*bb*"),
        ("0^21^{3}", "00111"),
        ("∅*", "ε"),
    ];
    for (left, right) in pairs {
        let [first, second] = [left, right].map(|text| compile(&[text], &options()));
        assert!(same_language(&first, &second), "{left} is not {right}");
    }
    let searched = compile(&["10"], &options().match_mode(MatchMode::Search));
    assert!(same_language(&searched, &compile(&["(0+1)*10"], &options())));
}

#[test]
fn quotes_name_longer_symbols_and_several_expressions_have_labels() {
    let nfa = compile(&["'if' x", r"'+' + '\''"], &options());
    assert_eq!(symbol_names(&nfa), ["'", "+", "if", "x"]);
    assert_eq!(nfa.match_labels(["+"]).unwrap()[0].index(), 1);
    assert!(nfa.matches(["if", "x"]));
}

#[test]
fn mistakes_are_placed() {
    let cases = [
        ("a+", 3, "`+` is union"),
        ("ε(a", 2, "never closed"),
        ("a)", 2, "closes"),
        ("[a]", 1, "'['"),
    ];
    for (text, column, words) in cases {
        let message = refusal(text, &options());
        let is_placed = message.starts_with(&format!("pattern:1:{column}: "));
        assert!(is_placed && message.contains(words), "{message}");
    }
}
