//! Wide automata to and from formulas and minterms, against a list of all their letters.

use std::collections::BTreeSet;

use powerset_core::{
    AlphabetKind, Budget, Decision, Diagram, Limit, Nfa, NfaBuilder, NfaStateId, StateSet,
    WideAutomaton,
};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::formulas::{holds, random_formula};

/// Each move as its source, a letter whose bit `n` is the value of `xn`, and its target.
type Moves = BTreeSet<(usize, u32, usize)>;

fn moves_by_formulas(nfa: &Nfa, variables: u32) -> Moves {
    let mut moves = Moves::new();
    for from in nfa.states() {
        for &(symbol, to) in nfa.transitions(from) {
            let letters = (0..1 << variables).filter(|&it| holds(nfa.alphabet().name(symbol), it));
            moves.extend(letters.map(|letter| (from.index(), letter, to.index())));
        }
    }
    moves
}

fn moves_by_steps(wide: &WideAutomaton, variables: u32) -> Moves {
    let mut moves = Moves::new();
    for letter in 0..1 << variables {
        let value = |name: &str| letter >> name[1..].parse::<u32>().unwrap() & 1 == 1;
        let values = Vec::from_iter(wide.variable_names().map(value));
        for from in wide.states().states() {
            let targets = wide.step(&StateSet::from_iter([from]), &values);
            moves.extend(targets.iter().map(|to| (from.index(), letter, to.index())));
        }
    }
    moves
}

fn nfa_of<'a>(moves: impl IntoIterator<Item = (u32, &'a str, u32)>) -> Nfa {
    let mut builder = NfaBuilder::new();
    for (from, formula, to) in moves {
        let [from, to] = [from, to].map(|it| builder.state(&format!("q{it}")));
        let symbol = builder.alphabet_mut().insert(formula);
        builder.add_transition(from, symbol, to).add_start(from).add_accepting(to);
    }
    builder.build().unwrap()
}

fn wide_of(formulas: &[&str]) -> Result<WideAutomaton, powerset_core::Error> {
    WideAutomaton::from_formulas(&nfa_of(formulas.iter().map(|&it| (0, it, 1))), &Budget::new())
}

#[test]
fn conversions_keep_every_move() {
    let budget = &Budget::new();
    for seed in 0..64 {
        let (rng, variables) = (&mut ChaCha8Rng::seed_from_u64(seed), 1 + seed as u32 % 8);
        let formulas = Vec::from_iter((0..5).map(|n| random_formula(rng, variables, n % 4)));
        let state = |rng: &mut ChaCha8Rng| rng.random_range(0..3);
        let nfa = nfa_of(formulas.iter().map(|it| (state(rng), it.as_str(), state(rng))));
        let expected = moves_by_formulas(&nfa, variables);
        let wide = WideAutomaton::from_formulas(&nfa, budget).unwrap();
        assert_eq!(moves_by_steps(&wide, variables), expected);

        let formulas = wide.to_formulas(budget).unwrap();
        assert_eq!(moves_by_formulas(&formulas, variables), expected);
        let pairs = BTreeSet::from_iter(expected.iter().map(|it| (it.0, it.2)));
        assert_eq!(formulas.transition_count(), pairs.len() as u64);

        let minterms = wide.to_minterms(budget).unwrap();
        assert_eq!(minterms.alphabet().kind(), AlphabetKind::Bits);
        assert_eq!(moves_by_formulas(&minterms, variables), expected);
        let again = WideAutomaton::from_formulas(&minterms, budget).unwrap();
        assert_eq!(moves_by_steps(&again, variables), expected);
        assert_eq!(again.states(), wide.states());

        if let Some(erased) = wide.erase("x0") {
            let either = expected.iter().flat_map(|&it| [it, (it.0, it.1 ^ 1, it.2)]);
            let formulas = erased.to_formulas(budget).unwrap();
            assert_eq!(moves_by_formulas(&formulas, variables), either.collect());
        }
    }
}

#[test]
fn the_other_symbol_takes_the_letters_that_are_left() {
    let mut builder = NfaBuilder::new();
    let state = builder.state("q");
    builder.alphabet_mut().insert("x0 | x1");
    let other = builder.alphabet_mut().insert_other("else");
    builder.add_transition(state, other, state);
    let wide = WideAutomaton::from_formulas(&builder.build().unwrap(), &Budget::new()).unwrap();
    assert_eq!(moves_by_steps(&wide, 2), Moves::from([(0, 0, 0)]));
}

#[test]
fn thousands_of_variables_need_no_deep_stack() {
    let mut nested = String::new();
    (1..4096).rev().for_each(|n| nested += &format!("a{n} {} (", ["&", "|"][n % 2]));
    let nested = format!("{}a0{}", nested.trim_end_matches('('), ")".repeat(4094));
    let formulas = wide_of(&[&nested]).unwrap().to_formulas(&Budget::new()).unwrap();
    assert!(formulas.alphabet().find(&nested).is_some());
    let error = wide_of(&[&nested, "b"]).unwrap_err();
    assert!(error.to_string().contains("limit of 4096") && !error.has_too_many_minterms());
}

#[test]
fn a_formula_that_explodes_stops() {
    let mut states = NfaBuilder::new();
    states.state("q");
    let (mut decisions, mut odd) = (Vec::new(), Diagram::NOWHERE);
    let mut even = Diagram::to_state(NfaStateId::new(0));
    for variable in (0..200).rev() {
        decisions
            .extend([[even, odd], [odd, even]].map(|branches| Decision { variable, branches }));
        [even, odd] = [2, 1].map(|back| Diagram::from_decision(decisions.len() - back));
    }
    let names = (0..200).map(|n| Some(format!("a{n}"))).collect();
    let moves = [(NfaStateId::new(0), even)];
    let parity = WideAutomaton::new(states.build().unwrap(), names, decisions, &moves).unwrap();
    let limit = |budget| parity.to_formulas(&budget).unwrap_err().stop().unwrap().limit();
    assert_eq!(limit(Budget::new().max_memory(1 << 30)), Some(Limit::Size));
    assert_eq!(limit(Budget::new().max_memory(1 << 20)), Some(Limit::Memory(1 << 20)));
}

#[test]
fn refusals_say_whether_diagrams_would_help() {
    let names = Vec::from_iter((0..18).map(|n| format!("a{n}")));
    let nfa = nfa_of(names.iter().zip(0..).map(|(name, n)| (n, name.as_str(), n + 1)));
    let wide = WideAutomaton::from_formulas(&nfa, &Budget::new()).unwrap();
    assert!(wide.to_minterms(&Budget::new()).unwrap_err().has_too_many_minterms());
    let error = wide_of(&["a", "b &"]).unwrap_err();
    assert!(error.to_string().contains("`b &`") && !error.has_too_many_minterms());
}

#[test]
fn a_bad_order_of_variables_is_replaced() {
    let pairs = Vec::from_iter((0..20).map(|n| format!("a{n} & a{}", n + 20))).join(" | ");
    let wide = wide_of(&[&pairs]).unwrap();
    assert!(wide.variable_names().take(4).eq(["a0", "a20", "a1", "a21"]));
}

#[test]
fn letters_are_read_as_they_are_written() {
    let wide = wide_of(&["a1 & a0 & a2"]).unwrap();
    assert_eq!(wide.parse_letter("(a1 & !a0) & !!\"a1\" & b").unwrap(), [false, true, false]);
    assert_eq!(wide.parse_letter("\\true").unwrap(), [false; 3]);
    for bad in ["a1 | a0", "a1 & !a1", "b & !b", "!(a1 & a0)", "\\false", "a1 &", ""] {
        assert!(wide.parse_letter(bad).is_err(), "{bad}");
    }
    for odd in ["true", "", "a b", "\"", "\\n", "a\n\u{1b}\\", "é)"] {
        let wide = wide.rename_variables(|it| if it == "a1" { odd } else { it }.into()).unwrap();
        let letter = [false, true, false];
        assert_eq!(wide.parse_letter(&wide.letter_name(&letter)).unwrap(), letter);
        let formulas = wide.to_formulas(&Budget::new()).unwrap();
        let again = WideAutomaton::from_formulas(&formulas, &Budget::new()).unwrap();
        assert!(again.variable_names().any(|name| name == odd), "{odd}");
    }
}

#[test]
fn parallel_moves_stay_apart_if_their_union_explodes() {
    let pairs = Vec::from_iter((0..40).map(|n| format!("a{n} & a{}", n + 40)));
    let wide = wide_of(&Vec::from_iter(pairs.iter().map(String::as_str))).unwrap();
    assert_eq!(wide.diagrams(NfaStateId::new(0)).len(), 40);
    assert_eq!(wide_of(&["a", "b"]).unwrap().diagrams(NfaStateId::new(0)).len(), 1);
}
