//! Each operation against the same operation on sets of words.

use std::collections::BTreeSet;

use powerset_core::{Alphabet, Nfa, NfaBuilder, NfaStateId, StateSet};

use crate::support::{Language, MAX_LENGTH, language, nfa, random_nfa, state_names};

fn pairs() -> impl Iterator<Item = (Nfa, Nfa)> {
    (0..200).map(|seed| (random_nfa(2 * seed), random_nfa(2 * seed + 1)))
}

fn product(left: &Language, right: &Language) -> Language {
    let fitting =
        |u: &String| Vec::from_iter(right.iter().filter(|v| u.len() + v.len() <= MAX_LENGTH));
    left.iter().flat_map(|u| fitting(u).into_iter().map(move |v| format!("{u}{v}"))).collect()
}

/// Also checks what every NFA promises: distinct names, and ordered moves without repeats.
#[track_caller]
fn assert_language(result: &Nfa, expected: &Language) {
    assert_eq!(&language(result), expected, "{result:?}");
    assert_eq!(BTreeSet::from_iter(state_names(result)).len(), result.state_count());
    for state in result.states() {
        assert!(result.transitions(state).is_sorted_by(|a, b| a < b));
        assert!(result.epsilon_targets(state).is_sorted_by(|a, b| a < b));
    }
}

#[test]
fn a_common_alphabet_keeps_both_languages() {
    for (left, right) in pairs() {
        let (new_left, new_right) = Nfa::with_common_alphabet(&left, &right);
        assert_eq!(new_left.alphabet(), new_right.alphabet());
        assert_language(&new_left, &language(&left));
        assert_language(&new_right, &language(&right));
    }
}

#[test]
fn a_symbol_that_is_merely_called_else_stays_apart() {
    let mut alphabet = Alphabet::new();
    let other = alphabet.insert_other("else");
    let mut builder = NfaBuilder::with_alphabet(alphabet);
    let p = builder.state("p");
    builder.add_transition(p, other, p);
    let (any, one) = Nfa::with_common_alphabet(&builder.build().unwrap(), &nfa("p-else-p"));
    assert_eq!(any.alphabet().other(), any.alphabet().find("else'"));
    assert_eq!((any.transition_count(), one.transition_count()), (2, 1));
}

#[test]
fn union() {
    for (left, right) in pairs() {
        assert_language(&left.union(&right), &(&language(&left) | &language(&right)));
    }
    let united = nfa(">s *p s-a-p").union(&nfa(">p *r p-b-r"));
    assert_eq!(state_names(&united), ["s'", "s", "p", "p'", "r"]);
}

#[test]
fn names_stay_short_in_a_union_of_many() {
    let operands = vec![nfa(">s *p s-a-p"); 300];
    let folded = operands[1..].iter().fold(operands[0].clone(), |all, next| all.union(next));
    let at_once = Nfa::union_all(&operands).unwrap();
    for (union, count) in [(&folded, 899), (&at_once, 601)] {
        assert_language(union, &Language::from(["a".to_owned()]));
        assert_eq!(union.state_count(), count);
        assert_eq!(state_names(union).iter().map(String::len).max(), Some("s'599".len()));
    }
    assert_eq!(
        state_names(&at_once)[..9],
        ["s'", "s", "p", "s''", "p'", "s'3", "p''", "s'4", "p'3"]
    );
    assert!(Nfa::union_all([]).unwrap().is_empty());
}

#[test]
fn concatenation() {
    for (left, right) in pairs() {
        assert_language(&left.concat(&right), &product(&language(&left), &language(&right)));
    }
    let many = nfa(">p >q >r *p *q *r");
    assert_eq!(many.concat(&many).epsilon_count(), 6);
    let one = nfa(">p *p");
    assert_eq!([many.concat(&one), one.concat(&many)].map(|it| it.state_count()), [4, 4]);
}

#[test]
fn star() {
    for nfa in (0..200).map(random_nfa) {
        let once = &language(&nfa) | &Language::from([String::new()]);
        let repeated = (1..MAX_LENGTH).fold(once.clone(), |words, _| product(&words, &once));
        assert_language(&nfa.star(), &repeated);
    }
}

#[test]
fn a_move_into_the_start_state_does_not_fool_the_star() {
    let words = language(&nfa(">p *q p-a-p p-b-q").star());
    assert!(words.contains("") && words.contains("abb") && !words.contains("a"));
}

#[test]
fn reversal() {
    for nfa in (0..200).map(random_nfa) {
        let backwards = language(&nfa).iter().map(|word| word.chars().rev().collect()).collect();
        assert_language(&nfa.reverse(), &backwards);
        assert_eq!(nfa.reverse().reverse(), nfa);
    }
}

fn reached(nfa: &Nfa, from: &StateSet) -> BTreeSet<NfaStateId> {
    nfa.states().fold(from.iter().collect(), |set: BTreeSet<_>, _| {
        let reading = set.iter().flat_map(|&state| nfa.transitions(state)).map(|(_, to)| to);
        let silent = set.iter().flat_map(|&state| nfa.epsilon_targets(state));
        reading.chain(silent).chain(&set).copied().collect()
    })
}

#[test]
fn trimming_keeps_exactly_the_useful_states_under_their_names() {
    for nfa in (0..300).map(random_nfa) {
        let reachable = reached(&nfa, nfa.start_states());
        let is_live = |&state: &NfaStateId| {
            let ahead = reached(&nfa, &StateSet::from_iter([state]));
            ahead.iter().any(|&end| nfa.accepting_states().contains(end))
        };
        let useful = reachable.iter().copied().filter(is_live).collect();
        for (result, kept) in [(nfa.trim(), useful), (nfa.without_unreachable(), reachable)] {
            assert_language(&result, &language(&nfa));
            let names = Vec::from_iter(kept.iter().map(|&state| nfa.state_name(state)));
            assert_eq!(state_names(&result), names);
        }
    }
}

#[test]
fn a_long_chain_overflows_no_stack() {
    const LENGTH: u32 = 300_000;
    let mut builder = NfaBuilder::new();
    for index in 0..LENGTH {
        let state = builder.add_state();
        builder.add_epsilon(state, NfaStateId::new(index + 1));
    }
    let (last, _unreachable) = (builder.add_state(), builder.add_state());
    builder.add_start(NfaStateId::new(0)).add_accepting(last);
    let chain = builder.build().unwrap();
    let result = chain.concat(&chain.reverse()).union(&chain).star().trim();
    assert_eq!(result.state_count(), 3 * (LENGTH as usize + 1) + 2);
    assert!(result.accepts([]));
    let path = chain.accepting_path(chain.start_states(), &[]).unwrap();
    assert_eq!(path.len(), LENGTH as usize + 1);
}
