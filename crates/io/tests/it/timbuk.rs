//! Timbuk.

use powerset_io::Format::Timbuk;

use crate::support::{assert_refused, nfa, read, summary, symbol_names, write};

#[test]
fn reads_tokens_wherever_the_lines_break() {
    let text = "ops\nb: 1\nStates:1 i :0\nAutomaton automaton STATES p:0\nq : 0 lone\nfinal\nstates q\n\
                Transitions i->p i() -> r\nb ( p )->q States(q) -> a-b";
    let nfa = read(Timbuk, text);
    assert_eq!(summary(&nfa), "p r | q | p-b-q q-States-a-b");
    assert_eq!((nfa.state_count(), symbol_names(&nfa)), (5, vec!["b", "States"]));
}

#[test]
fn refuses_what_it_cannot_read() {
    let with =
        |rules| format!("Ops\nAutomaton A\nStates p q\nFinal States q\nTransitions\n{rules}");
    assert_refused(
        Timbuk,
        &[
            ("", "1:1", "`Automaton`"),
            ("Ops a b", "1:7", "`:`"),
            ("Ops a:one", "1:7", "a number"),
            ("Ops Automaton A States p\nTransitions", "2:1", "`Final States`"),
            (&with("f(p, q) -> q"), "6:1", "tree automaton"),
            (&with("p -> q"), "6:1", "ε-rules"),
            (&with("a(p) q"), "6:6", "`->`"),
            (&with("a(p) ->\n"), "6:8", "a state, found the end"),
        ],
    );
}

#[test]
fn writes_a_start_symbol_that_is_not_in_the_alphabet() {
    let expected = "Ops x:1 x_:0\n\nAutomaton A\nStates p q1\nFinal States q1\nTransitions\n\
                    x_ -> p\nx(p) -> q1\n";
    assert_eq!(write(Timbuk, &nfa("%Initial p\n%Final {p,q}\np x {p,q}")), expected);
}

#[test]
fn comments_are_passed_over_and_the_name_may_be_missing() {
    let text = "# one\n% two\nOps #:1 x:0\nStates p\n  # three (of four)\nFinal States p\n\
                Transitions\nx -> p\n#a loop\n#(p) -> p\n";
    let document = powerset_io::read(text.as_bytes(), "in", &Default::default()).unwrap();
    assert_eq!(summary(&document.into_nfa().unwrap()), "p | p | p-#-p");
}
