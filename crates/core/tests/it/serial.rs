//! The serde forms, in a format that describes itself and in one that does not.

use std::fmt::Debug;

use powerset_core::{AlphabetKind, Dfa, LabelMode, Nfa};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::alphabets::{alphabet, one_of};
use crate::labels::{labelled_dfa, random_labelled};
use crate::raw::{dense_dfa, with_subsets};
use crate::support::random_nfa;

#[track_caller]
fn assert_round_trips<T: Serialize + DeserializeOwned + PartialEq + Debug>(it: &T, version: u32) {
    let text = serde_json::to_string(it).unwrap();
    assert_eq!(serde_json::from_str::<Value>(&text).unwrap()["version"], version);
    assert_eq!(text.contains("label"), version == 2);
    assert_eq!(&serde_json::from_str::<T>(&text).unwrap(), it);
    // Something follows, to show that a reader takes no more and no less than was written.
    let bytes = postcard::to_allocvec(&(it, 77_u8)).unwrap();
    let (back, next) = postcard::from_bytes::<(T, u8)>(&bytes).unwrap();
    assert_eq!((&back, next), (it, 77));
}

#[test]
fn version_2_is_written_only_for_labels_and_bytes() {
    for seed in 0..30 {
        assert_round_trips(&random_nfa(seed), 1);
        assert_round_trips(&random_labelled(seed), 2);
        assert_round_trips(&random_labelled(seed).with_label_mode(LabelMode::First), 2);
    }
    assert_round_trips(&labelled_dfa(), 2);
    assert_round_trips(&with_subsets(dense_dfa()), 1);
    assert_eq!(json!(with_subsets(dense_dfa()))["nfa_states"], json!(["p", "q"]));
    let distinct = crate::support::nfa(">p p-a-s p-b-q p-c-r p-d-p p-e-q p-f-t");
    let classes = json!([[0], [1, 4], [2], [3], [5]]);
    assert_eq!(json!(Dfa::try_from(&distinct).unwrap())["classes"], classes);
    let by_symbol = Dfa::try_from(&Nfa::from(&dense_dfa())).unwrap();
    assert_eq!(json!(by_symbol), json!(dense_dfa()));
    assert_eq!(json!(by_symbol)["classes"], json!([[0, 2], [1]]));
    assert_round_trips(&labelled_dfa().without_labels(), 1);
    for (kind, version) in [(AlphabetKind::Intervals, 1), (AlphabetKind::Bytes, 2)] {
        let nfa = one_of(alphabet(kind, &["[a-z]"]), 1);
        assert_round_trips(&nfa, version);
        assert_round_trips(&Dfa::try_from(&nfa).unwrap(), version);
    }
}

/// Each number of a form in turn is made too large, and each list too short or too long.
fn damaged(value: &Value) -> Vec<Value> {
    let with = |change: &dyn Fn(&mut Value)| {
        let mut copy = value.clone();
        change(&mut copy);
        copy
    };
    match value {
        Value::Number(_) => vec![json!(3), json!(99)],
        Value::Array(items) if !items.is_empty() => (items.iter().enumerate())
            .flat_map(|(at, item)| damaged(item).into_iter().map(move |bad| (at, bad)))
            .map(|(at, bad)| with(&|copy| copy[at] = bad.clone()))
            .chain([json!(items[1..]), json!([&items[..], &items[..1]].concat())])
            .collect(),
        Value::Object(fields) => (fields.iter())
            .flat_map(|(key, field)| damaged(field).into_iter().map(move |bad| (key, bad)))
            .map(|(key, bad)| with(&|copy| copy[key] = bad.clone()))
            .collect(),
        _ => Vec::new(),
    }
}

#[test]
fn a_damaged_form_is_refused_or_gives_a_sound_automaton() {
    let dfa = labelled_dfa();
    let mut refusals = 0;
    let dfas = damaged(&json!(dfa)).into_iter().map(serde_json::from_value::<Dfa>);
    let nfas = damaged(&json!(Nfa::from(&dfa).star())).into_iter().map(serde_json::from_value);
    for result in dfas.map(|dfa| dfa.map(|dfa| Nfa::from(&dfa))).chain(nfas) {
        match result {
            Ok(nfa) => assert_round_trips(&nfa.star().trim(), 2),
            Err(_) => refusals += 1,
        }
    }
    assert!(refusals > 40, "{refusals}");
}

#[test]
fn misplaced_labels_are_refused() {
    for (field, value, message) in [
        ("version", json!(1), "labels need version 2"),
        ("version", json!(3), "version 3"),
        ("label_mode", json!("none"), "the mode is none, yet there are labels"),
        ("labels", json!([[1], [], []]), "state 0 has labels, but does not accept"),
        ("labels", json!([]), "labels"),
        ("label_names", json!([[1, "a"], [1, "b"]]), "label 1 is named twice"),
    ] {
        let [mut dfa, mut nfa] = [json!(labelled_dfa()), json!(Nfa::from(&labelled_dfa()))];
        (dfa[field], nfa[field]) = (value.clone(), value);
        let dfa = serde_json::from_value::<Dfa>(dfa).unwrap_err().to_string();
        let nfa = serde_json::from_value::<Nfa>(nfa).unwrap_err().to_string();
        assert!(dfa.contains(message) && nfa.contains(message), "{dfa}; {nfa}");
    }
}

#[test]
fn a_dfa_that_contradicts_itself_is_refused() {
    for (field, value, message) in [
        ("transitions", json!([[[0, 1], [0, 2]], [], []]), "state 0 has two moves on one class"),
        ("transitions", json!(7), "a list"),
        ("transitions", json!([7]), "a list"),
        ("subsets", json!([[0], [1], [0]]), "state 2 repeats an earlier subset"),
        ("labels", json!([[1], [], []]), "labels need version 2"),
        ("label_names", json!([[1, "one"]]), "labels need version 2"),
        ("label_mode", json!("all"), "labels need version 2"),
    ] {
        let mut form = json!(with_subsets(dense_dfa()));
        form[field] = value;
        let error = serde_json::from_value::<Dfa>(form).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn names_and_epsilon_moves_that_are_absent_are_not_listed() {
    let unnamed = Nfa::from(&dense_dfa());
    let mut dfa = dense_dfa();
    dfa.set_raw_subsets(&unnamed, Vec::from_iter(unnamed.states().map(|it| unnamed.closure([it]))));
    assert_round_trips(&dfa, 1);
    let (nfa, dfa) = (json!(unnamed), json!(dfa));
    for absent in [&nfa["states"], &dfa["states"], &dfa["nfa_states"]] {
        assert!(absent.is_null(), "{absent}");
    }
    assert!(
        nfa.as_object().unwrap().iter().any(|(key, it)| key.contains("epsilon") && it.is_null())
    );
}
