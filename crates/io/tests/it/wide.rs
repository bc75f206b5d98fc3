//! Wide automata in every format but MONA's own.

use std::collections::HashSet;

use powerset_core::{
    Budget, Decision, Diagram, LabelId, LabelMode, NfaBuilder, NfaStateId, StateSet, WideAutomaton,
};
use powerset_io::Format::{Ba, Csv, Dot, Json, Markdown, Mata, Mona, Table, Tsv};
use powerset_io::{Compression, Document, Error, Format, ReadOptions, WriteOptions};
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::random::{self, AWKWARD, PLAIN};
use crate::support::{assert_refused, try_read};

pub fn diagrams() -> ReadOptions {
    ReadOptions::new().diagrams(true)
}

pub fn read_with(text: &str, options: &ReadOptions) -> Result<Document, Error> {
    powerset_io::read(text.as_bytes(), "in", options)
}

/// Whichever way the text is read, as a wide automaton.
#[track_caller]
pub fn read_wide(text: &str) -> WideAutomaton {
    let document = read_with(text, &diagrams()).unwrap_or_else(|error| panic!("{error}\n{text}"));
    match document.automata() {
        [nfa] => WideAutomaton::from_formulas(nfa, &Budget::new()).unwrap(),
        _ => document.into_wide_automata().remove(0),
    }
}

pub fn write_wide(format: Format, wide: &WideAutomaton) -> Result<String, Error> {
    let mut bytes = Vec::new();
    powerset_io::write_wide(&mut bytes, [wide], format, &WriteOptions::new())?;
    Ok(String::from_utf8(bytes).unwrap())
}

/// Up to five states and four variables. Only an NFA has ε-moves, and tests erased variables.
pub fn random_wide(seed: u64, names: &[&str], is_dfa: bool) -> WideAutomaton {
    let (rng, mut builder) = (&mut random::rng(seed), NfaBuilder::new());
    let (state_count, variable_count) = (rng.random_range(1..=5), rng.random_range(0..=4));
    let states =
        Vec::from_iter(names.choose_multiple(rng, state_count).map(|it| builder.state(it)));
    let mut variables =
        Vec::from_iter(names.choose_multiple(rng, variable_count).map(|it| Some(it.to_string())));
    let mut pool = Vec::from_iter(states.iter().copied().map(Diagram::to_state));
    pool.push(Diagram::NOWHERE);
    let mut decisions = Vec::new();
    for variable in (0..variable_count).rev() {
        if rng.random_ratio(1, 5) {
            variables[variable] = None;
        }
        let count = if is_dfa && variables[variable].is_none() { 0 } else { 3 };
        for _ in 0..count {
            let branches = [(); 2].map(|()| *pool.choose(rng).unwrap());
            decisions.push(Decision { variable: variable as u32, branches });
        }
        pool.extend((decisions.len() - count..decisions.len()).map(Diagram::from_decision));
    }
    let mut moves = Vec::new();
    for &state in &states {
        moves.extend(pool.choose_multiple(rng, if is_dfa { 1 } else { 2 }).map(|&it| (state, it)));
        if rng.random() {
            builder.add_accepting(state);
        }
        if !is_dfa && rng.random_ratio(1, 4) {
            builder.add_epsilon(state, *states.choose(rng).unwrap()).add_start(state);
        }
    }
    builder.add_start(*states.choose(rng).unwrap());
    WideAutomaton::new(builder.build().unwrap(), variables, decisions, &moves).unwrap()
}

/// Tries every letter on every pair of subsets that words reach. Variables are matched by name.
pub fn same_language(left: &WideAutomaton, right: &WideAutomaton) -> bool {
    let both = [left, right];
    let names =
        Vec::from_iter(HashSet::<&str>::from_iter(both.iter().flat_map(|it| it.variable_names())));
    let step = |wide: &WideAutomaton, set: &StateSet, bits: usize| {
        let value = |name| bits >> names.iter().position(|&it| it == name).unwrap() & 1 == 1;
        wide.step(set, &Vec::from_iter(wide.variable_names().map(value)))
    };
    let (mut seen, mut pending) = (HashSet::new(), vec![both.map(|it| it.run([[false; 0]; 0]))]);
    while let Some(sets) = pending.pop() {
        let rejects = |side: usize| sets[side].is_disjoint(both[side].states().accepting_states());
        if rejects(0) != rejects(1) {
            return false;
        }
        if seen.insert(sets.clone()) {
            let next = |bits| [0, 1].map(|side| step(both[side], &sets[side], bits));
            pending.extend((0..1 << names.len()).map(next));
        }
    }
    true
}

/// Reads `text` with a few changes, many times. Whatever is read must be sound.
pub fn survives_mutations(format: Format, text: &str) {
    let (rng, mut outcomes) = (&mut random::rng(7), [0; 2]);
    for _ in 0..3000 {
        let mut bytes = text.as_bytes().to_vec();
        for _ in 0..rng.random_range(1..=3) {
            let at = rng.random_range(0..bytes.len());
            let new =
                *["", "0", "1", "2", "5", "-", " ", "\n", "é", "99999999999"].choose(rng).unwrap();
            bytes.splice(at..at + rng.random_range(0..2), new.bytes());
        }
        let document = powerset_io::read(&bytes[..], "in", &diagrams().format(format));
        outcomes[usize::from(document.is_ok())] += 1;
        for wide in document.iter().flat_map(Document::wide_automata) {
            assert_eq!(&read_wide(&write_wide(Json, wide).unwrap()), wide);
        }
    }
    assert!(outcomes.iter().all(|&count| count > 30), "{outcomes:?}");
}

#[test]
fn random_automata_come_back_from_each_format() {
    assert!(!same_language(&read_wide(VERSION_3), &read_wide(&VERSION_3.replace("0,1]", "1,0]"))));
    for seed in 0..150 {
        let wide = random_wide(seed, if seed % 2 == 0 { PLAIN } else { AWKWARD }, false);
        assert_eq!(read_wide(&write_wide(Json, &wide).unwrap()), wide, "seed {seed}");
        for format in [Mata, Dot, Table, Csv, Tsv, Markdown, Json] {
            let text = write_wide(format, &wide).unwrap_or_else(|it| panic!("seed {seed}: {it}"));
            assert!(same_language(&read_wide(&text), &wide), "seed {seed}:\n{text}");
            let nfa = try_read(format, &text).unwrap().into_nfa().unwrap();
            nfa.alphabet().validate().unwrap();
            let narrow = WideAutomaton::from_formulas(&nfa, &Budget::new()).unwrap();
            assert!(same_language(&narrow, &wide), "seed {seed}:\n{text}");
        }
    }
}

const VERSION_3: &str = r#"{
  "format": "powerset-automaton",
  "version": 3,
  "type": "wide",
  "variables": [null,"door"],
  "states": ["p","q"],
  "start": [0],
  "accepting": [1],
  "decisions": [
    [1,0,1],
    [0,null,2]
  ],
  "transitions": [
    [3,0],
    []
  ],
  "epsilon": [
    [],
    [0]
  ],
  "nfa_states": ["x","y","z"],
  "subsets": [
    [0],
    [1,2]
  ],
  "label_mode": "all",
  "label_names": [
    [4,"open"]
  ],
  "labels": [
    [],
    [4,7]
  ]
}
"#;

#[test]
fn version_3_keeps_its_meaning_and_its_bytes() {
    let (wide, q) = (read_wide(VERSION_3), NfaStateId::new(1));
    assert!(wide.accepts([[false], [true]]) && !wide.accepts([[true], [false]]));
    assert_eq!(wide.states().labels(q), [4, 7].map(LabelId::new));
    let members = wide.subset(q).unwrap().iter().map(|it| wide.member_name(it).unwrap());
    assert_eq!(Vec::from_iter(members), ["y", "z"]);
    assert_eq!(write_wide(Json, &wide).unwrap(), VERSION_3);
}

#[test]
fn bad_diagrams_in_json_are_errors() {
    let cases = [
        (": 3", ": 2", "3:14", "expected version 3, found version 2"),
        ("null,\"door", "\"door\",\"door", "5:3", "two variables are called `door`"),
        ("[1,0,1]", "[1,0,4]", "9:3", "there is no node 4"),
        ("[1,0,1]", "[2,0,1]", "9:3", "there is no variable 2"),
        ("[1,0,1]", "[1,0,2]", "9:3", "decision 0 tests variables out of order"),
        ("[3,0]", "[4294967295]", "13:3", "there is no node 4294967295"),
        ("[1,2]", "[1,3]", "22:3", "there is no NFA state 3"),
        ("\"p\",\"q\"", "\"p\"", "6:3", "an entry for each of the 2 rows"),
    ];
    for (old, new, place, words) in cases {
        assert_refused(Json, &[(&VERSION_3.replacen(old, new, 1), place, words)]);
    }
    survives_mutations(Json, VERSION_3);
}

/// State `i` waits for variable `i`, so that every assignment is a minterm.
fn in_order(count: usize) -> String {
    let moves = (0..count).map(|i| format!("q{i} !a{i} q{i}\nq{i} a{i} q{}\n", i + 1));
    format!("@NFA-bits\n%Initial q0\n%Final q{count}\n{}", String::from_iter(moves))
}

/// The word in which each variable is true in its turn.
fn turns(wide: &WideAutomaton, count: usize) -> Vec<Vec<bool>> {
    Vec::from_iter((0..count).map(|i| wide.parse_letter(&format!("a{i}")).unwrap()))
}

#[test]
fn formulas_stay_ordinary_until_their_minterms_are_too_many() {
    assert_eq!(
        read_with(&in_order(5), &diagrams()).unwrap().into_nfa().unwrap().alphabet().len(),
        32
    );
    let edges = (0..40).map(|i| {
        format!("{i} -> {i} [label=\"~a{i}\"]; {i} -> {} [label=\"a{i} & a{i}\"];", i + 1)
    });
    let drawing = format!(
        "digraph {{ s [shape=point]; s -> 0; 40 [shape=doublecircle]; {} }}",
        String::from_iter(edges)
    );
    let widest = read_wide(&in_order(1500));
    let written = [Mata, Dot].map(|format| (write_wide(format, &widest).unwrap(), 1500));
    for (text, count) in [(in_order(40), 40), (drawing, 40)].into_iter().chain(written) {
        assert!(read_with(&text, &ReadOptions::new()).unwrap_err().to_string().contains("limit"));
        let document = read_with(&text, &diagrams()).unwrap();
        let ([], [wide]) = (document.automata(), document.wide_automata()) else {
            panic!("{text}")
        };
        assert!(wide.accepts(turns(wide, count)) && !wide.accepts(turns(wide, count - 1)));
        assert!(document.into_nfa().unwrap_err().to_string().contains("found a wide one"));
    }
}

#[test]
fn moves_on_minterms_that_do_not_fit_become_diagrams() {
    let text = in_order(10) + &String::from_iter((0..3000).map(|i| format!("p{i} true q0\n")));
    let document = read_with(&text, &crate::support::tight().diagrams(true)).unwrap();
    assert_eq!(document.wide_automata()[0].state_count(), 3011);
}

#[test]
fn one_wide_section_makes_all_wide() {
    let document = read_with(&[3, 40, 2].map(in_order).concat(), &diagrams()).unwrap();
    let counts = document.wide_automata().iter().map(|it| it.variable_names().count());
    assert_eq!(Vec::from_iter(counts), [3, 40, 2]);
    let (mut bytes, options) = (Vec::new(), WriteOptions::new().compression(Compression::Gzip));
    powerset_io::write_wide(&mut bytes, document.wide_automata(), Mata, &options).unwrap();
    assert_eq!(bytes[..2], [0x1f, 0x8b]);
    assert_eq!(powerset_io::read(&bytes[..], "in", &diagrams()).unwrap().wide_automata().len(), 3);
    for (more, words) in [
        ("@NFA-explicit\np a q\n", "in: section 2 is not over Boolean variables"),
        ("q0 a1 & ) q1\n", "in:84:"),
        ("%Epsilon a3\n", "this stands for ε"),
    ] {
        let error = read_with(&(in_order(40) + more), &diagrams()).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn the_options_of_reading_hold() {
    let read = |text: &str, options: ReadOptions| {
        read_with(text, &options).map(|it| it.into_wide_automata().remove(0))
    };
    let wide = read(&in_order(40), diagrams().start("q1").accept("q2")).unwrap();
    assert!(wide.accepts([wide.parse_letter("a1").unwrap()]));
    let wide = read(VERSION_3, diagrams().accept("p")).unwrap();
    assert!(wide.accepts([[false]]) && wide.subset(NfaStateId::new(0)).is_some());
    let wide = read(VERSION_3, diagrams().label_mode(LabelMode::None)).unwrap();
    assert!(!wide.states().has_labels());
    assert!(read(VERSION_3, diagrams().start("r")).is_err());
    assert_eq!(diagrams().fingerprint(), ReadOptions::new().fingerprint());
}

#[test]
fn what_is_too_long_names_the_formats_that_share_nodes() {
    // Odd parity takes two decisions a variable, and 2⁶⁰ literals.
    let mut states = NfaBuilder::new();
    let p = states.state("p");
    states.add_start(p).add_accepting(p);
    let (mut decisions, mut below) = (Vec::new(), [Diagram::NOWHERE, Diagram::to_state(p)]);
    for variable in (0..60).rev() {
        decisions
            .extend([below, [below[1], below[0]]].map(|branches| Decision { variable, branches }));
        below = [2, 1].map(|back| Diagram::from_decision(decisions.len() - back));
    }
    let variables = Vec::from_iter((0..60).map(|i| Some(format!("a{i}"))));
    let parity =
        WideAutomaton::new(states.build().unwrap(), variables, decisions, &[(p, below[0])]);
    let parity = parity.unwrap();
    for (wide, format) in [(&parity, Mata), (&read_wide(&in_order(40)), Ba)] {
        let error = write_wide(format, wide).unwrap_err();
        assert!(
            error.is_too_large() && error.to_string().contains("--to mona and --to json"),
            "{error}"
        );
        assert!([Json, Mona].iter().all(|&it| write_wide(it, wide).unwrap().len() < 4000));
    }
    assert!(write_wide(Ba, &read_wide(&in_order(1))).unwrap().contains("a0,q0->q1"));
}
