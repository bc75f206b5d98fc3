//! Emptiness, finiteness and the first word, against running every short word.

use powerset_core::{Dfa, Nfa, SymbolId};

use crate::support::{nfa, random_nfa};

/// By length and then in symbol order.
fn accepted_words(nfa: &Nfa, max_length: usize) -> Vec<Vec<SymbolId>> {
    let mut words = vec![Vec::new()];
    let mut next = 0;
    while let Some(word) = words.get(next).filter(|word| word.len() < max_length).cloned() {
        words.extend(nfa.alphabet().symbols().map(|symbol| [&word[..], &[symbol]].concat()));
        next += 1;
    }
    words.retain(|word| nfa.accepts(word.iter().copied()));
    words
}

#[test]
fn the_first_word_is_first_by_length_and_then_symbol_order() {
    for seed in 0..300 {
        let nfa = random_nfa(seed).concat(&random_nfa(seed + 1));
        let first = nfa.shortest_word();
        let words = accepted_words(&nfa, first.as_ref().map_or(4, Vec::len));
        assert_eq!((first.as_ref(), nfa.is_empty()), (words.first(), words.is_empty()), "{seed}");
    }
    assert_eq!(nfa(">p *q p-a-q p-ε-q").shortest_word(), Some(Vec::new()));
    assert!(!nfa(">p *p p-a-p p-ε-p").is_finite());
    let tie = nfa(">p *z p-a-p p-b-q p-b-r p-c-s q-c-z r-ε-t t-b-z t-c-z s-a-z");
    assert_eq!(tie.alphabet().example_text(&tie.shortest_word().unwrap()), "bb");
}

/// With n states, an infinite language has a word of at least n and under 2n symbols.
#[test]
fn a_language_is_finite_unless_a_word_can_be_pumped() {
    for nfa in (0..400).map(random_nfa) {
        let states = nfa.state_count();
        let mut active = nfa.closure(nfa.start_states().iter());
        let pumps = (1..2 * states).any(|length| {
            let targets = active.iter().flat_map(|state| nfa.transitions(state)).map(|it| it.1);
            active = nfa.closure(Vec::from_iter(targets));
            length >= states && !active.is_disjoint(nfa.accepting_states())
        });
        assert_eq!(nfa.is_finite(), !pumps, "{nfa:?}");
    }
}

#[test]
fn a_dfa_answers_too() {
    let answers = |parts| {
        let dfa = Dfa::try_from(&nfa(parts)).unwrap();
        let first = dfa.shortest_word().map(|word| dfa.alphabet().example_text(&word));
        (dfa.is_empty(), dfa.is_finite(), first)
    };
    assert_eq!(answers(">p *r p-a-p r-a-p"), (true, true, None));
    assert_eq!(answers(">p *r p-a-d d-a-d p-b-q p-c-q q-a-r"), (false, true, Some("ba".into())));
    assert_eq!(answers(">p *p p-a-q q-a-p"), (false, false, Some(String::new())));
}
