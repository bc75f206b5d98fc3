//! Building NFAs, and the names of their states and symbols.

use std::collections::HashMap;

use powerset_core::{NfaBuilder, NfaStateId, SymbolId};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{nfa, state_names, word};

#[test]
fn moves_are_sorted_and_counted_once() {
    let nfa = nfa(">p *q p-a-r p-b-q p-a-q p-a-r p-ε-q p-ε-q");
    let [p, q, r] = ["p", "q", "r"].map(|name| nfa.find_state(name).unwrap());
    let [a, b] = word(&nfa, "ab")[..] else { unreachable!() };
    assert_eq!(nfa.transitions(p), [(a, q), (a, r), (b, q)]);
    assert!(nfa.targets(p, a).eq([q, r]) && nfa.targets(q, a).eq([]));
    assert_eq!((nfa.transition_count(), nfa.epsilon_count()), (4, 1));
}

#[test]
fn determinism_and_completeness() {
    for (parts, expected) in [
        (">p p-a-q q-a-p", (true, true)),
        (">p p-a-q", (true, false)),
        (">p p-a-p p-a-q q-a-q", (false, true)),
        (">p >q p-a-q q-a-p", (false, true)),
        (">p p-a-p p-ε-p", (false, true)),
        ("p-a-p", (false, true)),
    ] {
        assert_eq!((nfa(parts).is_deterministic(), nfa(parts).is_complete()), expected, "{parts}");
    }
}

#[test]
fn a_closure_follows_cycles_and_nothing_else() {
    let nfa = nfa("p-ε-q q-ε-r r-ε-q r-a-s t-ε-p");
    assert_eq!(nfa.set_name(&nfa.closure(nfa.find_state("p"))), "{p,q,r}");
    assert_eq!(nfa.set_name(&nfa.closure([])), "∅");
}

#[test]
fn a_name_always_means_the_same_state() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let (mut builder, mut known) = (NfaBuilder::new(), HashMap::new());
    for _ in 0..20_000 {
        let prefix = ["q", "q", "q0", "", "é"].choose(rng).unwrap();
        let bound = *[10, 50_000, 5_000_000_000_u64].choose(rng).unwrap();
        let name = format!("{prefix}{}", rng.random_range(0..bound));
        let next = NfaStateId::new(known.len() as u32);
        assert_eq!(builder.state(&name), *known.entry(name).or_insert(next));
    }
    let nfa = builder.build().unwrap();
    assert!(known.iter().all(|(name, &state)| nfa.state_name(state) == *name));
}

#[test]
fn made_up_names_avoid_given_ones() {
    let mut builder = NfaBuilder::new();
    builder.state("q1");
    builder.add_state();
    builder.fresh_state("q1");
    builder.add_state();
    assert_eq!(state_names(&builder.build().unwrap()), ["q1", "q1'", "q1''", "q3"]);
}

#[test]
fn different_sets_never_look_alike() {
    let nfa = nfa(">1 >2 *1,2 *{a,b}");
    assert_eq!(nfa.set_name(nfa.start_states()), "{1,2}");
    assert_eq!(nfa.set_name(nfa.accepting_states()), r#"{"1,2",{a,b}}"#);
}

#[test]
fn sorted_symbols_keep_their_moves() {
    let mut builder = NfaBuilder::new();
    let p = builder.state("p");
    let [_, ten, _] = ["b", "a10", "a2"].map(|name| builder.symbol(name));
    builder.add_transition(p, ten, p).sort_symbols();
    let nfa = builder.build().unwrap();
    assert_eq!(nfa.alphabet(), &["a2", "a10", "b"].into_iter().collect());
    assert_eq!(nfa.transitions(p), [(SymbolId::new(1), p)]);
}

#[test]
fn a_foreign_id_is_an_error() {
    let error = |spoil: fn(&mut NfaBuilder, NfaStateId)| {
        let mut builder = NfaBuilder::new();
        let p = builder.state("p");
        spoil(&mut builder, p);
        builder.build().unwrap_err().to_string()
    };
    const FOREIGN: NfaStateId = NfaStateId::new(7);
    let message = "there is no state 7: the automaton has 1, numbered from 0";
    assert_eq!(error(|builder, _| _ = builder.add_start(FOREIGN)), message);
    assert_eq!(error(|builder, _| _ = builder.add_accepting(FOREIGN)), message);
    assert_eq!(error(|builder, p| _ = builder.add_epsilon(p, FOREIGN)), message);
    let message = error(|builder, p| _ = builder.add_transition(p, SymbolId::new(0), p));
    assert!(message.starts_with("there is no symbol 0"), "{message}");
}

#[test]
fn a_builder_shows_what_it_has_so_far() {
    let mut builder = NfaBuilder::new();
    let states = ["p", "q", "r"].map(|name| builder.state(name));
    assert_eq!((builder.find_state("r"), builder.find_state("s")), (Some(states[2]), None));
    let a = builder.alphabet_mut().insert("a");
    assert_eq!(builder.alphabet().find("a"), Some(a));
}

#[test]
fn a_stray_brace_in_a_name_is_quoted() {
    let nfa = nfa(">} >}{ >{a}");
    assert_eq!(nfa.set_name(nfa.start_states()), r#"{"}","}{",{a}}"#);
}
