//! JSON, and through it the serde form of the core crate.

use powerset_core::{
    AlphabetKind, Dfa, DfaBuilder, LabelId, LabelMode, Naming, Nfa, NfaBuilder, NfaStateId,
};
use powerset_io::Format::Json;
use powerset_io::ReadOptions;

use crate::random::{self, AWKWARD};
use crate::support::{assert_refused, nfa, read, try_read, write};

const NFA: &str = r#"{
  "format": "powerset-automaton",
  "version": 1,
  "type": "nfa",
  "alphabet": {"kind": "explicit", "symbols": ["a","b"], "other": null},
  "states": ["p","q"],
  "start": [0],
  "accepting": [1],
  "transitions": [
    [[0,0],[0,1],[1,0]],
    []
  ],
  "epsilon": [
    [],
    [0]
  ]
}
"#;

const DFA: &str = r#"{
  "format": "powerset-automaton",
  "version": 1,
  "type": "dfa",
  "alphabet": {"kind": "explicit", "symbols": ["a","b","c"], "other": null},
  "classes": [
    [0,2],
    [1]
  ],
  "states": ["{p}","{p,q}"],
  "start": 0,
  "accepting": [1],
  "transitions": [
    [[0,1],[1,0]],
    [[0,1]]
  ],
  "nfa_states": ["p","q"],
  "subsets": [
    [0],
    [0,1]
  ]
}
"#;

#[test]
fn version_one_of_an_nfa_stays_as_it_is() {
    let nfa = nfa("%Initial p\n%Final q\np a p\np b p\np a q\nq ε p");
    assert_eq!(write(Json, &nfa), NFA);
    assert_eq!(read(Json, NFA), nfa);
}

#[test]
fn version_one_of_a_dfa_merges_classes_and_keeps_subsets() {
    let moves = nfa("%Initial p\n%Final q\np a q\np c q\np b p\nq a q\nq c q");
    let mut dfa = Dfa::try_from(&moves).unwrap();
    let set = |ids: &[u32]| ids.iter().copied().map(NfaStateId::new).collect();
    dfa.set_raw_subsets(&moves, vec![set(&[0]), set(&[0, 1])]);
    dfa.set_naming(Naming::Subsets);
    assert_eq!(write(Json, &dfa), DFA);
    let copy: Dfa = serde_json::from_str(DFA).unwrap();
    assert_eq!(copy, dfa);
    assert_eq!(copy.member_name(NfaStateId::new(1)).unwrap(), "q");
}

#[test]
fn nothing_is_lost() {
    for seed in 0..200 {
        let rng = &mut random::rng(seed);
        let nfa = random::nfa(rng, AWKWARD, AWKWARD, true);
        assert_eq!(read(Json, &write(Json, &nfa)), nfa);
        let dfa = random::dfa(rng, 3, 9, 0.6);
        let text = write(Json, &dfa);
        assert_eq!(serde_json::from_str::<Dfa>(&text).unwrap(), dfa);
        assert_eq!(read(Json, &text), Nfa::from(&dfa));
        let ungrouped = Dfa::try_from(&Nfa::from(&dfa)).unwrap();
        assert_eq!(write(Json, &ungrouped), text, "the classes depend only on the moves");
    }
    for kind in [AlphabetKind::Bits, AlphabetKind::Intervals, AlphabetKind::Numbers] {
        let mut builder = NfaBuilder::new();
        builder.alphabet_mut().set_kind(kind);
        assert_eq!(read(Json, &write(Json, &builder.build().unwrap())).alphabet().kind(), kind);
    }
}

#[test]
fn the_order_of_fields_and_classes_is_free() {
    let sorted: serde_json::Value = DFA.parse().unwrap();
    assert_eq!(read(Json, &sorted.to_string()), read(Json, DFA));
    let swapped =
        DFA.replace("[0,2],\n    [1]", "[1],[2,0]").replace("[[0,1],[1,0]]", "[[1,1],[0,0]]");
    assert_eq!(read(Json, &swapped.replace("[[0,1]]", "[[1,1]]")), read(Json, DFA));
}

#[test]
fn reading_validates() {
    for (text, from, to, place, words) in [
        (NFA, "\"version\": 1", "\"version\": 3", "3:14", "found version 3"),
        (NFA, "\"format\"", "\"kind\"", "1:1", "\"format\""),
        (NFA, "\"accepting\"", "\"acepting\"", "8:12", "unknown field `acepting`"),
        (NFA, "[\"a\",\"b\"]", "[\"a\",\"a\"]", "5:36", "\"a\" occurs twice"),
        (NFA, "\"other\": null", "\"other\": 2", "5:58", "no symbol 2"),
        (NFA, "[\"p\",\"q\"]", "[\"p\",\"p\"]", "6:3", "\"p\" occurs twice"),
        (NFA, "[\"p\",\"q\"]", "[\"p\"]", "6:3", "each of the 2 rows"),
        (NFA, "\"start\": [0]", "\"start\": [4000000000]", "7:3", "no state 4000000000"),
        (NFA, "\"start\": [0]", "\"start\": [-1]", "7:14", "-1"),
        (NFA, "[1,0]", "[2,0]", "9:3", "no symbol 2"),
        (NFA, "[1,0]", "[1,2]", "9:3", "no state 2"),
        (NFA, "[0]\n", "[2]\n", "13:3", "no state 2"),
        (NFA, "[],\n", "", "13:3", "each of the 2 rows"),
        (NFA, "\n}\n", "", "16:3", "EOF"),
        (DFA, "[0,2]", "[0]", "6:3", "symbol 2 is in no class"),
        (DFA, "[0,2]", "[0,1,2]", "6:3", "symbol 1 is listed twice"),
        (DFA, "[0,2]", "[0,2],[]", "6:3", "class 1 is empty"),
        (DFA, "\"start\": 0", "\"start\": 2", "11:3", "no state 2"),
        (DFA, "[1,0]", "[0,0]", "13:3", "two moves"),
        (DFA, "[1,0]", "[2,0]", "13:3", "no class 2"),
        (DFA, "[0,1]\n", "[0]\n", "18:3", "repeats"),
        (DFA, "[0,1]\n", "[2]\n", "18:3", "no NFA state 2"),
    ] {
        assert_refused(Json, &[(&text.replace(from, to), place, words)]);
    }
}

#[test]
fn classes_cannot_expand_past_the_size_limit() {
    let mut dfa = (0..).map(|seed| random::dfa(&mut random::rng(seed), 100, 100, 1.0));
    let text = write(Json, &dfa.find(|dfa| dfa.class_count() < 5).unwrap());
    let options = ReadOptions::new().max_size(2 * text.len() as u64);
    assert!(powerset_io::read(text.as_bytes(), "in", &options).unwrap_err().is_too_large());
}

#[test]
fn version_two_holds_labels_and_is_written_only_for_them() {
    let mut builder = NfaBuilder::new();
    let ([p, q], a) = (["p", "q"].map(|name| builder.state(name)), builder.symbol("a"));
    let [low, high] = [3, 70].map(LabelId::new);
    builder.add_start(p).add_transition(p, a, q).add_label(q, high).add_label(q, low);
    builder.name_label(high, "a \"rule\"\n");
    let labelled = builder.build().unwrap();
    for mode in [LabelMode::All, LabelMode::First, LabelMode::None] {
        let original = labelled.clone().with_label_mode(mode);
        let text = write(Json, &original);
        assert_eq!(text.contains("\"version\": 2"), mode != LabelMode::None, "{text}");
        assert_eq!(read(Json, &text), original, "{text}");
    }
    let text = write(Json, &labelled);
    for (old, new, words) in [
        ("\"version\": 2", "\"version\": 1", "labels need version 2"),
        ("\"version\": 2", "\"version\": 3", "found version 3"),
        ("\"accepting\": [1]", "\"accepting\": []", "has labels, but does not accept"),
    ] {
        let error = try_read(Json, &text.replace(old, new)).unwrap_err();
        assert!(error.line() > Some(1) && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn the_labels_of_a_dfa_come_back() {
    let mut builder = DfaBuilder::new();
    let (p, q, a) = (builder.add_state(), builder.add_state(), builder.symbol("a"));
    builder.set_start(p).add_accepting(p).add_transition(p, a, q).add_label(q, LabelId::new(5));
    let copy = read(Json, &write(Json, &builder.build().unwrap()));
    let labels = ["", "a", "aa"].map(|word| copy.match_labels(word));
    assert_eq!(labels, [Some(vec![]), Some(vec![LabelId::new(5)]), None]);
}
