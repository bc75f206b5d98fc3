//! Building DFAs, naming their states, and seeing them as NFAs.

use powerset_core::{Dfa, DfaBuilder, DfaStateId, Naming, Nfa};

use crate::support::{nfa, state_names, word};

fn dfa(parts: &str) -> Dfa {
    Dfa::try_from(&nfa(parts)).unwrap()
}

#[test]
fn a_dfa_is_the_same_automaton_as_an_nfa() {
    let original = nfa(">p *q p-a-q q-b-p q-a-q");
    let dfa = Dfa::try_from(&original).unwrap();
    assert_eq!((dfa.state_count(), dfa.transition_count(), dfa.is_complete()), (2, 3, false));
    assert!(dfa.accepts(word(&original, "aba")) && !dfa.accepts(word(&original, "ba")));
    assert_eq!(Nfa::from(&dfa), original);
}

#[test]
fn each_kind_of_nondeterminism_is_named() {
    for (parts, message) in [
        ("p-a-q", "a DFA needs a start state"),
        (">p >q", "not deterministic: there are 2 start states"),
        (">p p-ε-q", "not deterministic: state p has an ε-move"),
        (">p p-a-p p-a-q", "not deterministic: state p has several moves on a"),
    ] {
        assert_eq!(Dfa::try_from(&nfa(parts)).unwrap_err().to_string(), message);
    }
    assert!(DfaBuilder::new().build().is_err());
}

#[test]
fn letters_go_on_after_z() {
    let mut builder = DfaBuilder::new();
    let states: Vec<DfaStateId> = (0..703).map(|_| builder.add_state()).collect();
    builder.set_start(states[0]);
    let mut dfa = builder.build().unwrap();
    assert_eq!(dfa.state_name(states[26]), "q26");
    dfa.set_naming(Naming::Letters);
    assert_eq!(
        [0, 25, 26, 701, 702].map(|it| dfa.state_name(states[it])),
        ["A", "Z", "AA", "ZZ", "AAA"]
    );
}

#[test]
fn reachable_states_keep_their_names_and_moves() {
    let mut whole = dfa("x-a-p >p p-a-q y-a-y *q q-a-dead *y");
    assert_eq!(whole.without_unreachable(), dfa(">p p-a-q *q q-a-dead"));
    whole.set_naming(Naming::Letters);
    assert_eq!(state_names(&Nfa::from(&whole.without_unreachable())), ["B", "C", "E"]);
}

#[test]
fn a_builder_can_start_from_an_alphabet() {
    let mut builder = DfaBuilder::with_alphabet(["a", "b"].into_iter().collect());
    let (p, b) = (builder.add_state(), builder.symbol("b"));
    builder.set_start(p).add_accepting(p).add_transition(p, b, p);
    let dfa = builder.build().unwrap();
    assert!(b.index() == 1 && dfa.matches("bb") && !dfa.matches("a"));
}

#[test]
fn automata_that_differ_in_any_part_are_not_equal() {
    let base = ">p *q p-a-q";
    for other in [">p *q p-b-q", ">p *q p-a-p", ">p *q *p p-a-q", ">p *r p-a-r", "p-a-q >q *q"] {
        assert!(nfa(base) != nfa(other) && dfa(base) != dfa(other), "{other}");
    }
    assert_ne!(nfa(base), nfa(">p *q p-a-q p-ε-q"));
    let labelled = Nfa::from(&crate::labels::labelled_dfa());
    assert_ne!(labelled.clone().with_label_mode(powerset_core::LabelMode::First), labelled);
    assert!(nfa(">p p-a-q p-b-q").is_deterministic() && !nfa(">p p-a-q p-a-p").is_deterministic());
}
